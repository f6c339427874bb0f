//! What a fold can report.

use crate::{LimitError, RuleError};
use thiserror::Error;

/// A model failed to carry a witness along.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum FoldError {
    /// The action of a rule returned something with the wrong ends.
    #[error("the action of rule `{rule}` has the wrong ends\n  expected: {}\n     found: {}", expected.join(separator), found.join(separator))]
    #[non_exhaustive]
    WrongEnds {
        /// The rule's name.
        rule: &'static str,
        /// The images of the terms in the conclusion. For a step: its source and its target.
        expected: Vec<String>,
        /// What the action's result has in their places.
        found: Vec<String>,
        #[doc(hidden)]
        separator: &'static str,
    },
    /// The action of a rule returned an error.
    #[error("the action of rule `{rule}` failed: {cause}")]
    #[non_exhaustive]
    Action {
        /// The rule's name.
        rule: &'static str,
        /// What the action returned.
        cause: RuleError,
    },
    /// The images of two steps that meet do not meet. The model breaks an equation.
    #[error("the images of a path's steps do not form a path: {0}")]
    BrokenPath(RuleError),
    /// Two ends could not be compared modulo the equations.
    #[error(transparent)]
    Limit(#[from] LimitError),
}
