//! Limits hold where a search could take exponential time or memory.

use crate::support::parse;
use redmon::LimitError;
use redmon::prelude::*;

reduction_signature! {
    signature twice {
        sort Term { yes, app(Term, Term), abs(Term.Term), test(Term) }
        judgment ok(in Term);
        judgment small(in Term);
        rule first  { ok(T), small(T) --- ok(abs(x. T)) }
        rule second { ok(T) --- ok(abs(x. T)) }
        rule both   { ok(T), ok(U) --- ok(app(yes, app(T, U))) }
        rule leaf   { ok(yes) }
        rule test   { ok(T) --- test(T) ~> yes }
    }

    signature growing {
        sort Term { app(Term, Term), abs(Term.Term) }
        judgment goal(in Term);
        judgment answer(in {u8}, out Term);
        rule goal  { goal(abs(x. abs(y. app(T, T{x := y})))) --- goal(abs(x. T)) }
        rule start { answer(0, abs(x. x)) }
        rule more  {
            where Some(M) = {N.checked_sub(1)}, answer(M, abs(x. T))
            ---
            answer(N, abs(x. abs(y. app(T, T{x := y}))))
        }
    }

    signature guessing {
        sort Term { zero, app(Term, Term), abs(Term.Term) }
        sort Type { int, arrow(Type, Type) }
        judgment ty(out Type);
        judgment of(in Term, out Type);
        rule int   { ty(int) }
        rule arrow { ty(A), ty(B) --- ty(arrow(A, B)) }
        rule zero  { of(zero, int) }
        rule abs   { ty(A), (of(x, A) |- of(T, B)) --- of(abs(x. T), arrow(A, B)) }
        rule app   { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
    }
}

#[test]
fn a_predicate_is_decided_once_under_each_binder() {
    let term = (0..60).rev().fold("app(x0, x0)".to_owned(), |body, n| format!("abs(x{n}. {body})"));
    let runner = twice::Sig::runner().limits(Limits::default().max_work(1000));
    assert_eq!(
        runner.normalize(&parse::<twice::sorts::Term>(&format!("test({term})"))).unwrap().steps,
        0
    );
}

#[test]
fn a_predicate_spends_work() {
    let long = (0..3000).fold("yes".to_owned(), |rest, _| format!("app(yes, app(yes, {rest}))"));
    let term: twice::Term = parse(&format!("test({long})"));
    let run = |work| twice::Sig::runner().limits(Limits::default().max_work(work)).normalize(&term);
    assert!(matches!(run(100), Err(LimitError::Work { .. })));
    assert_eq!(run(1000).unwrap().steps, 1);
}

#[test]
fn the_inputs_and_outputs_of_premises_are_measured() {
    let limits = || Limits::default().max_size(1000).max_work(100);
    let goal = growing::judgments::goal(&parse::<growing::sorts::Term>("abs(x. x)"));
    assert!(matches!(goal.limits(limits()).holds(), Err(LimitError::Size { .. })));
    let answer = growing::judgments::answer(60);
    assert!(matches!(answer.limits(limits()).holds(), Err(LimitError::Size { .. })));
}

#[test]
fn going_back_into_a_premise_spends_work() {
    // The nth type nests n deep, so listing the first n takes a number of moves quadratic in n.
    let types = guessing::judgments::ty().limits(Limits::default().max_work(20_000));
    assert!((100..300).contains(&types.take_while(Result::is_ok).count()));
    let term: guessing::Term = parse("app(abs(x. zero), abs(f. app(f, zero)))");
    let typing = guessing::judgments::of(&term).limits(Limits::default().max_work(200_000));
    assert!(matches!(typing.holds(), Err(LimitError::Work { .. })));
}
