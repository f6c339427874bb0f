//! Featherweight Java: a class table, casts and typing.
//!
//! `cargo run --example java` types and runs a program. With arguments it is a command line:
//! `cargo run --example java -- trace 'static Object main() { return (Object) new Object(); }'`

pub mod semantics;

use redmon::prelude::*;
use semantics::java::{Program, ProgramView, Sig, judgments};
use std::{error::Error, process::ExitCode};

/// Swaps a pair by an inherited method, and casts what comes out.
pub const SWAP: &str = "
    class Apple extends Object { }
    class Pear extends Object { }
    class Pair extends Object {
        Object left;
        Object right;
        Pair swap() { return this.with(this.right, this.left); }
        Pair with(Object l, Object r) { return new Pair(l, r); }
    }
    class Triple extends Pair { Object extra; }

    static Pear main() {
        return (Pear) new Triple(new Apple(), new Pear(), new Object()).swap().left;
    }";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    if std::env::args_os().len() > 1 {
        return Ok(redmon::cli::run::<Sig>());
    }
    let program: Program = SWAP.parse()?;
    println!("{program}");
    match judgments::ok(&program).why_not()? {
        None => println!("is well typed"),
        Some(explanation) => println!("{explanation}"),
    }
    for step in Sig::path(&program)?.steps() {
        if let ProgramView::Program(_, _, term) = step.target().view() {
            println!("{:>8}: {term}", step.rule());
        }
    }
    Ok(ExitCode::SUCCESS)
}
