//! Some of the operands of a chain, held flat. No term is built until one is asked for.

use super::Algebra;
use crate::terms::Node;
use smallvec::SmallVec;
use std::{ops::Range, sync::Arc};

/// Operands of a canonical chain, which are sorted if its operation is commutative.
#[derive(Clone)]
pub struct Part {
    pub algebra: &'static Algebra,
    all: Arc<Vec<Node>>,
    /// Ascending, and none is empty.
    places: SmallVec<[Range<usize>; 3]>,
}

impl Part {
    pub fn whole(algebra: &'static Algebra, chain: &Node) -> Part {
        let mut all = Vec::with_capacity(chain.size().min(64) as usize);
        all.extend(algebra.operands(chain).cloned());
        let places = (!all.is_empty()).then_some(0..all.len()).into_iter().collect();
        Part { algebra, all: Arc::new(all), places }
    }

    pub fn none(algebra: &'static Algebra) -> Part {
        Part { algebra, all: Arc::default(), places: SmallVec::new() }
    }

    /// The operands of the whole chain, which places refer to.
    pub fn all(&self) -> &[Node] {
        &self.all
    }

    pub fn count(&self) -> usize {
        self.places.iter().map(Range::len).sum()
    }

    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.places.iter().flat_map(Range::clone)
    }

    pub fn operands(&self) -> impl Iterator<Item = &Node> {
        self.places.iter().flat_map(|range| &self.all[range.clone()])
    }

    /// The places of a part that has no gap.
    pub fn range(&self) -> Range<usize> {
        self.places.first().cloned().unwrap_or_default()
    }

    /// The part of the same chain at these places, which ascend.
    pub fn at(&self, ranges: impl IntoIterator<Item = Range<usize>>) -> Part {
        let mut places = SmallVec::<[Range<usize>; 3]>::new();
        for range in ranges.into_iter().filter(|range| !range.is_empty()) {
            match places.last_mut() {
                Some(last) if last.end == range.start => last.end = range.end,
                _ => places.push(range),
            }
        }
        Part { algebra: self.algebra, all: self.all.clone(), places }
    }

    pub fn without(&self, place: usize) -> Part {
        let around =
            |Range::<usize> { start, end }| [start..end.min(place), start.max(place + 1)..end];
        self.at(self.places.iter().cloned().flat_map(around))
    }

    /// The places of each distinct operand. Equal ones are only ever taken from the front, so
    /// those that are left have no gap.
    pub(super) fn runs(&self) -> Vec<Range<usize>> {
        let mut runs = Vec::<Range<usize>>::new();
        for place in self.places() {
            match runs.last_mut() {
                Some(run) if self.all[run.start] == self.all[place] => run.end += 1,
                _ => runs.push(place..place + 1),
            }
        }
        runs
    }

    /// The term. That of no operands is the unit, if there is one.
    pub fn chain(&self) -> Option<Node> {
        self.algebra.chain(self.places.iter().flat_map(|range| &self.all[range.clone()]).cloned())
    }
}
