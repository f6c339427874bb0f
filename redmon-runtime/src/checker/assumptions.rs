//! The open assumptions of a derivation, nearest variable first.
//!
//! A rule with binders has to find the assumptions about them. Walking to those anew at each binder
//! would take quadratic time. So a rule leaves the others on its premise, and the next takes them.

use super::{Proof, subject};
use crate::base::{Budget, LimitError};
use crate::terms::spec::Spec;
use rustc_hash::FxHashSet;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{any::Any, collections::BTreeMap};

type Left = Option<Box<Assumptions>>;

/// What the last rule to take a derivation as a premise has left on it. The mutex is behind `dyn`,
/// or clippy would warn users that a witness is a key which can change.
pub(super) struct Note(Box<dyn Any + Send + Sync>);

impl Note {
    /// A smaller derivation is quick to walk. A leaf must not hold itself, either.
    pub const LEAST_SIZE: u64 = 16;

    pub fn new() -> Note {
        Note(Box::new(Mutex::new(Left::None)))
    }

    fn lock(&self) -> MutexGuard<'_, Left> {
        let mutex: &Mutex<Left> = self.0.downcast_ref().expect("`new` made it");
        mutex.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Binders are counted from an arbitrary origin, so that leaving some changes one number.
#[derive(Default)]
pub(super) struct Assumptions {
    /// Where the derivation stands.
    origin: i64,
    /// By the place of their variable: the leaves, each with the place where it stands.
    leaves: BTreeMap<i64, Vec<(Proof, i64)>>,
    count: usize,
    /// How many of the innermost variables have had their assumptions taken out.
    discharged: u32,
}

impl Assumptions {
    pub fn of(spec: &Spec, proof: &Proof, budget: &mut Budget) -> Result<Self, LimitError> {
        let (mut all, mut seen) = (Assumptions::default(), FxHashSet::default());
        let mut todo = vec![(proof, 0)];
        while let Some((proof, depth)) = todo.pop() {
            if !proof.may_assume_beyond(depth) || !seen.insert((proof.address(), depth)) {
                continue;
            }
            budget.spend(1)?;
            let usable = |known: &mut Box<Assumptions>| known.discharged <= depth;
            if let Some(mut known) = proof.note().and_then(|note| note.lock().take_if(usable)) {
                known.discharge(depth);
                known.origin += i64::from(depth);
                all.merge(*known);
            } else if proof.rule().is_some() {
                todo.extend(
                    proof.children().map(|(premise, part)| (premise, depth + part.depth())),
                );
            } else if let Some((index, _)) = subject(spec, proof.judgment(), proof.args())
                && index >= depth
            {
                let place = all.origin - i64::from(depth);
                all.insert(place + i64::from(index), (proof.clone(), place));
            }
        }
        all.discharged = 0;
        Ok(all)
    }

    fn insert(&mut self, variable: i64, leaf: (Proof, i64)) {
        self.leaves.entry(variable).or_default().push(leaf);
        self.count += 1;
    }

    /// Moves the fewer leaves, so that each is moved logarithmically often.
    fn merge(&mut self, mut other: Assumptions) {
        if other.count > self.count {
            std::mem::swap(self, &mut other);
        }
        let offset = self.origin - other.origin;
        for (variable, leaves) in other.leaves {
            for (leaf, place) in leaves {
                self.insert(variable + offset, (leaf, place + offset));
            }
        }
    }

    /// Takes out those about the innermost variables, each with the binders crossed to reach it.
    pub fn discharge(&mut self, variables: u32) -> Vec<(Proof, u32)> {
        let (end, mut found) = (self.origin + i64::from(variables), Vec::new());
        while let Some(entry) = self.leaves.first_entry().filter(|entry| *entry.key() < end) {
            let leaves = entry.remove().into_iter();
            found.extend(leaves.map(|(leaf, place)| (leaf, (self.origin - place) as u32)));
        }
        (self.count, self.discharged) = (self.count - found.len(), variables);
        found
    }

    /// Leaves the rest on the derivation that they are of.
    pub fn leave_on(self, proof: &Proof) {
        if let Some(note) = proof.note() {
            *note.lock() = Some(Box::new(self));
        }
    }
}
