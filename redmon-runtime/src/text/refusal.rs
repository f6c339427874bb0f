//! The checker's refusals, in words.

use super::{Grammar, Scoped, figures};
use crate::base::LimitError;
use crate::checker::Refusal;
use crate::terms::{Bindings, spec::Hypothesis};
use thiserror::Error;

/// A witness or a path was refused, because it would not follow from its parts.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum RuleError {
    /// A premise does not conclude what the rule needs of it.
    #[error(
        "rule `{rule}` does not apply: premise {premise} should have `{expected}` where it has `{found}`"
    )]
    #[non_exhaustive]
    Mismatch {
        /// The rule's name.
        rule: &'static str,
        /// Which of the premises that are witnesses, counted from 1.
        premise: usize,
        /// The term that the rule needs.
        expected: String,
        /// The term that the premise has.
        found: String,
    },
    /// A side condition is false.
    #[error("rule `{rule}` does not apply: {condition} does not hold")]
    #[non_exhaustive]
    Condition {
        /// The rule's name.
        rule: &'static str,
        /// The condition, with the values that it was tested on.
        condition: String,
    },
    /// A premise assumes something about a bound variable that the rule does not grant.
    #[error(
        "rule `{rule}` does not apply: a premise assumes `{assumption}`, which the rule does not grant"
    )]
    #[non_exhaustive]
    Undischarged {
        /// The rule's name.
        rule: &'static str,
        /// What the premise assumes.
        assumption: String,
    },
    /// An assumption would be about something other than a bound variable.
    #[error("`{assumption}` cannot be assumed: an assumption is about a bound variable")]
    #[non_exhaustive]
    NotAboutVariable {
        /// What would be assumed.
        assumption: String,
    },
    /// One path does not end where the next starts.
    #[error("the steps do not compose: one ends at `{end}` and the next starts at `{start}`")]
    #[non_exhaustive]
    Gap {
        /// Where the first part ends.
        end: String,
        /// Where the second part starts.
        start: String,
    },
    /// A model has no action for these arguments, for the reason it gives.
    #[error("{0}")]
    Refused(String),
    /// Two terms could not be compared modulo the equations.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

impl Grammar {
    pub(crate) fn word(&self, refusal: Refusal) -> RuleError {
        let mut scope = Scoped::new(self);
        let mut enter = |bindings: &Bindings, hypothesis: &Hypothesis, more: u32| {
            let hints = bindings.hints(hypothesis.context.iter().copied());
            (0..hypothesis.depth() + more).for_each(|at| scope.push(hints.get(at as usize)));
        };
        match refusal {
            Refusal::Mismatch { bindings, premise, position, found } => {
                let part = bindings.rule.hypotheses().nth(premise).expect("it was checked");
                enter(&bindings, part, 0);
                let kind = self.spec.judgment(part.claim.judgment).positions[position].kind;
                let expected =
                    figures::expected(&bindings, &part.claim.args[position], part.depth());
                let [expected, found] = [expected, found].map(|node| scope.argument(&node, kind));
                RuleError::Mismatch {
                    rule: bindings.rule.name,
                    premise: premise + 1,
                    expected,
                    found,
                }
            }
            Refusal::Condition(bindings, premise) => {
                let condition = figures::condition(&bindings, premise);
                RuleError::Condition { rule: bindings.rule.name, condition }
            }
            Refusal::Undischarged(bindings, part, leaf, crossed) => {
                enter(&bindings, part, crossed);
                let assumption = scope.claim(leaf.judgment(), leaf.args());
                RuleError::Undischarged { rule: bindings.rule.name, assumption }
            }
            Refusal::NotAboutVariable(judgment, args) => {
                RuleError::NotAboutVariable { assumption: scope.claim(judgment, &args) }
            }
            Refusal::Conclusion { judgment, derived, .. } => {
                RuleError::Refused(format!("what follows is `{}`", scope.claim(judgment, &derived)))
            }
            Refusal::Gap { end, start } => {
                RuleError::Gap { end: scope.term(&end), start: scope.term(&start) }
            }
            Refusal::Limit(limit) => RuleError::Limit(limit),
        }
    }
}
