//! What the machine asks when it cannot run a rule itself.

use crate::base::{Budget, LimitError};
use crate::terms::spec::Rule;
use crate::terms::{Inner, Node};
use std::cell::OnceCell;

pub(crate) enum Reply {
    Target(Node),
    NoStep,
    /// The machine has to stop, and leave the next step of the whole term to search.
    TakeOver,
}

pub(crate) trait Oracle {
    /// The first step of a term by this rule, which is alone in its slice.
    fn step(
        &mut self,
        rule: &'static [&'static Rule],
        term: &Node,
        budget: &mut Budget,
    ) -> Result<Reply, LimitError>;
}

/// For a program whose rules never ask.
impl Oracle for () {
    fn step(
        &mut self,
        _: &'static [&'static Rule],
        _: &Node,
        _: &mut Budget,
    ) -> Result<Reply, LimitError> {
        Ok(Reply::TakeOver)
    }
}

/// The replies so far, which values point into. They are freed when the machine next pauses.
#[derive(Default)]
pub(super) struct Kept(OnceCell<Box<(Node, Kept)>>);

impl Kept {
    /// Adds a term at the end, which `self` has to be. Gives its code and the new end.
    pub fn add(&self, term: Node) -> (&Inner, &Kept) {
        let (term, end) = &**self.0.get_or_init(|| Box::new((term, Kept::default())));
        (&term.0, end)
    }
}

impl Drop for Kept {
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take() {
            self.0 = std::mem::take(&mut link.1.0);
        }
    }
}
