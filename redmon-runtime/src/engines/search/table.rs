//! The outcomes of costly goals, so that backtracking does not repeat them.

use super::aside::Called;
use crate::checker::Proof;
use crate::terms::spec::{JudgmentId, Spec};
use crate::terms::{Args, Node, mix};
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
    /// Those that count only for the very same nodes, so that answers keep their binder names. The key
    /// is a digest of their addresses, and the first answer holds the nodes.
    exact: FxHashMap<u64, SmallVec<[Proof; 1]>>,
    /// Recent axioms, each in the place that its digest gives. A leaf of a term is asked about often.
    axioms: Vec<Option<Proof>>,
    calls: FxHashMap<(JudgmentId, Args), Called>,
}

impl Table {
    /// Goals that took less work than this are cheaper to repeat than to store.
    pub const WORTHWHILE: u64 = 24;

    pub fn get(&self, spec: &Spec, judgment: JudgmentId, inputs: &Args) -> Option<Outcome> {
        match self.exact.get(&digest(judgment, inputs)) {
            Some(proofs) if is_about(spec, &proofs[0], judgment, inputs) => {
                Some(Outcome { proofs: proofs.clone(), failure: None })
            }
            _ if self.outcomes.is_empty() => None,
            _ => self.outcomes.get(&(judgment, inputs.clone())).cloned(),
        }
    }

    pub fn insert(&mut self, spec: &Spec, judgment: JudgmentId, inputs: Args, outcome: Outcome) {
        if spec.equations.is_empty() && !outcome.proofs.is_empty() {
            self.exact.insert(digest(judgment, &inputs), outcome.proofs);
            return;
        }
        let key = (judgment, inputs);
        // Replaces the key as well, since the newest nodes are the likeliest to come up again.
        self.outcomes.remove(&key);
        self.outcomes.insert(key, outcome);
    }

    /// The place for the only derivation of a goal that has no premises.
    pub fn axiom(&mut self, judgment: JudgmentId, inputs: &[Node]) -> &mut Option<Proof> {
        const PLACES: usize = 64;
        self.axioms.resize(PLACES, None);
        &mut self.axioms[digest(judgment, inputs) as usize % PLACES]
    }

    pub fn call(&self, function: JudgmentId, args: &Args) -> Option<&Called> {
        (!self.calls.is_empty()).then(|| self.calls.get(&(function, args.clone())))?
    }

    pub fn insert_call(&mut self, function: JudgmentId, args: Args, called: Called) {
        self.calls.insert((function, args), called);
    }

    /// Keeps a long run in bounded memory.
    pub fn trim(&mut self) {
        if self.outcomes.len() + self.exact.len() + self.calls.len() > 1 << 12 {
            *self = Table::default();
        }
    }
}

fn digest(judgment: JudgmentId, inputs: &[Node]) -> u64 {
    inputs.iter().fold(judgment.into(), |digest, input| mix(digest, input.address() as u64))
}

/// Whether a derivation answers a question about these very nodes.
#[inline]
pub(super) fn is_about(spec: &Spec, proof: &Proof, judgment: JudgmentId, inputs: &[Node]) -> bool {
    proof.judgment() == judgment
        && spec.judgment(judgment).inputs(proof.args()).zip(inputs).all(|(a, b)| a.is(b))
}
