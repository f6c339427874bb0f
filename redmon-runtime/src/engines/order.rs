//! The order in which every engine tries rules.

use crate::terms::Node;
use crate::terms::spec::{JudgmentId, Rule, Spec};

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
    judgments: Vec<Rules>,
}

struct Rules {
    all: Vec<&'static Rule>,
    /// By the head of the first input. Empty when no rule looks at that.
    by_head: Vec<Vec<&'static Rule>>,
}

impl Order {
    pub fn new(spec: &'static Spec, strategy: Strategy) -> Order {
        let judgments =
            (0..(spec.judgments.len() + spec.functions.len()) as JudgmentId).map(|judgment| {
                let usable = |rule: &&Rule| !rule.manual && rule.conclusion.judgment == judgment;
                let mut all: Vec<&'static Rule> =
                    spec.rules.iter().chain(spec.clauses).filter(usable).collect();
                if strategy == Strategy::Innermost {
                    all.sort_by_key(|rule| !rule.role.is_congruence());
                }
                let head = |rule: &Rule| {
                    spec.judgment(judgment).inputs(rule.conclusion.args).next()?.head()
                };
                let mut by_head = Vec::new();
                // Equations can change the head of a term.
                if spec.equations.is_empty() && all.iter().any(|rule| head(rule).is_some()) {
                    by_head = vec![Vec::new(); spec.ops.len() + 1];
                    for rule in &all {
                        match head(rule) {
                            Some(op) => by_head[usize::from(op) + 1].push(*rule),
                            None => by_head.iter_mut().for_each(|rules| rules.push(*rule)),
                        }
                    }
                }
                Rules { all, by_head }
            });
        Order { spec, strategy, judgments: judgments.collect() }
    }

    pub fn rules(&self, judgment: JudgmentId) -> &[&'static Rule] {
        &self.judgments[usize::from(judgment)].all
    }

    /// Those of a judgment's rules that may match the inputs.
    pub fn candidates(&self, judgment: JudgmentId, inputs: &[Node]) -> &[&'static Rule] {
        let Rules { all, by_head } = &self.judgments[usize::from(judgment)];
        let place = |input: &Node| input.operation().map_or(0, |op| usize::from(op.id) + 1);
        inputs.first().and_then(|input| by_head.get(place(input))).unwrap_or(all)
    }
}
