//! Judgments, assumptions and Rust data.

use crate::stlc::{FACTORIAL, stlc};
use crate::support::parse;
use crate::system_f::system_f;
use redmon::prelude::*;
use redmon::{Data, LimitError};
use stlc::{OfProofView, Term, rules};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colour {
    Red,
    Green,
}

impl Data for Colour {
    fn read(text: &str) -> Option<(Self, &str)> {
        [Colour::Red, Colour::Green]
            .into_iter()
            .find_map(|colour| Some((colour, text.strip_prefix(&colour.write())?)))
    }

    fn write(&self) -> String {
        format!("#{self:?}")
    }
}

reduction_signature! {
    signature numbers {
        sort Nat { z, s(Nat), num({u64}), text({String}), paint({Colour}), f(Nat), g(Nat, Nat) }

        judgment empty;
        judgment p(in Nat);
        rule needs_empty { empty --- p(X) }

        judgment even(in Nat);
        judgment odd(in Nat);
        rule even_z { even(z) }
        rule even_s { odd(N) --- even(s(N)) }
        rule odd_s  { even(N) --- odd(s(N)) }

        judgment nat(out Nat);
        rule nat_z { nat(z) }
        rule nat_s { nat(N) --- nat(s(N)) }

        judgment split(in Nat, out Nat, out Nat);
        rule split_z { split(N, z, N) }
        rule split_s { split(N, A, B) --- split(s(N), s(A), B) }

        judgment count(in Nat, out {u64});
        rule count_z { count(z, 0) }
        rule count_s { count(N, K) --- count(s(N), {K + 1}) }

        judgment ping(in Nat);
        judgment pong(in Nat);
        judgment grows(in Nat);
        rule ping { pong(N) --- ping(N) }
        rule pong { ping(N) --- pong(N) }
        rule grow { grows(s(N)) --- grows(N) }

        rule halve   { split(N, A, A), count(A, K) --- f(N) ~> num(K) }
        rule show    { where W = {N.pow(2)}, where {W > 3} --- f(num(N)) ~> text({format!("{N}² = {W}")}) }
        rule greet   { f(text("hi")) ~> text("hello") }
        rule repaint { f(paint({Colour::Red})) ~> paint({Colour::Green}) }
        rule divide  { where (Q, 0) = {(N / M, N % M)} --- g(num(N), num(M)) ~> num(Q) }
        rule ignore  { g(_, z) ~> z }
    }

    signature facts {
        sort Term { unit, pair(Term, Term), both(Term, Term.Term.Term), define(Term, Term.Term) }
        judgment is(in Term, out {char});
        judgment same(in Term, in Term);
        rule is_both { (is(x, 'a'), is(y, 'b'), is(y, 'c'), same(x, y) |- is(T, C)) --- is(both(U, x. y. T), C) }
        rule is_pair { same(T, U) --- is(pair(T, U), '=') }
        rule inline  { (x ~> U |- T ~> T2) --- define(U, x. T) ~> define(U, x. T2) }
        congruence pair;
    }
}

fn type_of(text: &str) -> Option<String> {
    stlc::judgments::of(&parse(text)).first().unwrap().map(|typing| typing.outputs().0.to_string())
}

#[test]
fn typing_uses_assumptions_and_shadowing() {
    assert_eq!(type_of(FACTORIAL).unwrap(), "int → int");
    assert_eq!(
        type_of("λx: int. λy: bool. λx: int × int. (y, x)").unwrap(),
        "int → bool → int × int → bool × (int × int)"
    );
    assert_eq!(type_of("case inl[bool] 1 of inl n => n < 2 | inr b => b").unwrap(), "bool");
    assert_eq!(
        (type_of("x"), type_of("1 2"), type_of("if true then 1 else false")),
        (None, None, None)
    );
}

#[test]
fn an_assumed_type_moves_under_later_type_binders() {
    let typing =
        system_f::judgments::of(&parse("Λa. λx: a. Λb. λy: b. Λa. x")).first().unwrap().unwrap();
    assert_eq!(typing.outputs().0.to_string(), "∀a. a → (∀b. b → (∀a1. a))");
}

#[test]
fn factorial_runs_in_both_semantics() {
    let program: Term = parse(&format!("{FACTORIAL} 20"));
    let expected = stlc::num(2_432_902_008_176_640_000);
    assert_eq!(stlc::Sig::normalize(&program).unwrap().term, expected);
    assert_eq!(
        stlc::judgments::eval(&program).map(|big| big.unwrap().outputs().0).collect::<Vec<_>>(),
        [expected]
    );
}

#[test]
fn nested_conditions_are_not_evaluated_again_and_again() {
    let nested =
        (0..200).fold("false".to_owned(), |test, _| format!("if ({test}) then true else false"));
    let evaluation =
        stlc::judgments::eval(&parse(&nested)).limits(Limits::default().max_work(20_000));
    assert_eq!(evaluation.first().unwrap().unwrap().outputs().0, stlc::bool(false));
}

#[test]
fn several_assumptions_are_tried_in_order() {
    let letters = |text| {
        facts::judgments::is(&parse(text))
            .map(|found| found.unwrap().outputs().0)
            .collect::<String>()
    };
    assert_eq!(letters("both(unit, x. y. y)"), "bc");
    assert_eq!(letters("both(unit, x. y. both(unit, y. z. x))"), "a");
    assert_eq!(
        (letters("both(unit, x. y. pair(x, y))"), letters("both(unit, x. y. pair(y, x))")),
        ("=".into(), "".into())
    );
}

#[test]
fn a_step_can_be_assumed() {
    let normal =
        facts::Sig::normalize(&parse("define(unit, x. define(pair(x, w), y. pair(x, y)))"))
            .unwrap();
    assert_eq!(
        normal.term,
        parse("define(unit, x. define(pair(x, w), y. pair(unit, pair(unit, w))))")
    );
}

#[test]
fn an_assumption_has_to_be_granted() {
    let assume = |kind| rules::assume_of(<Term>::fresh().named("n"), kind).unwrap();
    assert_eq!(
        rules::of_abs(stlc::int(), assume(stlc::int())).unwrap().arguments(),
        (parse("λn: int. n"), parse("int → int"))
    );
    let error = rules::of_abs(<stlc::Type>::var("t"), assume(stlc::int())).unwrap_err();
    assert_eq!(
        error.to_string(),
        "rule `of_abs` does not apply: a premise assumes `x : int`, which the rule does not grant"
    );
    let error = rules::assume_of::<Name, redmon::Top>(stlc::bool(true), stlc::int()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "`true : int` cannot be assumed: an assumption is about a bound variable"
    );
}

#[test]
fn nothing_is_substituted_for_a_variable_with_an_open_assumption() {
    let premise = |text| match stlc::judgments::of(&parse(text)).first().unwrap().unwrap().view() {
        OfProofView::OfAbs { premise, .. } => premise,
        _ => panic!(),
    };
    let truth: Term = stlc::bool(true);
    assert!(matches!(
        premise("λx: int. x + 1").try_instantiate(&truth),
        Err(RuleError::NotAboutVariable { .. })
    ));
    assert_eq!(
        premise("λx: int. λy: int. y").try_instantiate(&truth).unwrap().outputs().0,
        parse("int → int")
    );
}

#[test]
fn a_premise_of_the_wrong_shape_is_refused() {
    let one = rules::of_num::<Name, redmon::Top>(1).unwrap();
    let error = rules::of_app(one.clone(), one).unwrap_err();
    assert_eq!(
        error.to_string(),
        "rule `of_app` does not apply: premise 1 should have `int → B` where it has `int`"
    );
}

#[test]
fn no_premise_is_ignored() {
    let explanation = numbers::judgments::p(&<numbers::Nat>::var("n")).why_not().unwrap().unwrap();
    assert_eq!(
        explanation.causes.iter().map(|cause| cause.rule).collect::<Vec<_>>(),
        [None, Some("needs_empty")]
    );
    assert_eq!(numbers::judgments::p(&parse("z")).holds(), Ok(false));
}

#[test]
fn search_is_lazy_and_in_rule_order() {
    let first: Vec<_> = numbers::judgments::nat()
        .take(3)
        .map(|found| found.unwrap().outputs().0.to_string())
        .collect();
    assert_eq!(first, ["z", "s(z)", "s(s(z))"]);
    assert_eq!(numbers::judgments::split(&parse("s(s(z))")).count(), 3);
    assert_eq!(numbers::judgments::even(&parse("s(s(z))")).holds(), Ok(true));
    assert_eq!(numbers::judgments::odd(&parse("s(s(z))")).holds(), Ok(false));
}

#[test]
fn a_loop_names_its_rules() {
    let error = numbers::judgments::ping(&parse("z")).holds().unwrap_err();
    assert!(
        matches!(&error, LimitError::Loop { rules, .. } if rules.contains(&"ping") && rules.contains(&"pong")),
        "{error}"
    );
    let error = numbers::judgments::grows(&parse("z"))
        .limits(Limits::default().max_depth(500))
        .holds()
        .unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("premises nested past the depth limit of 500, through rule `grow`")
    );
}

#[test]
fn rules_compute_with_rust() {
    let run = |text| numbers::Sig::normalize(&parse(text)).unwrap().term.to_string();
    assert_eq!([run("f(s(s(s(s(z)))))"), run("f(s(z))")], ["num(2)", "f(s(z))"]);
    assert_eq!([run("f(num(3))"), run("f(num(1))")], ["text(\"3² = 9\")", "f(num(1))"]);
    assert_eq!(
        [run("f(text(\"hi\"))"), run("f(paint(#Red))")],
        ["text(\"hello\")", "paint(#Green)"]
    );
    assert_eq!(
        [run("g(num(6), num(3))"), run("g(num(7), num(3))"), run("g(a, z)")],
        ["num(2)", "g(num(7), num(3))", "z"]
    );
    let error = numbers::rules::divide::<Name, redmon::Top>(7, 3).unwrap_err();
    assert_eq!(
        error.to_string(),
        "rule `divide` does not apply: `where (Q, 0) = {(N / M, N % M)}` with N = 7, M = 3 does not hold"
    );
}

#[test]
fn a_panic_in_an_expression_leaves_everything_sound() {
    let term: numbers::Nat = parse("g(num(1), num(0))");
    let mut steps = numbers::Sig::steps(&term);
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| steps.next())).is_err());
    assert!(steps.next().is_none());
    assert_eq!(numbers::Sig::normalize(&parse("g(num(4), num(2))")).unwrap().term, numbers::num(2));
}

#[test]
fn why_not_gives_the_deepest_cause_first() {
    let explanation =
        stlc::judgments::of(&parse("λx: int. (1, x + true)")).why_not().unwrap().unwrap();
    let first = "at `x + true : _`: rule `of_add` matches, but its premise `U : int` fails: it needs `true : int`, but finds `true : bool`";
    assert_eq!(explanation.causes[0].to_string(), first);
    assert_eq!(
        explanation.causes.iter().map(|cause| cause.rule.unwrap()).collect::<Vec<_>>(),
        ["of_add", "of_pair", "of_abs"]
    );
    assert_eq!(stlc::judgments::of(&parse("1")).why_not(), Ok(None));
}

#[test]
fn why_stuck_passes_over_values() {
    let explanation = stlc::Sig::steps(&parse::<stlc::sorts::Term>("(1, 2) + (3 * true)"))
        .why_not()
        .unwrap()
        .unwrap();
    assert_eq!(
        explanation.causes[0].to_string(),
        "at `3 * true ~> _`: no rule applies; `mul` concludes `N * M ~> {N.wrapping_mul(M)}`"
    );
    assert_eq!(
        explanation.causes.iter().map(|cause| cause.rule).collect::<Vec<_>>(),
        [None, Some("add_right")]
    );
}

#[test]
fn an_explanation_shows_what_a_variable_may_not_occur_in() {
    reduction_signature! {
        signature eta {
            sort Term { app(Term, Term), abs(Term.Term) }
            rule eta { x notin T --- abs(x. app(T, x)) ~> T }
        }
    }
    let term: eta::Term = parse("abs(x. app(x, x))");
    let explanation = eta::Sig::steps(&term).why_not().unwrap().unwrap();
    assert!(explanation.causes[0].reason.ends_with("where `x notin T`"), "{explanation}");
}
