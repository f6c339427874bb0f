//! Results that nobody reads, or that cannot be written.

use crate::harness::*;
use std::io::{self, ErrorKind, Write};

struct Failing(ErrorKind);

impl Write for Failing {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn failing(kind: ErrorKind, args: &[&str], input: &str) -> Run {
    feed_to(crate::lambda::command_line(), args, input, Failing(kind))
}

fn unread(args: &[&str], input: &str) -> Run {
    failing(ErrorKind::BrokenPipe, args, input)
}

const COMMANDS: &[&[&str]] = &[
    &["normalize", "x"],
    &["steps", "(λx. x) y"],
    &["steps", "--format", "latex", "(λx. x) y"],
    &["trace", "(λx. x) y"],
    &["graph", "x"],
    &["graph", "--format", "html", "x"],
    &["equal", "x", "x"],
    &["derive", "(λx. x) y ~> _"],
    &["enumerate", "--size", "12"],
    &["rules"],
    &["repl"],
];

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    for args in COMMANDS.iter().chain(&[&["--help"][..], &["--version"]]) {
        unread(args, "x").done();
    }
}

#[test]
fn a_full_disk_is_an_error_in_every_command() {
    for args in COMMANDS {
        failing(ErrorKind::StorageFull, args, "x").ends(2, &["cannot write the results"]);
    }
}

#[test]
fn a_closed_pipe_keeps_the_status_that_is_known() {
    unread(&["equal", "x", "y"], "").ends(1, &[]);
    unread(&["repl"], ":undo\nx").ends(0, &["nothing to undo"]);
    let large = format!("(λx. x) (f{})", " a".repeat(20_000));
    unread(&["steps", "--format", "latex", &large, "("], "").ends(2, &["<argument 2>:1:2"]);
}

#[test]
fn saving_outlives_a_closed_pipe() {
    let term = format!("f{}", " ((λx. x) a)".repeat(150));
    let query = format!("{term} ~> _");
    for (command, input) in [("trace", &term), ("steps", &term), ("derive", &query)] {
        let (whole, path) = (file("read.json", ""), file("unread.json", "old"));
        let input = format!("{input}\n{input}");
        let flags = if command == "derive" { &["--json"][..] } else { &[] };
        lambda_on(&[&[command, "--save", &whole], flags].concat(), &input).done();
        unread(&[&[command, "--save", &path], flags].concat(), &input).done();
        assert!(std::fs::read(&path).unwrap() == std::fs::read(&whole).unwrap(), "{command}");
    }
}

#[test]
fn results_that_cannot_be_written_save_nothing() {
    let path = file("full.json", "old");
    failing(ErrorKind::StorageFull, &["trace", "--save", &path, "x"], "").ends(2, &["not written"]);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
}

#[test]
fn verify_checks_everything_though_nobody_reads() {
    let path = file("checked.json", "");
    lambda(&["steps", "--save", &path, "(λx. x) y"]).done();
    let saved = std::fs::read_to_string(&path).unwrap();
    unread(&["verify"], &(saved.repeat(2) + &saved.replace("beta", "gamma"))).ends(1, &[]);
}
