//! Why the checker says no, as plain data.

use super::Proof;
use crate::base::LimitError;
use crate::terms::spec::{Hypothesis, JudgmentId, MetaId, Premise, Rule};
use crate::terms::{Args, Bindings, Node, Stuck};

pub enum Refusal {
    /// The derivation with this number has another term at a position than the rule needs.
    Mismatch(Box<Bindings>, &'static Hypothesis, usize, (usize, Node)),
    Stuck(&'static Rule, Box<Stuck>),
    /// The value of a metavariable is no context of its kind.
    NoContext(Box<Bindings>, MetaId),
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

impl Refusal {
    pub fn stuck(rule: &'static Rule, why: Box<Stuck>) -> Refusal {
        if let Stuck::Limit(limit) = *why {
            Refusal::Limit(limit)
        } else {
            Refusal::Stuck(rule, why)
        }
    }
}
