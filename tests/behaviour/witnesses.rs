//! Building witnesses and paths by hand, and taking them apart.

use crate::support::parse;
use crate::translate::calculi::{explicit, figure, lambda};
use lambda::{Term, TermPath, TermStepView, paths, rules};
use redmon::prelude::*;

fn first(text: &str) -> lambda::TermStep {
    lambda::Sig::steps(&parse(text)).next().unwrap().unwrap()
}

#[test]
fn a_built_witness_is_the_one_that_search_finds() {
    let inner =
        rules::beta(Term::<_, redmon::One<Term>>::fresh().named("y"), <Term>::fresh()).unwrap();
    let built = rules::app_1(Term::var("f"), rules::abs_0(inner).unwrap()).unwrap();
    assert_eq!(built, first("f (λx. (λy. y) x)"));
    assert_eq!((built.rule(), built.redex_rule(), built.size()), ("app_1", "beta", 3));
    let TermStepView::App1 { t, premise, .. } = built.view() else { panic!() };
    assert_eq!((t, premise.target()), (parse("f"), parse("λx. x")));
}

#[test]
fn a_witness_prints_as_a_tree() {
    let tree = "y (λy. (λx. x) y) ~> y (λy. y)    [app_1]\n\
                └─ λy. (λx. x) y ~> λy. y    [abs_0]\n   \
                └─ (λx. x) y1 ~> y1    [beta]";
    assert_eq!(first("y (λy. (λx. x) y)").to_string(), tree);
}

#[test]
fn premises_that_do_not_meet_are_refused() {
    let step = |text| figure::rules::refl(parse::<figure::sorts::Term>(text)).unwrap();
    let error = figure::rules::trans(step("a b"), step("λx. x")).unwrap_err();
    assert_eq!(
        error.to_string(),
        "rule `trans` does not apply: premise 2 should have `a b` where it has `λx. x`"
    );
    assert_eq!(figure::rules::trans(step("λy. y"), step("λx. x")).unwrap().size(), 3);
}

#[test]
fn a_side_condition_is_checked() {
    let (t, v) = (explicit::Term::var("t"), <explicit::Term>::var("v"));
    let error =
        explicit::rules::compose(t.clone(), explicit::Term::var("u"), v.clone()).unwrap_err();
    assert_eq!(error.to_string(), "rule `compose` does not apply: `y in U` does not hold");
    assert_eq!(
        explicit::rules::compose(t, <explicit::Term>::fresh(), v).unwrap().target(),
        parse("t[y/v][x/y[y/v]]")
    );
}

#[test]
fn paths_compose_where_they_meet() {
    let path = TermPath::from(first("(λx. x) ((λy. y) z)")).then(first("(λy. y) z")).unwrap();
    assert_eq!(path, lambda::Sig::path(&parse("(λx. x) ((λy. y) z)")).unwrap());
    assert_eq!(path.to_string(), "   (λx. x) ((λy. y) z)\n~> (λy. y) z    [beta]\n~> z    [beta]");
    assert_eq!(TermPath::identity(path.source()).then(path.clone()).unwrap(), path);
    assert_eq!((&path).into_iter().count(), 2);
    let error = path.clone().then(path).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the steps do not compose: one ends at `z` and the next starts at `(λx. x) ((λy. y) z)`"
    );
}

#[test]
fn paths_lift_through_congruences() {
    for (text, length) in [("(λx. x) ((λy. y) z)", 2), ("z", 0)] {
        let inside = lambda::Sig::path(&parse(text)).unwrap().abstract_over::<Term>("z");
        let lifted = paths::app_0(paths::abs_0(inside).unwrap(), Term::var("a")).unwrap();
        assert_eq!(
            (lifted.source(), lifted.target().to_string(), lifted.len()),
            (parse(&format!("(λz. {text}) a")), "(λz. z) a".into(), length)
        );
    }
}
