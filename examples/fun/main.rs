//! FUN, a small ML with patterns, references and `callcc`.

pub mod semantics;

fn main() -> std::process::ExitCode {
    redmon::cli::run::<semantics::fun::Sig>()
}
