//! The checks on the premises of an inference.
//!
//! Nothing is searched for. The derivations first give the values that they determine. Then each
//! pattern is built, and compared with what stands in its place.

use super::apply::Checked;
use super::assumptions::Assumptions;
use super::{Checker, Given, Proof, Refusal, subject};
use crate::base::LimitError;
use crate::terms::spec::{Hypothesis, MetaId, Premise, Sides};
use crate::terms::{Bindings, Built, Node, Stuck, Syntactic};
use rustc_hash::FxHashMap;

/// The derivations that have not had their turn, and the lengths of their repetitions.
#[derive(Clone)]
struct Queue<'a> {
    given: &'a Given,
    proofs: usize,
    lengths: usize,
}

impl<'a> Queue<'a> {
    fn proof(&mut self) -> Built<&'a Proof> {
        self.proofs += 1;
        Ok(self.given.premises.get(self.proofs - 1).ok_or(Stuck::Lengths)?)
    }

    /// How often a premise repeats, if derivations prove it.
    fn length(&mut self, premise: &Premise) -> Option<usize> {
        premise.hypothesis()?;
        self.lengths += 1;
        Some(self.given.lengths.get(self.lengths - 1).map_or(0, |length| *length as usize))
    }
}

enum Fault {
    Stuck(Box<Stuck>),
    Refused(Box<Refusal>),
}

impl From<Box<Stuck>> for Fault {
    fn from(why: Box<Stuck>) -> Fault {
        Fault::Stuck(why)
    }
}

impl From<LimitError> for Fault {
    fn from(limit: LimitError) -> Fault {
        Fault::Stuck(limit.into())
    }
}

fn refuse(refusal: Refusal) -> Result<(), Fault> {
    Err(Fault::Refused(Box::new(refusal)))
}

fn collect(bindings: &mut Bindings, premise: &Premise, queue: &mut Queue<'_>) -> Built<()> {
    match premise {
        Premise::Holds(part) => {
            let pairs = part.claim.args.iter().zip(queue.proof()?.args());
            pairs.for_each(|(pat, arg)| bindings.collect(pat, arg, part.depth()));
        }
        Premise::Each(repeat, inner) if let length @ Some(_) = queue.length(inner) => {
            bindings.repeat(repeat, length, |round| collect(round, inner, queue))?;
        }
        _ => {}
    }
    Ok(())
}

impl Checker {
    /// Checks all premises, and gives the values that they determine.
    pub(super) fn premises(&mut self, mut bindings: Bindings, given: &Given) -> Checked<Bindings> {
        let (rule, mut queue) = (bindings.rule, Queue { given, proofs: 0, lengths: 0 });
        let mut first = queue.clone();
        let collected =
            rule.premises.iter().try_for_each(|it| collect(&mut bindings, it, &mut first));
        collected.map_err(|why| Refusal::stuck(rule, why))?;
        // A derivation of the wrong shape leaves values unknown, and is the better thing to report.
        let mut is_open = false;
        for premise in rule.premises {
            match self.premise(&mut bindings, premise, &mut queue) {
                Ok(()) => {}
                Err(Fault::Stuck(why))
                    if matches!(*why, Stuck::Unknown) && premise.hypothesis().is_none() =>
                {
                    is_open = true
                }
                Err(Fault::Stuck(why)) => return Err(Refusal::stuck(rule, why)),
                Err(Fault::Refused(refusal)) => return Err(*refusal),
            }
        }
        if is_open || (0..rule.metas.len()).any(|meta| bindings.get(meta as MetaId).is_none()) {
            return Err(Refusal::stuck(rule, Stuck::Unknown.into()));
        }
        for ((meta, id), value) in rule.metas.iter().zip(0..).zip(bindings.values()) {
            if let Some(context) = meta.context
                && !(has_one_hole(&value)
                    && self.decider.leads_to_hole(
                        &bindings,
                        (context, &value),
                        &mut self.budget,
                    )?)
            {
                return Err(Refusal::NoContext(Box::new(bindings.clone()), id));
            }
        }
        Ok(bindings)
    }

    fn premise(
        &mut self,
        bindings: &mut Bindings,
        premise: &'static Premise,
        queue: &mut Queue<'_>,
    ) -> Result<(), Fault> {
        let known =
            |meta: &MetaId| bindings.get(*meta).map(drop).ok_or_else(|| Box::new(Stuck::Unknown));
        let holds = match premise {
            Premise::Holds(part) => {
                let proof = queue.proof()?;
                self.meets(bindings, part, proof, queue.proofs)?;
                return self.discharges(bindings, part, proof);
            }
            Premise::Each(repeat, inner) => {
                let length = queue.length(inner);
                return bindings
                    .repeat(repeat, length, |it| self.premise(it, inner, queue))
                    .map(drop);
            }
            Premise::Absent(..) | Premise::Guess(_) => true,
            Premise::Occurs(_, meta) => known(meta).map(|()| bindings.check(premise))?,
            Premise::Key(test) => {
                known(&test.key).and(known(&test.map)).map(|()| bindings.check(premise))?
            }
            Premise::Where(expr) => {
                expr.reads.iter().try_for_each(known)?;
                self.budget.spend(bindings.cost(expr))?;
                bindings.check(premise)
            }
            Premise::Equal(Sides { context, sides, built, .. }) => {
                let (depth, matched) = (context.len() as u32, &sides[1 - built]);
                let term = bindings.evaluate(&sides[*built], depth, self)?;
                let term = self.equations.canonical(&term, &mut self.budget)?;
                bindings.collect(matched, &term, depth);
                bindings.determines(matched) && {
                    let other = bindings.evaluate(matched, depth, self)?;
                    self.equal(&other, &term)?
                }
            }
            Premise::Not(_) | Premise::Differ(_) => {
                self.decider.denies(bindings, premise, &mut self.budget)?
            }
        };
        if holds { Ok(()) } else { refuse(Refusal::Condition(Box::new(bindings.clone()), premise)) }
    }

    fn meets(
        &mut self,
        bindings: &Bindings,
        part: &'static Hypothesis,
        proof: &Proof,
        number: usize,
    ) -> Result<(), Fault> {
        for (position, (pat, found)) in part.claim.args.iter().zip(proof.args()).enumerate() {
            let expected =
                bindings.determines(pat).then(|| bindings.evaluate(pat, part.depth(), self));
            if !expected.transpose()?.map_or(Ok(false), |expected| self.equal(&expected, found))? {
                let bindings = Box::new(bindings.clone());
                return refuse(Refusal::Mismatch(
                    bindings,
                    part,
                    number,
                    (position, found.clone()),
                ));
            }
        }
        Ok(())
    }

    /// Checks that the rule grants all that a premise assumes about the binders it stands under.
    fn discharges(
        &mut self,
        bindings: &Bindings,
        part: &'static Hypothesis,
        proof: &Proof,
    ) -> Result<(), Fault> {
        if part.context.is_empty() {
            return Ok(());
        }
        let mut granted: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (judgment, args) in bindings.assumed(part.assumptions, part.depth(), self)? {
            granted.entry((judgment, subject(self.spec, judgment, &args))).or_default().push(args);
        }
        let mut open = Assumptions::of(self.spec, proof, &mut self.budget)?;
        'leaves: for (leaf, crossed) in open.discharge(part.depth()) {
            let about = subject(self.spec, leaf.judgment(), leaf.args());
            let key = (leaf.judgment(), about.map(|(index, member)| (index - crossed, member)));
            'grants: for args in granted.get(&key).into_iter().flatten() {
                for (granted, assumed) in args.iter().zip(leaf.args()) {
                    if !self.equal(&granted.shift(crossed), assumed)? {
                        continue 'grants;
                    }
                }
                continue 'leaves;
            }
            return refuse(Refusal::Undischarged(Box::new(bindings.clone()), part, leaf, crossed));
        }
        open.leave_on(proof);
        Ok(())
    }
}

/// Whether the variable of the innermost binder occurs exactly once.
fn has_one_hole(mut term: &Node) -> bool {
    let mut index = 0;
    while term.index() != Some(index) {
        let mut ways = term.children().filter(|(child, depth)| child.mentions(index + depth));
        let (Some((child, depth)), None) = (ways.next(), ways.next()) else { return false };
        (term, index) = (child, index + depth);
    }
    true
}
