//! The `lambda` example as a process of its own.

use serde_json::Value;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

/// `cargo test --test cli` builds no examples, so this one is asked for.
pub static EXECUTABLE: LazyLock<String> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--example", "lambda", "--message-format", "json"]);
    let build = cargo.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    assert!(build.status.success(), "{}", String::from_utf8_lossy(&build.stderr));
    let mut messages = serde_json::Deserializer::from_slice(&build.stdout).into_iter::<Value>();
    messages.find_map(|message| Some(message.ok()?["executable"].as_str()?.to_owned())).unwrap()
});

pub fn start(args: &[&str]) -> Child {
    let mut command = Command::new(&*EXECUTABLE);
    command.args(args).env("CLICOLOR_FORCE", "1").env("COLUMNS", "20");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn without_arguments_it_shows_the_steps_of_a_sample() {
    let output = start(&[]).wait_with_output().unwrap();
    let results = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success());
    assert_eq!(results.lines().last(), Some("~> λf. λx. f (f x)    [beta under abs_cong]"));
}

#[test]
fn pipes_get_no_colour_and_the_status_reaches_the_shell() {
    let output = start(&["steps", "(λx. x) y", "("]).wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    for stream in [output.stdout, output.stderr] {
        assert!(!stream.is_empty() && !stream.contains(&0x1b));
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = start(&["trace", "--fuel", "1000000", crate::harness::OMEGA]);
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn the_repl_answers_each_line_before_it_reads_the_next() {
    let mut child = start(&["repl"]);
    writeln!(child.stdin.as_ref().unwrap(), ":normalize (λx. x) y").unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(answers.next().unwrap().unwrap(), "y");
    assert!(child.wait().unwrap().success());
}
