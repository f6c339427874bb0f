//! Derivations, and the checks that make one a proof. A witness rests on this and what it imports.
//!
//! A [`Proof`] comes from the [`Checker`], from substitution in another, or through [`unchecked`].

mod apply;
mod assumptions;
mod proof;
mod refusal;

pub use apply::{Checker, Given, subject};
pub use proof::{Inference, Proof};
pub use refusal::Refusal;

use crate::base::Limits;
use crate::equations::Laws;

/// The one door for an engine that knows an inference to be right. With the feature `audit`, as in
/// the tests, it goes through the checker all the same.
#[inline]
pub fn unchecked(laws: &'static Laws, inference: Inference) -> Proof {
    if cfg!(feature = "audit") {
        let verdict = Checker::new(laws, &Limits::default().max_work(2000)).check(&inference);
        let (rule, args) = (inference.rule.map(|rule| rule.name), &inference.args);
        assert!(matches!(verdict, Ok(()) | Err(Refusal::Limit(_))), "{rule:?} gives no {args:?}");
    }
    Proof::new(inference)
}
