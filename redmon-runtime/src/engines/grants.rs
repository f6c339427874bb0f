//! What an inference lets each of its premises assume. A derivation records only what is used.

use super::Theory;
use crate::base::Limits;
use crate::checker::{Checker, Proof};
use crate::terms::spec::{BinderId, JudgmentId, Premise};
use crate::terms::{Args, Bindings, Built};

/// Claims that stand under the binders of a premise.
pub type Granted = Vec<(JudgmentId, Args)>;

impl Theory {
    /// One list for each premise, or for as many as the default limits allow.
    pub fn grants(&'static self, proof: &Proof) -> Vec<Granted> {
        let (Some(rule), mut all) = (proof.rule(), Vec::new()) else { return Vec::new() };
        let mut bindings = Bindings::new(self.spec, rule);
        proof.metas().iter().zip(0..).for_each(|(value, id)| bindings.set(id, value.clone()));
        bindings.name(&Vec::from_iter(0..rule.binders.len() as BinderId), proof.all_hints());
        let host = &mut Checker::new(self, &Limits::default());
        let mut proved = rule.premises.iter().filter(|it| it.hypothesis().is_some());
        _ = proved.try_for_each(|premise| gather(&mut bindings, premise, host, &mut all));
        all
    }
}

fn gather(
    bindings: &mut Bindings,
    premise: &Premise,
    host: &mut Checker,
    all: &mut Vec<Granted>,
) -> Built<()> {
    match premise {
        Premise::Each(repeat, inner) => {
            bindings.repeat(repeat, None, |round| gather(round, inner, host, all))?;
        }
        Premise::Holds(part) => all.push(bindings.assumed(part.assumptions, part.depth(), host)?),
        _ => {}
    }
    Ok(())
}
