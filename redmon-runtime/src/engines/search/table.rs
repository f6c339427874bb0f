//! The outcomes of costly goals, so that backtracking does not repeat them.

use super::aside::Called;
use crate::checker::Proof;
use crate::terms::spec::JudgmentId;
use crate::terms::{Args, Node};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// All that a finished goal gave.
#[derive(Clone, Default)]
pub(super) struct Outcome {
    pub proofs: SmallVec<[Proof; 1]>,
    /// Where its explanation is, if it failed and one was kept.
    pub failure: Option<usize>,
}

#[derive(Default)]
pub(super) struct Table {
    outcomes: FxHashMap<(JudgmentId, Args), Outcome>,
    calls: FxHashMap<(JudgmentId, Args), Called>,
}

impl Table {
    /// Goals that took less work than this are cheaper to repeat than to store.
    pub const WORTHWHILE: u64 = 24;

    /// With `exact`, only the very same nodes count, so that answers keep their binder names.
    pub fn get(&self, judgment: JudgmentId, inputs: &Args, exact: bool) -> Option<&Outcome> {
        if self.outcomes.is_empty() {
            return None;
        }
        let ((_, known), outcome) = self.outcomes.get_key_value(&(judgment, inputs.clone()))?;
        let same = || known.iter().zip(inputs).all(|(a, b): (&Node, _)| a.is(b));
        (!exact || outcome.proofs.is_empty() || same()).then_some(outcome)
    }

    pub fn insert(&mut self, judgment: JudgmentId, inputs: Args, outcome: Outcome) {
        let key = (judgment, inputs);
        // Replaces the key as well, since the newest nodes are the likeliest to come up again.
        self.outcomes.remove(&key);
        self.outcomes.insert(key, outcome);
    }

    pub fn call(&self, function: JudgmentId, args: &Args) -> Option<&Called> {
        (!self.calls.is_empty()).then(|| self.calls.get(&(function, args.clone())))?
    }

    pub fn insert_call(&mut self, function: JudgmentId, args: Args, called: Called) {
        self.calls.insert((function, args), called);
    }

    /// Keeps a long run in bounded memory.
    pub fn trim(&mut self) {
        if self.outcomes.len() + self.calls.len() > 1 << 12 {
            *self = Table::default();
        }
    }
}
