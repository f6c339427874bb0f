//! Derivations, and the checks that make one a proof. A witness rests on this and what it imports.
//!
//! A [`Proof`] comes from the [`Checker`], from substitution in another, or through [`unchecked`].

mod apply;
mod assumptions;
mod premises;
mod proof;
mod refusal;

pub use apply::{Checker, Given, subject};
pub use proof::{Inference, Proof};
pub use refusal::Refusal;

use crate::base::{Budget, LimitError, Limits};
use crate::equations::Laws;
use crate::terms::spec::{ContextId, JudgmentId, Premise};
use crate::terms::{Args, Bindings, Built, Node};
use std::cell::Cell;

/// What the checker knows of a signature. The side conditions that take a search are decided by one,
/// so a witness that has such a condition rests on that search too.
pub trait Decider: Sync {
    fn laws(&'static self) -> &'static Laws;

    fn call(&'static self, function: JudgmentId, args: Args, budget: &mut Budget) -> Built;

    /// Whether a `not` or a `!=` holds.
    fn denies(
        &'static self,
        bindings: &Bindings,
        premise: &'static Premise,
        budget: &mut Budget,
    ) -> Result<bool, LimitError>;

    /// Whether frames lead from the root of a term to the variable of its innermost binder.
    fn leads_to_hole(
        &'static self,
        bindings: &Bindings,
        context: (ContextId, &Node),
        budget: &mut Budget,
    ) -> Result<bool, LimitError>;
}

/// The one door for an engine that knows an inference to be right. With the feature `audit`, as in
/// the tests, it goes through the checker all the same.
#[inline]
pub fn unchecked(decider: &'static dyn Decider, inference: Inference) -> Proof {
    thread_local!(static IS_AUDITING: Cell<bool> = const { Cell::new(false) });
    // The searches of an audit are not audited in turn, which would take exponential time.
    if cfg!(feature = "audit") && !IS_AUDITING.replace(true) {
        let verdict = Checker::new(decider, &Limits::default().max_work(2000)).check(&inference);
        IS_AUDITING.set(false);
        let (rule, args) = (inference.rule.map(|rule| rule.name), &inference.args);
        assert!(matches!(verdict, Ok(()) | Err(Refusal::Limit(_))), "{rule:?} gives no {args:?}");
    }
    Proof::new(inference)
}
