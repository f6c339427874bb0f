//! The order in which every engine tries rules.

use super::chains::Chains;
use crate::equations::Laws;
use crate::terms::Node;
use crate::terms::spec::{JudgmentId, Premise, Rule, Spec};

/// Which step of a term comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Rules are tried in declaration order.
    #[default]
    First,
    /// Congruence rules are tried before the others.
    Innermost,
}

/// By judgment or function, the rules other than manual ones, as a strategy orders them.
pub struct Order {
    pub spec: &'static Spec,
    pub strategy: Strategy,
    pub(crate) chains: Chains,
    judgments: Vec<Rules>,
}

struct Rules {
    all: Vec<&'static Rule>,
    /// Whether a derivation can rest on a guess.
    guesses: bool,
    /// By the head of the first input, which is canonical. Empty when no rule looks at that.
    by_head: Vec<Vec<&'static Rule>>,
}

impl Order {
    pub fn new(spec: &'static Spec, strategy: Strategy) -> Order {
        let in_order = |judgment| {
            let usable = |rule: &&Rule| !rule.manual && rule.conclusion.judgment == judgment;
            let mut all: Vec<_> = spec.rules.iter().chain(spec.clauses).filter(usable).collect();
            if strategy == Strategy::Innermost {
                all.sort_by_key(|rule| !rule.role.is_congruence());
            }
            Rules { all, guesses: false, by_head: Vec::new() }
        };
        let count = spec.judgments.len() + spec.functions.len();
        let mut judgments: Vec<_> = (0..count as JudgmentId).map(in_order).collect();
        let laws = Laws::new(spec);
        let chains = Chains::new(&laws, |sort| &judgments[usize::from(sort)].all);
        let first = |rule: &Rule| {
            spec.judgment(rule.conclusion.judgment).inputs(rule.conclusion.args).next()
        };
        let head = |rule: &Rule| first(rule)?.head();
        for Rules { all, by_head, .. } in &mut judgments {
            if all.iter().any(|rule| head(rule).is_some()) {
                *by_head = vec![Vec::new(); spec.ops.len() + 1];
                for rule in all.iter().copied() {
                    if let Some(op) = head(rule).filter(|op| !laws.has_law(*op)) {
                        by_head[usize::from(op) + 1].push(rule);
                        continue;
                    }
                    let roots = std::iter::once(None).chain(spec.ops.iter().map(|op| Some(op.id)));
                    for (root, rules) in roots.zip(by_head.iter_mut()) {
                        let may_match = first(rule).is_none_or(|pat| laws.may_head(pat, root));
                        rules.extend(
                            (may_match && !chains.is_idle(&laws, rule, root)).then_some(rule),
                        );
                    }
                }
            }
        }
        let mut order = Order { spec, strategy, chains, judgments };
        while let Some(id) = (0..count as JudgmentId).find(|id| {
            !order.guesses(*id) && order.rules(*id).iter().any(|rule| order.rests_on_guess(rule))
        }) {
            order.judgments[usize::from(id)].guesses = true;
        }
        order
    }

    /// Whether a derivation of the judgment can rest on a guess.
    #[inline]
    pub fn guesses(&self, judgment: JudgmentId) -> bool {
        self.judgments[usize::from(judgment)].guesses
    }

    /// Whether a rule guesses, or has a premise that does.
    pub fn rests_on_guess(&self, rule: &Rule) -> bool {
        rule.premises.iter().any(|premise| match premise.once() {
            Premise::Guess(_) => true,
            Premise::Holds(part) => self.guesses(part.claim.judgment),
            _ => false,
        })
    }

    /// Whether some step does. A new variable has to be new in the whole term, so no engine may
    /// then find the steps of a part by itself.
    pub fn has_guessing_steps(&self) -> bool {
        (0..self.spec.sorts.len() as JudgmentId).any(|sort| self.guesses(sort))
    }

    pub fn rules(&self, judgment: JudgmentId) -> &[&'static Rule] {
        &self.judgments[usize::from(judgment)].all
    }

    /// Those of a judgment's rules that may match the inputs.
    pub fn candidates(&self, judgment: JudgmentId, inputs: &[Node]) -> &[&'static Rule] {
        let Rules { all, by_head, .. } = &self.judgments[usize::from(judgment)];
        let place = |input: &Node| input.operation().map_or(0, |op| usize::from(op.id) + 1);
        inputs.first().and_then(|input| by_head.get(place(input))).unwrap_or(all)
    }
}
