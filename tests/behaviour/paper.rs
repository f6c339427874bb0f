//! The calculi and the translations of the paper.

use crate::support::{for_all, parse, terms};
use crate::translate::calculi::{
    beta_eta, explicit, figure, fixpoint, lambda, parallel, top_beta, unary, weak_head,
};
use crate::translate::translations::{ExToUnary, FixToBeta, UnaryToBeta};
use lambda::{Term, TermPath};
use redmon::prelude::*;
use redmon::{FoldError, HasSort, Sort};
use std::collections::HashSet;

fn targets<G: HasSort<K>, K: Sort>(term: &redmon::Term<K>) -> Vec<String> {
    G::steps(term).map(|step| step.unwrap().target().to_string()).collect()
}

#[test]
fn the_variants_of_beta_act_on_the_same_terms() {
    let term: Term = parse("(λx. x) a ((λy. y) b)");
    assert!(targets::<top_beta::Sig, _>(&term).is_empty());
    assert_eq!(targets::<weak_head::Sig, _>(&term), ["a ((λy. y) b)"]);
    assert_eq!(targets::<lambda::Sig, _>(&term), ["a ((λy. y) b)", "(λx. x) a b"]);
    assert_eq!(targets::<parallel::Sig, _>(&term), ["a b"]);
    assert!(targets::<parallel::Sig, _>(&parse("a ((λy. y) b)")).is_empty());
    assert_eq!(targets::<top_beta::Sig, _>(&parse("(λx. x) a")), ["a"]);
}

#[test]
fn every_rule_of_the_figure_has_witnesses() {
    let texts = ["(λx. x) fix(y. y)", "λx. f x", "fix(y. f y)"];
    let steps =
        texts.into_iter().flat_map(|text| figure::Sig::steps(&parse(text)).map(Result::unwrap));
    let rules: HashSet<_> = steps.map(|step| step.rule()).collect();
    assert_eq!(
        rules,
        [
            "refl",
            "abs_cong",
            "app_both",
            "app_left",
            "app_right",
            "beta",
            "fix_exp",
            "eta_exp",
            "eta"
        ]
        .into()
    );
    let f = <figure::Term>::var("f");
    let round_trip = figure::rules::trans(
        figure::rules::eta_exp(f.clone()).unwrap(),
        figure::rules::eta(f.clone()).unwrap(),
    )
    .unwrap();
    assert_eq!((round_trip.source(), round_trip.target()), (f.clone(), f));
}

#[test]
fn a_duplicated_rule_gives_two_witnesses() {
    reduction_signature! { signature twice extends top_beta { rule again { app(abs(x. T), U) ~> T{x := U} } } }
    let steps: HashSet<_> = twice::Sig::steps(&parse("(λx. x) a")).map(Result::unwrap).collect();
    assert_eq!(steps.len(), 2);
    assert!(steps.iter().all(|step| step.target() == parse("a")));
}

#[test]
fn beta_and_eta_as_equations() {
    let equal = |a, b| beta_eta::Sig::equal(&parse(a), &parse(b)).unwrap();
    assert!(equal("λx. (λy. f y) x", "f"));
    assert!(equal("(λx. z) ((λx. x x) (λx. x x))", "z"));
    assert!(!equal("λx. x x", "x"));
    let frugal = beta_eta::Sig::runner().limits(Limits::default().max_work(5000));
    assert!(frugal.equal(&parse("(λx. x x) (λx. x x)"), &parse("z")).is_err());
}

fn shape<G: HasSort<K>, K: Sort>(text: &str) -> (usize, usize) {
    let graph = G::graph(&parse(text)).unwrap();
    (
        graph.nodes().len(),
        graph.edges().map(|edge| (edge.from, edge.to)).collect::<HashSet<_>>().len(),
    )
}

#[test]
fn the_graphs_of_explicit_substitutions() {
    assert_eq!(shape::<explicit::Sig, _>("(λx. λy. x y) a b"), (32, 62));
    assert_eq!(shape::<explicit::Sig, _>("(λx. (λy. y x) x) a"), (92, 241));
    assert_eq!(shape::<crate::machine::substitutions::Sig, _>("(λx. λy. x y) a b"), (24, 41));
}

#[test]
fn explicit_substitutions_and_beta_agree_on_normal_forms() {
    for_all(150, terms(16), |term: Term| {
        if let Ok(normal) = lambda::Sig::runner().limits(Limits::default().fuel(8)).normalize(&term)
        {
            let slow = explicit::Sig::runner()
                .limits(Limits::default().fuel(2000))
                .normalize(&explicit::Sig::include(&term));
            assert_eq!(slow.unwrap().term, explicit::Sig::include(&normal.term));
        }
    });
}

#[test]
fn an_unfolding_becomes_three_beta_steps() {
    let step = fixpoint::Sig::steps(&parse("λa. μx. a x")).next().unwrap().unwrap();
    let path = fixpoint::Sig::fold(&FixToBeta, &step).unwrap();
    assert_eq!((path.len(), path.target()), (3, fixpoint::Sig::fold(&FixToBeta, &step.target())));
}

#[test]
fn currys_combinator_is_refused() {
    struct Curry;
    impl fixpoint::Algebra for Curry {
        type Term = Term;
        reuse!(lambda: operations from crate::models::InPaths);
        fn fix<X: Variable, S: Scope>(&self, body: Term<X, S::Under<Term>>) -> Term<X, S> {
            term!(lambda: app(abs(f. app(abs(x. app(f, app(x, x))), abs(x. app(f, app(x, x))))), abs(x. {body}(x))))
        }
    }
    impl fixpoint::Model for Curry {
        type TermStep = TermPath;
        reuse!(lambda: rules from crate::models::InPaths);
        fn fix_exp<X: Variable, S: Scope>(
            &self,
            body: Term<X, S::Under<Term>>,
        ) -> Result<TermPath<X, S>, RuleError> {
            let fixed = fixpoint::Algebra::fix(self, body);
            lambda::Sig::trace(&fixed)
                .take(3)
                .try_fold(TermPath::identity(fixed), |path, step| path.then(step?))
        }
        fn fix_0<X: Variable, S: Scope>(
            &self,
            _: TermPath<X, S::Under<Term>>,
        ) -> Result<TermPath<X, S>, RuleError> {
            Err(RuleError::Refused("this test never steps under `fix`".into()))
        }
    }
    let step = fixpoint::Sig::steps(&parse("μx. f x")).next().unwrap().unwrap();
    let Err(FoldError::WrongEnds { rule: "fix_exp", expected, found, .. }) =
        fixpoint::Sig::fold(&Curry, &step)
    else {
        panic!()
    };
    assert_eq!(expected[0], found[0]);
    let image = fixpoint::Sig::fold(&Curry, &step.source());
    assert_eq!(expected[1], format!("f ({image})"));
    assert_eq!(
        fixpoint::Sig::fold_unchecked(&Curry, &step).unwrap().target().to_string(),
        found[1]
    );
}

#[test]
fn the_composite_carries_a_whole_run() {
    let to_beta = explicit::Sig::morphism(ExToUnary).then(unary::Sig::morphism(UnaryToBeta));
    let run = explicit::Sig::path(&parse("(λf. λx. f (f x))[u/v] (λy. y) z")).unwrap();
    let path: TermPath = to_beta.apply(&run).unwrap();
    assert_eq!((path.source(), path.target()), (parse("(λf. λx. f (f x)) (λy. y) z"), parse("z")));
    assert_eq!(path.len(), 4);
}
