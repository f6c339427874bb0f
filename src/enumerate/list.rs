//! Building the term at a position in the order. The counts say which branch holds it.

use super::census::{Census, Part, Product, Row};
use crate::Names;
use num_bigint::BigUint;
use redmon_runtime::untyped::spec::{Op, SortId};
use redmon_runtime::untyped::{Args, Datum, Hints, Node, deep};

/// One of the things that a row counts: its size, and its position among those of that size.
type Choice = (Row, usize, BigUint);

/// The closed terms of one sort and size.
pub(crate) struct Nodes {
    census: Census,
    sort: SortId,
    size: usize,
    next: BigUint,
    total: BigUint,
    /// The binders around the part being built, outermost first. A group has its width.
    scope: Vec<(SortId, Option<u32>)>,
}

impl Nodes {
    pub(super) fn new(census: Census, sort: SortId, size: u64, total: BigUint) -> Nodes {
        Nodes { census, sort, size: size as usize, next: BigUint::ZERO, total, scope: Vec::new() }
    }

    fn value(&mut self, (row, size, rank): Choice) -> Node {
        match self.census.part(row) {
            Part::Term(sort) => self.term(row, sort, size, rank),
            Part::Data(samples) => {
                let rank = usize::try_from(rank).expect("a rank is below its count");
                self.census.samples[samples][rank].clone()
            }
            Part::Sequence(_) => self.sequence((row, size, rank)),
            Part::Map { .. } => self.map((row, size, rank)),
            Part::Groups(..) | Part::Arguments(..) => unreachable!("these are several nodes"),
        }
    }

    fn term(&mut self, row: Row, sort: SortId, size: usize, mut rank: BigUint) -> Node {
        if size == 1 {
            for (index, (_, width)) in
                (0..).zip(self.scope.iter().rev()).filter(|it| it.1.0 == sort)
            {
                for member in 0..width.unwrap_or(1) {
                    if is_among(&mut rank, &1u8.into()) {
                        return Node::variable(index, sort, width.and(Some(member)));
                    }
                }
            }
        }
        for op in self.census.spec.ops.iter().filter(|op| op.sort == sort) {
            let row = self.census.inner_row(row, Part::Arguments(op.id, 0), &[]);
            if is_among(&mut rank, self.census.count(row, size - 1)) {
                return deep(|| self.operation(row, op, size - 1, rank));
            }
        }
        unreachable!("a rank is below its count")
    }

    fn operation(&mut self, row: Row, op: &'static Op, mut size: usize, mut rank: BigUint) -> Node {
        let mut args = Args::new();
        for at in 0..op.args.len() {
            let Some(product) = self.census.arguments(row, op, at, size) else { continue };
            let first;
            (first, (_, size, rank)) = self.split(product, rank);
            self.argument(op, at, first, &mut args);
        }
        Node::op(op, args, Hints::default())
    }

    /// Adds the names of an argument's groups, and then the argument.
    fn argument(
        &mut self,
        op: &Op,
        at: usize,
        (mut row, mut size, mut rank): Choice,
        args: &mut Args,
    ) {
        let (arg, outside) = (&op.args[at], self.scope.len());
        self.scope.extend(arg.binders.iter().map(|sort| (*sort, None)));
        for (group, binder) in arg.groups.iter().enumerate() {
            let found = (0..=size).find_map(|width| {
                let body = self.census.widened(row, op, at, group, width);
                is_among(&mut rank, self.census.count(body, size - width)).then_some((body, width))
            });
            let (body, width) = found.expect("a rank is below its count");
            (row, size) = (body, size - width);
            self.scope[outside + usize::from(*binder)].1 = Some(width as u32);
            args.push(Node::data(Datum::new(Names::from(width))));
        }
        args.push(self.value((row, size, rank)));
        self.scope.truncate(outside);
    }

    fn sequence(&mut self, mut left: Choice) -> Node {
        let mut items = Vec::new();
        while left.1 > 1 {
            items.push(self.next_element(&mut left));
        }
        Node::list(items)
    }

    fn map(&mut self, mut left: Choice) -> Node {
        let mut entries = Vec::new();
        while let Part::Map { keys, from, .. } = self.census.part(left.0)
            && let Some(later) = self.census.later_keys(left.0)
        {
            match is_among(&mut left.2, self.census.count(later, left.1)) {
                true => left.0 = later,
                false => entries
                    .push((self.census.samples[keys][from].clone(), self.next_element(&mut left))),
            }
        }
        Node::map(&entries)
    }

    /// Takes the first element from what is left of a sequence or a map.
    fn next_element(&mut self, left: &mut Choice) -> Node {
        let product = self.census.first_element(left.0, left.1).expect("a rank is below its count");
        let first;
        (first, *left) = self.split(product, std::mem::take(&mut left.2));
        self.value(first)
    }

    fn split(&self, product: Product, mut rank: BigUint) -> (Choice, Choice) {
        let Product { first, rest, size, mut shares } = product;
        let ways = |share| self.census.count(first, share) * self.census.count(rest, size - share);
        let share = shares.find(|share| is_among(&mut rank, &ways(*share)));
        let share = share.expect("a rank is below its count");
        let later = self.census.count(rest, size - share);
        ((first, share, &rank / later), (rest, size - share, rank % later))
    }
}

/// Whether the rank falls among the next `count` terms. If not, it is counted from after them.
fn is_among(rank: &mut BigUint, count: &BigUint) -> bool {
    let among = *rank < *count;
    if !among {
        *rank -= count;
    }
    among
}

impl Iterator for Nodes {
    type Item = Node;

    fn next(&mut self) -> Option<Node> {
        if self.next >= self.total {
            return None;
        }
        let rank = self.next.clone();
        self.next += 1u8;
        let row = self.census.closed(self.sort);
        Some(self.value((row, self.size, rank)))
    }

    fn nth(&mut self, skipped: usize) -> Option<Node> {
        self.next += skipped;
        self.next()
    }
}
