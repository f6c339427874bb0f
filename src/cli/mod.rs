//! A command line for any signature.

use std::process::ExitCode;

/// Runs the command line of a signature. It has no commands yet.
pub fn run<G: crate::Signature>() -> ExitCode {
    eprintln!("error: `{}` has no commands yet", G::name());
    ExitCode::from(2)
}
