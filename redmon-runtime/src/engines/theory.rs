//! A signature's tables, with what each layer derives from them on first use.

use super::machine::Slowness;
use super::{Order, Strategy, machine, strict};
use crate::base::{Budget, LimitError, Limits};
use crate::checker::{Checker, Given, Inference, Proof, Refusal};
use crate::equations::{Equations, Laws};
use crate::terms::spec::{JudgmentId, Rule, SortId, Spec};
use crate::terms::{Args, Node};
use crate::text::{Grammar, Purpose, RuleError};
use crate::unify::{Holdings, Unifier};
use rustc_hash::FxHashSet;
use std::sync::OnceLock;

type Compiled = OnceLock<Option<machine::Program>>;

/// Everything the runtime knows about one signature.
pub struct Theory {
    pub spec: &'static Spec,
    laws: OnceLock<Laws>,
    grammar: OnceLock<Grammar>,
    orders: [OnceLock<Order>; 2],
    /// By strategy and sort.
    programs: [OnceLock<Box<[Compiled]>>; 2],
    calls: Compiled,
    functions: [OnceLock<Option<strict::Program>>; 2],
    rewriting: Compiled,
    assumed: OnceLock<Vec<JudgmentId>>,
    holdings: OnceLock<Holdings>,
}

impl Theory {
    pub const fn new(spec: &'static Spec) -> Theory {
        Theory {
            spec,
            laws: OnceLock::new(),
            grammar: OnceLock::new(),
            orders: [const { OnceLock::new() }; 2],
            programs: [const { OnceLock::new() }; 2],
            functions: [const { OnceLock::new() }; 2],
            calls: OnceLock::new(),
            rewriting: OnceLock::new(),
            assumed: OnceLock::new(),
            holdings: OnceLock::new(),
        }
    }

    pub(crate) fn laws(&self) -> &Laws {
        self.laws.get_or_init(|| Laws::new(self.spec))
    }

    pub fn grammar(&self) -> &Grammar {
        self.grammar.get_or_init(|| Grammar::new(self.spec, Purpose::Terms))
    }

    pub fn order(&self, strategy: Strategy) -> &Order {
        self.orders[strategy as usize].get_or_init(|| Order::new(self.spec, strategy))
    }

    /// A unifier with no holes yet, which knows nothing of the equations.
    pub fn unifier(&'static self) -> Unifier {
        Unifier::new(self.spec, self.holdings.get_or_init(|| Holdings::new(self.spec)))
    }

    /// The rules compiled for the machine, unless equations matter everywhere or a step guesses.
    pub(crate) fn program(&self, strategy: Strategy, sort: SortId) -> Option<&machine::Program> {
        let all = self.programs[strategy as usize]
            .get_or_init(|| self.spec.sorts.iter().map(|_| OnceLock::new()).collect());
        let compile = || machine::Program::for_steps(self.order(strategy), self.laws(), sort);
        all[usize::from(sort)].get_or_init(compile).as_ref()
    }

    /// Likewise for the functions.
    pub(crate) fn calls(&self) -> Option<&machine::Program> {
        let compile = || machine::Program::for_functions(self.order(Strategy::First), self.laws());
        self.calls.get_or_init(compile).as_ref()
    }

    /// Whether a term holds an operation that has equations, which the machine knows nothing of.
    pub(crate) fn has_equations(&self, term: &Node) -> bool {
        let (mut todo, mut seen) = (Vec::new(), FxHashSet::default());
        todo.extend((!self.spec.equations.is_empty()).then_some(term));
        while let Some(node) = todo.pop() {
            if self.laws().may_change(node) {
                return true;
            }
            todo.extend(
                node.args()
                    .iter()
                    .filter(|it| !it.is_worth_remembering() || seen.insert(it.address())),
            );
        }
        false
    }

    /// Why a rule or a clause is slow to run, if it is.
    pub fn slowness(&self, rule: &Rule, strategy: Strategy) -> Option<Slowness> {
        // A step is compiled at its best for the terms of its own sort.
        let own = rule.conclusion.judgment;
        let is_step =
            self.spec.is_step(own) && self.spec.rules.iter().any(|it| std::ptr::eq(it, rule));
        let sorts = if is_step { own..own + 1 } else { 0..self.spec.sorts.len() as SortId };
        let programs = sorts.map(|sort| self.program(strategy, sort));
        let mut slow = programs.chain([self.calls()]).flatten().flat_map(|program| &program.slow);
        slow.find(|(own, _)| std::ptr::eq(*own, rule)).map(|(_, why)| *why)
    }

    /// The rules compiled to functions, as far as they are first-order and strict.
    pub(crate) fn functions(&self, strategy: Strategy) -> Option<&strict::Program> {
        let (order, laws) = (|| self.order(strategy), || self.laws());
        let compile = || {
            (machine::are_apart(order(), laws()) && !order().has_guessing_steps())
                .then(|| strict::Program::compile(order(), laws()))?
        };
        self.functions[strategy as usize].get_or_init(compile).as_ref()
    }

    fn assumed(&self) -> &[JudgmentId] {
        self.assumed.get_or_init(|| self.spec.assumed().collect())
    }

    /// Whether any rule makes an assumption.
    pub(crate) fn assumes(&self) -> bool {
        !self.assumed().is_empty()
    }

    pub(crate) fn is_assumed(&self, judgment: JudgmentId) -> bool {
        self.assumed().contains(&judgment)
    }

    /// The equations, with the `=>` ones on the machine.
    pub(crate) fn equations(&'static self) -> Equations {
        let program = self
            .rewriting
            .get_or_init(|| machine::Program::for_rewriting(self.order(Strategy::First)));
        Equations::new(self.laws(), program.as_ref().map(|program| program as _))
    }

    pub fn equal(&'static self, a: &Node, b: &Node, limits: &Limits) -> Result<bool, LimitError> {
        self.equations().equal(a, b, &mut Budget::new(limits))
    }

    pub fn canonical(&'static self, term: &Node, limits: &Limits) -> Result<Node, LimitError> {
        self.equations().canonical(term, &mut Budget::new(limits))
    }

    /// Asks a checker that has the default limits, and puts its refusal in words.
    pub(crate) fn check<T>(
        &'static self,
        ask: impl FnOnce(&mut Checker) -> Result<T, Refusal>,
    ) -> Result<T, RuleError> {
        ask(&mut Checker::new(self, &Limits::default())).map_err(|no| self.grammar().word(no))
    }

    pub fn apply(&'static self, rule: &'static Rule, given: Given) -> Result<Proof, RuleError> {
        self.apply_within(rule, given, &Limits::default())
    }

    pub fn apply_within(
        &'static self,
        rule: &'static Rule,
        given: Given,
        limits: &Limits,
    ) -> Result<Proof, RuleError> {
        Checker::new(self, limits).apply(rule, given).map_err(|no| self.grammar().word(no))
    }

    pub fn assume(&'static self, judgment: JudgmentId, args: Args) -> Result<Proof, RuleError> {
        self.check(|checker| checker.admit(Inference::assumption(judgment, args)))
    }
}
