//! Why the checker says no, as plain data.

use super::Proof;
use crate::base::LimitError;
use crate::terms::spec::{Hypothesis, JudgmentId, Premise};
use crate::terms::{Args, Bindings, Node};

pub enum Refusal {
    /// The premise with this number has another term at a position than the rule needs.
    Mismatch {
        bindings: Box<Bindings>,
        premise: usize,
        position: usize,
        found: Node,
    },
    Condition(Box<Bindings>, &'static Premise),
    /// A premise has an assumption, under this many more binders, that the rule does not grant.
    Undischarged(Box<Bindings>, &'static Hypothesis, Proof, u32),
    NotAboutVariable(JudgmentId, Args),
    Conclusion {
        judgment: JudgmentId,
        derived: Args,
        stated: Args,
    },
    Gap {
        end: Node,
        start: Node,
    },
    Limit(LimitError),
}

impl From<LimitError> for Refusal {
    fn from(limit: LimitError) -> Refusal {
        Refusal::Limit(limit)
    }
}
