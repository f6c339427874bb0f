//! The strategies, inside `proptest`.

use crate::stlc::stlc;
use crate::system_f::system_f;
use crate::translate::calculi::{explicit, figure, lambda, unary};
use redmon::prelude::*;
use redmon::testing::proptest::prelude::*;
use redmon::testing::proptest::strategy::ValueTree;
use redmon::testing::proptest::test_runner::{RngSeed, TestError, TestRunner};
use redmon::testing::{check, satisfying, substitutions, terms, witnesses};

reduction_signature! {
    signature odd {
        sort Term { num({u8}), text({String}), two(Term.Name.Term), at(Name), pair(Term, Term) }
        sort Name {}
        sort Endless { more(Endless) }

        judgment half(in Term, out {u8});
        rule half_num  { where {N % 2 == 0} --- half(num(N), {N / 2}) }
        rule half_pair { half(T, N), half(U, M), where {M != 0} --- half(pair(T, U), {N / M}) }

        judgment linear(in Term);
        rule linear { x in T, y notin T --- linear(two(x. y. T)) }

        judgment same(in Term, in Term);
        rule same { same(pair(T, T), T) }
    }
}

fn samples<S: Strategy>(strategy: S, count: usize) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// What `proptest` shrinks the first value with a flaw to.
fn smallest<S: Strategy>(strategy: S, flawed: impl Fn(&S::Value) -> bool) -> S::Value {
    let test = |value| if flawed(&value) { Err(TestCaseError::fail("flawed")) } else { Ok(()) };
    let config = ProptestConfig { failure_persistence: None, ..Default::default() };
    match TestRunner::new_with_rng(config, TestRunner::deterministic().new_rng())
        .run(&strategy, test)
    {
        Err(TestError::Fail(_, value)) => value,
        other => panic!("no flaw was found: {other:?}"),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn closed_terms_keep_to_their_size_and_read_back(term in terms::<odd::Term>().size(12)) {
        prop_assert!(term.is_closed() && term.size() <= 12);
        prop_assert_eq!(term.to_string().parse(), Ok(term));
    }

    #[test]
    fn substitution_commutes_with_the_ends_of_a_witness(
        step in witnesses::<system_f::TermStep>().open(),
        substitution in substitutions::<system_f::Sig>(),
    ) {
        let substituted = step.substitute_all(&substitution);
        prop_assert_eq!(substituted.source(), step.source().substitute_all(&substitution));
        prop_assert_eq!(substituted.target(), step.target().substitute_all(&substitution));
    }
}

#[test]
fn terms_are_varied() {
    let all = samples(terms::<lambda::Term>().open(), 200);
    assert!(all.iter().collect::<std::collections::HashSet<_>>().len() > 150);
    assert!(all.iter().any(|term| term.free_variables().len() == 3));
    assert!(all.iter().any(|term| term.size() == 30));
    assert!(
        samples(terms::<odd::Endless>().open().size(50_000), 3).iter().any(|t| t.size() > 9999)
    );
}

#[test]
fn a_sort_with_no_term_is_refused() {
    let mut runner = TestRunner::deterministic();
    let reason = terms::<odd::Name>().new_tree(&mut runner).unwrap_err();
    assert!(reason.message().contains("no closed term of sort `Name`"), "{reason}");
    assert!(terms::<odd::Endless>().new_tree(&mut runner).is_err());
    assert!(terms::<odd::Name>().open().new_tree(&mut runner).is_ok());
}

#[test]
fn terms_shrink_to_the_least() {
    let redex = smallest(terms::<lambda::Term>(), |term| lambda::Sig::steps(term).count() > 0);
    assert_eq!(redex.size(), 5);
    let open = smallest(terms::<lambda::Term>().open(), |term| term.free_variables().len() > 1);
    assert!(["a b", "b a"].contains(&&*open.to_string()), "{open}");
    let number = smallest(terms::<stlc::Term>(), |term| term.to_string().contains(['2', '7']));
    assert_eq!(number.to_string(), "2");
}

#[test]
fn each_part_of_a_tuple_shrinks() {
    let both = (terms::<lambda::Term>().open(), substitutions::<lambda::Sig>());
    let (term, substitution) =
        smallest(both, |(term, s)| term.substitute_all(s).size() > term.size());
    assert_eq!((term.size(), substitution.len()), (1, 1));
    assert_eq!(term.substitute_all(&substitution).size(), 2);
}

#[test]
fn programs_stay_well_typed_while_they_shrink() {
    let (program, _) = smallest(satisfying::<stlc::OfProof>(), |(program, of_type)| {
        let typing = stlc::judgments::of(program).first().unwrap().unwrap();
        assert_eq!(&typing.outputs().0, of_type);
        program.to_string().contains("case")
    });
    assert_eq!(program.size(), 6, "{program}");
}

#[test]
fn polymorphic_programs_use_their_type_arguments() {
    let programs = samples(satisfying::<system_f::OfProof>(), 200);
    let instantiates = |(program, _): &&(system_f::Term, _)| {
        system_f::Sig::steps(program).map(Result::unwrap).any(|step| match step.view() {
            system_f::TermStepView::TypeBeta { t, .. } => {
                t.strengthen::<system_f::Type, redmon::Top>().is_none()
            }
            _ => false,
        })
    };
    assert!(programs.iter().filter(instantiates).count() > 5);
}

#[test]
fn side_conditions_and_repeated_metavariables_hold() {
    // `{N / M}` would panic if it ran before its guard.
    let halves = samples(satisfying::<odd::HalfProof>().size(6), 100);
    assert!(halves.iter().any(|(term, half)| term.size() > 1 && *half == 1));
    assert!(samples(satisfying::<odd::LinearProof>(), 50).iter().any(|(term,)| term.size() > 4));
    for (pair, part) in samples(satisfying::<odd::SameProof>(), 50) {
        assert_eq!(pair, odd::pair(part.clone(), part));
    }
}

#[test]
fn witnesses_use_every_rule() {
    crate::passes(check::property(witnesses::<figure::TermStep>(), |_| Ok(true)).cases(100).run());
    crate::passes(
        check::property(witnesses::<explicit::TermStep>(), |_| Ok(true)).cases(100).run(),
    );
    crate::passes(check::property(witnesses::<stlc::TermStep>(), |_| Ok(true)).cases(300).run());
    crate::passes(check::property(witnesses::<stlc::EvalProof>(), |_| Ok(true)).cases(200).run());
    crate::passes(check::property(witnesses::<system_f::OfProof>(), |_| Ok(true)).cases(50).run());
}

#[test]
fn witnesses_of_manual_rules_shrink() {
    let chain = smallest(witnesses::<figure::TermStep>().open(), |step| {
        step.to_string().contains("[trans]")
    });
    assert_eq!((chain.size(), chain.source().size(), chain.target().size()), (3, 1, 1), "{chain}");
    let copied = smallest(witnesses::<unary::TermStep>().open(), |step| {
        unary::Sig::steps(&step.source()).all(|plain| plain.unwrap().target() != step.target())
    });
    assert_eq!((copied.rule(), copied.size(), copied.source().size()), ("subst_cong", 2, 1));
}
