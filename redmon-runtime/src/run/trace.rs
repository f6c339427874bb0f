//! Taking the first step again and again, on untyped terms.

use crate::base::{LimitError, Limits};
use crate::checker::Proof;
use crate::engines::search::Search;
use crate::engines::{Strategy, Theory};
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
