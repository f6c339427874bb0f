//! Folds into paths, into a user's own types, and into models that are wrong.

use crate::support::parse;
use crate::system_f::{Erasure, system_f};
use crate::translate::calculi::lambda;
use lambda::{Term, TermPath, TermStep, paths, rules};
use redmon::prelude::*;
use redmon::{Carrier, Comparable, Composable, Evidence, FoldError, LimitError};

/// The model of `lambda` in its own paths.
pub struct InPaths;

impl lambda::Algebra for InPaths {
    type Term = Term;
    reuse!(lambda: operations);
}

impl lambda::Model for InPaths {
    type TermStep = TermPath;
    reuse!(lambda: paths);
}

fn step(text: &str) -> TermStep {
    lambda::Sig::steps(&parse(text)).next().unwrap().unwrap()
}

#[test]
fn a_fold_keeps_the_names_of_binders() {
    let step = step("λa. λunused. (λb. λc. b) a");
    assert_eq!(
        lambda::Sig::fold(&InPaths, &step).unwrap().to_string(),
        TermPath::from(step).to_string()
    );
}

/// Counts applications, in a type that is no term.
pub struct Applications;

impl Carrier for Applications {
    type At<X: Variable, S: Scope> = u64;
    type Binder = Term;

    fn variable<X: Variable, S: Scope>(_: Var<Term, X, S>) -> u64 {
        0
    }
}

impl lambda::Algebra for Applications {
    type Term = Self;

    fn app<X: Variable, S: Scope>(&self, fun: u64, arg: u64) -> u64 {
        fun + arg + 1
    }

    fn abs<X: Variable, S: Scope>(&self, body: u64) -> u64 {
        body
    }
}

impl Comparable for Applications {
    fn same<X: Variable, S: Scope>(a: &u64, b: &u64) -> Result<bool, LimitError> {
        Ok(a == b)
    }

    fn describe<X: Variable, S: Scope>(count: &u64) -> String {
        count.to_string()
    }
}

/// A step becomes the counts before and after it.
impl Evidence<(Applications, Applications)> for Applications {
    type At<X: Variable, S: Scope> = (u64, u64);

    fn arguments<X: Variable, S: Scope>(change: &(u64, u64)) -> Option<(u64, u64)> {
        Some(*change)
    }
}

impl Composable<Applications> for Applications {
    type Path<X: Variable> = Vec<u64>;

    fn compose<X: Variable>(source: u64, steps: Vec<(u64, u64)>) -> Result<Vec<u64>, RuleError> {
        Ok([source].into_iter().chain(steps.into_iter().map(|(_, after)| after)).collect())
    }
}

/// Right only where the bound variable occurs once.
impl lambda::Model for Applications {
    type TermStep = Self;

    fn beta<X: Variable, S: Scope>(&self, t: u64, u: u64) -> Result<(u64, u64), RuleError> {
        Ok((t + u + 1, t + u))
    }

    fn abs_0<X: Variable, S: Scope>(&self, change: (u64, u64)) -> Result<(u64, u64), RuleError> {
        Ok(change)
    }

    fn app_0<X: Variable, S: Scope>(
        &self,
        (from, to): (u64, u64),
        u: u64,
    ) -> Result<(u64, u64), RuleError> {
        Ok((from + u + 1, to + u + 1))
    }

    fn app_1<X: Variable, S: Scope>(
        &self,
        t: u64,
        change: (u64, u64),
    ) -> Result<(u64, u64), RuleError> {
        lambda::Model::app_0::<X, S>(self, change, t)
    }
}

#[test]
fn a_fold_into_ones_own_type_is_checked_too() {
    let term: Term = parse("f ((λx. x) ((λy. g y) z))");
    assert_eq!(lambda::Sig::fold(&Applications, &term), 4);
    assert_eq!(
        lambda::Sig::fold(&Applications, &lambda::Sig::path(&term).unwrap()),
        Ok(vec![4, 3, 2])
    );
    let error = lambda::Sig::fold(&Applications, &step("f ((λx. x x) (a b))")).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the action of rule `beta` has the wrong ends\n  expected: 3  ~>  3\n     found: 3  ~>  2"
    );
}

#[test]
fn a_wrong_action_is_named() {
    struct Careless;
    impl lambda::Algebra for Careless {
        type Term = Term;
        reuse!(lambda: operations);
    }
    impl lambda::Model for Careless {
        type TermStep = TermPath;
        reuse!(lambda: paths except app_0, app_1);
        fn app_0<X: Variable, S: Scope>(
            &self,
            inside: TermPath<X, S>,
            u: Term<X, S>,
        ) -> Result<TermPath<X, S>, RuleError> {
            paths::app_1(u, inside)
        }
        fn app_1<X: Variable, S: Scope>(
            &self,
            _: Term<X, S>,
            inside: TermPath<X, S>,
        ) -> Result<TermPath<X, S>, RuleError> {
            inside.clone().then(inside)
        }
    }
    let swapped = step("λa. (λx. x) b c");
    let error = lambda::Sig::fold(&Careless, &swapped).unwrap_err().to_string();
    assert_eq!(
        error,
        "the action of rule `app_0` has the wrong ends\n  expected: (λx. x) b c  ~>  b c\n     found: c ((λx. x) b)  ~>  c b"
    );
    assert_eq!(
        lambda::Sig::fold_unchecked(&Careless, &swapped).unwrap().target(),
        parse("λa. c b")
    );
    let failed = lambda::Sig::fold(&Careless, &step("c ((λx. x) b)"));
    assert!(matches!(
        failed,
        Err(FoldError::Action { rule: "app_1", cause: RuleError::Gap { .. }, .. })
    ));
}

#[test]
fn a_panic_in_a_model_leaves_everything_sound() {
    struct Panics;
    impl lambda::Algebra for Panics {
        type Term = Term;
        reuse!(lambda: operations only app);
        fn abs<X: Variable, S: Scope>(&self, _: Term<X, S::Under<Term>>) -> Term<X, S> {
            panic!("on purpose")
        }
    }
    let term: Term = parse("f (λx. x)");
    assert!(
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| lambda::Sig::fold(
            &Panics, &term
        )))
        .is_err()
    );
    assert_eq!(lambda::Sig::fold(&InPaths, &term), term);
}

#[test]
fn witnesses_fold_to_witnesses_and_paths_to_paths() {
    struct Same;
    impl lambda::Algebra for Same {
        type Term = Term;
        reuse!(lambda: operations);
    }
    impl lambda::Model for Same {
        type TermStep = TermStep;
        reuse!(lambda: rules);
    }
    let step = rules::beta(<Term<u8>>::fresh(), <Term<u8>>::var(7)).unwrap();
    assert_eq!(lambda::Sig::fold(&Same, &step), Ok(step));
    let path = lambda::Sig::path(&parse("λa. (λx. x x) ((λy. y) a)")).unwrap();
    assert_eq!(lambda::Sig::fold(&Same, &path), Ok(path));
}

#[test]
fn erasure_drops_type_applications() {
    let run =
        system_f::Sig::path(&parse::<system_f::sorts::Term>("Λb. λz: b. (Λa. λx: a. x) [b] z"))
            .unwrap();
    let erased = system_f::Sig::fold(&Erasure, &run).unwrap();
    assert_eq!((run.len(), erased.to_string()), (2, "   λz. (λx. x) z\n~> λz. z    [beta]".into()));
}

#[test]
fn derivations_of_judgments_fold_with_their_assumptions() {
    struct Same;
    impl system_f::Algebra for Same {
        type Term = system_f::Term;
        type Type = system_f::Type;
        reuse!(system_f: operations);
    }
    impl system_f::Model for Same {
        type TermStep = system_f::TermStep;
        type OfProof = system_f::OfProof;
        reuse!(system_f: rules);
    }
    let term = parse("Λa. Λb. λf: ∀c. c → b. λx: a. Λd. λy: d. f [a] x");
    let typing = system_f::judgments::of(&term).first().unwrap().unwrap();
    assert_eq!(system_f::Sig::fold(&Same, &typing), Ok(typing));
}
