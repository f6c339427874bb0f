//! FUN, a small ML with patterns, `letrec`, references, exceptions and `callcc`.
//!
//! `cargo run --release --example fun -- run examples/fun/queens.fun`
//! `cargo run --example fun -- trace 'let twice f x = f (f x) in twice tail [1, 2, 3]'`
//!
//! `semantics.rs` has its rules and `syntax.rs` its grammar, and `desugar.rs` leads from the one to
//! the other.

pub mod desugar;
pub mod run;
pub mod semantics;
pub mod syntax;

use redmon::cli::CommandLine;
use semantics::fun::{Sig, sorts};

/// The usual commands, on programs, and `run`.
pub fn command_line() -> CommandLine<Sig> {
    CommandLine::new().sort::<sorts::Conf>().reading(desugar::start).command(
        "run",
        "Run a program, and print its result or where it is stuck",
        run::run,
    )
}

fn main() -> std::process::ExitCode {
    command_line().run()
}
