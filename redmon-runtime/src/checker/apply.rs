//! The checks on one inference. They take the number, the sorts and the scopes of its parts for
//! granted, since the typed layer and the loader see to those.

use super::assumptions::Assumptions;
use super::{Inference, Proof, Refusal};
use crate::base::{Budget, LimitError, Limits};
use crate::equations::{Equations, Laws, Matcher};
use crate::terms::spec::{BinderId, Claim, Hypothesis, JudgmentId, MetaId, Premise, Rule, Spec};
use crate::terms::{Args, Bindings, Hints, Node, Syntactic};
use smallvec::SmallVec;

/// What the caller of a rule supplies.
#[derive(Clone, Default)]
pub struct Given {
    pub metas: Vec<(MetaId, Node)>,
    pub premises: SmallVec<[Proof; 2]>,
    pub names: Vec<(&'static [BinderId], Hints)>,
}

/// The bound variable that an assumption is about: the innermost among its inputs.
pub fn subject(spec: &Spec, judgment: JudgmentId, args: &[Node]) -> Option<u32> {
    spec.judgment(judgment).inputs(args).filter_map(Node::index).min()
}

/// Checks any number of inferences within one budget.
pub struct Checker {
    spec: &'static Spec,
    equations: Equations,
    pub budget: Budget,
}

type Checked<T = ()> = Result<T, Refusal>;

impl Checker {
    pub fn new(laws: &'static Laws, limits: &Limits) -> Checker {
        let (equations, budget) = (Equations::new(laws, None), Budget::new(limits));
        Checker { spec: laws.spec, equations, budget }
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
        let derived = self.infer(rule, Given { metas, premises, names: Vec::new() })?.args;
        for (follows, said) in derived.iter().zip(stated) {
            if !self.equal(follows, said)? {
                let (derived, stated) = (derived.clone(), stated.clone());
                return Err(Refusal::Conclusion { judgment: *judgment, derived, stated });
            }
        }
        Ok(())
    }

    fn equal(&mut self, left: &Node, right: &Node) -> Result<bool, LimitError> {
        self.equations.equal(left, right, &mut self.budget)
    }

    fn infer(&mut self, rule: &'static Rule, given: Given) -> Checked<Inference> {
        let mut start = Bindings::new(self.spec, rule);
        given.metas.into_iter().for_each(|(meta, value)| start.set(meta, value));
        given.names.iter().for_each(|(binders, hints)| start.name(binders, hints));
        let bindings = match self.premises(start.clone(), &given.premises) {
            Err(refusal) if !self.spec.equations.is_empty() => {
                self.premises_modulo(start, &given.premises)?.ok_or(refusal)?
            }
            outcome => outcome?,
        };
        let args: Args = rule.conclusion.args.iter().map(|pat| bindings.build(pat, 0)).collect();
        Ok(Inference::by_rule(&bindings, given.premises, args))
    }

    /// Checks all premises, and gives the values that they determine.
    fn premises(&mut self, mut bindings: Bindings, proofs: &[Proof]) -> Checked<Bindings> {
        let rule = bindings.rule;
        for (hypothesis, proof) in rule.hypotheses().zip(proofs) {
            for (pat, arg) in hypothesis.claim.args.iter().zip(proof.args()) {
                bindings.collect(pat, arg, hypothesis.depth());
            }
        }
        let mut numbered = proofs.iter().zip(0..);
        for premise in rule.premises {
            match premise {
                Premise::Holds(hypothesis) => {
                    let (proof, number) = numbered.next().expect("one derivation per premise");
                    self.meets(&bindings, hypothesis, proof, number)?;
                }
                // Only a premise of the wrong shape leaves a value unknown, and it is reported.
                Premise::Where(expr) if !bindings.can_run(expr) => {}
                Premise::Occurs(_, meta) if bindings.get(*meta).is_none() => {}
                _ if bindings.check(premise) => {}
                _ => return Err(Refusal::Condition(Box::new(bindings), premise)),
            }
        }
        for (hypothesis, proof) in rule.hypotheses().zip(proofs) {
            self.discharges(&bindings, hypothesis, proof)?;
        }
        Ok(bindings)
    }

    /// Tries every way to read the premises modulo the equations.
    fn premises_modulo(
        &mut self,
        start: Bindings,
        proofs: &[Proof],
    ) -> Result<Option<Bindings>, LimitError> {
        let mut problems = Vec::new();
        for (hypothesis, proof) in start.rule.hypotheses().zip(proofs) {
            for (pat, arg) in hypothesis.claim.args.iter().zip(proof.args()) {
                let arg = self.equations.canonical(arg, &mut self.budget)?;
                problems.push((pat, arg, hypothesis.depth()));
            }
        }
        let mut matcher = Matcher::collecting(start, problems);
        while let Some(bindings) = matcher.next(&mut self.equations, &mut self.budget)? {
            match self.premises(bindings, proofs) {
                Ok(bindings) => return Ok(Some(bindings)),
                Err(Refusal::Limit(limit)) => return Err(limit),
                Err(_) => {}
            }
        }
        Ok(None)
    }

    fn meets(
        &mut self,
        bindings: &Bindings,
        hypothesis: &'static Hypothesis,
        proof: &Proof,
        premise: usize,
    ) -> Checked {
        for (position, (pat, found)) in hypothesis.claim.args.iter().zip(proof.args()).enumerate() {
            if !(bindings.determines(pat)
                && self.equal(&bindings.build(pat, hypothesis.depth()), found)?)
            {
                let (bindings, found) = (Box::new(bindings.clone()), found.clone());
                return Err(Refusal::Mismatch { bindings, premise, position, found });
            }
        }
        Ok(())
    }

    /// Checks that the rule grants all that a premise assumes about the binders it stands under.
    fn discharges(
        &mut self,
        bindings: &Bindings,
        hypothesis: &'static Hypothesis,
        proof: &Proof,
    ) -> Checked {
        let depth = hypothesis.depth();
        if depth == 0 {
            return Ok(());
        }
        let mut open = Assumptions::of(self.spec, proof, &mut self.budget)?;
        'leaves: for (leaf, crossed) in open.discharge(depth) {
            let is_alike = |granted: &&Claim| granted.judgment == leaf.judgment();
            'grants: for granted in hypothesis.assumptions.iter().filter(is_alike) {
                for (pat, arg) in granted.args.iter().zip(leaf.args()) {
                    if !self.equal(&bindings.build(pat, depth).shift(crossed), arg)? {
                        continue 'grants;
                    }
                }
                continue 'leaves;
            }
            return Err(Refusal::Undischarged(
                Box::new(bindings.clone()),
                hypothesis,
                leaf,
                crossed,
            ));
        }
        open.leave_on(proof);
        Ok(())
    }
}
