//! Putting derivations for assumptions, once terms have been put for the variables that they are about.

use crate::base::deep;
use crate::checker::{Checker, Inference, Proof, Refusal, subject};
use crate::terms::Syntactic;
use rustc_hash::FxHashMap;

/// Takes a derivation under some `binders`, and the same with terms put for them. In that, each
/// assumption about one of them gives way to the one of `proofs` that concludes it, if one does.
pub fn graft(
    checker: &mut Checker,
    versions: [&Proof; 2],
    binders: u32,
    proofs: &[Proof],
) -> Result<Proof, Refusal> {
    Graft { checker, binders, proofs, done: FxHashMap::default() }.at(versions, 0)
}

struct Graft<'a> {
    checker: &'a mut Checker,
    binders: u32,
    proofs: &'a [Proof],
    done: FxHashMap<(usize, u32), Proof>,
}

impl Graft<'_> {
    fn at(&mut self, [before, after]: [&Proof; 2], depth: u32) -> Result<Proof, Refusal> {
        if self.proofs.is_empty() || !before.may_assume_beyond(depth) {
            return Ok(after.clone());
        }
        if let Some(known) = self.done.get(&(before.address(), depth)) {
            return Ok(known.clone());
        }
        let proof = match before.rule() {
            None => self.leaf([before, after], depth),
            Some(_) => {
                let pairs = before.children().zip(after.premises());
                let premises = pairs
                    .map(|((before, part), after)| {
                        deep(|| self.at([before, after], depth + part.depth()))
                    })
                    .collect::<Result<_, _>>()?;
                self.checker.budget.used.work = 0;
                self.checker.admit(Inference { premises, ..after.last().clone() })?
            }
        };
        self.done.insert((before.address(), depth), proof.clone());
        Ok(proof)
    }

    fn leaf(&mut self, [before, after]: [&Proof; 2], depth: u32) -> Proof {
        let about = subject(self.checker.spec, before.judgment(), before.args());
        let is_own = about.is_some_and(|(index, _)| (depth..depth + self.binders).contains(&index));
        let fits = |proof: &&Proof| {
            let mut pairs = proof.args().iter().zip(after.args());
            is_own
                && proof.judgment() == after.judgment()
                && pairs.all(|(own, assumed)| self.checker.join(&own.shift(depth), assumed).is_ok())
        };
        self.proofs.iter().find(fits).map_or_else(|| after.clone(), |proof| proof.shift(depth))
    }
}
