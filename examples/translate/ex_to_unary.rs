//! λex into λ with congruent unary substitution: `T[x/U]` becomes `T{x := U}`.

use super::calculi::{explicit, unary};
use redmon::prelude::*;
use unary::{Term, TermStep, abs, app, rules};

/// The model of `explicit` in `unary`.
pub struct ExToUnary;

type Action<X, S> = Result<TermStep<X, S>, RuleError>;
type Body<X, S> = Term<X, <S as Scope>::Under<Term>>;
type Body2<X, S> = Body<X, <S as Scope>::Under<Term>>;

/// A step from a term to itself: any step at all, in a term that is substituted nowhere.
fn stay<X: Variable, S: Scope>(term: Term<X, S>) -> Action<X, S> {
    let any = rules::beta(Term::<X, S>::fresh(), term.clone())?;
    rules::subst_cong(term.weaken(), any)
}

impl explicit::Algebra for ExToUnary {
    type Term = Term;
    reuse!(unary: operations);

    fn esubst<X: Variable, S: Scope>(&self, body: Body<X, S>, value: Term<X, S>) -> Term<X, S> {
        body.instantiate(&value)
    }
}

impl explicit::Model for ExToUnary {
    type TermStep = TermStep;
    reuse!(unary: rules except subst_cong);

    fn gc<X: Variable, S: Scope>(&self, t: Term<X, S>, _: Term<X, S>) -> Action<X, S> {
        stay(t)
    }

    fn var<X: Variable, S: Scope>(&self, u: Term<X, S>) -> Action<X, S> {
        stay(u)
    }

    fn push_app<X: Variable, S: Scope>(
        &self,
        t: Body<X, S>,
        u: Body<X, S>,
        v: Term<X, S>,
    ) -> Action<X, S> {
        stay(app(t, u).instantiate(&v))
    }

    fn push_abs<X: Variable, S: Scope>(&self, t: Body2<X, S>, v: Term<X, S>) -> Action<X, S> {
        stay(abs::<X, S::Under<Term>>(t).instantiate(&v))
    }

    fn compose<X: Variable, S: Scope>(
        &self,
        t: Body2<X, S>,
        u: Body<X, S>,
        v: Term<X, S>,
    ) -> Action<X, S> {
        stay(t.instantiate(&u).instantiate(&v))
    }

    fn esubst_0<X: Variable, S: Scope>(
        &self,
        inside: TermStep<X, S::Under<Term>>,
        u: Term<X, S>,
    ) -> Action<X, S> {
        Ok(inside.instantiate(&u))
    }

    fn esubst_1<X: Variable, S: Scope>(
        &self,
        t: Body<X, S>,
        inside: TermStep<X, S>,
    ) -> Action<X, S> {
        rules::subst_cong(t, inside)
    }
}
