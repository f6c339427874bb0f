//! The simply typed λ-calculus, call by value: small steps, typing and big-step evaluation.
//!
//! `cargo run --example stlc` types and runs factorial. With arguments it is a command line:
//! `cargo run --example stlc -- derive 'λx: int. x + true : _'`

use redmon::prelude::*;
use std::{error::Error, process::ExitCode};

reduction_signature! {
    /// Functions, integers, booleans, pairs, sums and recursion.
    pub signature stlc {
        sort Term {
            abs(Type, Term.Term), app(Term, Term), let(Term, Term.Term), fix(Term),
            num({i64}), add(Term, Term), sub(Term, Term), mul(Term, Term), less(Term, Term),
            bool({bool}), if(Term, Term, Term),
            pair(Term, Term), fst(Term), snd(Term),
            /// The left case of a sum, with the type of the right one.
            inl(Type, Term),
            /// The right case of a sum, with the type of the left one.
            inr(Type, Term),
            case(Term, Term.Term, Term.Term),
        }

        sort Type { int, boolean, arrow(Type, Type), product(Type, Type), sum(Type, Type) }

        notation abs(A, x. T)        = "λ{x}: {A}. {T}" | "\\{x}: {A}. {T}";
        notation let(T, x. U)        = "let {x} = {T} in {U}";
        notation if(T, U, V)         = "if {T} then {U} else {V}";
        notation case(T, x. U, y. V) = "case {T} of inl {x} => {U} | inr {y} => {V}";
        notation less(T, U)          = "{T} < {U}", none 4;
        notation add(T, U)           = "{T} + {U}", left 6;
        notation sub(T, U)           = "{T} - {U}", left 6;
        notation mul(T, U)           = "{T} * {U}", left 7;
        notation app(T, U)           = "{T} {U}", left 10;
        notation fix(T)              = "fix {T}", left 10;
        notation fst(T)              = "fst {T}", left 10;
        notation snd(T)              = "snd {T}", left 10;
        notation inl(B, T)           = "inl[{B}] {T}", left 10;
        notation inr(A, T)           = "inr[{A}] {T}", left 10;
        notation pair(T, U)          = "({T}, {U})";
        notation num(N)              = "{N}";
        notation bool(B)             = "{B}";

        notation boolean       = "bool";
        notation arrow(A, B)   = "{A} → {B}" | "{A} -> {B}", right 1;
        notation sum(A, B)     = "{A} + {B}", left 6;
        notation product(A, B) = "{A} × {B}" | "{A} * {B}", left 7;

        letters Term   = T as "t", U as "u", V as "v", W as "w", x, y;
        letters Type   = A, B, C;
        letters {i64}  = N as "n", M as "m";
        letters {bool} = B as "b";
        latex mul(T, U)           = r"#T \times #U";
        latex num(N)              = r"\underline{#N}";
        latex {N.wrapping_add(M)} = r"#N + #M";
        latex {N.wrapping_sub(M)} = r"#N - #M";
        latex {N.wrapping_mul(M)} = r"#N \times #M";

        /// The term is a result.
        judgment value(in Term);

        rule value_abs  { value(abs(A, x. T)) }
        rule value_num  { value(num(N)) }
        rule value_bool { value(bool(B)) }
        rule value_pair { value(V), value(W) --- value(pair(V, W)) }
        rule value_inl  { value(V) --- value(inl(B, V)) }
        rule value_inr  { value(V) --- value(inr(A, V)) }

        // Arithmetic wraps around, so that no well-typed program is stuck.
        rule beta     { value(V) --- app(abs(A, x. T), V) ~> T{x := V} }
        rule let      { value(V) --- let(V, x. T) ~> T{x := V} }
        rule unfold   { fix(abs(A, x. T)) ~> T{x := fix(abs(A, x. T))} }
        rule add      { add(num(N), num(M)) ~> num({N.wrapping_add(M)}) }
        rule sub      { sub(num(N), num(M)) ~> num({N.wrapping_sub(M)}) }
        rule mul      { mul(num(N), num(M)) ~> num({N.wrapping_mul(M)}) }
        rule less     { less(num(N), num(M)) ~> bool({N < M}) }
        rule if_true  { if(bool(true), T, U) ~> T }
        rule if_false { if(bool(false), T, U) ~> U }
        rule fst      { value(V), value(W) --- fst(pair(V, W)) ~> V }
        rule snd      { value(V), value(W) --- snd(pair(V, W)) ~> W }
        rule case_inl { value(V) --- case(inl(B, V), x. T, y. U) ~> T{x := V} }
        rule case_inr { value(V) --- case(inr(A, V), x. T, y. U) ~> U{y := V} }

        congruence app[0], let[0], fix, add[0], sub[0], mul[0], less[0], if[0];
        congruence pair[0], fst, snd, inl[1], inr[1], case[0];

        rule app_right  { value(V), T ~> T2 --- app(V, T) ~> app(V, T2) }
        rule add_right  { value(V), T ~> T2 --- add(V, T) ~> add(V, T2) }
        rule sub_right  { value(V), T ~> T2 --- sub(V, T) ~> sub(V, T2) }
        rule mul_right  { value(V), T ~> T2 --- mul(V, T) ~> mul(V, T2) }
        rule less_right { value(V), T ~> T2 --- less(V, T) ~> less(V, T2) }
        rule pair_right { value(V), T ~> T2 --- pair(V, T) ~> pair(V, T2) }

        /// The term has the type.
        judgment of(in Term, out Type);
        notation of(T, A) = "{T} : {A}";

        rule of_abs  { (of(x, A) |- of(T, B)) --- of(abs(A, x. T), arrow(A, B)) }
        rule of_app  { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
        rule of_let  { of(T, A), (of(x, A) |- of(U, B)) --- of(let(T, x. U), B) }
        rule of_fix  { of(T, arrow(A, A)) --- of(fix(T), A) }
        rule of_num  { of(num(N), int) }
        rule of_add  { of(T, int), of(U, int) --- of(add(T, U), int) }
        rule of_sub  { of(T, int), of(U, int) --- of(sub(T, U), int) }
        rule of_mul  { of(T, int), of(U, int) --- of(mul(T, U), int) }
        rule of_less { of(T, int), of(U, int) --- of(less(T, U), boolean) }
        rule of_bool { of(bool(B), boolean) }
        rule of_if   { of(T, boolean), of(U, A), of(V, A) --- of(if(T, U, V), A) }
        rule of_pair { of(T, A), of(U, B) --- of(pair(T, U), product(A, B)) }
        rule of_fst  { of(T, product(A, B)) --- of(fst(T), A) }
        rule of_snd  { of(T, product(A, B)) --- of(snd(T), B) }
        rule of_inl  { of(T, A) --- of(inl(B, T), sum(A, B)) }
        rule of_inr  { of(T, B) --- of(inr(A, T), sum(A, B)) }
        rule of_case {
            of(T, sum(A, B)), (of(x, A) |- of(U, C)), (of(y, B) |- of(V, C))
            -----------------------------------------------------------------
            of(case(T, x. U, y. V), C)
        }

        /// The term evaluates to the value.
        judgment eval(in Term, out Term);
        notation eval(T, V) = "{T} ⇓ {V}";

        rule eval_abs   { eval(abs(A, x. T), abs(A, x. T)) }
        rule eval_app   { eval(T, abs(A, x. B)), eval(U, V), eval(B{x := V}, W) --- eval(app(T, U), W) }
        rule eval_let   { eval(T, V), eval(U{x := V}, W) --- eval(let(T, x. U), W) }
        rule eval_fix   { eval(T, abs(A, x. B)), eval(B{x := fix(abs(A, x. B))}, V) --- eval(fix(T), V) }
        rule eval_num   { eval(num(N), num(N)) }
        rule eval_add   { eval(T, num(N)), eval(U, num(M)) --- eval(add(T, U), num({N.wrapping_add(M)})) }
        rule eval_sub   { eval(T, num(N)), eval(U, num(M)) --- eval(sub(T, U), num({N.wrapping_sub(M)})) }
        rule eval_mul   { eval(T, num(N)), eval(U, num(M)) --- eval(mul(T, U), num({N.wrapping_mul(M)})) }
        rule eval_less  { eval(T, num(N)), eval(U, num(M)) --- eval(less(T, U), bool({N < M})) }
        rule eval_bool  { eval(bool(B), bool(B)) }
        rule eval_true  { eval(T, bool(true)), eval(U, W) --- eval(if(T, U, V), W) }
        rule eval_false { eval(T, bool(false)), eval(V, W) --- eval(if(T, U, V), W) }
        rule eval_pair  { eval(T, V), eval(U, W) --- eval(pair(T, U), pair(V, W)) }
        rule eval_fst   { eval(T, pair(V, W)) --- eval(fst(T), V) }
        rule eval_snd   { eval(T, pair(V, W)) --- eval(snd(T), W) }
        rule eval_inl   { eval(T, V) --- eval(inl(B, T), inl(B, V)) }
        rule eval_inr   { eval(T, V) --- eval(inr(A, T), inr(A, V)) }
        rule eval_left  { eval(T, inl(B, V)), eval(L{x := V}, W) --- eval(case(T, x. L, y. R), W) }
        rule eval_right { eval(T, inr(A, V)), eval(R{y := V}, W) --- eval(case(T, x. L, y. R), W) }
    }
}

/// Factorial, for an argument to follow.
pub const FACTORIAL: &str = "fix (λf: int → int. λn: int. if n < 1 then 1 else n * f (n - 1))";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    if std::env::args_os().len() > 1 {
        return Ok(redmon::cli::run::<stlc::Sig>());
    }
    let program: stlc::Term = format!("{FACTORIAL} 10").parse()?;
    println!("{program}");
    for typing in stlc::judgments::of(&program) {
        println!("has type {}", typing?.outputs().0);
    }
    let normal = stlc::Sig::normalize(&program)?;
    println!("reaches {} in {} small steps", normal.term, normal.steps);
    for evaluation in stlc::judgments::eval(&program) {
        let evaluation = evaluation?;
        println!("evaluates to {} by {} big-step rules", evaluation.outputs().0, evaluation.size());
    }
    let wrong: stlc::Term = "λx: int. if x < 0 then x + true else x".parse()?;
    if let Some(explanation) = stlc::judgments::of(&wrong).why_not()? {
        println!("\n{explanation}");
    }
    Ok(ExitCode::SUCCESS)
}
