//! Models, and the folds that apply them.

use crate::calculi::{lambda, sugar, typed};
use crate::read;
use lambda::{Term, TermPath, paths};
use redmon::{Carrier, Comparable, Composable, Evidence, FoldError, LimitError, prelude::*};

type Action<X, S> = Result<TermPath<X, S>, RuleError>;

pub struct Same;

impl lambda::Algebra for Same {
    type Term = Term;
    reuse!(lambda: operations);
}

impl lambda::model::Model for Same {
    type TermStep = lambda::TermStep;
    reuse!(lambda: rules);
}

pub struct Desugar;

impl sugar::Algebra for Desugar {
    type Term = Term;
    reuse!(lambda: operations from Same);

    fn r#let<X: Variable, S: Scope>(
        &self,
        u: Term<X, S>,
        t: Term<X, S::Under<Term>>,
    ) -> Term<X, S> {
        lambda::app(lambda::abs(t), u)
    }
}

impl sugar::Model for Desugar {
    type TermStep = TermPath;
    reuse!(lambda: paths);

    fn unfold<X: Variable, S: Scope>(
        &self,
        u: Term<X, S>,
        t: Term<X, S::Under<Term>>,
    ) -> Action<X, S> {
        paths::beta(t, u)
    }
}

#[test]
fn a_translation_carries_terms_steps_and_paths() {
    let term: sugar::Term = read("let x = (λy. y) a in f x");
    assert_eq!(sugar::Sig::fold(&Desugar, &term), read("(λx. f x) ((λy. y) a)"));
    let path = sugar::Sig::path(&term).unwrap();
    let image = sugar::Sig::fold(&Desugar, &path).unwrap();
    assert_eq!((image.len(), image.target()), (2, read("f a")));
    assert_eq!(sugar::Sig::fold_unchecked(&Desugar, &path).as_ref(), Ok(&image));
    let composite = sugar::Sig::morphism(Desugar).then(lambda::Sig::morphism(Same));
    assert_eq!(composite.apply(&term), Ok(image.source()));
    assert_eq!(composite.apply(&path), Ok(image));
}

#[test]
fn a_wrong_action_is_refused() {
    struct Lazy;

    impl lambda::Algebra for Lazy {
        type Term = Term;
        reuse!(lambda: operations only app, abs);
    }

    impl lambda::Model for Lazy {
        type TermStep = TermPath;
        reuse!(lambda: paths except beta);

        fn beta<X: Variable, S: Scope>(
            &self,
            _: Term<X, S::Under<Term>>,
            u: Term<X, S>,
        ) -> Action<X, S> {
            match u.size() {
                1 => Ok(TermPath::identity(u)),
                _ => Err(RuleError::Refused("too large".to_owned())),
            }
        }
    }

    let fold = |text| {
        lambda::Sig::fold(
            &Lazy,
            &lambda::Sig::path::<lambda::sorts::Term, _, _>(&read(text)).unwrap(),
        )
    };
    assert!(matches!(fold("(λx. x) y"), Err(FoldError::WrongEnds { rule: "beta", .. })));
    assert!(matches!(
        fold("(λx. x) (y y)"),
        Err(FoldError::Action { rule: "beta", cause: RuleError::Refused(_), .. })
    ));
}

#[test]
fn sorts_and_judgments_are_erased() {
    struct Erasure;

    impl typed::Algebra for Erasure {
        type Term = Term;
        erase!(typed: Type);
        reuse!(lambda: operations only app);

        fn abs<X: Variable, S: Scope>(&self, _: Erased, t: Term<X, S::Under<Term>>) -> Term<X, S> {
            lambda::abs(t)
        }

        fn tabs<X: Variable, S: Scope>(&self, t: Term<X, S::Under<Erased>>) -> Term<X, S> {
            t.erase_binder()
        }

        fn tapp<X: Variable, S: Scope>(&self, t: Term<X, S>, _: Erased) -> Term<X, S> {
            t
        }

        fn num<X: Variable, S: Scope>(&self, _: i64) -> Term<X, S> {
            term!(lambda: abs(x. x))
        }

        fn add<X: Variable, S: Scope>(&self, t: Term<X, S>, u: Term<X, S>) -> Term<X, S> {
            lambda::app(t, u)
        }
    }

    impl typed::Model for Erasure {
        erase!(typed: TermStep, of, value);
    }

    let term: typed::Term = read("(Λa. λx: a. x) [int] 1");
    assert_eq!(typed::Sig::fold(&Erasure, &term), read("(λx. x) (λy. y)"));
    let typing = typed::judgments::of(&term).first().unwrap().unwrap();
    assert!(matches!(typed::Sig::fold(&Erasure, &typing), Ok(Erased)));
}

/// Counts abstractions. A step becomes the counts at its ends.
struct Count;

impl Carrier for Count {
    type At<X: Variable, S: Scope> = u32;
    type Binder = Term;

    fn variable<X: Variable, S: Scope>(_: Var<Term, X, S>) -> u32 {
        0
    }
}

impl Comparable for Count {
    fn same<X: Variable, S: Scope>(left: &u32, right: &u32) -> Result<bool, LimitError> {
        Ok(left == right)
    }

    fn describe<X: Variable, S: Scope>(count: &u32) -> String {
        count.to_string()
    }
}

impl Evidence<(Count, Count)> for Count {
    type At<X: Variable, S: Scope> = (u32, u32);

    fn arguments<X: Variable, S: Scope>(ends: &(u32, u32)) -> Option<(u32, u32)> {
        Some(*ends)
    }
}

impl Composable<Count> for Count {
    type Path<X: Variable> = Vec<u32>;

    fn compose<X: Variable>(start: u32, steps: Vec<(u32, u32)>) -> Result<Vec<u32>, RuleError> {
        Ok([start].into_iter().chain(steps.into_iter().map(|ends| ends.1)).collect())
    }
}

impl lambda::Algebra for Count {
    type Term = Self;

    fn app<X: Variable, S: Scope>(&self, fun: u32, arg: u32) -> u32 {
        fun + arg
    }

    fn abs<X: Variable, S: Scope>(&self, body: u32) -> u32 {
        body + 1
    }
}

type Change = Result<(u32, u32), RuleError>;

impl lambda::Model for Count {
    type TermStep = Self;

    fn beta<X: Variable, S: Scope>(&self, t: u32, u: u32) -> Change {
        Ok((t + u + 1, t + u))
    }

    fn abs_0<X: Variable, S: Scope>(&self, (from, to): (u32, u32)) -> Change {
        Ok((from + 1, to + 1))
    }

    fn app_0<X: Variable, S: Scope>(&self, (from, to): (u32, u32), u: u32) -> Change {
        Ok((from + u, to + u))
    }

    fn app_1<X: Variable, S: Scope>(&self, t: u32, (from, to): (u32, u32)) -> Change {
        Ok((t + from, t + to))
    }
}

#[test]
fn a_carrier_of_ones_own_takes_terms_and_paths() {
    let term: Term = read("λf. f ((λx. x) f) ((λx. x) f)");
    assert_eq!(lambda::Sig::fold(&Count, &term), 3);
    assert_eq!(lambda::Sig::fold(&Count, &lambda::Sig::path(&term).unwrap()), Ok(vec![3, 2, 1]));
}
