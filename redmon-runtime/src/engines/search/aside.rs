//! The searches within a search, which decide side conditions and call functions.
//!
//! Each runs to its end on the call stack. They cannot be suspended, and need not be, since only their
//! first answer counts.

use super::doubt::Opened;
use super::infer::Inference;
use super::solver::{Setting, Solver};
use super::{Search, Table};
use crate::base::{Budget, LimitError, deep};
use crate::checker::Decider;
use crate::engines::{Strategy, Theory};
use crate::equations::Laws;
use crate::terms::spec::{ContextId, JudgmentId, Premise, Rule};
use crate::terms::{Args, Bindings, Built, Node, Stuck, may_match};
use crate::text::Scoped;

/// The result of a call if it has one, and otherwise the variable that left it open, if one did.
pub(super) type Called = (Option<Node>, Option<Node>);

impl Search {
    /// How many levels of premises one of these counts as, for the stack that it takes.
    pub(super) const ASIDE_DEPTH: usize = 4;

    /// Has it note each clause that applies, since no derivation shows those.
    pub fn noting_clauses(self) -> Search {
        Search { clauses: Some(Vec::new()), uses_machine: false, ..self }
    }

    /// Takes those that have been noted, each with its arguments.
    pub fn take_clauses(&mut self) -> Vec<(&'static Rule, Args)> {
        self.clauses.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Runs a search for a rule, and gives the variable that put one of its failures in doubt.
    pub(super) fn aside<T>(
        &mut self,
        rule: &'static Rule,
        search: impl FnOnce(&mut Search) -> Result<T, LimitError>,
    ) -> Result<(T, Option<Node>), LimitError> {
        self.asides.push(rule);
        self.check_depth()?;
        // An explanation stops at a side condition.
        let explaining = self.failures.take().map(|it| (it, std::mem::take(&mut self.table)));
        let (doubt, strategy) = (
            self.doubt.take(),
            std::mem::replace(&mut self.order, self.theory.order(Strategy::First)),
        );
        let found = deep(|| search(self))?;
        if let Some((failures, table)) = explaining {
            (self.failures, self.table) = (Some(failures), table);
        }
        self.order = strategy;
        self.asides.pop();
        Ok((found, std::mem::replace(&mut self.doubt, doubt)))
    }

    /// The result of the first clause that applies, if those before it fail for sure.
    pub(super) fn call(
        &mut self,
        function: JudgmentId,
        args: &[Node],
    ) -> Result<Called, LimitError> {
        self.budget.spend(1)?;
        let mut inputs = Args::new();
        for arg in args {
            self.check_growth(arg)?;
            inputs.push(self.equations.canonical(arg, &mut self.budget)?);
        }
        if let Some(known) = self.table.call(function, &inputs) {
            return Ok(known.clone());
        }
        let (began, uses_machine) = (self.budget.used.work, self.uses_machine);
        let called = match self.call_on_machine(function, &inputs)? {
            Some(result) => Ok((result, None)),
            None => {
                // The machine would give up on each inner call again.
                self.uses_machine = false;
                self.enter_call(function, &inputs).and_then(|()| {
                    let called = self.try_clauses(function, &inputs);
                    self.calls.pop();
                    called
                })
            }
        };
        self.uses_machine = uses_machine;
        let called = called?;
        called.0.iter().try_for_each(|result| self.check_growth(result))?;
        if self.budget.used.work - began >= Table::WORTHWHILE {
            self.table.insert_call(function, inputs, called.clone());
        }
        Ok(called)
    }

    /// As for goals, comparing with the call at the last power of two finds every loop.
    #[inline(never)]
    fn enter_call(&mut self, function: JudgmentId, inputs: &Args) -> Result<(), LimitError> {
        let earlier = self.calls.len().checked_ilog2().map(|power| &self.calls[(1 << power) - 1]);
        if earlier.is_some_and(|(own, args)| *own == function && args == inputs) {
            let goal = Scoped::new(self.theory.grammar()).question(function, inputs);
            return Err(LimitError::Loop { goal, rules: self.rules_from(self.stack.len()) });
        }
        self.calls.push((function, inputs.clone()));
        Ok(())
    }

    #[inline(never)]
    fn call_on_machine(
        &mut self,
        function: JudgmentId,
        inputs: &Args,
    ) -> Result<Option<Option<Node>>, LimitError> {
        let program = self.uses_machine.then(|| self.theory.calls()).flatten();
        let Some(program) =
            program.filter(|_| !inputs.iter().any(|it| self.theory.has_equations(it)))
        else {
            return Ok(None);
        };
        let result = self.theory.spec.judgment(function).positions[inputs.len()].kind;
        program.call(function, inputs, result.leaf().sort().unwrap_or_default(), &mut self.budget)
    }

    fn try_clauses(&mut self, function: JudgmentId, inputs: &Args) -> Result<Called, LimitError> {
        let (opened, mut called) = (Opened::before(0).of(inputs), (None, None));
        let order = self.theory.order(Strategy::First);
        for only in order.rules(function).chunks(1) {
            let clause = only[0];
            let mut pairs = clause.conclusion.args.iter().zip(inputs);
            if opened.is_closed() && !self.is_modulo() && !pairs.all(|(pat, it)| may_match(pat, it))
            {
                continue;
            }
            called = match self.aside(clause, |search| {
                if order.guesses(function) && order.rests_on_guess(clause) {
                    return Inference::new(search, (function, inputs), &[], Some(only), opened)
                        .result(search);
                }
                let setting = Setting { opened, ..Setting::default() };
                let mut solver = Box::new(Solver::new(search, clause, inputs, setting));
                Ok(solver.next(search)?.and_then(|mut way| way.outputs.pop()))
            })? {
                (None, None) => continue,
                (result, None) => (result, None),
                (_, doubt) => (None, doubt),
            };
            if let (Some(noted), Some(_)) = (&mut self.clauses, &called.0) {
                noted.push((clause, inputs.clone()));
            }
            break;
        }
        Ok(called)
    }
}

impl Theory {
    /// Lends a budget to a search of its own.
    fn deciding<T>(&'static self, budget: &mut Budget, decide: impl FnOnce(&mut Search) -> T) -> T {
        let mut search = Search::new(self, Strategy::First, &budget.limits);
        // A witness does not rest on the machine.
        search.uses_machine = false;
        std::mem::swap(&mut search.budget, budget);
        let verdict = decide(&mut search);
        *budget = search.budget;
        verdict
    }
}

impl Decider for Theory {
    fn laws(&'static self) -> &'static Laws {
        Theory::laws(self)
    }

    fn call(&'static self, function: JudgmentId, args: Args, budget: &mut Budget) -> Built {
        let (result, open) = self.deciding(budget, |search| search.call(function, &args))?;
        result.ok_or_else(|| Box::new(Stuck::Call { function, args, depth: 0, open }))
    }

    fn denies(
        &'static self,
        bindings: &Bindings,
        premise: &'static Premise,
        budget: &mut Budget,
    ) -> Result<bool, LimitError> {
        let mut solver = Solver::of_condition(bindings.clone(), premise);
        Ok(self.deciding(budget, |search| solver.next(search))?.is_some())
    }

    fn leads_to_hole(
        &'static self,
        bindings: &Bindings,
        (id, term): (ContextId, &Node),
        budget: &mut Budget,
    ) -> Result<bool, LimitError> {
        let split = |search: &mut Search| {
            Solver::of_context(search, bindings.clone(), id, term).next(search)
        };
        Ok(self.deciding(budget, split)?.is_some())
    }
}
