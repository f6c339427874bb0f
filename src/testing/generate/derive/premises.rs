//! Making the premises of a rule true.

use super::{Deriver, Fact, Sketch};
use redmon_runtime::untyped::spec::{Claim, Hypothesis, MetaId, Premise, Repeat, Sides};
use redmon_runtime::untyped::unify::Instance;
use redmon_runtime::untyped::{Args, Node};
use std::sync::Arc;

/// The derivations of some premises, and the lengths of their repetitions.
#[derive(Default)]
pub(in crate::testing::generate) struct Proved {
    pub premises: Vec<Sketch>,
    pub lengths: Vec<u32>,
}

impl Deriver<'_> {
    /// How many derivations of a negated claim are compared with its outputs.
    const REFUTATIONS: usize = 4;

    pub(super) fn premises(&mut self, instance: &Arc<Instance>) -> Option<Proved> {
        let (rule, size, agenda) = (instance.rule(), self.size, self.rules.agenda(instance.rule()));
        let growing = agenda.turns.iter().filter(|turn| turn.grows).count();
        let mut shares = self.random.split_unevenly((size - 1).max(0) as u64, growing);
        if agenda.is_summary {
            shares.fill(2 * (size - 1).max(0) as u64 / (growing as u64 + 1));
        }
        let (earlier, mut done) = (self.conditions.len(), Vec::new());
        for turn in &agenda.turns {
            let share = match turn.grows && !self.is_inquiring {
                true => Some(if size > 1 { shares.pop()?.max(1) as i64 } else { size - 1 }),
                false => None,
            };
            if let Some(share) = share.filter(|_| agenda.is_summary) {
                self.setbacks_left = Self::setbacks(share.max(0) as u64);
            }
            let (start, mut proved) = (self.conditions.len(), Proved::default());
            self.premise(instance, &rule.premises[turn.at], share, &mut proved)?;
            done.push((turn.at, proved, start - earlier..self.conditions.len() - earlier));
        }
        done.sort_by_key(|(at, ..)| *at);
        let (conditions, mut all) = (self.conditions.split_off(earlier), Proved::default());
        for (_, mut proved, own) in done {
            all.premises.append(&mut proved.premises);
            all.lengths.append(&mut proved.lengths);
            self.conditions.extend_from_slice(&conditions[own]);
        }
        Some(all)
    }

    /// A premise that grows has a `share` of the size.
    fn premise(
        &mut self,
        instance: &Arc<Instance>,
        premise: &'static Premise,
        share: Option<i64>,
        proved: &mut Proved,
    ) -> Option<()> {
        match premise {
            Premise::Holds(hypothesis) => {
                proved.premises.push(self.holds(instance, hypothesis, share)?)
            }
            Premise::Each(repeat, inner) => {
                let rounds = self.any_rounds(instance, repeat)?;
                proved.lengths.extend(inner.hypothesis().map(|_| rounds.len() as u32));
                let parts = self.random.split(share.unwrap_or(0).max(0) as u64, rounds.len());
                for (round, part) in rounds.iter().zip(parts) {
                    self.premise(
                        round,
                        inner,
                        share.map(|all| (part.max(1) as i64).min(all)),
                        proved,
                    )?;
                }
            }
            Premise::Where(expr) => {
                let results = expr.binds.iter().map(|meta| instance.value(*meta).clone());
                self.require(instance, expr, results.collect());
            }
            // The scopes of holes keep a variable out, and `apply` checks that one is in.
            Premise::Absent(..) | Premise::Occurs(..) | Premise::Guess(_) => {}
            Premise::Key(test) => self.test_key(instance, test)?,
            Premise::Equal(sides) => {
                let [built, matched] = self.sides(instance, sides)?;
                self.unify(&built, &matched)?;
                self.settle()?;
            }
            Premise::Differ(sides) => {
                let [left, right] = self.sides(instance, sides)?;
                self.settle()?;
                self.keep_apart(left, right)?;
            }
            Premise::Not(hypothesis) => (!self.is_refuted(instance, hypothesis)).then_some(())?,
        }
        Some(())
    }

    /// The rounds of a `...`, as many as its sequences allow.
    fn any_rounds(
        &mut self,
        instance: &Instance,
        repeat: &'static Repeat,
    ) -> Option<Vec<Arc<Instance>>> {
        let lengths =
            self.unifier.repeats(instance, repeat).map_or_else(|_| self.lengths(), |it| vec![it]);
        lengths.into_iter().find_map(|length| {
            self.tentatively(|this| {
                let rounds = this.unifier.rounds(instance, repeat, length).ok()?;
                this.unify_all([]).map(|()| rounds)
            })
        })
    }

    fn sides(&mut self, instance: &Arc<Instance>, sides: &Sides) -> Option<[Node; 2]> {
        self.within(instance.under(sides.context), |this| {
            let mut build = |side: usize| this.build(instance, &sides.sides[side], sides.kind);
            Some([build(sides.built)?, build(1 - sides.built)?])
        })
    }

    fn claim(&mut self, instance: &Arc<Instance>, claim: &Claim) -> Option<Args> {
        let places = claim.args.iter().zip(self.spec.judgment(claim.judgment).positions);
        places.map(|(pat, position)| self.build(instance, pat, position.kind)).collect()
    }

    fn holds(
        &mut self,
        instance: &Arc<Instance>,
        hypothesis: &Hypothesis,
        share: Option<i64>,
    ) -> Option<Sketch> {
        let (facts, Hypothesis { context, assumptions, claim, .. }) =
            (self.facts.len(), hypothesis);
        self.entered += u64::from(share.is_some());
        let sketch = self.within(instance.under(context), |this| {
            assumptions.iter().try_for_each(|it| this.assume(instance, it, it.repeats))?;
            let args = this.claim(instance, claim)?;
            this.settle()?;
            match share {
                Some(share) => this.prove(claim.judgment, &args, share),
                None => this.inquire(instance.rule(), claim.judgment, &args),
            }
        });
        self.facts.truncate(facts);
        sketch
    }

    fn assume(
        &mut self,
        instance: &Arc<Instance>,
        claim: &Claim,
        repeats: &'static [Repeat],
    ) -> Option<()> {
        if let Some((outer, inner)) = repeats.split_first() {
            return self
                .any_rounds(instance, outer)?
                .iter()
                .try_for_each(|it| self.assume(it, claim, inner));
        }
        let args = self.claim(instance, claim)?;
        self.facts.push(Fact { judgment: claim.judgment, args, depth: self.scope.depth() });
        self.settle()
    }

    /// Whether search already derives what a negation denies. While its inputs are open, it cannot
    /// tell, and the checker has the last word.
    fn is_refuted(&mut self, instance: &Instance, hypothesis: &Hypothesis) -> bool {
        let (id, mut is_refuted) = (hypothesis.claim.judgment, false);
        self.tentatively(|this| {
            let (rule, mut instance) = (instance.rule(), instance.clone());
            this.unifier.open(&mut instance, 0..(rule.metas.len() + rule.locals.len()) as MetaId);
            let (scope, judgment) = (instance.under(hypothesis.context), this.spec.judgment(id));
            let args =
                this.within(scope, |this| this.claim(&Arc::new(instance), &hypothesis.claim))?;
            let inputs =
                this.known_terms(judgment.inputs(&args)).filter(|_| this.tasks.is_empty())?;
            let found = this.sampler.searching(id, inputs, |search| {
                Vec::from_iter(search.take(Self::REFUTATIONS).map_while(Result::ok))
            });
            is_refuted = found.iter().any(|proof| {
                let pairs = judgment.outputs(&args).zip(judgment.outputs(proof.args()));
                this.tentatively(|this| this.unify_all(pairs)).is_some()
            });
            None::<()>
        });
        is_refuted
    }
}
