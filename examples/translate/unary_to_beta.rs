//! λ with congruent unary substitution into paths of β steps: a step is repeated at each copy.

use super::calculi::{lambda, unary};
use lambda::{Term, TermPath, TermView, paths};
use redmon::prelude::*;

/// The model of `unary` in the paths of `lambda`.
pub struct UnaryToBeta;

impl unary::Algebra for UnaryToBeta {
    type Term = Term;
    reuse!(lambda: operations);
}

impl unary::Model for UnaryToBeta {
    type TermStep = TermPath;
    reuse!(lambda: paths);

    fn subst_cong<X: Variable, S: Scope>(
        &self,
        context: Term<X, S::Under<Term>>,
        inside: TermPath<X, S>,
    ) -> Result<TermPath<X, S>, RuleError> {
        at_each_copy(&context, &inside)
    }
}

/// The path from `context{x := source}` to `context{x := target}`.
fn at_each_copy<X: Variable, S: Scope>(
    context: &Term<X, S::Under<Term>>,
    inside: &TermPath<X, S>,
) -> Result<TermPath<X, S>, RuleError> {
    if let Some(constant) = context.strengthen::<Term, S>() {
        return Ok(TermPath::identity(constant));
    }
    match context.view() {
        TermView::Var(_) => Ok(inside.clone()),
        TermView::App(fun, arg) => {
            let (fun, arg) = (at_each_copy(&fun, inside)?, at_each_copy(&arg, inside)?);
            paths::app_0(fun.clone(), arg.source())?.then(paths::app_1(fun.target(), arg)?)
        }
        TermView::Abs(body) => {
            let path =
                at_each_copy::<X, S::Under<Term>>(&body.swap::<Term, Term, S>(), &inside.weaken())?;
            paths::abs_0(body.binder_name().map_or(path.clone(), |name| path.named(name)))
        }
    }
}
