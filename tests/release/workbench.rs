//! Testing, enumeration, pictures and LaTeX.

use crate::calculi::{lambda, sugar, typed};
use crate::{models::Desugar, read};
use redmon::testing::proptest::strategy::{Strategy, ValueTree};
use redmon::testing::proptest::test_runner::TestRunner;
use redmon::testing::{check, satisfying, substitutions, terms, witnesses};
use redmon::{enumerate, latex, pictures, prelude::*};

fn draw<S: Strategy>(strategy: S) -> S::Value {
    strategy.new_tree(&mut TestRunner::deterministic()).unwrap().current()
}

#[test]
fn true_properties_pass() {
    let lawful = check::lawful::<(sugar::Term, sugar::TermStep)>(sugar::Sig::morphism(Desugar));
    let reports = [
        check::progress::<typed::OfProof, typed::ValueProof>().seed(3).cases(40).size(10).run(),
        check::preservation::<typed::OfProof>().seed(3).cases(40).size(10).run(),
        check::determinism::<typed::OfProof>().seed(3).cases(40).limits(Limits::default()).run(),
        check::local_confluence::<lambda::TermStep>().seed(3).cases(40).run(),
        lawful.seed(3).cases(40).run(),
    ];
    for report in reports.map(Result::unwrap) {
        assert!(
            report.seed == 3
                && report.applied > 0
                && report.applied + report.undecided <= report.cases
        );
    }
}

#[test]
fn false_and_empty_properties_fail() {
    let small = || check::property(terms::<lambda::Term>(), |term| Ok(term.size() < 4));
    let failure = small().run().unwrap_err();
    assert!(matches!(failure, check::Failure::Refuted { .. }) && failure.report().is_some());
    assert!(failure.counterexample().unwrap().size >= 4);
    assert!(matches!(small().cases(5).given(|_| false).run(), Err(check::Failure::Vacuous { .. })));
}

#[test]
fn generators_give_what_they_promise() {
    assert!(draw(terms::<lambda::Term>().size(12)).is_closed());
    let (term, r#type) = draw(satisfying::<typed::OfProof>());
    assert_eq!(typed::judgments::of(&term).first().unwrap().unwrap().outputs(), (r#type,));
    let (step, images) =
        draw((witnesses::<lambda::TermStep>().open(), substitutions::<lambda::Sig>()));
    assert_eq!(step.substitute_all(&images).target(), step.target().substitute_all(&images));
}

#[test]
fn closed_terms_are_listed_and_counted() {
    assert_eq!(enumerate::count::<lambda::Term>(10), Ok(enumerate::BigUint::from(7558u32)));
    let listed: Vec<_> = enumerate::terms::<lambda::Term>(3).unwrap().collect();
    assert!(
        listed.len() == 2
            && listed.contains(&read("λx. λy. x"))
            && listed.contains(&read("λx. λy. y"))
    );
}

#[test]
fn pictures_and_latex_show_their_subject() {
    let term: lambda::Term = read("(λx. x) marker");
    let graph = lambda::Sig::graph(&term).unwrap();
    for (picture, format) in [
        (pictures::dot(&graph), "digraph"),
        (pictures::svg(&graph), "<svg"),
        (pictures::html(&graph), "<html"),
    ] {
        assert!([format, "marker", "beta"].iter().all(|part| picture.contains(part)), "{picture}");
    }
    let derivation = latex::derivation(&graph.edges().next().unwrap().witness());
    assert!(derivation.contains("marker") && latex::grammar::<lambda::Sig>().contains(r"\lambda"));
    let document = latex::document(&latex::rules::<lambda::Sig>());
    assert!(document.contains(r"\begin{document}") && document.contains(r"\redmoninfer{beta}"));
    for command in ["infer", "name", "figure", "figures", "heading", "char"] {
        assert!(document.contains(&format!(r"\providecommand{{\redmon{command}}}")));
    }
}
