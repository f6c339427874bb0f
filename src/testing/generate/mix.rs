//! Mixing the ways to make a case, in favour of those that are showing new things for their cost.
//!
//! Costs are counted, never timed, so that a seed replays.

use super::change::{Change, Changer};
use super::corpus::{Corpus, Entry};
use super::order::Order;
use super::{Mood, Random, Sampler, Sowing};
use crate::testing::case::{Case, Domain, Miss, Subject, total};
use crate::testing::shape::arguments;
use crate::testing::sights::Sights;
use redmon_runtime::untyped::Args;
use rustc_hash::FxHashSet;
use std::{rc::Rc, sync::Arc};

#[derive(Clone, Copy)]
enum Way {
    /// From the rules, up to so many thirds of the size.
    Rules(u64),
    /// Random terms, likewise.
    Filter(u64),
    /// From the rules, around a motif.
    Plant,
    InOrder,
    Change(Change),
    Walk,
}

/// A way, and how it has done.
struct Arm {
    way: Way,
    /// Sums in which the past fades.
    surprise: f64,
    cost: f64,
    tries: f64,
    /// How many new cases it has given, with how many nodes, and for what cost.
    yielded: u64,
    nodes: u64,
    spent: u64,
}

/// What the cases so far have taught.
pub(in crate::testing) struct Lessons {
    arms: Vec<Arm>,
    corpus: Corpus,
}

pub(in crate::testing) struct Mix {
    pub sampler: Rc<Sampler>,
    lessons: Lessons,
    order: Order,
    seen: FxHashSet<u64>,
    /// The size that new cases aim at.
    reach: u64,
    /// The arm that gave the last case, if that was new.
    last: Option<usize>,
    /// How many draws in a row have given only an old case.
    stale: u32,
}

impl Arm {
    /// The cost over which the past fades.
    const MEMORY: f64 = 300_000.0;

    fn new(way: Way) -> Arm {
        // Hope makes sure that each way is tried.
        Arm {
            way,
            surprise: 2.0,
            cost: 2.0 * Mix::CASE as f64,
            tries: 2.0,
            yielded: 0,
            nodes: 0,
            spent: 0,
        }
    }

    fn pay(&mut self, cost: u64, tries: f64) {
        // One very costly case must not starve a way for good.
        let cost = cost.min(Mix::EFFORT);
        // A walk pays off only after some steps that show nothing new.
        let cost = if let Way::Walk = self.way { cost / 3 } else { cost };
        let kept = Arm::MEMORY / (Arm::MEMORY + cost as f64);
        self.spent += cost;
        self.surprise *= kept;
        self.cost = self.cost * kept + cost as f64;
        self.tries = self.tries * kept + tries;
    }
}

impl Lessons {
    /// The least part of the best way's share of the cost that any way gets.
    const FLOOR: f64 = 0.04;

    fn new(domain: Domain) -> Lessons {
        let changes = [
            Change::Replace,
            Change::Lengthen,
            Change::Cut,
            Change::Wrap,
            Change::Bind,
            Change::Follow,
        ]
        .map(Way::Change);
        let plain =
            [Way::Filter(1), Way::Filter(3), Way::InOrder, Way::Walk].into_iter().chain(changes);
        let ways: Vec<_> = match domain {
            Domain::Terms(_) => plain.collect(),
            Domain::Claims(_) | Domain::Forks(_) => {
                plain.chain([Way::Rules(1), Way::Rules(3), Way::Plant]).collect()
            }
            _ => vec![Way::Rules(3)],
        };
        Lessons { arms: ways.into_iter().map(Arm::new).collect(), corpus: Corpus::default() }
    }

    /// Changed cases come in families. So a third of all come from the rules alone, if those give
    /// a node for at most twice the usual cost and leave a third of the work to the other ways.
    fn is_owed(&self, arm: &Arm) -> bool {
        let all = |count: fn(&Arm) -> u64| self.arms.iter().map(count).sum::<u64>() as f64;
        matches!(arm.way, Way::Rules(3))
            && 3.0 * (arm.yielded as f64) < all(|it| it.yielded)
            && 1.5 * (arm.spent as f64) < all(|it| it.spent)
            && arm.spent as f64 * all(|it| it.nodes) < 2.0 * all(|it| it.spent) * arm.nodes as f64
    }

    fn choose(&self, sampler: &Sampler, random: &mut Random) -> usize {
        if let Some(at) = self.arms.iter().position(|arm| self.is_owed(arm)) {
            return at;
        }
        // What has never matched is the likeliest place of a fault.
        let is_wanting = sampler.motifs.iter().any(|motif| self.corpus.uses(motif) == 0);
        let best =
            self.arms.iter().map(|arm| arm.surprise / arm.cost).fold(f64::MIN_POSITIVE, f64::max);
        let odds = |arm: &Arm| {
            let merit = arm.surprise / arm.cost / best;
            let urge = if is_wanting && matches!(arm.way, Way::Plant) { 5.0 } else { 1.0 };
            urge * (merit * merit).max(Self::FLOOR) * arm.tries / arm.cost
        };
        random.weighted(&Vec::from_iter(self.arms.iter().map(odds)))
    }

    fn attempt(
        &self,
        (sampler, order): (&Sampler, &mut Order),
        random: &mut Random,
        (way, reach): (Way, u64),
    ) -> Result<Case, Miss> {
        let thirds = if let Way::Rules(thirds) | Way::Filter(thirds) = way { thirds } else { 1 };
        let size = 1 + random.below(reach.saturating_mul(thirds).div_ceil(3));
        random.mood = Mood::draw(random, size);
        let (corpus, source) = (&self.corpus, &sampler.source);
        let within = |most: u64| move |inputs: &Args| total(inputs) <= most;
        let inputs = match way {
            Way::Rules(_) if sampler.kinds.is_empty() => {
                return sampler.draw_sized(random, size, None);
            }
            Way::Rules(_) => sampler.derived_inputs(random, [size, reach], Sowing::default()),
            Way::Plant => corpus.rare(random, &sampler.motifs).and_then(|motif| {
                let sowing = Sowing { first: Some(motif), count: 1 + random.below(3) };
                sampler.derived_inputs(random, [size, reach], sowing)
            }),
            Way::Filter(_) => sampler.plain_inputs(random, size),
            Way::InOrder => order.next(sampler, random),
            Way::Change(change) => Changer { sampler, corpus, random }
                .inputs(change)
                .filter(within(source.greatest_size())),
            Way::Walk => {
                Changer { sampler, corpus, random }.walk().filter(within(source.greatest_state()))
            }
        };
        let subject = sampler.confirm(random, inputs)?;
        Ok(sampler.case(random, subject, size))
    }

    /// A case that owes nothing to those drawn since these lessons ended. Each way gives as large a
    /// share of the cases as it did then.
    pub fn draw(&self, sampler: &Sampler, random: &mut Random) -> Result<Case, Miss> {
        let odds =
            |arm: &Arm| if let Way::InOrder = arm.way { 0.0 } else { arm.yielded as f64 + 0.01 };
        let way = self.arms[random.weighted(&Vec::from_iter(self.arms.iter().map(odds)))].way;
        let end = sampler.spent() + Mix::EFFORT;
        loop {
            match self.attempt((sampler, &mut Order::default()), random, (way, sampler.source.size))
            {
                Err(Miss::NotFound) if sampler.spent() < end => {}
                outcome => return outcome,
            }
        }
    }
}

impl Mix {
    /// What a case costs beside its work, since a run has only so many.
    const CASE: u64 = 2_000;
    /// The work after which a draw gives up on a new case.
    const EFFORT: u64 = 60_000;

    pub fn new(sampler: Rc<Sampler>) -> Mix {
        let (lessons, reach) = (Lessons::new(sampler.source.domain), sampler.source.size);
        let (order, seen) = Default::default();
        Mix { sampler, lessons, order, seen, reach, last: None, stale: 0 }
    }

    /// A case, which is new unless those are hard to find.
    pub fn draw(&mut self, random: &mut Random) -> Result<Case, Miss> {
        let (start, mut old) = (self.sampler.spent(), None);
        self.last = None;
        loop {
            let (at, before) = (self.lessons.choose(&self.sampler, random), self.sampler.spent());
            let way = (self.lessons.arms[at].way, self.reach);
            let outcome = self.lessons.attempt((&self.sampler, &mut self.order), random, way);
            let arm = &mut self.lessons.arms[at];
            arm.pay(self.sampler.spent() - before, 1.0);
            match outcome {
                Ok(case) if self.seen.insert(case.digest()) => {
                    (self.last, self.stale, arm.yielded) = (Some(at), 0, arm.yielded + 1);
                    arm.nodes += self.sampler.source.nodes(&case).min(self.reach);
                    return Ok(case);
                }
                Ok(case) => old = Some(case),
                Err(Miss::NotFound) => {}
                Err(miss) => {
                    arm.pay(Mix::CASE, 0.0);
                    return Err(miss);
                }
            }
            let patience =
                if old.is_some() { Mix::EFFORT >> self.stale.min(7) } else { Mix::EFFORT };
            if self.sampler.spent() - start > patience {
                self.stale += 1;
                return old.ok_or(Miss::NotFound);
            }
        }
    }

    /// Takes note of what the last case has shown. Its `worth` is 1 if the property applied to it.
    pub fn learn(&mut self, case: &Case, sights: Sights, worth: f64) {
        let (Some(at), source) = (self.last, &self.sampler.source) else { return };
        let Lessons { arms, corpus } = &mut self.lessons;
        arms[at].pay(Mix::CASE + sights.work, 0.0);
        let inputs = match &case.subject {
            _ if self.sampler.kinds.is_empty() || worth == 0.0 => return,
            Subject::Proof(proof) => source.inputs(proof),
            subject => [subject.term().clone()].into_iter().collect(),
        };
        let mut results = sights.results;
        let parts = results.iter().flat_map(|(kind, whole)| arguments(whole, *kind));
        results.extend(Vec::from_iter(parts));
        results.retain(|(_, it)| {
            it.loose() == 0 && !it.summary().has_free && it.size() <= source.greatest_state()
        });
        results.retain(|(_, it)| !inputs.contains(it));
        let entry = Arc::new(Entry { inputs, results });
        if matches!(arms[at].way, Way::Walk) && !entry.larger().is_empty() {
            corpus.walk = Some(entry.clone());
        }
        arms[at].surprise += worth * corpus.add(entry, sights.features);
    }

    /// Has new cases aim higher, as far as the source lets them.
    pub fn grow(&mut self) {
        let source = &self.sampler.source;
        self.reach = source.greatest_size().min(self.reach.saturating_add(source.size.div_ceil(2)));
    }

    /// What some cases teach by their derivations alone.
    pub fn rehearse(sampler: Rc<Sampler>, cases: u64) -> Lessons {
        let (mut mix, random, mut misses) = (Mix::new(sampler), &mut Random::new(0), 0);
        for _ in 0..cases {
            match mix.draw(random) {
                Ok(case) => {
                    let (mut sights, source) = (Sights::default(), &mix.sampler.source);
                    sights.proof(source.theory, case.proof(), &source.limits);
                    mix.learn(&case, sights, 1.0);
                }
                Err(_) if mix.seen.is_empty() && misses > Sampler::PATIENCE => break,
                Err(_) => misses += 1,
            }
        }
        mix.lessons
    }
}
