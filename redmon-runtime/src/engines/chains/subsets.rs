//! The parts of a multiset that may have a step: smaller ones first, then by their places, then by
//! rule. The unit comes last.

use super::shape::{Shape, Slot, bind};
use super::{Chains, Entered};
use crate::base::{Budget, LimitError};
use crate::equations::{Extent, Laws, Part};
use crate::terms::{Bindings, Node};
use smallvec::{SmallVec, smallvec};

pub(super) struct Subsets {
    shapes: &'static [Shape],
    /// The place of the next single operand.
    single: usize,
    /// Made once the single operands are through.
    walk: Option<Walk>,
    enters_unit: bool,
}

/// A depth-first walk over the parts of one size.
///
/// Invariant: level `i` has chosen `i` places, which ascend, and of equal operands the first ones.
/// Its fits are all the ways to put those in the slots of a rule that counting does not rule out.
struct Walk {
    rules: Vec<Rule>,
    size: usize,
    largest: usize,
    levels: Vec<Level>,
    /// Those of all levels, one after the other.
    fits: Vec<Fit>,
}

/// A rule, and where its slots find operands.
struct Rule {
    shape: &'static Shape,
    slots: SmallVec<[&'static Slot; 4]>,
    /// For each slot in turn and each place: how many operands it admits from there on.
    room: Vec<u32>,
}

struct Level {
    /// Where its fits begin.
    fits: usize,
    /// One past the place that was chosen last, and the next place to try.
    after: usize,
    next: usize,
}

#[derive(PartialEq)]
struct Filling {
    rule: usize,
    counts: SmallVec<[u32; 4]>,
    /// The copies of the last operand that a repeated metavariable still has to take.
    owed: usize,
}

struct Fit {
    filling: Filling,
    bindings: Bindings,
}

impl Subsets {
    pub fn new(shapes: &'static [Shape], enters_unit: bool) -> Subsets {
        Subsets { shapes, single: 0, walk: None, enters_unit }
    }

    pub fn next(
        &mut self,
        whole: &Part,
        chains: &Chains,
        laws: &Laws,
        budget: &mut Budget,
    ) -> Result<Option<Entered>, LimitError> {
        let all = whole.all();
        if let Some(place) = (self.single..all.len()).find(|at| is_first_copy(all, 0, *at)) {
            self.single = place + 1;
            return Ok(Some(Entered { places: smallvec![place], by: None }));
        }
        self.single = all.len();
        let walk = match &mut self.walk {
            Some(walk) => walk,
            empty => empty.insert(Walk::of(self.shapes, whole, chains, laws, budget)?),
        };
        let unit = || Entered { places: SmallVec::new(), by: None };
        Ok(walk
            .next(all, laws, budget)?
            .or_else(|| std::mem::take(&mut self.enters_unit).then(unit)))
    }
}

fn is_first_copy(all: &[Node], from: usize, place: usize) -> bool {
    place == from || all[place] != all[place - 1]
}

impl Rule {
    fn new(
        shape: &'static Shape,
        slots: SmallVec<[&'static Slot; 4]>,
        whole: &Part,
        chains: &Chains,
        laws: &Laws,
    ) -> Rule {
        let (all, demands) = (whole.all(), chains.demands(shape.rule));
        let mut room = vec![0; slots.len() * (all.len() + 1)];
        for (slot, room) in slots.iter().zip(room.chunks_mut(all.len() + 1)) {
            let is_rigid = laws.is_rigid(slot.pat);
            for (place, operand) in all.iter().enumerate().rev() {
                let admits = all.get(place + slot.times - 1) == Some(operand)
                    && match is_rigid {
                        true => laws.may_match(slot.pat, operand),
                        false => laws.admits(whole.algebra, slot.pat, demands, operand),
                    };
                room[place] = room[place + 1] + u32::from(admits);
            }
        }
        Rule { shape, slots, room }
    }

    fn room(&self, slot: usize, place: usize, all: &[Node]) -> usize {
        self.room[slot * (all.len() + 1) + place] as usize
    }

    /// How many more operands the slots can take from a place on, if each can get what it needs.
    fn wants(&self, filling: &Filling, from: usize, chosen: usize, all: &[Node]) -> Option<Extent> {
        let mut wants = Extent { least: filling.owed, most: filling.owed };
        for (at, (slot, count)) in self.slots.iter().zip(&filling.counts).enumerate() {
            let least = slot.extent.least.saturating_sub(*count as usize);
            let most = (slot.extent.most - *count as usize).min(self.room(at, from, all));
            // Of the parts that differ only in a filler, the first has no gap before that.
            if least > most || (slot.is_filler && least > 0 && from > chosen) {
                return None;
            }
            wants = wants.plus(Extent { least: least * slot.times, most: most * slot.times });
        }
        Some(wants)
    }

    fn empty(&self, rule: usize) -> Filling {
        Filling { rule, counts: smallvec![0; self.slots.len()], owed: 0 }
    }
}

impl Walk {
    fn new(rules: Vec<Rule>, least: usize, most: usize, all: &[Node]) -> Walk {
        let wants = rules.iter().filter_map(|rule| rule.wants(&rule.empty(0), 0, 0, all));
        let largest = wants.map(|it| it.most).max().unwrap_or(0).min(most);
        Walk { rules, size: least - 1, largest, levels: Vec::new(), fits: Vec::new() }
    }

    fn of(
        shapes: &'static [Shape],
        whole: &Part,
        chains: &Chains,
        laws: &Laws,
        budget: &mut Budget,
    ) -> Result<Walk, LimitError> {
        let (all, mut rules) = (whole.all(), Vec::new());
        for shape in shapes {
            budget.spend((shape.slots.len() * all.len()) as u64 / 8)?;
            // Slots of any size are only worth filling if those of one operand can be.
            let is_single = |slot: &&Slot| slot.extent == Extent::ONE && !slot.is_filler;
            if shape.extent.least < shape.extent.most && shape.slots.iter().any(|it| is_single(&it))
            {
                let singles = shape.slots.iter().filter(is_single).collect();
                let singles = vec![Rule::new(shape, singles, whole, chains, laws)];
                if Walk::new(singles, 1, all.len(), all).next(all, laws, budget)?.is_none() {
                    continue;
                }
            }
            rules.push(Rule::new(shape, shape.slots.iter().collect(), whole, chains, laws));
        }
        Ok(Walk::new(rules, 2, all.len() - 1, all))
    }

    fn next(
        &mut self,
        all: &[Node],
        laws: &Laws,
        budget: &mut Budget,
    ) -> Result<Option<Entered>, LimitError> {
        loop {
            let Some(chosen) = self.levels.len().checked_sub(1) else {
                if self.size >= self.largest {
                    return Ok(None);
                }
                self.start_next_size(all, laws);
                continue;
            };
            let Level { fits: start, after, next } = self.levels[chosen];
            let end = self.fits.len();
            if chosen == self.size && start < end {
                let Fit { filling, mut bindings } = self.fits.remove(start);
                let shape = self.rules[filling.rule].shape;
                if shape.may_pass(&mut bindings) {
                    let same =
                        self.fits[start..].iter().filter(|it| it.filling.rule == filling.rule);
                    self.fits.drain(start..start + same.count());
                    return Ok(Some(
                        shape.entering(self.levels[1..].iter().map(|it| it.after - 1)),
                    ));
                }
                continue;
            }
            let mut place = if start < end { next } else { all.len() };
            while self.fits.len() == end {
                place = self.skip(start, place, all, laws);
                if place == all.len() {
                    break;
                }
                if is_first_copy(all, after, place) {
                    (start..end).for_each(|fit| self.extend(fit, end, place, all, laws));
                }
                place += 1;
            }
            budget.spend(((place - next) * (end - start) / 8 + self.fits.len() - end) as u64)?;
            self.levels[chosen].next = place;
            if self.fits.len() > end {
                self.levels.push(Level { fits: end, after: place, next: place });
            } else {
                self.fits.truncate(start);
                self.levels.pop();
            }
        }
    }

    /// Passes over the operands that are of no use, where the only fit has one slot left to fill.
    #[inline]
    fn skip(&self, start: usize, from: usize, all: &[Node], laws: &Laws) -> usize {
        let [Fit { filling, bindings }] = &self.fits[start..] else { return from };
        let rule = &self.rules[filling.rule];
        let is_open = |at: &usize| (filling.counts[*at] as usize) < rule.slots[*at].extent.most;
        let mut open = (0..rule.slots.len()).filter(is_open);
        let (Some(at), None, 0) = (open.next(), open.next(), filling.owed) else { return from };
        let (slot, room) = (rule.slots[at], &rule.room[at * (all.len() + 1)..][..=all.len()]);
        let takes = |place: &usize| {
            room[*place] > room[place + 1]
                && (slot.extent != Extent::ONE
                    || laws.may_fit(slot.pat, &all[*place], Some(bindings)))
        };
        (from..all.len()).find(takes).unwrap_or(all.len())
    }

    fn start_next_size(&mut self, all: &[Node], laws: &Laws) {
        self.size += 1;
        self.levels.push(Level { fits: 0, after: 0, next: 0 });
        for (at, rule) in self.rules.iter().enumerate() {
            let filling = rule.empty(at);
            if rule.wants(&filling, 0, 0, all).is_some_and(|wants| wants.holds(self.size)) {
                self.fits
                    .push(Fit { filling, bindings: Bindings::new(laws.spec, rule.shape.rule) });
            }
        }
    }

    /// Adds what a fit becomes with the operand at a place. The next level's fits begin at `start`.
    fn extend(&mut self, fit: usize, start: usize, place: usize, all: &[Node], laws: &Laws) {
        let (chosen, after) = (self.levels.len(), self.levels[self.levels.len() - 1].after);
        let (rule, operand) = (&self.rules[self.fits[fit].filling.rule], &all[place]);
        for (at, slot) in rule.slots.iter().enumerate() {
            let Fit { filling, bindings } = &self.fits[fit];
            let Filling { counts, owed, .. } = filling;
            let is_single = slot.extent == Extent::ONE && *owed == 0;
            let takes = match owed {
                0 => {
                    (counts[at] as usize) < slot.extent.most
                        && rule.room(at, place, all) > rule.room(at, place + 1, all)
                        && (!slot.is_filler || place + 1 == chosen)
                        && (!is_single || laws.may_fit(slot.pat, operand, Some(bindings)))
                        // Equal slots are filled in order.
                        && !(0..at).any(|it| counts[it] == 0 && is_single && rule.slots[it].pat == slot.pat)
                }
                _ => at == 0 && place == after,
            };
            if !takes {
                continue;
            }
            let mut counts = SmallVec::from_slice(counts);
            counts[at] += u32::from(*owed == 0);
            let owed = if *owed == 0 { slot.times - 1 } else { owed - 1 };
            let filling = Filling { rule: filling.rule, counts, owed };
            let wants = rule.wants(&filling, place + 1, chosen, all);
            if !wants.is_some_and(|wants| wants.holds(self.size - chosen)) {
                continue;
            }
            let mut bindings = bindings.clone();
            let metas = 0..bindings.rule.metas.len() as u16;
            let is_known = |bindings: &Bindings| {
                self.fits[start..].iter().any(|other| {
                    other.filling == filling
                        && metas.clone().all(|meta| other.bindings.get(meta) == bindings.get(meta))
                })
            };
            if (!is_single || slot.is_filler || bind(laws, &mut bindings, slot.pat, operand))
                && !is_known(&bindings)
            {
                self.fits.push(Fit { filling, bindings });
            }
        }
    }
}
