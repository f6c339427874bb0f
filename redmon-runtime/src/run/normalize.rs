//! Normal forms: by the machine as far as it goes, and by search for the rest.

use super::island::Island;
use crate::base::{Budget, LimitError, Limits};
use crate::checker::Proof;
use crate::engines::machine::{Oracle, Outcome, Reply};
use crate::engines::search::Search;
use crate::engines::{Strategy, Theory, strict};
use crate::terms::Node;
use crate::terms::spec::{Role, Rule, SortId};
use std::ops::Range;

/// The fastest evaluator that [`normalize`] has for all terms of a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evaluator {
    Functions,
    Machine,
    Search,
}

impl Evaluator {
    pub fn of(theory: &Theory, strategy: Strategy) -> Evaluator {
        match (theory.functions(strategy), theory.program(strategy, SortId::default())) {
            (Some(functions), _) if functions.is_total() => Evaluator::Functions,
            (_, Some(_)) => Evaluator::Machine,
            _ => Evaluator::Search,
        }
    }
}

/// The normal form and the number of steps to it.
pub fn normalize(
    theory: &'static Theory,
    term: &Node,
    strategy: Strategy,
    limits: &Limits,
) -> Result<(Node, u64), LimitError> {
    let mut budget = Budget::new(limits);
    budget.check_size(term.size())?;
    if let Some(program) = theory.functions(strategy)
        && let Some(normal) = strict::normalize(theory.spec, program, term, &mut budget)?
    {
        return Ok((normal, budget.used.steps));
    }
    let program = theory.program(strategy, term.sort().unwrap_or_default());
    let mut fallback = Fallback { theory, strategy, search: None };
    let (mut term, mut loops) = (term.clone(), Loops::new(theory, limits));
    // Going in and out of the machine costs a walk of the term, so search keeps it longer each time.
    let mut turn = 1u64;
    loop {
        if let Some(program) = program.filter(|_| !theory.has_equations(&term)) {
            let (before, last_step) =
                (budget.used.steps, loops.next_look(budget.used.steps, &term));
            let outcome = program.run(&term, last_step, &mut budget, &mut fallback)?;
            let is_short =
                budget.used.steps - before < term.size() && budget.used.steps < last_step;
            let is_sure = matches!(outcome, Outcome::Paused(_));
            term = match outcome {
                Outcome::Normal(normal) => return Ok((normal, budget.used.steps)),
                Outcome::Paused(next) | Outcome::Unsure(next) => next,
            };
            loops.see(&term, &budget)?;
            turn = if is_short { turn } else { 1 };
            if is_sure && !is_short {
                continue;
            }
        }
        for _ in 0..turn {
            loops.see(&term, &budget)?;
            let Some(step) = fallback.first(&mut budget, |search| search.start_steps(&term))?
            else {
                return Ok((term, budget.used.steps));
            };
            budget.step()?;
            budget.check_size(step.target().size())?;
            let last_step = loops.next_look(budget.used.steps, step.target());
            term = fallback.go_on_inside(&step, last_step, &mut budget)?;
        }
        turn = turn.saturating_mul(2).min(term.size().max(16));
    }
}

/// Notices a run that returns to a term, and so never ends.
struct Loops {
    /// An earlier term, and its step. It moves on at doubling distances.
    checkpoint: Option<(Node, u64)>,
    /// The steps after each of which the machine shows its term, if that is small.
    window: Range<u64>,
}

impl Loops {
    const SMALL: u64 = 256;

    /// Plain rules are so quick to reach the end of the fuel that their runs are not looked at.
    fn new(theory: &Theory, limits: &Limits) -> Loops {
        let (spec, mut steps) = (
            theory.spec,
            theory.spec.rules.iter().filter(|it| theory.spec.is_step(it.conclusion.judgment)),
        );
        let is_plain = spec.equations.is_empty()
            && steps
                .all(|it| it.manual || it.role == Role::Contraction || it.role.hole().is_some());
        let start = if is_plain { u64::MAX } else { (limits.fuel / 2).min(1 << 18) };
        Loops { checkpoint: None, window: start..start.saturating_add(16) }
    }

    /// The step at which the machine is next to pause.
    fn next_look(&mut self, step: u64, term: &Node) -> u64 {
        let Range { start, end } = self.window;
        if step >= end || (step >= start && term.size() > Loops::SMALL) {
            let next = step.saturating_mul(8);
            self.window = next..next.saturating_add(4 * (end - start));
        }
        self.window.start.max(step + 1)
    }

    fn see(&mut self, term: &Node, budget: &Budget) -> Result<(), LimitError> {
        let step = budget.used.steps;
        match &self.checkpoint {
            Some((earlier, at)) if *at < step && earlier == term => {
                return Err(LimitError::Fuel { limit: budget.limits.fuel, repeats: true });
            }
            Some((_, at)) if step / 2 < *at => {}
            _ => self.checkpoint = Some((term.clone(), step)),
        }
        Ok(())
    }
}

/// Search, made when it is first needed.
struct Fallback {
    theory: &'static Theory,
    strategy: Strategy,
    search: Option<Box<Search>>,
}

impl Fallback {
    fn search(&mut self, limits: &Limits) -> &mut Search {
        self.search.get_or_insert_with(|| {
            let mut search = Box::new(Search::new(self.theory, self.strategy, limits));
            search.is_brief = true;
            search
        })
    }

    fn first(
        &mut self,
        budget: &mut Budget,
        start: impl FnOnce(&mut Search),
    ) -> Result<Option<Proof>, LimitError> {
        let search = self.search(&budget.limits);
        std::mem::swap(&mut search.budget, budget);
        start(search);
        let step = search.next().transpose();
        std::mem::swap(&mut search.budget, budget);
        step
    }

    /// The target of a step, after the machine has run the island that the step was in, if it has one.
    fn go_on_inside(
        &mut self,
        step: &Proof,
        last_step: u64,
        budget: &mut Budget,
    ) -> Result<Node, LimitError> {
        let (theory, strategy) = (self.theory, self.strategy);
        let Some(island) = Island::of(theory, strategy, step) else {
            return Ok(step.target().clone());
        };
        let program = theory.program(strategy, island.term().sort().unwrap_or_default());
        let Some(program) = program else { return Ok(step.target().clone()) };
        if let Some(rest) = island.rivals()
            && self.first(budget, |search| search.start_steps(&rest))?.is_some()
        {
            return Ok(step.target().clone());
        }
        let (Outcome::Normal(inside) | Outcome::Paused(inside) | Outcome::Unsure(inside)) =
            program.run(island.term(), last_step, budget, self)?;
        let term = island.whole_with(inside);
        budget.check_size(term.size())?;
        self.search(&budget.limits).equations.canonical(&term, budget)
    }
}

impl Oracle for Fallback {
    fn step(
        &mut self,
        rule: &'static [&'static Rule],
        term: &Node,
        budget: &mut Budget,
    ) -> Result<Reply, LimitError> {
        Ok(match self.first(budget, |search| search.start_by(rule, term)) {
            Ok(Some(step)) if !self.theory.has_equations(step.target()) => {
                Reply::Target(step.target().clone())
            }
            Ok(None) => Reply::NoStep,
            // A loop is reported with its goal, whose variables have their names only in the whole term.
            Ok(Some(_)) | Err(LimitError::Loop { .. }) => Reply::TakeOver,
            Err(limit) => return Err(limit),
        })
    }
}
