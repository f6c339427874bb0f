//! Delimited control. `shift` captures the evaluation context up to the nearest `reset`, so there are
//! two kinds of context: those that cross no `reset`, and those that may.
//!
//! `cargo run --example control` runs a continuation twice. With arguments it is a command line:
//! `cargo run --example control -- trace '1 + <10 + (shift k. k (k 100))>'`

use redmon::prelude::*;
use std::{error::Error, process::ExitCode};

reduction_signature! {
    /// Call by value, with `shift` and `reset`.
    pub signature control {
        sort Term {
            num({i64}),
            add(Term, Term),
            app(Term, Term),
            abs(Term.Term),
            reset(Term),
            shift(Term.Term),
        }

        notation num(N)      = "{N}";
        notation add(T, U)   = "{T} + {U}", left 5;
        notation app(T, U)   = "{T} {U}", left 10;
        notation abs(x. T)   = "λ{x}. {T}" | "\\{x}. {T}";
        notation reset(T)    = "<{T}>";
        notation shift(k. T) = "shift {k}. {T}";

        judgment value(in Term);
        rule value_num { value(num(N)) }
        rule value_abs { value(abs(x. T)) }

        /// What `shift` captures.
        context F: Term {
            app(F, _);
            value(V) --- app(V, F);
            add(F, _);
            value(V) --- add(V, F);
        }
        /// Where evaluation goes on.
        context E: Term extends F { reset(E); }

        rule beta  { value(V) --- app(abs(x. T), V) ~> T{x := V} }
        rule add   { where Some(K) = {N.checked_add(M)} --- add(num(N), num(M)) ~> num(K) }
        rule reset { value(V) --- reset(V) ~> V }
        rule shift { reset(F[shift(k. T)]) ~> reset(T{k := abs(x. reset(F[x]))}) }
        congruence E;
    }
}

/// The continuation adds 10, and the 1 stays outside it.
pub const TWICE: &str = "1 + <10 + (shift k. k (k 100))>";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    if std::env::args_os().len() > 1 {
        return Ok(redmon::cli::run::<control::Sig>());
    }
    let term: control::Term = TWICE.parse()?;
    println!("   {term}");
    for step in control::Sig::path(&term)?.steps() {
        println!("~> {}", step.target());
    }
    Ok(ExitCode::SUCCESS)
}
