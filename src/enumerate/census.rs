//! How many terms there are of each size, in each scope.

use super::CountError;
use num_bigint::BigUint;
use redmon_runtime::untyped::spec::{Kind, Op, OpId, SortId, Spec};
use redmon_runtime::untyped::{DataType, Node, deep};
use std::{collections::HashMap, ops::RangeInclusive};

/// How many variables of each sort are in scope. Their order does not change a count.
type Tally = Vec<u32>;

/// What is counted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Term(SortId),
    /// One of the samples with this number.
    Data(usize),
    /// A sequence of the element with this number.
    Sequence(usize),
    /// A map to the element with this number. Its keys are among some samples, from a position on.
    Map {
        element: usize,
        keys: usize,
        from: usize,
    },
    /// An argument, with the names of its groups from this one on.
    Groups(OpId, usize, usize),
    /// The arguments of an operation, from a position on.
    Arguments(OpId, usize),
}

/// Counts by size, remembered for each part and scope.
pub(super) struct Census {
    pub spec: &'static Spec,
    /// What data ranges over. Keys are in order.
    pub samples: Vec<Vec<Node>>,
    /// What sequences and maps hold.
    pub elements: Vec<Part>,
    /// For each operation and position, what stands there. The names of a group go with its body.
    arguments: Vec<Vec<Option<Part>>>,
    /// Whether a term of the first sort can hold one of the second.
    holds: Vec<Vec<bool>>,
    tallies: Vec<Tally>,
    rows: HashMap<(Part, Tally), usize>,
    /// The counts of each row, for the sizes below some bound.
    counts: Vec<(Part, Vec<BigUint>)>,
    work_left: u64,
}

/// Two parts that share a size, with the sizes that the first can have.
pub(super) struct Product {
    pub first: Row,
    pub rest: Row,
    pub size: usize,
    pub shares: RangeInclusive<usize>,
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
        let mut census = Census {
            spec,
            samples: Vec::new(),
            elements: Vec::new(),
            arguments: Vec::new(),
            holds: (0..spec.sorts.len()).map(|sort| sorts_within(spec, sort)).collect(),
            tallies: Vec::new(),
            rows: HashMap::new(),
            counts: Vec::new(),
            work_left: Census::WORK,
        };
        for op in spec.ops {
            let parts = op.args.iter().map(|arg| census.part_of(arg.kind)).collect();
            census.arguments.push(parts);
        }
        let row = census.closed(sort);
        let within_reach = size < Census::WORK / Census::COUNT;
        let total = within_reach.then(|| census.fill(row, size as usize).cloned()).flatten();
        let total = total.ok_or(CountError::TooLarge { sort: spec.sort_name(sort), size })?;
        Ok((census, total))
    }

    fn part_of(&mut self, kind: Kind) -> Option<Part> {
        Some(match kind {
            Kind::Sort(sort) => Part::Term(sort),
            Kind::Data(data) => Part::Data(push(&mut self.samples, distinct_samples(data))),
            Kind::List(element) => {
                let element = self.part_of(*element)?;
                Part::Sequence(push(&mut self.elements, element))
            }
            Kind::Map(keys, element) => {
                let (element, mut samples) = (self.part_of(*element)?, distinct_samples(keys.data));
                samples.sort_by(|a, b| keys.compare(a, b));
                let element = push(&mut self.elements, element);
                Part::Map { element, keys: push(&mut self.samples, samples), from: 0 }
            }
            Kind::Names | Kind::Part => return None,
        })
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

    pub fn part(&self, row: Row) -> Part {
        self.counts[row.0].0
    }

    /// The row of an argument, once its groups before this one have their names.
    pub fn argument(&mut self, outer: Row, op: &Op, at: usize, group: usize) -> Option<Row> {
        let (arg, part) = (&op.args[at], self.arguments[usize::from(op.id)][at]?);
        if group < arg.groups.len() {
            return Some(self.inner_row(outer, Part::Groups(op.id, at, group), &[]));
        }
        let single = (0..).zip(arg.binders).filter(|(binder, _)| !arg.groups.contains(binder));
        Some(self.inner_row(outer, part, &Vec::from_iter(single.map(|(_, sort)| *sort))))
    }

    /// What is left of a [`Part::Groups`] when its next group has `width` names.
    pub fn widened(&mut self, row: Row, op: &Op, at: usize, group: usize, width: usize) -> Row {
        let sort = op.args[at].binders[usize::from(op.args[at].groups[group])];
        let inside = self.inner_row(row, self.part(row), &vec![sort; width]);
        self.argument(inside, op, at, group + 1).expect("names have no binders")
    }

    /// An argument and those after it, unless it is the names of a group.
    pub fn arguments(&mut self, row: Row, op: &Op, at: usize, size: usize) -> Option<Product> {
        let first = self.argument(row, op, at, 0)?;
        let rest = self.inner_row(row, Part::Arguments(op.id, at + 1), &[]);
        let takes_room = |kind| !matches!(kind, Kind::Data(_) | Kind::Names);
        let shares = match op.args[at + 1..].iter().filter(|arg| takes_room(arg.kind)).count() {
            _ if !takes_room(op.args[at].kind) => 0..=0,
            0 => size..=size,
            later => 1..=size.saturating_sub(later),
        };
        Some(Product { first, rest, size, shares })
    }

    /// The first element of a sequence or a map of this size and the others, if there is room.
    pub fn first_element(&mut self, row: Row, size: usize) -> Option<Product> {
        let (element, rest, size) = match self.part(row) {
            Part::Sequence(element) => (element, row, size.checked_sub(1)?),
            Part::Map { element, .. } => (element, self.later_keys(row)?, size.checked_sub(2)?),
            _ => return None,
        };
        let element = self.elements[element];
        let shares = if let Part::Data(_) = element { 0..=0 } else { 1..=size };
        Some(Product { first: self.inner_row(row, element, &[]), rest, size, shares })
    }

    /// The maps of a row that lack its first key, if it has one.
    pub fn later_keys(&mut self, row: Row) -> Option<Row> {
        let Part::Map { element, keys, from } = self.part(row) else { return None };
        let later = Part::Map { element, keys, from: from + 1 };
        (from < self.samples[keys].len()).then(|| self.inner_row(row, later, &[]))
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
                Part::Data(samples) => {
                    Some(if next == 0 { self.samples[samples].len() } else { 0 }.into())
                }
                Part::Sequence(_) | Part::Map { .. } => self.count_collections(row, next),
                Part::Groups(op, at, group) => (0..=next).try_fold(BigUint::ZERO, |sum, width| {
                    let body = self.widened(row, self.spec.op(op), at, group, width);
                    self.spend(1 + width as u64)?;
                    Some(sum + self.fill(body, next - width)?)
                }),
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
        if at == op.args.len() {
            return Some(u8::from(size == 0).into());
        }
        match self.arguments(row, op, at, size) {
            Some(product) => self.count_product(product),
            None => self.count_arguments(row, op, at + 1, size),
        }
    }

    fn count_collections(&mut self, row: Row, size: usize) -> Option<BigUint> {
        let without = match self.later_keys(row) {
            Some(later) => self.fill(later, size)?.clone(),
            None => u8::from(size == 1).into(),
        };
        match self.first_element(row, size) {
            Some(product) => Some(without + self.count_product(product)?),
            None => Some(without),
        }
    }

    fn count_product(&mut self, Product { first, rest, size, shares }: Product) -> Option<BigUint> {
        self.fill(rest, size)?;
        self.fill(first, *shares.end())?;
        let mut total = BigUint::ZERO;
        for share in shares {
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

/// Adds an item, and gives its number.
fn push<T>(items: &mut Vec<T>, item: T) -> usize {
    items.push(item);
    items.len() - 1
}

fn words(number: &BigUint) -> u64 {
    number.bits().div_ceil(64)
}

fn distinct_samples(data: &DataType) -> Vec<Node> {
    let mut distinct = Vec::new();
    for sample in (data.samples)().into_iter().map(Node::data) {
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
            todo.extend(
                ops.flat_map(|op| op.args).filter_map(|a| a.kind.leaf().sort()).map(usize::from),
            );
        }
    }
    within
}
