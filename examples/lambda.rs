//! The untyped λ-calculus and its command line.
//!
//! `cargo run --example lambda` shows the steps of a small program. With arguments it is a command
//! line: `cargo run --example lambda -- normalize 'let twice = \f. \x. f (f x) in twice twice'`

use redmon::prelude::*;
use redmon::{ParseError, cli::CommandLine};
use std::process::ExitCode;

reduction_signature! {
    /// The untyped lambda calculus, with beta anywhere.
    pub signature lambda {
        sort Term {
            app(Term, Term),
            abs(Term.Term),
        }

        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}" | "\\{x}. {T}";

        rule beta { app(abs(x. T), U) ~> T{x := U} }

        rule abs_cong {
            T ~> T2
            -----------------------
            abs(x. T) ~> abs(x. T2)
        }

        congruence app;
    }

    /// What input is written in: `let a = e; b = e in e` as well, where each name is bound in all
    /// that follows. The operations have names that no program is likely to give a variable.
    pub signature program extends lambda {
        sort Term { let_block_(Bindings) }

        sort Bindings { let_more_(Term, Term.Bindings), let_last_(Term, Term.Term) }

        notation let_block_(B)      = "let {B}";
        notation let_more_(U, x. B) = "{x} = {U}; {B}";
        notation let_last_(U, x. T) = "{x} = {U} in {T}" | "{x} = {U}; in {T}";
    }
}

use lambda::{Term, abs, app};

/// Turns `let x = U in T` into the redex `(λx. T) U`.
struct Redexes;

impl program::Algebra for Redexes {
    type Term = Term;
    type Bindings = Term;
    reuse!(lambda: operations);

    fn let_block_<X: Variable, S: Scope>(&self, bindings: Term<X, S>) -> Term<X, S> {
        bindings
    }

    fn let_more_<X: Variable, S: Scope>(
        &self,
        value: Term<X, S>,
        rest: Term<X, S::Under<Term>>,
    ) -> Term<X, S> {
        app(abs(rest), value)
    }

    fn let_last_<X: Variable, S: Scope>(
        &self,
        value: Term<X, S>,
        body: Term<X, S::Under<Term>>,
    ) -> Term<X, S> {
        app(abs(body), value)
    }
}

fn without_let(program: &program::Term) -> Term {
    program::Sig::fold(&Redexes, program)
}

/// The terms of a file, in which `let` may stand for redexes.
pub fn read(text: &str) -> Result<Vec<Term>, ParseError> {
    program::Sig::parse_all(text).map(|program| Ok(without_let(&program?))).collect()
}

/// The command line of `lambda`, which reads `let` too.
pub fn command_line() -> CommandLine<lambda::Sig> {
    CommandLine::new().reading(without_let)
}

/// The successor of one, in Church numerals.
const SAMPLE: &str = "let one = λf. λx. f x; succ = λn. λf. λx. f (n f x) in succ one";

fn main() -> ExitCode {
    if std::env::args_os().len() > 1 {
        return command_line().run();
    }
    eprintln!("The steps of `{SAMPLE}`.\n`--help` lists the commands for terms of your own.\n");
    command_line().args(["trace", SAMPLE]).run()
}
