//! Building the term at a position in the order. The counts say which branch holds it.

use super::census::{Census, Part, Row, shares};
use num_bigint::BigUint;
use redmon_runtime::untyped::spec::{Kind, Op, SortId};
use redmon_runtime::untyped::{Args, Hints, Node, deep};

/// The closed terms of one sort and size.
pub(crate) struct Nodes {
    census: Census,
    sort: SortId,
    size: usize,
    next: BigUint,
    total: BigUint,
    /// The binders around the part being built, outermost first.
    scope: Vec<SortId>,
}

impl Nodes {
    pub(super) fn new(census: Census, sort: SortId, size: u64, total: BigUint) -> Nodes {
        Nodes { census, sort, size: size as usize, next: BigUint::ZERO, total, scope: Vec::new() }
    }

    fn term(&mut self, row: Row, sort: SortId, size: usize, mut rank: BigUint) -> Node {
        if size == 1 {
            for (index, _) in (0..).zip(self.scope.iter().rev()).filter(|(_, s)| **s == sort) {
                if is_among(&mut rank, &1u8.into()) {
                    return Node::bound(index, sort);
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
        for (at, arg) in op.args.iter().enumerate() {
            let rest = self.census.inner_row(row, Part::Arguments(op.id, at + 1), &[]);
            let Kind::Sort(sort) = arg.kind else {
                let choice = divide(&mut rank, self.census.count(rest, size));
                let choice = usize::try_from(choice).expect("a rank is below its count");
                args.push(Node::data(self.census.samples(op, at)[choice].clone()));
                continue;
            };
            let first = self.census.inner_row(row, Part::Term(sort), arg.binders);
            let ways = |n| self.census.count(first, n) * self.census.count(rest, size - n);
            let share = shares(op, at, size).find(|share| is_among(&mut rank, &ways(*share)));
            let share = share.expect("a rank is below its count");
            size -= share;
            let choice = divide(&mut rank, self.census.count(rest, size));
            self.scope.extend(arg.binders);
            args.push(self.term(first, sort, share, choice));
            self.scope.truncate(self.scope.len() - arg.binders.len());
        }
        Node::op(op, args, Hints::default())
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

/// Splits a rank into that of one argument, which it returns, and that of the `later` choices.
fn divide(rank: &mut BigUint, later: &BigUint) -> BigUint {
    let first = &*rank / later;
    *rank %= later;
    first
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
        Some(self.term(row, self.sort, self.size, rank))
    }

    fn nth(&mut self, skipped: usize) -> Option<Node> {
        self.next += skipped;
        self.next()
    }
}
