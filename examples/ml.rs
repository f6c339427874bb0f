//! ML with `let`-polymorphism, in its textbook rules. Search infers principal types.
//!
//! `cargo run --example ml` types some programs, and says why others have no type.
//! With arguments it is a command line: `cargo run --example ml -- derive 'λf. λx. f (f x) : _'`

use redmon::prelude::*;
use std::{error::Error, process::ExitCode};

reduction_signature! {
    /// Call by value, with pairs, lists and recursion. No term mentions a type.
    pub signature ml {
        sort Term {
            abs(Term.Term), app(Term, Term), let(Term, Term.Term), fix(Term.Term.Term),
            num({i64}), add(Term, Term), true, false, if(Term, Term, Term),
            pair(Term, Term), first(Term), second(Term),
            nil, cons(Term, Term), match(Term, Term, Term.Term.Term),
        }
        sort Type { int, bool, arrow(Type, Type), product(Type, Type), list(Type) }

        notation abs(x. T)            = "λ{x}. {T}" | "\\{x}. {T}";
        notation app(T, U)            = "{T} {U}", left 10;
        notation let(U, x. T)         = "let {x} = {U} in {T}";
        notation fix(f. x. T)         = "rec {f} {x}. {T}";
        notation num(N)               = "{N}";
        notation add(T, U)            = "{T} + {U}", left 6;
        notation if(C, T, U)          = "if {C} then {T} else {U}";
        notation pair(T, U)           = "<{T}, {U}>";
        notation cons(T, U)           = "{T} :: {U}", right 5;
        notation match(L, T, h. t. U) = "match {L} with nil -> {T} | {h} :: {t} -> {U}";
        notation arrow(A, B)          = "{A} → {B}" | "{A} -> {B}", right 1;
        notation product(A, B)        = "{A} × {B}" | "{A} * {B}", left 2;

        letters Term  = T as "e", V as "v", W as "w", x, f, h, t;
        letters Type  = A as "σ", B as "τ";
        letters {i64} = N as "n", M as "m";
        latex pair(T, U)          = r"\langle #T, #U \rangle";
        latex {N.wrapping_add(M)} = r"\underline{#N + #M}";
        latex value(T)            = r"#T\ \mathsf{val}";
        latex T ~> U              = r"#T \longrightarrow #U";

        /// The term has the type.
        judgment of(in Term, out Type);
        notation of(T, A) = "{T} : {A}";

        rule of_abs    { guess A, (of(x, A) |- of(T, B)) --- of(abs(x. T), arrow(A, B)) }
        rule of_app    { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
        rule of_let    { of(U, A), of(T{x := U}, B) --- of(let(U, x. T), B) }
        rule of_fix    { guess A, guess B, (of(f, arrow(A, B)), of(x, A) |- of(T, B)) --- of(fix(f. x. T), arrow(A, B)) }
        rule of_num    { of(num(N), int) }
        rule of_add    { of(T, int), of(U, int) --- of(add(T, U), int) }
        rule of_true   { of(true, bool) }
        rule of_false  { of(false, bool) }
        rule of_if     { of(C, bool), of(T, A), of(U, A) --- of(if(C, T, U), A) }
        rule of_pair   { of(T, A), of(U, B) --- of(pair(T, U), product(A, B)) }
        rule of_first  { of(T, product(A, B)) --- of(first(T), A) }
        rule of_second { of(T, product(A, B)) --- of(second(T), B) }
        rule of_nil    { guess A --- of(nil, list(A)) }
        rule of_cons   { of(T, A), of(U, list(A)) --- of(cons(T, U), list(A)) }
        rule of_match  { of(L, list(A)), of(T, B), (of(h, A), of(t, list(A)) |- of(U, B)) --- of(match(L, T, h. t. U), B) }

        judgment value(in Term);

        rule value_abs   { value(abs(x. T)) }
        rule value_fix   { value(fix(f. x. T)) }
        rule value_num   { value(num(N)) }
        rule value_true  { value(true) }
        rule value_false { value(false) }
        rule value_pair  { value(V), value(W) --- value(pair(V, W)) }
        rule value_nil   { value(nil) }
        rule value_cons  { value(V), value(W) --- value(cons(V, W)) }

        rule beta       { value(V) --- app(abs(x. T), V) ~> T{x := V} }
        rule unfold     { value(V) --- app(fix(f. x. T), V) ~> T{f := fix(f. x. T), x := V} }
        rule bind       { value(V) --- let(V, x. T) ~> T{x := V} }
        rule sum        { add(num(N), num(M)) ~> num({N.wrapping_add(M)}) }
        rule if_true    { if(true, T, U) ~> T }
        rule if_false   { if(false, T, U) ~> U }
        rule take_first { value(V), value(W) --- first(pair(V, W)) ~> V }
        rule take_last  { value(V), value(W) --- second(pair(V, W)) ~> W }
        rule match_nil  { match(nil, T, h. t. U) ~> T }
        rule match_cons { value(V), value(W) --- match(cons(V, W), T, h. t. U) ~> U{h := V, t := W} }

        context E: Term {
            app(E, _); add(E, _); pair(E, _); cons(E, _);
            value(V) --- app(V, E);
            value(V) --- add(V, E);
            value(V) --- pair(V, E);
            value(V) --- cons(V, E);
            let(E, x. _); if(E, _, _); first(E); second(E); match(E, _, h. t. _);
        }
        congruence E;
    }
}

/// Programs that have a type, and then two that have none.
pub const PROGRAMS: [&str; 5] = [
    "λf. λg. λx. f (g x)",
    "let id = λx. x in <id 1, id true>",
    "rec map f. λl. match l with nil -> nil | h :: t -> f h :: map f t",
    "λid. <id 1, id true>",
    "λx. x x",
];

fn main() -> Result<ExitCode, Box<dyn Error>> {
    if std::env::args_os().len() > 1 {
        return Ok(redmon::cli::run::<ml::Sig>());
    }
    for text in PROGRAMS {
        let program: ml::Term = text.parse()?;
        if let Some(typing) = ml::judgments::of(&program).first()? {
            println!("{program} : {}", typing.outputs().0);
        } else if let Some(explanation) = ml::judgments::of(&program).why_not()? {
            println!("\n{program} has no type\n  {}", explanation.causes[0]);
        }
    }
    Ok(ExitCode::SUCCESS)
}
