//! λ with `fix` into paths of β steps: `fix(x. T)` becomes `Θ (λx. T)`.
//!
//! Θ is Turing's combinator. With Curry's, `Y t` is convertible with `t (Y t)` but does not reduce
//! to it, so no path could be the action of `fix_exp`.

use super::calculi::{fixpoint, lambda};
use lambda::{Term, TermPath, abs, app, paths};
use redmon::prelude::*;

/// The model of `fixpoint` in the paths of `lambda`.
pub struct FixToBeta;

/// Θ is this term applied to itself.
fn half<X: Variable, S: Scope>() -> Term<X, S> {
    term!(lambda: abs(a. abs(f. app(f, app(app(a, a), f)))))
}

impl fixpoint::Algebra for FixToBeta {
    type Term = Term;
    reuse!(lambda: operations);

    fn fix<X: Variable, S: Scope>(&self, body: Term<X, S::Under<Term>>) -> Term<X, S> {
        app(app(half(), half()), abs(body))
    }
}

impl fixpoint::Model for FixToBeta {
    type TermStep = TermPath;
    reuse!(lambda: paths);

    fn fix_exp<X: Variable, S: Scope>(
        &self,
        body: Term<X, S::Under<Term>>,
    ) -> Result<TermPath<X, S>, RuleError> {
        // Θ t ~> (λf. f (Θ f)) t ~> t (Θ t) ~> body{x := Θ t}
        let fixed = fixpoint::Algebra::fix(self, body);
        let mut steps = lambda::Sig::trace(&fixed).take(3);
        steps.try_fold(TermPath::identity(fixed), |path, step| path.then(step?))
    }

    fn fix_0<X: Variable, S: Scope>(
        &self,
        inside: TermPath<X, S::Under<Term>>,
    ) -> Result<TermPath<X, S>, RuleError> {
        paths::app_1(app(half(), half()), paths::abs_0(inside)?)
    }
}
