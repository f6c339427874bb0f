//! The runs of neighbouring letters of a word that may have a step.
//!
//! One congruence enters each prefix of a word, shortest first, and the other each suffix, longest
//! first. Used within each other, they reach a *window* in many ways. This lists each window and rule
//! once, in the order in which those ways first reach them.

use super::shape::{Shape, Slot};
use super::{Chains, Entered, Plan, source};
use crate::base::{Budget, LimitError};
use crate::equations::{Equations, Extent, Matcher, Part};
use crate::terms::{Bindings, Node};
use std::ops::Range;

/// A window, and the places in the order of the rules to try on it.
type Visit = (Range<usize>, Range<usize>);
type Visits = Box<dyn Iterator<Item = Visit> + Send + Sync>;

pub(super) struct Windows {
    plan: &'static Plan,
    hole: u16,
    word: Node,
    /// The rules that may match somewhere.
    shapes: Vec<&'static Shape>,
    /// Made on first use.
    visits: Option<Visits>,
    current: Visit,
}

/// What decides the order of visits.
#[derive(Clone, Copy)]
struct Layout {
    length: usize,
    /// The most letters that a rule can match.
    widest: usize,
    /// The places of the congruences that enter prefixes and suffixes, or [`END`].
    left: usize,
    right: usize,
}

/// A place after all rules.
const END: usize = usize::MAX;

impl Layout {
    /// The windows that end here and start at `from` or later, where prefixes are entered first.
    fn column(self, from: usize, end: usize) -> impl Iterator<Item = Visit> {
        let starts = from.max(end.saturating_sub(self.widest))..end - 1;
        let down = starts.clone().map(move |start| (start..end, 0..self.right));
        let up = starts.rev().map(move |start| (start..end, self.right..END));
        down.chain([(end - 1..end, 0..END)]).chain(up)
    }

    /// The windows that start here, and end before the word does.
    fn row(self, start: usize) -> impl Iterator<Item = Visit> {
        let last = if self.left == END { 0 } else { start + self.widest };
        (start + 1..self.length.min(last + 1)).map(move |end| (start..end, 0..END))
    }

    fn visits(self, hole: u16) -> Visits {
        let Layout { length, left, right, .. } = self;
        match hole {
            0 if left < right && right != END => {
                Box::new((1..length).flat_map(move |end| self.column(0, end)))
            }
            0 => Box::new(self.row(0)),
            _ if left < right => Box::new(self.column(1, length)),
            _ => {
                let down = (1..length - 1).map(move |start| (start..length, 0..right));
                let up = (1..length - 1).rev().flat_map(move |start| {
                    let [before, after] = [right..left, left..END].map(|it| [(start..length, it)]);
                    before.into_iter().chain(self.row(start)).chain(after)
                });
                Box::new(down.chain([(length - 1..length, 0..END)]).chain(up))
            }
        }
    }
}

impl Windows {
    pub fn new(plan: &'static Plan, hole: u16, word: &Node) -> Windows {
        let (shapes, visits, current) = Default::default();
        Windows { plan, hole, word: word.clone(), shapes, visits, current }
    }

    pub fn next(
        &mut self,
        whole: &Part,
        chains: &'static Chains,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Option<Entered>, LimitError> {
        if self.visits.is_none() {
            self.start(whole, chains, equations, budget)?;
        }
        for tries in 1.. {
            let (window, places) = &mut self.current;
            for shape in &self.shapes {
                if places.contains(&shape.place)
                    && may_match(shape, whole, window, chains, equations, budget)?
                {
                    places.start = shape.place + 1;
                    return Ok(Some(shape.entering(window.clone())));
                }
            }
            budget.spend(u64::from(tries % 8u64 == 0))?;
            match self.visits.as_mut().and_then(Iterator::next) {
                Some((window, _)) if window.len() == 1 => {
                    self.current = Visit::default();
                    return Ok(Some(Entered { places: window.collect(), by: None }));
                }
                Some(visit) => self.current = visit,
                None => break,
            }
        }
        Ok(None)
    }

    fn start(
        &mut self,
        whole: &Part,
        chains: &'static Chains,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<(), LimitError> {
        let laws = equations.laws;
        for shape in &self.plan.shapes {
            // A rule of no fixed width would be tried on every window.
            if shape.extent.least < shape.extent.most && shape.rule.is_plain {
                let bindings = Bindings::new(laws.spec, shape.rule);
                let matcher = Matcher::within(laws, bindings, source(shape.rule), &self.word);
                let mut matcher = matcher.demanding(chains.demands(shape.rule));
                if matcher.next_passing(equations, budget)?.is_none() {
                    continue;
                }
            }
            self.shapes.push(shape);
        }
        let length = whole.count();
        let widest = self.shapes.iter().map(|it| it.extent.most).fold(1, usize::max).min(length);
        let [left, right] = self.plan.congruences.map(|it| it.map_or(END, |(_, place)| place));
        self.visits = Some(Layout { length, widest, left, right }.visits(self.hole));
        Ok(())
    }
}

fn may_match(
    shape: &Shape,
    whole: &Part,
    window: &Range<usize>,
    chains: &'static Chains,
    equations: &mut Equations,
    budget: &mut Budget,
) -> Result<bool, LimitError> {
    let (laws, letters) = (equations.laws, &whole.all()[window.clone()]);
    let is_single = |(slot, _): &(&Slot, &Node)| slot.extent == Extent::ONE;
    let fits = |(slot, letter): (&Slot, &Node)| laws.may_match(slot.pat, letter);
    let slots = shape.slots.iter();
    let ends_fit = shape.extent.holds(letters.len())
        && slots.clone().zip(letters).take_while(is_single).all(fits)
        && slots.clone().rev().zip(letters.iter().rev()).take_while(is_single).all(fits);
    if !ends_fit || shape.extent.least == shape.extent.most || !shape.rule.is_plain {
        return Ok(ends_fit);
    }
    let (bindings, part) = (Bindings::new(laws.spec, shape.rule), whole.at(Some(window.clone())));
    let matcher = Matcher::of_part(bindings, slots.map(|slot| slot.pat), part);
    Ok(matcher.demanding(chains.demands(shape.rule)).next_passing(equations, budget)?.is_some())
}
