//! The checks of a semantics, and what they report.

use crate::process::process;
use crate::stlc::stlc;
use crate::system_f::system_f;
use crate::translate::calculi::{lambda, weak_head};
use crate::{passes, refutation};
use redmon::testing::check::{self, Failure};
use redmon::testing::{satisfying, terms};
use redmon::{LimitError, prelude::*};

reduction_signature! {
    /// Locally confluent only in the limit: `a` becomes `left` or `right`, and both grow for ever.
    signature growing {
        sort Term { a, left(Term), right(Term), z, s(Term) }
        rule go_left  { a ~> left(z) }
        rule go_right { a ~> right(z) }
        rule left     { left(T) ~> left(s(T)) }
        rule right    { right(T) ~> right(s(T)) }
    }

    signature division {
        sort Term { num({i64}), div(Term, Term) }
        rule div { div(num(N), num(M)) ~> num({N / M}) }
        congruence div;

        judgment value(in Term);
        rule value_num { value(num(N)) }

        judgment ok(in Term);
        rule ok_num { ok(num(N)) }
        rule ok_div { ok(T), ok(U) --- ok(div(T, U)) }
    }

    signature small {
        sort Term { num({i64}), or(Term, Term) }

        rule first    { or(T, U) ~> T }
        rule second   { or(T, U) ~> U }
        rule unlikely { where {N.wrapping_mul(N) == 1522756} --- num(N) ~> num(0) }

        judgment empty(in Term);
        judgment needs_empty(in Term);
        rule needs_empty { empty(T) --- needs_empty(T) }

        judgment circular(in Term);
        rule circle { circular(or(T, T)) --- circular(T) }
        rule escape { circular(num(N)) }

        judgment even(in {i64});
        rule even { where {N % 2 == 0} --- even(N) }
    }
}

#[test]
fn the_typed_examples_are_sound() {
    passes(check::progress::<stlc::OfProof, stlc::ValueProof>().cases(400).run());
    passes(check::preservation::<stlc::OfProof>().cases(400).run());
    passes(check::preservation::<system_f::OfProof>().cases(100).size(15).run());
}

#[test]
fn small_steps_and_big_steps_agree_on_well_typed_programs() {
    let limits = Limits::default().fuel(200).max_work(2000);
    let agree = check::property(satisfying::<stlc::OfProof>(), |(program, _)| {
        let small = stlc::Sig::runner().limits(limits.clone()).normalize(program)?.term;
        let big = stlc::judgments::eval(program).limits(limits.clone()).first()?;
        Ok(big.is_some_and(|big| big.outputs().0 == small))
    });
    let report = passes(agree.cases(400).run());
    // Programs that diverge through `fix` are counted apart.
    assert!(report.applied > 250 && report.undecided > 0);
    assert_eq!(report.applied + report.undecided, report.cases);
}

#[test]
fn determinism() {
    passes(check::determinism::<stlc::TermStep>().cases(500).run());
    passes(check::determinism::<stlc::OfProof>().cases(100).run());
    passes(check::determinism::<weak_head::TermStep>().cases(100).run());
    assert!(refutation(check::determinism::<lambda::TermStep>().run()).size <= 8);
    assert_eq!(refutation(check::determinism::<small::TermStep>().run()).size, 3);
}

#[test]
fn local_confluence_holds_of_beta() {
    let report = passes(check::local_confluence::<lambda::TermStep>().cases(200).run());
    assert!(report.applied > 50, "{report}");
}

#[test]
fn a_race_cannot_be_joined() {
    let race = refutation(check::local_confluence::<process::ProcessStep>().run());
    assert!(race.reason.ends_with("cannot be joined") && race.size <= 12, "{race:?}");
}

#[test]
fn a_join_that_is_not_found_is_no_counterexample() {
    let limits = Limits::default().max_nodes(10);
    let outcome = check::local_confluence::<growing::TermStep>().cases(50).limits(limits).run();
    let Err(Failure::Vacuous { report, .. }) = outcome else { panic!("{outcome:?}") };
    let undecided = report.smallest_undecided.unwrap();
    assert_eq!(undecided.case, "a ~> _");
    assert!(matches!(undecided.limit, LimitError::Nodes { limit: 10, .. }));
}

#[test]
fn a_precondition_that_never_holds_is_a_failure() {
    let check = check::property(terms::<lambda::Term>(), |_| Ok(true)).cases(100);
    let failure = check.given(|term| !term.is_closed()).run().unwrap_err();
    assert!(matches!(failure, Failure::Vacuous { .. }));
    assert_eq!(
        failure.to_string(),
        "no case applied, so the property was not tested: the precondition never held\n\
         the property, seed 0: 0 of 100 cases applied"
    );
}

#[test]
fn a_precondition_holds_of_the_counterexample() {
    let check = check::property(terms::<lambda::Term>(), |_| Ok(false));
    assert_eq!(refutation(check.given(|term| term.size() > 5).run()).size, 6);
}

#[test]
fn nothing_to_test_is_a_failure() {
    let cause = |outcome| match outcome {
        Err(Failure::Vacuous { cause, .. } | Failure::Unsuitable { cause, .. }) => cause,
        other => panic!("{other:?}"),
    };
    let needs_empty = check::preservation::<small::NeedsEmptyProof>().run();
    assert!(cause(needs_empty).contains("no closed derivation of `needs_empty`"));
    let circular = check::preservation::<small::CircularProof>().cases(3).run();
    assert!(cause(circular).contains("reached a limit"));
    assert!(cause(check::determinism::<lambda::TermStep>().cases(0).run()).contains("no case"));
    assert!(cause(check::preservation::<small::EvenProof>().run()).contains("no input of `even`"));
    let no_result = check::progress::<small::EmptyProof, small::EvenProof>().run();
    assert_eq!(cause(no_result), "`even` must have one input, of sort `Term`");
}

#[test]
fn rules_that_never_fire_are_named() {
    let report = check::property(satisfying::<small::TermStep>(), |_| Ok(true)).cases(50).run();
    assert_eq!(report.unwrap().never_fired, ["unlikely"]);
}

#[test]
fn a_seed_replays() {
    let run = |seed| {
        let check = check::property(terms::<lambda::Term>(), |_| Ok(true)).seed(seed).cases(200);
        check.given(|term| term.size() % 2 == 0).run().unwrap().applied
    };
    assert_eq!(run(1), run(1));
    assert!((2..6).any(|seed| run(seed) != run(1)));
}

#[test]
fn panics_and_errors_are_counterexamples() {
    let panics = check::property(terms::<lambda::Term>(), |term| {
        assert!(term.size() < 3, "too large");
        Ok(true)
    });
    let found = refutation(panics.run());
    assert_eq!((found.size, &*found.reason), (3, "it panics: too large"));
    let errs =
        check::property(satisfying::<small::EvenProof>(), |(n,)| Ok(i8::try_from(n * 100)? == 0));
    assert_eq!(refutation(errs.run()).case, "even(2)");
}

#[test]
fn a_panic_in_a_rule_is_a_counterexample() {
    let found = refutation(check::progress::<division::OkProof, division::ValueProof>().run());
    assert_eq!(found.case, "ok(div(num(0), num(0)))");
    assert!(found.reason.contains("divide by zero"), "{found:?}");
}

#[test]
fn preservation_says_which_manual_rules_it_left_out() {
    reduction_signature! {
        signature subtypes {
            sort Term { k, up(Term) }
            sort Type { small, large }
            judgment of(in Term, out Type);
            rule up    { up(T) ~> T }
            rule of_k  { of(k, small) }
            rule of_up { of(T, small) --- of(up(T), large) }
            #[manual] rule subsume { of(T, small) --- of(T, large) }
        }
    }
    let found = refutation(check::preservation::<subtypes::OfProof>().run());
    assert!(
        found.reason.ends_with("rule `subsume` is `#[manual]`, and was not tried"),
        "{found:?}"
    );
}
