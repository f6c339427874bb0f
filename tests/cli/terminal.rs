//! The REPL on a pseudo-terminal.

use crate::harness::OMEGA;
use crate::program::EXECUTABLE;
use nix::poll::{PollFd, PollFlags, poll};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::{fs::PermissionsExt, process::ExitStatusExt};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use tempfile::TempDir;

const PROMPT: &str = "lambda> ";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";

struct Terminal {
    device: File,
    child: Child,
    /// What the screen has shown since the last text that was waited for.
    unseen: Vec<u8>,
    home: TempDir,
}

impl Terminal {
    /// Runs a line of the shell in a new home folder. In it, `$LAMBDA` is the example, and `$TESTS`
    /// this program.
    fn run(line: &str) -> Terminal {
        let (home, executable) = (TempDir::new().unwrap(), &*EXECUTABLE);
        let pty = nix::pty::openpty(None, None).unwrap();
        let end = || pty.slave.try_clone().unwrap();
        let mut command = Command::new("setsid");
        command.args(["--ctty", "sh", "-c", &format!("exec {line}")]).current_dir(&home);
        command.env("LAMBDA", executable).env("TESTS", std::env::current_exe().unwrap());
        command.env("HOME", home.path()).env("TERM", "xterm").env("NO_COLOR", "1");
        command.env_remove("XDG_STATE_HOME").env_remove("LOCALAPPDATA");
        let child = command.stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        Terminal { device: pty.master.into(), child, unseen: Vec::new(), home }
    }

    fn repl() -> Terminal {
        Terminal::run(r#""$LAMBDA" repl"#)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    /// Waits for a text. Only a failure waits out the minute.
    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        loop {
            if let Some(at) = self.unseen.windows(text.len()).position(|it| it == text.as_bytes()) {
                self.unseen.drain(..at + text.len());
                return self;
            }
            let mut bytes = [0; 4096];
            let ready = poll(&mut [PollFd::new(self.device.as_fd(), PollFlags::POLLIN)], 60_000u16);
            let count = if ready == Ok(1) { self.device.read(&mut bytes).unwrap_or(0) } else { 0 };
            assert!(count > 0, "no {text:?} in {:?}", String::from_utf8_lossy(&self.unseen));
            self.unseen.extend(&bytes[..count]);
        }
    }

    fn types(&mut self, keys: impl AsRef<[u8]>) -> &mut Self {
        self.device.write_all(keys.as_ref()).unwrap();
        self
    }

    /// Types a line at the next prompt, and waits until it is taken.
    #[track_caller]
    fn enters(&mut self, line: &str) -> &mut Self {
        self.sees(PROMPT).types(line).types("\r").sees("\n")
    }

    #[track_caller]
    fn leaves(&mut self) -> &mut Self {
        self.sees(PROMPT).types(CTRL_D)
    }

    /// Starts an endless run, and stops it.
    #[track_caller]
    fn interrupts(&mut self) -> &mut Self {
        self.enters(&format!(":normalize {OMEGA}")).sees("Ctrl-C stops");
        self.types(CTRL_C).sees("interrupted")
    }

    fn status(&mut self) -> ExitStatus {
        self.child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn a_byte_that_is_no_text_drops_only_its_line() {
    for name in ["xterm", "dumb"] {
        let mut terminal = Terminal::run(&format!(r#"env TERM={name} "$LAMBDA" repl"#));
        terminal.enters(":let kept = a b").sees(PROMPT).types(b"caf\xe9\r").sees("not valid UTF-8");
        assert!(terminal.enters(":names").sees("kept = a b").leaves().status().success());
    }
}

#[test]
fn a_completed_file_loads_and_so_does_one_at_home() {
    let mut terminal = Terminal::repl();
    fs::create_dir(terminal.path("a folder")).unwrap();
    fs::write(terminal.path("my file.lam"), "one").unwrap();
    fs::write(terminal.path("a folder/it's -- odd.lam"), "two").unwrap();
    for (keys, term) in [
        (":load my\t", "one"),
        (":lo my f\t", "one"),
        (":load \"my\t", "one"),
        (":load ~/my file.lam", "one"),
        (":load ~/a\t\t", "two"),
    ] {
        terminal.enters(keys).sees("loaded 0 definitions and 1 term").sees(term);
    }
}

#[test]
fn a_log_gets_the_results_and_the_terminal_the_prompts() {
    // The last has no controlling terminal.
    for start in ["env", "env TERM=dumb", "setsid --wait"] {
        let mut terminal = Terminal::run(&format!(r#"{start} "$LAMBDA" repl > log"#));
        assert!(terminal.enters(":normalize (λx. x) y").leaves().status().success());
        assert_eq!(fs::read_to_string(terminal.path("log")).unwrap(), "y\n-- 1 step\n", "{start}");
    }
}

#[test]
fn the_history_is_private() {
    let mut terminal = Terminal::repl();
    terminal.enters("secret").leaves().status();
    let mode = |name| fs::metadata(terminal.path(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!([".local", ".local/state", ".local/state/redmon"].map(mode), [0o700; 3]);
    assert_eq!(mode(".local/state/redmon/lambda.history"), 0o600);
}

/// Runs `host`, and interrupts a run in each of its REPLs.
fn after_two_repls(host: &str) -> Terminal {
    let line =
        format!(r#"env REDMON_HOST={host} "$TESTS" --ignored --nocapture --exact terminal::host"#);
    let mut terminal = Terminal::run(&line);
    for _ in 0..2 {
        terminal.sees("`:help`").interrupts().leaves();
    }
    terminal.sees("the host is back");
    terminal
}

#[test]
fn ctrl_c_stops_runs_in_every_repl_and_afterwards_ends_the_program() {
    let status = after_two_repls("plain").status();
    assert_eq!(status.signal(), Some(nix::libc::SIGINT));
}

#[test]
fn a_program_keeps_its_own_handler_for_ctrl_c() {
    let mut terminal = after_two_repls("handling");
    assert!(terminal.sees("handled: true").status().success());
}

#[test]
#[ignore = "no test, but the program that other tests run on a terminal"]
fn host() {
    let Ok(host) = std::env::var("REDMON_HOST") else { return };
    let handled = Arc::new(AtomicBool::new(false));
    if host == "handling" {
        signal_hook::flag::register(nix::libc::SIGINT, Arc::clone(&handled)).unwrap();
    }
    for _ in 0..2 {
        crate::lambda::command_line().args(["repl", "--fuel", "1000000000000"]).run();
    }
    handled.store(false, Ordering::SeqCst);
    println!("the host is back");
    // Unlike a key, this is delivered before the next line runs.
    signal_hook::low_level::raise(nix::libc::SIGINT).unwrap();
    println!("handled: {}", handled.load(Ordering::SeqCst));
}
