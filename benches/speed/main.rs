//! `normalize` beside hand-written evaluators and the `lambda_calculus` crate.
//!
//! Every contender's answer is checked first. The ratios of medians come after criterion's output.

mod by_value;
mod cek;
mod cliffs;
mod closures;
#[allow(dead_code)]
#[path = "../../examples/fun/main.rs"]
mod fun_example;
#[allow(dead_code)]
#[path = "../../examples/lambda.rs"]
mod lambda_example;
mod programs;
mod race;
#[allow(dead_code)]
#[path = "../../examples/stlc.rs"]
mod stlc_example;

use lambda_example::lambda;
use race::Race;
use redmon::prelude::*;
use std::hint::black_box;
use stlc_example::stlc;

const FIBONACCI: &str =
    "fix (λf: int → int. λn: int. if n < 2 then n else f (n - 1) + f (n - 2)) 25";

fn main() {
    let race = || {
        let mut race = Race::new();
        for name in ["lennart", "random15", "random20", "random25", "onesubst", "twosubst"] {
            let path = format!(
                "{}/../../shared/data/lambda-n-ways/{name}.lam",
                env!("CARGO_MANIFEST_DIR")
            );
            match std::fs::read_to_string(&path) {
                Ok(text) => untyped(&mut race, name, &lambda_example::read(&text).unwrap()),
                Err(error) => eprintln!("skipping {name}: {path}: {error}"),
            }
        }
        let power = format!("(λf. λx. {}x{}) (λf. λx. f (f x))", "f (".repeat(16), ")".repeat(16));
        untyped(&mut race, "church-2^16", &[power.parse().unwrap()]);
        typed(&mut race);
        cliffs::run(&mut race);
        programs::run(&mut race);
        println!("{}", race.lines.join("\n"));
    };
    // The baselines recurse.
    std::thread::Builder::new().stack_size(1 << 30).spawn(race).unwrap().join().unwrap();
}

fn untyped(race: &mut Race, work: &str, terms: &[lambda::Term]) {
    let own = || terms.iter().for_each(|term| drop(black_box(lambda::Sig::normalize(term))));
    let normals: Vec<_> = terms.iter().map(|term| lambda::Sig::normalize(term).unwrap()).collect();

    let boxed: Vec<_> = terms.iter().map(to_closures).collect();
    for (term, normal) in boxed.iter().zip(&normals) {
        let (found, steps) = closures::normalize::<false>(term);
        assert!(steps == normal.steps && is_same(&found, &to_closures(&normal.term)));
    }
    let by_hand =
        || boxed.iter().for_each(|term| drop(black_box(closures::normalize::<false>(term))));
    race.run(work, &own, ("closures", &by_hand));

    if matches!(work, "lennart" | "random15") {
        let theirs: Vec<_> = boxed.iter().map(to_crate).collect();
        let reduce = |term: &lambda_calculus::Term| {
            lambda_calculus::beta(term.clone(), lambda_calculus::NOR, 0)
        };
        for (term, normal) in theirs.iter().zip(&normals) {
            assert!(reduce(term) == to_crate(&to_closures(&normal.term)));
        }
        let by_crate = || theirs.iter().for_each(|term| drop(black_box(reduce(term))));
        race.run(work, &own, ("lambda_calculus", &by_crate));
    }
}

fn typed(race: &mut Race) {
    let program: stlc::Term = FIBONACCI.parse().unwrap();
    assert_eq!(stlc::Sig::normalize(&program).unwrap().term, stlc::num(75025));
    let translated = to_by_value(&program);
    assert!(matches!(by_value::eval(&translated, &None), by_value::Value::Num(75025)));
    let by_hand = || drop(black_box(by_value::eval(&translated, &None)));
    race.run(
        "fibonacci-25",
        &|| drop(black_box(stlc::Sig::normalize(&program))),
        ("interpreter", &by_hand),
    );
}

fn to_closures<S: Scope>(term: &lambda::Term<Name, S>) -> closures::Term {
    match term.view() {
        lambda::TermView::Var(Var::Bound(bound)) => closures::Term::Var(bound.index() as u32),
        lambda::TermView::Var(Var::Free(name)) => panic!("`{name}` is free"),
        lambda::TermView::Abs(body) => closures::Term::Abs(to_closures(&body).into()),
        lambda::TermView::App(fun, arg) => {
            closures::Term::App(to_closures(&fun).into(), to_closures(&arg).into())
        }
    }
}

fn is_same(a: &closures::Term, b: &closures::Term) -> bool {
    use closures::Term::{Abs, App, Var};
    match (a, b) {
        (Var(a), Var(b)) => a == b,
        (Abs(a), Abs(b)) => is_same(a, b),
        (App(f, a), App(g, b)) => is_same(f, g) && is_same(a, b),
        _ => false,
    }
}

fn to_crate(term: &closures::Term) -> lambda_calculus::Term {
    match term {
        closures::Term::Var(index) => lambda_calculus::Var(*index as usize + 1),
        closures::Term::Abs(body) => lambda_calculus::abs(to_crate(body)),
        closures::Term::App(fun, arg) => lambda_calculus::app(to_crate(fun), to_crate(arg)),
    }
}

fn to_by_value<S: Scope>(term: &stlc::Term<Name, S>) -> by_value::Term {
    use by_value::Term;
    use stlc::TermView as View;
    let boxed = |term| Box::new(to_by_value::<S>(&term));
    match term.view() {
        View::Var(Var::Bound(bound)) => Term::Var(bound.index()),
        View::Abs(_, body) => Term::Abs(to_by_value(&body).into()),
        View::App(fun, arg) => Term::App(boxed(fun), boxed(arg)),
        View::Num(number) => Term::Num(number),
        View::Add(a, b) => Term::Add(boxed(a), boxed(b)),
        View::Sub(a, b) => Term::Sub(boxed(a), boxed(b)),
        View::Less(a, b) => Term::Less(boxed(a), boxed(b)),
        View::If(test, yes, no) => Term::If(boxed(test), boxed(yes), boxed(no)),
        View::Fix(function) => match to_by_value(&function) {
            Term::Abs(inner) => match *inner {
                Term::Abs(body) => Term::Recursive(body),
                _ => panic!("the interpreter only has recursive functions"),
            },
            _ => panic!("the interpreter only has recursive functions"),
        },
        other => panic!("the interpreter has no {other:?}"),
    }
}
