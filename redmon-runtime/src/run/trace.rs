//! Taking the first step again and again, on untyped terms.

use crate::base::{Budget, LimitError, Limits};
use crate::checker::Proof;
use crate::engines::search::Search;
use crate::engines::{Strategy, Theory, strict};
use crate::equations::Outermost;
use crate::terms::Node;

/// The steps from a term to its normal form.
pub struct Tracer {
    search: Search,
    /// Nothing, once the run has ended.
    term: Option<Node>,
}

impl Tracer {
    pub fn new(theory: &'static Theory, term: &Node, strategy: Strategy, limits: &Limits) -> Self {
        Tracer { search: Search::new(theory, strategy, limits), term: Some(term.clone()) }
    }

    fn step(&mut self, term: &Node) -> Result<Option<Proof>, LimitError> {
        self.search.start_steps(term);
        let Some(step) = self.search.next().transpose()? else { return Ok(None) };
        self.search.budget.step()?;
        self.search.budget.check_size(step.target().size())?;
        self.term = Some(step.target().clone());
        Ok(Some(step))
    }
}

impl Iterator for Tracer {
    type Item = Result<Proof, LimitError>;

    fn next(&mut self) -> Option<Self::Item> {
        let term = self.term.take()?;
        self.step(&term).transpose()
    }
}

/// What [`normalize`] runs a signature with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evaluator {
    Functions,
    Machine,
    Search,
}

impl Evaluator {
    pub fn of(theory: &Theory, strategy: Strategy) -> Evaluator {
        match (theory.functions(strategy), theory.program(strategy)) {
            (Some(_), _) => Evaluator::Functions,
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
    if let Some(program) = theory.functions(strategy) {
        let normal = strict::normalize(theory.spec, program, term, &mut budget)?;
        return Ok((normal, budget.used.steps));
    }
    if let Some(program) = theory.program(strategy) {
        let normal = program.normalize(term, &mut budget)?;
        return Ok((normal, budget.used.steps));
    }
    let (mut current, mut steps) = (term.clone(), 0u64);
    // A run that returns to a term never ends. Checkpoints at powers of two notice that early.
    let mut checkpoint = term.clone();
    for step in Tracer::new(theory, term, strategy, limits) {
        current = step?.target().clone();
        steps += 1;
        if current == checkpoint {
            return Err(LimitError::Fuel { limit: limits.fuel, repeats: true });
        }
        if steps.is_power_of_two() {
            checkpoint = current.clone();
        }
    }
    Ok((current, steps))
}
