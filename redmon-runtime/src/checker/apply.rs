//! The checks on one inference. They take the number, the sorts and the scopes of its parts for
//! granted, since the typed layer and the loader see to those.

use super::assumptions::Assumptions;
use super::{Decider, Inference, Proof, Refusal};
use crate::base::{Budget, LimitError, Limits};
use crate::equations::{Equations, Matcher};
use crate::terms::spec::{BinderId, JudgmentId, MetaId, Rule, Spec};
use crate::terms::{Args, Bindings, Built, Hints, Host, Node};
use smallvec::SmallVec;

/// What the caller of a rule supplies.
#[derive(Clone, Default)]
pub struct Given {
    pub metas: Vec<(MetaId, Node)>,
    pub premises: SmallVec<[Proof; 2]>,
    /// Those of the premises' repetitions, outermost first.
    pub lengths: Vec<u32>,
    pub names: Vec<(&'static [BinderId], Hints)>,
}

/// The index and the member number of the bound variable that an assumption is about: the innermost
/// among its inputs.
pub fn subject(spec: &Spec, judgment: JudgmentId, args: &[Node]) -> Option<(u32, Option<u32>)> {
    spec.judgment(judgment).inputs(args).filter_map(|it| Some((it.index()?, it.member()))).min()
}

/// Checks any number of inferences within one budget.
pub struct Checker {
    pub(crate) spec: &'static Spec,
    pub(super) decider: &'static dyn Decider,
    pub(super) equations: Equations,
    pub budget: Budget,
}

pub(super) type Checked<T = ()> = Result<T, Refusal>;

impl Checker {
    pub fn new(decider: &'static dyn Decider, limits: &Limits) -> Checker {
        let laws = decider.laws();
        let (equations, budget) = (Equations::new(laws, None), Budget::new(limits));
        Checker { spec: laws.spec, decider, equations, budget }
    }

    /// Applies a rule, if its premises and side conditions hold.
    pub fn apply(&mut self, rule: &'static Rule, given: Given) -> Checked<Proof> {
        self.infer(rule, given).map(Proof::new)
    }

    /// Takes an inference that is stated in full, if it is right.
    pub fn admit(&mut self, inference: Inference) -> Checked<Proof> {
        self.check(&inference).map(|()| Proof::new(inference))
    }

    /// Checks that one part of a path ends where the next starts.
    pub fn join(&mut self, end: &Node, start: &Node) -> Checked {
        let gap = || Refusal::Gap { end: end.clone(), start: start.clone() };
        self.equal(end, start)?.then_some(()).ok_or_else(gap)
    }

    /// Applies a congruence rule to each of the steps from `start`, put at `position` among the
    /// premises. Returns the new start and steps.
    pub fn lift(
        &mut self,
        rule: &'static Rule,
        given: &Given,
        position: usize,
        (start, steps): (&Node, &[Proof]),
    ) -> Checked<(Node, Vec<Proof>)> {
        let mut around = |step: Proof| {
            let mut given = given.clone();
            given.premises.insert(position, step);
            // Each step has the limits to itself.
            self.budget.used.work = 0;
            self.apply(rule, given)
        };
        let steps = steps.iter().cloned().map(&mut around).collect::<Checked<Vec<_>>>()?;
        let start = match steps.first() {
            Some(step) => step.source().clone(),
            // A step that goes nowhere shows where the rule puts a term. It never leaves here.
            None => around(Proof::standing_still(start))?.source().clone(),
        };
        // A rule that moves variables only looks like a congruence.
        for pair in steps.windows(2) {
            self.budget.used.work = 0;
            self.join(pair[0].target(), pair[1].source())?;
        }
        Ok((start, steps))
    }

    /// Checks that nothing is assumed about the innermost variable, so that a term may replace it.
    pub fn unassumed(&mut self, proof: &Proof) -> Checked {
        self.budget.used.work = 0;
        match Assumptions::of(self.spec, proof, &mut self.budget)?.discharge(1).pop() {
            Some((leaf, _)) => Err(Refusal::NotAboutVariable(leaf.judgment(), leaf.args().into())),
            None => Ok(()),
        }
    }

    pub(super) fn check(&mut self, inference: &Inference) -> Checked {
        let Inference { judgment, rule, metas, premises, args: stated, .. } = inference;
        let Some(rule) = rule else {
            let refusal = || Refusal::NotAboutVariable(*judgment, stated.clone());
            return subject(self.spec, *judgment, stated).map(drop).ok_or_else(refusal);
        };
        let (metas, premises) = ((0..).zip(metas.iter().cloned()).collect(), premises.clone());
        let lengths = inference.lengths.to_vec();
        let derived = self.infer(rule, Given { metas, premises, lengths, names: Vec::new() })?.args;
        for (follows, said) in derived.iter().zip(stated) {
            if !self.equal(follows, said)? {
                let (derived, stated) = (derived.clone(), stated.clone());
                return Err(Refusal::Conclusion { judgment: *judgment, derived, stated });
            }
        }
        Ok(())
    }

    pub(super) fn equal(&mut self, left: &Node, right: &Node) -> Result<bool, LimitError> {
        self.equations.equal(left, right, &mut self.budget)
    }

    fn infer(&mut self, rule: &'static Rule, given: Given) -> Checked<Inference> {
        let mut start = Bindings::new(self.spec, rule);
        given.metas.iter().for_each(|(meta, value)| start.set(*meta, value.clone()));
        given.names.iter().for_each(|(binders, hints)| start.name(binders, hints));
        let bindings = match self.premises(start.clone(), &given) {
            Err(refusal) if !self.spec.equations.is_empty() => {
                self.premises_modulo(start, &given)?.ok_or(refusal)?
            }
            outcome => outcome?,
        };
        let args = bindings.evaluate_all(rule.conclusion.args, 0, self);
        let args = args.map_err(|why| Refusal::stuck(rule, why))?;
        Ok(Inference {
            lengths: given.lengths.into(),
            ..Inference::by_rule(&bindings, given.premises, args)
        })
    }

    /// Tries every way to read the premises modulo the equations.
    fn premises_modulo(
        &mut self,
        start: Bindings,
        given: &Given,
    ) -> Result<Option<Bindings>, LimitError> {
        let mut problems = Vec::new();
        for (hypothesis, proof) in
            start.rule.parts(&given.lengths).zip(&given.premises).filter(|it| it.0.repeats == 0)
        {
            for (pat, arg) in hypothesis.claim.args.iter().zip(proof.args()) {
                let arg = self.equations.canonical(arg, &mut self.budget)?;
                problems.push((pat, arg, hypothesis.depth()));
            }
        }
        let mut matcher = Matcher::collecting(start, problems);
        while let Some(bindings) = matcher.next(&mut self.equations, &mut self.budget)? {
            match self.premises(bindings, given) {
                Ok(bindings) => return Ok(Some(bindings)),
                Err(Refusal::Limit(limit)) => return Err(limit),
                Err(_) => {}
            }
        }
        Ok(None)
    }
}

impl Host for Checker {
    fn spend(&mut self, work: u64) -> Result<(), LimitError> {
        self.budget.spend(work)
    }

    fn call(&mut self, function: JudgmentId, args: Args, _: u32) -> Built {
        self.decider.call(function, args, &mut self.budget)
    }

    fn is_wary(&self) -> bool {
        true
    }
}
