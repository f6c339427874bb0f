//! A signature's tables, with the indexes that are derived from them on first use.

use super::Node;
use super::spec::{JudgmentId, Rule, Spec};
use crate::{Strategy, equations::Laws, machine::Program, strict, text::Grammar};
use std::sync::OnceLock;

/// Everything the runtime knows about one signature.
pub struct Theory {
    pub spec: &'static Spec,
    rules: [OnceLock<Vec<RuleIndex>>; 2],
    programs: [OnceLock<Option<Program>>; 2],
    functions: [OnceLock<Option<strict::Program>>; 2],
    grammar: OnceLock<Grammar>,
    laws: OnceLock<Laws>,
    assumes: OnceLock<bool>,
}

/// The rules of one judgment that search may use, in the order it tries them.
struct RuleIndex {
    all: Vec<&'static Rule>,
    /// By the head of the first input. Empty when no rule looks at that.
    by_head: Vec<Vec<&'static Rule>>,
}

impl Theory {
    pub const fn new(spec: &'static Spec) -> Theory {
        Theory {
            spec,
            rules: [const { OnceLock::new() }; 2],
            programs: [const { OnceLock::new() }; 2],
            functions: [const { OnceLock::new() }; 2],
            grammar: OnceLock::new(),
            laws: OnceLock::new(),
            assumes: OnceLock::new(),
        }
    }

    /// The rules that search tries for a judgment, in order.
    pub fn rules(&self, judgment: JudgmentId, strategy: Strategy) -> &[&'static Rule] {
        &self.index(judgment, strategy).all
    }

    /// Those of [`Theory::rules`] that may match the inputs.
    pub(crate) fn candidates(
        &self,
        judgment: JudgmentId,
        inputs: &[Node],
        strategy: Strategy,
    ) -> &[&'static Rule] {
        let index = self.index(judgment, strategy);
        let narrowed =
            inputs.first().and_then(|input| index.by_head.get(usize::from(input.0.head)));
        narrowed.unwrap_or(&index.all)
    }

    fn index(&self, judgment: JudgmentId, strategy: Strategy) -> &RuleIndex {
        let build = || (0..self.spec.judgments.len()).map(|j| self.build_index(j as u16, strategy));
        &self.rules[strategy as usize].get_or_init(|| build().collect())[usize::from(judgment)]
    }

    fn build_index(&self, judgment: JudgmentId, strategy: Strategy) -> RuleIndex {
        let usable = |rule: &&Rule| !rule.manual && rule.conclusion.judgment == judgment;
        let mut all: Vec<&'static Rule> = self.spec.rules.iter().filter(usable).collect();
        if strategy == Strategy::Innermost {
            all.sort_by_key(|rule| !rule.role.is_congruence());
        }
        let head =
            |rule: &Rule| self.spec.judgment(judgment).inputs(rule.conclusion.args).next()?.head();
        let mut by_head = Vec::new();
        // Equations can change the head of a term.
        if self.spec.equations.is_empty() && all.iter().any(|rule| head(rule).is_some()) {
            by_head = vec![Vec::new(); self.spec.ops.len() + 1];
            for rule in &all {
                match head(rule) {
                    Some(op) => by_head[usize::from(op) + 1].push(*rule),
                    None => by_head.iter_mut().for_each(|rules| rules.push(*rule)),
                }
            }
        }
        RuleIndex { all, by_head }
    }

    /// The rules compiled for the machine, if they are within its reach.
    pub(crate) fn program(&self, strategy: Strategy) -> Option<&Program> {
        self.programs[strategy as usize].get_or_init(|| Program::compile(self, strategy)).as_ref()
    }

    /// The rules compiled to functions, if they are first-order and strict.
    pub(crate) fn functions(&self, strategy: Strategy) -> Option<&strict::Program> {
        let compile = || strict::Program::compile(self, strategy);
        self.functions[strategy as usize].get_or_init(compile).as_ref()
    }

    pub fn grammar(&self) -> &Grammar {
        self.grammar.get_or_init(|| Grammar::new(self.spec))
    }

    pub(crate) fn laws(&self) -> &Laws {
        self.laws.get_or_init(|| Laws::new(self.spec))
    }

    /// Whether any rule makes an assumption.
    pub fn assumes(&self) -> bool {
        let mut hypotheses = self.spec.rules.iter().flat_map(Rule::hypotheses);
        *self.assumes.get_or_init(|| hypotheses.any(|premise| !premise.assumptions.is_empty()))
    }
}
