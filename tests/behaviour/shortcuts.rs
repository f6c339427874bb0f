//! What the engines skip makes no difference to answers, and keeps work in proportion.

use crate::stlc::stlc;
use crate::support::{assert_has, parse};
use redmon::prelude::*;
use redmon::{HasSort, Runner, Sort, Strategy};

reduction_signature! {
    signature peano {
        sort Nat { z, s(Nat), plus(Nat, Nat), times(Nat, Nat), fact(Nat) }
        rule plus_z  { plus(z, Y) ~> Y }
        rule plus_s  { plus(s(X), Y) ~> s(plus(X, Y)) }
        rule times_z { times(z, Y) ~> z }
        rule times_s { times(s(X), Y) ~> plus(Y, times(X, Y)) }
        rule fact_z  { fact(z) ~> s(z) }
        rule fact_s  { fact(s(X)) ~> times(s(X), fact(X)) }
        congruence s, plus, times, fact;
    }

    signature soup extends peano {
        sort Nat { par(Nat, Nat), send(Nat), stop, fork(Nat) }
        equation associative { par(par(X, Y), Z) = par(X, par(Y, Z)) }
        equation commutative { par(X, Y) = par(Y, X) }
        rule fork { fork(X) ~> par(X, X) }
        congruence par, send;
    }

    signature racing extends soup {
        rule stop { par(stop, send(s(X))) ~> stop }
    }

    signature asking extends peano {
        sort Nat { abs(Nat.Nat), check(Nat), after(Nat, Nat) }
        judgment fine(in Nat);
        rule fine_z   { fine(z) }
        rule fine_s   { fine(X) --- fine(s(X)) }
        rule fine_abs { (fine(x) |- fine(T)) --- fine(abs(x. T)) }
        rule check    { fine(T) --- check(T) ~> s(T) }
        rule after    { fine(T), U ~> V --- after(T, U) ~> after(T, V) }
        congruence abs, check, after[0];
    }

    signature stored {
        sort Term { unit, seq(Term, Term), wait({u32}), put({u32}), both(Term, Term) }
        sort Conf { conf([{u32} => Term], Term) }
        context E: Term { seq(E, _); both(E, _); both(_, E); }
        rule seq  { conf(H, E[seq(unit, T)]) ~> conf(H, E[T]) }
        rule wait { L in H --- conf(H, E[wait(L)]) ~> conf(H, E[unit]) }
        rule put  { conf(H, E[put(L)]) ~> conf([L => unit, ..H], E[unit]) }
    }

    signature computed {
        sort Nat { z, s(Nat) }
        function rotate(Nat, Nat, Nat) -> Nat {
            rotate(z, Y, Z) = Y;
            rotate(s(X), Y, Z) = rotate(X, Z, s(Y));
        }
        function half(Nat) -> Nat { half(z) = z; half(s(s(X))) = s(half(X)); }
        function half_or_all(Nat) -> Nat { half_or_all(X) = half(X); half_or_all(X) = X; }
        function both(Nat, Nat) -> Nat { both(z, s(Y)) = z; both(X, z) = X; both(X, Y) = Y; }
        function double(Nat) -> Nat { double(z) = z; double(s(X)) = s(s(double(X))); }
        function churn({u64}, Nat) -> Nat {
            churn(0, X) = X;
            churn(N, X) = churn({N - 1}, half(double(X)));
        }
    }

    signature choosing {
        sort Term { yes, no, coin, if(Term, Term, Term), num({i64}), inverse(Term) }
        judgment eval(in Term, out Term);
        rule yes   { eval(yes, yes) }
        rule no    { eval(no, no) }
        rule num   { eval(num(N), num(N)) }
        rule heads { eval(coin, yes) }
        rule tails { eval(coin, no) }
        rule then  { eval(C, yes), eval(T, V) --- eval(if(C, T, U), V) }
        rule else  { eval(C, no), eval(U, V) --- eval(if(C, T, U), V) }
        rule again { eval(C, yes) --- eval(if(C, T, U), C) }
        rule zero  { eval(T, num(0)) --- eval(inverse(T), no) }
        rule other { eval(T, num(N)), where {10 / N > 0} --- eval(inverse(T), yes) }
    }
}

fn nat(number: usize) -> String {
    format!("{}z{}", "s(".repeat(number), ")".repeat(number))
}

fn within<G: Signature>(work: u64) -> Runner<G> {
    G::runner().limits(Limits::default().max_work(work))
}

/// Gives the steps, once `normalize` has agreed with single steps under both strategies.
#[track_caller]
fn agree<G: HasSort<K>, K: Sort>(text: &str) -> [u64; 2] {
    [Strategy::First, Strategy::Innermost].map(|strategy| {
        let (runner, mut term, mut steps) = (G::runner().strategy(strategy), parse::<K>(text), 0);
        let normal = runner.normalize(&term).unwrap();
        let mut trace = runner.trace(&term);
        while let Some(step) = runner.steps(&term).next().transpose().unwrap() {
            assert_eq!(trace.next(), Some(Ok(step.clone())));
            (term, steps) = (step.target(), steps + 1);
        }
        assert_eq!((normal.term, normal.steps, trace.next()), (term, steps, None));
        steps
    })
}

#[test]
fn a_part_with_no_equations_runs_without_search() {
    let (six, five) = (nat(6), nat(5));
    let term: soup::Nat = parse(&format!("par(send(fact({six})), par(stop, fact({five})))"));
    let normal = within::<soup::Sig>(10_000).normalize(&term).unwrap();
    assert!(normal.steps > 10_000 && normal.term.size() == 720 + 120 + 6);
    let term: racing::Nat = parse(&format!("par(z, send(s(fact({six}))))"));
    assert!(within::<racing::Sig>(10_000).normalize(&term).unwrap().steps > 10_000);
}

#[test]
fn a_rule_around_such_a_part_still_has_its_turn() {
    let three = nat(3);
    for text in [
        format!("par(stop, send(fact({three})))"),
        format!("par(plus(z, plus(z, stop)), send(s(s(fact({three})))))"),
        format!("par(send(send(fact({three}))), send(plus({three}, fork(fact({three})))))"),
    ] {
        agree::<soup::Sig, soup::sorts::Nat>(&text);
        let [first, innermost] = agree::<racing::Sig, racing::sorts::Nat>(&text);
        assert!(first > 2 && innermost > 2);
    }
}

#[test]
fn a_rule_that_search_runs_costs_the_others_nothing() {
    let text = |n| format!("abs(y. plus(fact({}), check(abs(x. plus(s(z), x)))))", nat(n));
    agree::<asking::Sig, asking::sorts::Nat>(&text(3));
    agree::<asking::Sig, asking::sorts::Nat>("abs(y. check(abs(x. plus(z, y))))");
    let normal = within::<asking::Sig>(2000).normalize(&parse::<asking::sorts::Nat>(&text(6)));
    assert!(normal.unwrap().steps > 10_000);
}

#[test]
fn a_congruence_whose_test_takes_a_search_costs_the_others_nothing() {
    let guarded = "after(abs(x. plus(z, x)), plus(s(z), z))";
    assert_eq!(agree::<asking::Sig, asking::sorts::Nat>(&format!("s({guarded})")), [3, 3]);
    let text = format!("times({}, {guarded})", nat(1));
    agree::<asking::Sig, asking::sorts::Nat>(&text);
    let deep = format!("{}{guarded}{}", "s(".repeat(5000), ")".repeat(5000));
    assert_eq!(
        within::<asking::Sig>(2000).normalize(&parse::<asking::sorts::Nat>(&deep)).unwrap().steps,
        3
    );
}

#[test]
fn a_term_that_waits_for_the_store_is_looked_at_again() {
    let text = "conf([], both(seq(wait(1), put(2)), both(seq(wait(2), unit), put(1))))";
    assert_eq!(agree::<stored::Sig, stored::sorts::Conf>(text), [6, 6]);
}

#[test]
fn a_trace_keeps_its_place() {
    let sum = "fix (λf: int → int. λn: int. if n < 1 then 0 else n + f (n - 1))";
    agree::<stlc::Sig, stlc::sorts::Term>(&format!("fst ((λx: int. x) ({sum} 12), {sum} 3)"));
    agree::<peano::Sig, peano::sorts::Nat>(&format!("fact({})", nat(4)));
    // Search from the root would spend three units or more on each level.
    let term: stlc::Term = parse(&format!("{sum} 100"));
    let levels: u64 = stlc::Sig::trace(&term).map(|step| step.unwrap().size() / 2).sum();
    assert!(within::<stlc::Sig>(3 * levels / 2).trace(&term).all(|step| step.is_ok()));
}

#[test]
fn a_last_call_gets_its_arguments_and_may_still_fail() {
    use computed::functions::{both, half_or_all, rotate};
    let nat = |number| parse::<computed::sorts::Nat>(&nat(number));
    assert_eq!(rotate(&nat(5), &nat(10), &nat(20)), Ok(Some(nat(22))));
    assert_eq!([6, 7].map(|it| half_or_all(&nat(it))), [3, 7].map(|it| Ok(Some(nat(it)))));
    let x = parse::<computed::sorts::Nat>("x");
    assert_eq!(both(&x, &nat(0)), Ok(Some(x.clone())));
    assert!(both(&x, &nat(1)).unwrap().is_none() && both(&nat(1), &x).unwrap().is_none());
}

#[test]
fn a_long_call_keeps_its_terms_through_collections() {
    let start = parse::<computed::sorts::Nat>(&nat(20));
    assert_eq!(computed::functions::churn(10_000, &start), Ok(Some(start.clone())));
}

#[test]
fn rules_that_share_a_premise_give_all_their_answers() {
    let all = |text| {
        let found = choosing::judgments::eval(&parse::<choosing::sorts::Term>(text));
        Vec::from_iter(found.map(|proof| proof.unwrap().outputs().0.to_string()))
    };
    assert_eq!(all("if(no, num(1), num(2))"), ["num(2)"]);
    assert_eq!(all("if(yes, num(1), num(2))"), ["num(1)", "yes"]);
    assert_eq!(all("if(coin, num(1), num(2))"), ["num(1)", "num(2)", "coin"]);
    assert_eq!(all("if(if(coin, no, yes), coin, num(2))").len(), 4);
}

#[test]
fn rust_code_of_a_later_rule_waits_for_its_turn() {
    let term = parse::<choosing::sorts::Term>("inverse(num(0))");
    assert_eq!(choosing::judgments::eval(&term).first().unwrap().unwrap().rule(), "zero");
}

#[test]
fn a_premise_or_a_call_that_needs_itself_is_a_loop() {
    reduction_signature! {
        signature looping {
            sort Term { a, b, judge(Term, Term), call(Term), grow(Term) }
            judgment swaps(in Term, in Term);
            function same(Term) -> Term { same(T) = grow(same(T)); }
            function more(Term) -> Term { more(T) = grow(more(grow(T))); }
            rule swaps { swaps(U, T) --- swaps(T, U) }
            rule judge { swaps(T, U) --- judge(T, U) ~> a }
            rule call  { call(T) ~> same(T) }
            rule grow  { grow(T) ~> more(T) }
        }
    }
    let runner = looping::Sig::runner().limits(Limits::default().max_depth(100_000));
    let limit = |text| runner.normalize(&parse::<looping::sorts::Term>(text)).unwrap_err();
    assert_has(&limit("judge(a, b)").to_string(), "loops");
    assert_has(&limit("call(a)").to_string(), "`same(a) = _`");
    assert!(matches!(limit("grow(a)"), redmon::LimitError::Depth { .. }));
}
