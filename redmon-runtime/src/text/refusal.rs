//! Why a rule does not apply, in words.

use super::{Binding, Grammar, Scoped, Symbol, Token, figures};
use crate::base::LimitError;
use crate::checker::Refusal;
use crate::terms::spec::{BinderId, Hypothesis, MetaId, Premise, Sides};
use crate::terms::{Args, Bindings, Node, Stuck, Syntactic};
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
    /// A sequence, a map, a context or a call is not as the rule needs it.
    #[error("rule `{rule}` does not apply: {reason}")]
    #[non_exhaustive]
    Unfit {
        /// The rule's name.
        rule: &'static str,
        /// What is wrong.
        reason: String,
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
    /// No path leads from one term to another.
    #[error("`{from}` does not reduce to `{to}`")]
    #[non_exhaustive]
    NoPath {
        /// Where the path should start.
        from: String,
        /// Where it should end.
        to: String,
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
        let mut enter = |bindings: &Bindings, part: &Hypothesis| {
            let binding = |binder: &BinderId| match Binding::of(bindings, *binder) {
                Binding::One(_) => {
                    Binding::One(bindings.hints([*binder].into_iter()).get(0).cloned())
                }
                group => group,
            };
            part.context.iter().for_each(|binder| scope.enter(&binding(binder)));
        };
        match refusal {
            Refusal::Mismatch(bindings, part, premise, (position, found)) => {
                enter(&bindings, part);
                let kind = self.spec.judgment(part.claim.judgment).positions[position].kind;
                let expected = figures::expected(
                    self.spec,
                    &bindings,
                    &part.claim.args[position],
                    part.context,
                );
                let [expected, found] = [expected, found].map(|node| scope.argument(&node, kind));
                RuleError::Mismatch { rule: bindings.rule.name, premise, expected, found }
            }
            Refusal::Stuck(rule, why) => {
                RuleError::Unfit { rule: rule.name, reason: scope.stuck(&why, 0) }
            }
            Refusal::NoContext(bindings, meta) => {
                let (value, declared) =
                    (bindings.get(meta).expect("it is given"), bindings.rule.meta(meta));
                let hole = Symbol::node(Token::Punctuation, "[]");
                let (kind, value) = (
                    declared.context.map_or("", |id| self.spec.context(id).name),
                    scope.term(&value.instantiate(&[hole], 0)),
                );
                RuleError::Unfit {
                    rule: bindings.rule.name,
                    reason: format!("`{value}` is no context `{kind}`"),
                }
            }
            Refusal::Condition(bindings, premise) => {
                let condition =
                    scope.within(&bindings, Some(premise), |it| it.condition(&bindings, premise));
                RuleError::Condition { rule: bindings.rule.name, condition }
            }
            Refusal::Undischarged(bindings, part, leaf, crossed) => {
                enter(&bindings, part);
                (0..crossed).for_each(|_| scope.enter(&Binding::One(None)));
                let assumption = scope.claim(leaf.judgment(), leaf.args());
                RuleError::Undischarged { rule: bindings.rule.name, assumption }
            }
            Refusal::NotAboutVariable(judgment, args) => {
                RuleError::NotAboutVariable { assumption: scope.claim(judgment, &args) }
            }
            Refusal::Conclusion { judgment, derived, stated } => {
                let [derived, stated] = [derived, stated].map(|args| scope.claim(judgment, &args));
                RuleError::Refused(format!("what follows is `{derived}`, not `{stated}`"))
            }
            Refusal::Gap { end, start } => {
                RuleError::Gap { end: scope.term(&end), start: scope.term(&start) }
            }
            Refusal::Limit(limit) => RuleError::Limit(limit),
        }
    }
}

/// Why a rule does not apply, for refusals and explanations alike.
impl Scoped<'_> {
    /// A side condition, with the values that it was tested on.
    pub fn condition(&self, bindings: &Bindings, premise: &'static Premise) -> String {
        let (rule, premise) = (bindings.rule, premise.once());
        let is_read = |meta: &MetaId| match premise {
            Premise::Where(expr) => expr.reads.contains(meta) && !expr.measures.contains(meta),
            Premise::Key(test) => *meta == test.key,
            Premise::Occurs(..) => false,
            _ => premise.needs(*meta) && rule.meta(*meta).deps == premise.context(),
        };
        let value = |meta| {
            let (declared, value) = (rule.meta(meta), bindings.get(meta)?);
            Some(format!("{} = {}", declared.name, self.argument(value, declared.kind)))
        };
        let metas = (0..(rule.metas.len() + rule.locals.len()) as MetaId).filter(is_read);
        let values: Vec<_> = metas.filter_map(value).collect();
        let with = if values.is_empty() { "" } else { " with " };
        format!("`{}`{with}{}", figures::premise(self.grammar, rule, premise), values.join(", "))
    }

    /// What a premise needs, beside the terms that it has found.
    pub fn misfit(&self, bindings: &Bindings, premise: &Premise, found: &[Node]) -> String {
        let expect = |pat| figures::expected(self.grammar.spec, bindings, pat, premise.context());
        let (expected, found) = match premise.once() {
            Premise::Equal(Sides { kind, sides, built, .. }) => {
                (self.argument(&expect(&sides[1 - built]), *kind), self.argument(&found[0], *kind))
            }
            Premise::Differ(sides) => {
                return format!("both sides are `{}`", self.argument(&found[0], sides.kind));
            }
            other => {
                let claim = &other.hypothesis().expect("no other premise finds terms").claim;
                let expected: Args = claim.args.iter().map(expect).collect();
                (self.claim(claim.judgment, &expected), self.claim(claim.judgment, found))
            }
        };
        format!("it needs `{expected}`, but finds `{found}`")
    }

    pub fn stuck(&mut self, why: &Stuck, entered: usize) -> String {
        match why {
            Stuck::Unknown => "its premises leave a metavariable without a value".to_owned(),
            Stuck::Lengths => "sequences that repeat together differ in length".to_owned(),
            Stuck::Width => "a binder of several names is given another number of terms".to_owned(),
            Stuck::Keys => {
                "a map that it matches would have a key twice, or its keys out of order".to_owned()
            }
            Stuck::Call { function, args, depth, open } => {
                // The binders of the premise itself have been entered.
                let more = (*depth as usize).saturating_sub(entered);
                (0..more).for_each(|_| self.enter(&Binding::One(None)));
                let (call, reason) =
                    (self.question(*function, args), self.no_result(open.as_ref()));
                (0..more).for_each(|_| self.pop());
                format!("`{}` has no result: {reason}", call.trim_end_matches(" = _"))
            }
            Stuck::Limit(limit) => limit.to_string(),
        }
    }

    /// Why a call has no result.
    pub fn no_result(&self, open: Option<&Node>) -> String {
        let open = open
            .map(|variable| format!("it is left open by the variable `{}`", self.term(variable)));
        open.unwrap_or_else(|| "no clause applies".to_owned())
    }
}
