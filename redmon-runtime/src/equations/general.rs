//! Equations that have no direct method: the arrangements of a root are listed.

use super::{Equations, Matcher};
use crate::base::{Budget, LimitError, deep};
use crate::terms::{Bindings, Node};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// What the general equations make of a term at its root. All have canonical arguments.
pub(super) struct Class {
    /// The least comes first.
    pub members: Vec<Node>,
    /// What is no member, since a `=>` equation applied to one of its arguments.
    pub reducts: Vec<Node>,
}

pub(super) enum Listing {
    Begun,
    Done(Arc<Class>),
}

impl Equations {
    /// The class of a term whose arguments are canonical.
    pub(super) fn class(
        &mut self,
        node: &Node,
        budget: &mut Budget,
    ) -> Result<Arc<Class>, LimitError> {
        match self.classes.get(node) {
            Some(Listing::Done(class)) => return Ok(class.clone()),
            // The term equals one that has it as a part.
            Some(Listing::Begun) => {
                return Err(LimitError::EndlessClass { equation: self.laws.blame(node) });
            }
            None => {}
        }
        let mut class = Class { members: vec![node.clone()], reducts: Vec::new() };
        self.classes.insert(node.clone(), Listing::Begun);
        let outcome = deep(|| self.close(&mut class, budget));
        class.members.sort_by(|a, b| a.size().cmp(&b.size()).then_with(|| a.order(b)));
        let class = Arc::new(class);
        for member in &class.members {
            match outcome.is_ok() && self.pending.is_settled() {
                true => self.classes.insert(member.clone(), Listing::Done(class.clone())),
                false => self.classes.remove(member),
            };
        }
        outcome.map(|()| class)
    }

    /// Adds all that the general equations make of the members at their roots.
    fn close(&mut self, class: &mut Class, budget: &mut Budget) -> Result<(), LimitError> {
        let mut seen: FxHashSet<Node> = class.members.iter().cloned().collect();
        let mut next = 0;
        while let Some(member) = class.members.get(next).cloned() {
            next += 1;
            for (rule, from) in self.laws.general(&member) {
                let (sides, bindings) = (rule.conclusion.args, Bindings::new(self.laws.spec, rule));
                let mut matcher = Matcher::at_root(bindings, &sides[*from], &member);
                while let Some(mut bindings) = matcher.next(self, budget)? {
                    if !bindings.check_all() {
                        continue;
                    }
                    let built = bindings.build(&sides[1 - from], 0);
                    let other = self.arrange_arguments(&built, budget)?;
                    budget.check_size(other.size())?;
                    if self.rewrites
                        && other != self.symmetric().arrange_arguments(&built, budget)?
                    {
                        class.reducts.push(other);
                    } else if seen.insert(other.clone()) {
                        budget.spend(Equations::ARRANGEMENT)?;
                        self.classes.entry(other.clone()).or_insert(Listing::Begun);
                        class.members.push(other);
                    }
                }
            }
        }
        Ok(())
    }
}
