//! Where equations of different kinds meet each other, and meet rules.

use crate::support::parse;
use redmon::prelude::*;
use redmon::testing::check::closed_under_substitution;
use redmon::{HasSort, LimitError, Sort, Term};

reduction_signature! {
    signature bag {
        sort Term { zero, a, b, neg(Term), add(Term, Term) }
        equation associative { add(add(X, Y), Z) = add(X, add(Y, Z)) }
        equation commutative { add(X, Y) = add(Y, X) }
        equation unit        { add(X, zero) = X }
    }
}

/// Asks both ways round, and compares the classes too.
fn equal<G: HasSort<K>, K: Sort>(left: &str, right: &str) -> Result<bool, LimitError> {
    let [left, right]: [Term<K>; 2] = [left, right].map(parse);
    let answer = G::equal(&left, &right);
    assert_eq!(G::equal(&right, &left), answer);
    assert_eq!(G::class(&left)? == G::class(&right)?, answer.clone()?);
    answer
}

fn targets<G: HasSort<K>, K: Sort>(text: &str) -> Vec<String> {
    G::steps(&parse::<K>(text)).map(|step| step.unwrap().target().to_string()).collect()
}

#[test]
fn rewriting_sees_every_order_of_binders() {
    reduction_signature! {
        signature chains {
            sort Term { a, b, pair(Term, Term), new(Term.Term), let(Term.Term, Term) }
            equation exchange { new(x. new(y. T)) = new(y. new(x. T)) }
            equation lets { y notin U --- let(y. let(x. T, U), V) = let(x. let(y. T, V), U) }
            equation one  { new(x. x) => b }
            equation two  { new(x. new(y. pair(x, y))) => a }
            equation copy { let(y. let(x. T, y), b) => let(y. T{x := y}, a) }
        }
    }
    let equal = equal::<chains::Sig, _>;
    assert_eq!(equal("new(x. new(y. x))", "new(y. new(x. x))"), Ok(true));
    assert_eq!(equal("new(x. new(z. new(y. new(w. pair(y, x)))))", "new(x. new(y. a))"), Ok(true));
    assert_eq!(equal("new(x. new(y. x))", "b"), Ok(false));
    // The two links that have to meet can be neither outermost nor innermost.
    let [apart, joined] =
        ["let(w. let(x. let(v. v, x), y), pair(y, u)), b)", "let(w. let(v. v, y), pair(y, u)), a)"];
    let [apart, joined] = [apart, joined].map(|rest| format!("let(u. let(y. {rest}, a)"));
    assert_eq!(equal(&apart, &joined), Ok(true));
}

#[test]
fn rewriting_sees_what_other_equations_build() {
    reduction_signature! {
        signature built {
            sort Term { a, c, s(Term), f(Term), g(Term), h(Term), k(Term) }
            equation general { f(g(X)) = h(k(X)) }
            equation rewrite { k(a) => s(s(c)) }
        }
    }
    assert_eq!(equal::<built::Sig, _>("h(k(a))", "f(g(a))"), Ok(true));
    assert_eq!(equal::<built::Sig, _>("h(k(c))", "f(g(a))"), Ok(false));
}

#[test]
fn rewriting_sees_through_units() {
    reduction_signature! {
        signature scaled extends bag {
            sort Term { one, c, mul(Term, Term) }
            equation one  { mul(X, one) = X }
            equation pair { mul(add(a, b), Y) => mul(c, Y) }
        }
        signature collapsed extends bag { equation first { add(X, Y) => X } }
    }
    assert_eq!(equal::<scaled::Sig, _>("add(a, add(x, b))", "add(x, c)"), Ok(true));
    assert_eq!(equal::<collapsed::Sig, _>("x", "zero"), Ok(true));
}

#[test]
fn rewriting_that_loops_through_a_unit_is_named() {
    reduction_signature! {
        signature looping extends bag { equation spread { neg(add(X, Y)) => add(neg(X), neg(Y)) } }
        signature ending extends looping { equation neg_zero { neg(zero) => zero } }
        signature no_unit extends bag { equation lost { zero => a } }
    }
    let runner = looping::Sig::runner().limits(Limits::default().max_work(1000));
    let error = runner.equal(&parse("neg(a)"), &parse("b")).unwrap_err();
    assert!(matches!(error, LimitError::EndlessRewriting { equation: "spread", .. }), "{error}");
    assert_eq!(equal::<ending::Sig, _>("neg(a)", "b"), Ok(false));
    assert_eq!(
        equal::<ending::Sig, _>("neg(add(a, neg(b)))", "add(neg(neg(b)), neg(a))"),
        Ok(true)
    );
    let error = no_unit::Sig::class(&parse::<no_unit::sorts::Term>("add(b, a)")).unwrap_err();
    assert!(matches!(error, LimitError::EndlessRewriting { equation: "lost", .. }), "{error}");
}

#[test]
fn a_congruence_enters_a_unit() {
    reduction_signature! {
        signature spawning extends bag {
            rule spawn { zero ~> a }
            congruence add;
        }
    }
    for term in ["add(b, zero)", "b"] {
        assert_eq!(targets::<spawning::Sig, bag::sorts::Term>(term), ["add(a, b)"]);
    }
}

#[test]
fn arrangements_below_the_root_give_a_step_once() {
    reduction_signature! {
        signature below {
            sort Term { yes, a, b, g(Term), id(Term), f(Term, Term) }
            equation associative { f(f(X, Y), Z) = f(X, f(Y, Z)) }
            equation commutative { f(X, Y) = f(Y, X) }
            rule pair { g(f(X, Y)) ~> yes }
            rule id   { id(X) ~> X }
            congruence g, id;
        }
    }
    let ten = (1..10).fold("x0".to_owned(), |rest, n| format!("f(x{n}, {rest})"));
    assert_eq!(targets::<below::Sig, _>("g(f(a, b))"), ["yes"]);
    assert_eq!(targets::<below::Sig, _>(&format!("g(g({ten}))")), ["g(yes)"]);
    // These are two redexes, and no two arrangements.
    assert_eq!(targets::<below::Sig, _>("g(id(id(a)))"), ["g(id(a))", "g(id(a))"]);
}

#[test]
fn a_check_finds_the_step_that_rewriting_hides() {
    reduction_signature! {
        signature hiding {
            sort Term { a, b, c, d, e, f(Term), g(Term), h(Term, Term), k(Term, Term), m(Term.Term) }
            equation rewrite { g(h(k(b, d), X)) => c }
            rule step { f(g(X)) ~> a }
            congruence h, k, m;
        }
        signature mended extends hiding { rule rewritten { f(c) ~> a } }
    }
    let failure = closed_under_substitution::<hiding::TermStep>().run().unwrap_err().to_string();
    assert!(failure.contains("f(g(h(k(b, d), x))) ~> a    [step]"), "{failure}");
    assert!(closed_under_substitution::<mended::TermStep>().cases(100).run().is_ok());
}
