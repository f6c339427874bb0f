//! How many terms there are of each size, in each scope.

use super::CountError;
use num_bigint::BigUint;
use redmon_runtime::untyped::spec::{Arg, Kind, Op, OpId, SortId, Spec};
use redmon_runtime::untyped::{Datum, deep};
use std::{collections::HashMap, ops::RangeInclusive};

/// How many variables of each sort are in scope. Their order does not change a count.
type Tally = Vec<u32>;

/// What is counted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Term(SortId),
    /// The arguments of an operation, from a position on.
    Arguments(OpId, usize),
}

/// Counts by size, remembered for each part and scope.
pub(super) struct Census {
    pub spec: &'static Spec,
    /// For each operation and position, the data that it ranges over.
    samples: Vec<Vec<Vec<Datum>>>,
    /// Whether a term of the first sort can hold one of the second.
    holds: Vec<Vec<bool>>,
    tallies: Vec<Tally>,
    rows: HashMap<(Part, Tally), usize>,
    /// The counts of each row, for the sizes below some bound.
    counts: Vec<(Part, Vec<BigUint>)>,
    work_left: u64,
}

/// A part in a scope.
#[derive(Clone, Copy)]
pub(super) struct Row(usize);

impl Census {
    /// In products of small numbers. This is a few seconds.
    const WORK: u64 = 60_000_000;
    /// What a new count and a new row are charged, which bounds memory.
    const COUNT: u64 = 16;
    const ROW: u64 = 256;

    /// Counts the closed terms of a size, and all that listing them needs.
    pub fn take(
        spec: &'static Spec,
        sort: SortId,
        size: u64,
    ) -> Result<(Census, BigUint), CountError> {
        let samples = |op: &Op| op.args.iter().map(distinct_samples).collect();
        let mut census = Census {
            spec,
            samples: spec.ops.iter().map(samples).collect(),
            holds: (0..spec.sorts.len()).map(|sort| sorts_within(spec, sort)).collect(),
            tallies: Vec::new(),
            rows: HashMap::new(),
            counts: Vec::new(),
            work_left: Census::WORK,
        };
        let row = census.closed(sort);
        let within_reach = size < Census::WORK / Census::COUNT;
        let total = within_reach.then(|| census.fill(row, size as usize).cloned()).flatten();
        let total = total.ok_or(CountError::TooLarge { sort: spec.sort_name(sort), size })?;
        Ok((census, total))
    }

    pub fn samples(&self, op: &Op, position: usize) -> &[Datum] {
        &self.samples[usize::from(op.id)][position]
    }

    /// The row of the closed terms of a sort.
    pub fn closed(&mut self, sort: SortId) -> Row {
        self.row_under(Part::Term(sort), vec![0; self.spec.sorts.len()], &[])
    }

    /// The row of a part, under the scope of `outer` and some more binders.
    pub fn inner_row(&mut self, outer: Row, part: Part, binders: &[SortId]) -> Row {
        self.row_under(part, self.tallies[outer.0].clone(), binders)
    }

    fn row_under(&mut self, part: Part, mut tally: Tally, binders: &[SortId]) -> Row {
        binders.iter().for_each(|sort| tally[usize::from(*sort)] += 1);
        if let Part::Term(sort) = part {
            let held = &self.holds[usize::from(sort)];
            tally.iter_mut().zip(held).for_each(|(count, held)| *count *= u32::from(*held));
        }
        Row(*self.rows.entry((part, tally)).or_insert_with_key(|(_, tally)| {
            self.work_left = self.work_left.saturating_sub(Census::ROW);
            self.tallies.push(tally.clone());
            self.counts.push((part, Vec::new()));
            self.counts.len() - 1
        }))
    }

    /// A count that [`Census::take`] has found.
    pub fn count(&self, row: Row, size: usize) -> &BigUint {
        &self.counts[row.0].1[size]
    }

    /// Finds the counts of a row up to a size. Gives nothing when the work is used up.
    fn fill(&mut self, row: Row, size: usize) -> Option<&BigUint> {
        while let (part, known) = &self.counts[row.0]
            && known.len() <= size
        {
            let (part, next) = (*part, known.len());
            let count = deep(|| match part {
                Part::Term(sort) => self.count_terms(row, sort, next),
                Part::Arguments(op, at) => self.count_arguments(row, self.spec.op(op), at, next),
            })?;
            self.spend(Census::COUNT + words(&count))?;
            self.counts[row.0].1.push(count);
        }
        Some(self.count(row, size))
    }

    fn count_terms(&mut self, row: Row, sort: SortId, size: usize) -> Option<BigUint> {
        let Some(inside) = size.checked_sub(1) else { return Some(BigUint::ZERO) };
        let variables = if size == 1 { self.tallies[row.0][usize::from(sort)] } else { 0 };
        let mut total = BigUint::from(variables);
        for op in self.spec.ops.iter().filter(|op| op.sort == sort) {
            let arguments = self.inner_row(row, Part::Arguments(op.id, 0), &[]);
            total += self.fill(arguments, inside)?;
        }
        Some(total)
    }

    fn count_arguments(&mut self, row: Row, op: &Op, at: usize, size: usize) -> Option<BigUint> {
        let Some(arg) = op.args.get(at) else { return Some(u8::from(size == 0).into()) };
        let rest = self.inner_row(row, Part::Arguments(op.id, at + 1), &[]);
        self.fill(rest, size)?;
        let Kind::Sort(sort) = arg.kind else {
            return Some(self.count(rest, size) * self.samples(op, at).len());
        };
        let first = self.inner_row(row, Part::Term(sort), arg.binders);
        self.fill(first, size)?;
        let mut total = BigUint::ZERO;
        for share in shares(op, at, size) {
            let (here, later) = (self.count(first, share), self.count(rest, size - share));
            let work = 1 + words(here) * words(later) / 16;
            total += here * later;
            self.spend(work)?;
        }
        Some(total)
    }

    fn spend(&mut self, work: u64) -> Option<()> {
        self.work_left = self.work_left.checked_sub(work)?;
        Some(())
    }
}

/// The sizes that the term at a position can have, when it shares `size` with those after it.
pub(super) fn shares(op: &Op, at: usize, size: usize) -> RangeInclusive<usize> {
    match op.args[at + 1..].iter().filter(|arg| arg.kind.sort().is_some()).count() {
        0 => size..=size,
        later => 1..=size.saturating_sub(later),
    }
}

fn words(number: &BigUint) -> u64 {
    number.bits().div_ceil(64)
}

fn distinct_samples(arg: &Arg) -> Vec<Datum> {
    let Kind::Data(data) = arg.kind else { return Vec::new() };
    let mut distinct = Vec::new();
    for sample in (data.samples)() {
        if !distinct.contains(&sample) {
            distinct.push(sample);
        }
    }
    distinct
}

fn sorts_within(spec: &Spec, sort: usize) -> Vec<bool> {
    let (mut within, mut todo) = (vec![false; spec.sorts.len()], vec![sort]);
    while let Some(sort) = todo.pop() {
        if !std::mem::replace(&mut within[sort], true) {
            let ops = spec.ops.iter().filter(|op| usize::from(op.sort) == sort);
            todo.extend(ops.flat_map(|op| op.args).filter_map(|a| a.kind.sort()).map(usize::from));
        }
    }
    within
}
