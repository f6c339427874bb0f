//! As much of a derivation as can be shown, with names for the binders that premises stand under.

use redmon_runtime::untyped::text::Scoped;
use redmon_runtime::untyped::{Proof, deep};

/// A conclusion, and how it is reached.
pub struct Outline<T> {
    pub conclusion: T,
    pub rule: &'static str,
    pub premises: Vec<Outline<T>>,
    /// How many inferences are left out between the premises and the conclusion.
    pub omitted: u64,
}

pub struct Outliner<'a, T> {
    pub scope: &'a mut Scoped<'static>,
    /// About how many more inferences may be shown.
    pub inferences: u64,
    pub write: &'a dyn Fn(&Scoped<'static>, &Proof) -> T,
}

impl<T> Outliner<'_, T> {
    pub fn outline(mut self, proof: &Proof) -> Outline<T> {
        // Of a step deep inside a term, the rule that fired says more than the congruences.
        let (mut inner, mut binders) = (proof, Vec::new());
        while inner.size() > self.inferences
            && let Some(premise) = inner.congruent_premise()
        {
            binders.extend(
                inner
                    .children()
                    .find(|(child, _)| child.address() == premise.address())
                    .map(|(_, part)| (inner, part)),
            );
            inner = premise;
        }
        if binders.is_empty() {
            return self.inference(proof);
        }
        let mut outline = self.conclusion(proof);
        let outer = self.scope.names().len();
        binders.into_iter().for_each(|(proof, part)| self.scope.enter_premise(proof, part));
        outline.premises.push(self.inference(inner));
        outline.omitted = (proof.size() - inner.size()).saturating_sub(1);
        leave(self.scope, outer);
        outline
    }

    fn conclusion(&self, proof: &Proof) -> Outline<T> {
        let conclusion = (self.write)(self.scope, proof);
        Outline { conclusion, rule: proof.rule_name(), premises: Vec::new(), omitted: 0 }
    }

    fn inference(&mut self, proof: &Proof) -> Outline<T> {
        let mut outline = self.conclusion(proof);
        self.inferences = self.inferences.saturating_sub(1);
        if self.inferences == 0 {
            outline.omitted = proof.size() - 1;
            return outline;
        }
        let outer = self.scope.names().len();
        for (premise, part) in proof.children() {
            self.scope.enter_premise(proof, part);
            outline.premises.push(deep(|| self.inference(premise)));
            leave(self.scope, outer);
        }
        outline
    }
}

/// Leaves all binders but the `outer` ones.
pub fn leave(scope: &mut Scoped<'_>, outer: usize) {
    (outer..scope.names().len()).for_each(|_| scope.pop());
}
