//! Call by need, with no store: an argument waits in a `let`, and is evaluated there, once, when its
//! variable comes to stand in the hole of an evaluation context.
//!
//! `cargo run --example need` shares a sum and drops a loop. With arguments it is a command line:
//! `cargo run --example need -- trace '(λx. x + x) (1 + 2)'`

use redmon::prelude::*;
use std::{error::Error, process::ExitCode};

reduction_signature! {
    /// The call-by-need λ-calculus, with numbers.
    pub signature need {
        sort Term { num({i64}), add(Term, Term), app(Term, Term), abs(Term.Term), let(Term, Term.Term) }

        notation num(N)       = "{N}";
        notation add(T, U)    = "{T} + {U}", left 5;
        notation app(T, U)    = "{T} {U}", left 10;
        notation abs(x. T)    = "λ{x}. {T}" | "\\{x}. {T}";
        notation let(T, x. U) = "let {x} = {T} in {U}";

        judgment value(in Term);
        rule value_num { value(num(N)) }
        rule value_abs { value(abs(x. T)) }

        /// A value under the bindings that it may still need.
        judgment answer(in Term);
        rule answer_value { value(V) --- answer(V) }
        rule answer_let   { answer(A) --- answer(let(T, x. A)) }

        context E: Term {
            app(E, _);
            add(E, _);
            add(num(N), E);
            let(_, x. E);
            // The body needs `x`.
            let(E, x. E2[x]);
        }

        rule beta  { app(abs(x. T), U) ~> let(U, x. T) }
        rule add   { where Some(K) = {N.checked_add(M)} --- add(num(N), num(M)) ~> num(K) }
        rule deref { value(V) --- let(V, x. E[x]) ~> let(V, x. E[V]) }

        // The bindings of an answer move out of the way.
        rule lift_app   { answer(A) --- app(let(T, x. A), U) ~> let(T, x. app(A, U)) }
        rule lift_left  { answer(A) --- add(let(T, x. A), U) ~> let(T, x. add(A, U)) }
        rule lift_right { answer(A) --- add(num(N), let(T, x. A)) ~> let(T, x. add(num(N), A)) }
        rule lift_let   { answer(A) --- let(let(T, x. A), y. E[y]) ~> let(T, x. let(A, y. E[y])) }
        congruence E;
    }
}

/// `1 + 2` is added once, and the loop never runs.
pub const SHARING: &str = "(λx. λy. x + x) (1 + 2) ((λw. w w) (λw. w w))";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    if std::env::args_os().len() > 1 {
        return Ok(redmon::cli::run::<need::Sig>());
    }
    let term: need::Term = SHARING.parse()?;
    println!("   {term}");
    for step in need::Sig::path(&term)?.steps() {
        println!("~> {}", step.target());
    }
    Ok(ExitCode::SUCCESS)
}
