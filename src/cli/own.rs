//! The commands that a program adds with `CommandLine::command`.

use crate::{LimitError, Limits, Name, Strategy};
use redmon_runtime::untyped::{Node, spec::SortId};

/// Why a command of your own has no result for a term.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The answer is no, for this reason. The exit status is 1.
    #[error("{0}")]
    No(String),
    /// The term has this variable free. The message shows where, and the exit status is 2.
    #[error("`{0}` is not bound")]
    Unbound(Name),
    /// A limit was reached. The exit status is 3.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

type Answer = dyn Fn(Node, Strategy, Limits) -> Result<String, Refusal>;

pub struct Own {
    pub name: &'static str,
    pub about: &'static str,
    pub sort: SortId,
    pub answer: Box<Answer>,
}
