//! Search as the macro uses it, on terms with opaque parts.

use super::Search;
use super::solver::Solver;
use crate::base::{LimitError, Limits};
use crate::engines::{Strategy, Theory};
use crate::equations::Equations;
use crate::terms::spec::{JudgmentId, Premise};
use crate::terms::{Args, Bindings, Node};

impl Search {
    /// A search that does without the machine, so that a term may stand where data should.
    pub fn schematic(theory: &'static Theory, limits: &Limits) -> Search {
        let equations = Equations::new(theory.laws(), None);
        Search { equations, uses_machine: false, ..Search::new(theory, Strategy::First, limits) }
    }

    /// The one term that stands for the class of a term, at the cost of this search.
    pub fn canonical(&mut self, term: &Node) -> Result<Node, LimitError> {
        self.equations.canonical(term, &mut self.budget)
    }

    /// Whether a `not` or a `!=` holds.
    pub fn denies(
        &mut self,
        bindings: Bindings,
        premise: &'static Premise,
    ) -> Result<bool, LimitError> {
        Ok(Solver::of_condition(bindings, premise).next(self)?.is_some())
    }

    /// The result of a function, if it has one.
    pub fn result(&mut self, function: JudgmentId, args: Args) -> Result<Option<Node>, LimitError> {
        Ok(self.call(function, &args)?.0)
    }

    /// The work done so far.
    pub fn work(&self) -> u64 {
        self.budget.used.work
    }
}
