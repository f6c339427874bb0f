//! System F, and type erasure as a declared translation into the untyped calculus.
//!
//! `cargo run --example system_f` types a program, and shows what each of its steps erases to.
//! With arguments it is a command line: `cargo run --example system_f -- derive 'Λa. λx: a. x : _'`

use redmon::prelude::*;
use std::{error::Error, process::ExitCode};

reduction_signature! {
    /// The polymorphic λ-calculus, with both kinds of β anywhere.
    pub signature system_f {
        sort Term { abs(Type, Term.Term), app(Term, Term), tabs(Type.Term), tapp(Term, Type) }
        sort Type { arrow(Type, Type), all(Type.Type) }

        notation abs(A, x. T) = "λ{x}: {A}. {T}" | "\\{x}: {A}. {T}";
        notation app(T, U)    = "{T} {U}", left 10;
        notation tabs(a. T)   = "Λ{a}. {T}" | "/\\{a}. {T}";
        notation tapp(T, A)   = "{T} [{A}]", left 10;
        notation arrow(A, B)  = "{A} → {B}" | "{A} -> {B}", right 5;
        notation all(a. A)    = "∀{a}. {A}" | "forall {a}. {A}";

        letters Term = T as "t", U as "u", x, y;
        letters Type = A as "σ", B as "τ", a as "α", b as "β";
        latex abs(A, x. T) = r"\lambda #x{:}#A.\, #T";
        latex tabs(a. T)   = r"\Lambda #a.\, #T";
        latex all(a. A)    = r"\forall #a.\, #A";

        rule beta      { app(abs(A, x. T), U) ~> T{x := U} }
        rule type_beta { tapp(tabs(a. T), A) ~> T{a := A} }
        congruence abs[1], app, tabs, tapp[0];

        /// The term has the type.
        judgment of(in Term, out Type);
        notation of(T, A) = "{T} : {A}";

        rule of_abs  { (of(x, A) |- of(T, B)) --- of(abs(A, x. T), arrow(A, B)) }
        rule of_app  { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
        rule of_tabs { of(T, A) --- of(tabs(a. T), all(a. A)) }
        rule of_tapp { of(T, all(a. B)) --- of(tapp(T, A), B{a := A}) }
    }

    /// The untyped λ-calculus.
    pub signature untyped {
        sort Term { abs(Term.Term), app(Term, Term) }

        notation abs(x. T) = "λ{x}. {T}";
        notation app(T, U) = "{T} {U}", left 10;

        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs, app;
    }

    /// Forgets types. A β step stays one, and a type application becomes the empty path.
    pub translation Erasure: system_f -> untyped {
        erase Type, of;

        abs(A, x. T) => abs(x. T);
        tabs(a. T)   => T;
        tapp(T, A)   => T;
    }
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    if std::env::args_os().len() > 1 {
        return Ok(redmon::cli::run::<system_f::Sig>());
    }
    let program: system_f::Term = "(λid: ∀a. a → a. id [∀b. b → b] id) (Λa. λx: a. x)".parse()?;
    for typing in system_f::judgments::of(&program) {
        println!("{}\n", typing?);
    }
    for step in system_f::Sig::trace(&program) {
        let step = step?;
        let erased = system_f::Sig::fold(&Erasure, &step)?;
        println!("~> {}    [{}]", step.target(), step.redex_rule());
        println!("   erases to a path of length {}, ending at {}", erased.len(), erased.target());
    }
    Ok(ExitCode::SUCCESS)
}
