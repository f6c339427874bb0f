//! Sequences and maps as nodes of a few operations that no signature declares. So every walk over
//! terms goes through them as it is.
//!
//! A sequence is a chain of cells, each of which knows its length. A map is a search tree that is also
//! a heap by the hashes of its keys. Its shape then depends on the keys alone, so equal maps are equal
//! nodes.

use super::spec::{Arg, Keys, Kind, Op, OpId};
use super::{Args, Datum, Hints, Node, Shape, mix};
use crate::base::deep;
use std::{cmp::Ordering, sync::LazyLock};

/// The empty sequence, and the empty map. These four have the highest numbers.
pub const EMPTY: OpId = 0xFFFC;
/// An element, and the rest of a sequence.
pub const CELL: OpId = EMPTY + 1;
/// A key and its value, as an element of a sequence.
pub const PAIR: OpId = EMPTY + 2;
/// The entries below a key, the key, its value, and the entries above.
pub const BRANCH: OpId = EMPTY + 3;

const PART: Arg = Arg { binders: &[], groups: &[], kind: Kind::Part };

static OPS: [Op; 4] = [
    Op { id: EMPTY, name: "[]", sort: 0, args: &[] },
    Op { id: CELL, name: "cell", sort: 0, args: &[PART; 2] },
    Op { id: PAIR, name: "pair", sort: 0, args: &[PART; 2] },
    Op { id: BRANCH, name: "branch", sort: 0, args: &[PART; 4] },
];

#[inline]
pub fn is_structure(op: OpId) -> bool {
    op >= EMPTY
}

/// An operation's place in a table that starts with one for all leaves, and then has these four.
#[inline]
pub const fn head(op: OpId) -> u16 {
    op.wrapping_add(5)
}

pub fn op(id: OpId) -> &'static Op {
    &OPS[usize::from(id - EMPTY)]
}

fn make(id: OpId, args: impl IntoIterator<Item = Node>) -> Node {
    Node::op(op(id), args.into_iter().collect(), Hints::default())
}

impl Node {
    pub fn empty() -> Node {
        static NODE: LazyLock<Node> = LazyLock::new(|| make(EMPTY, Args::new()));
        NODE.clone()
    }

    pub fn is_op(&self, id: OpId) -> bool {
        self.operation().is_some_and(|op| op.id == id)
    }

    pub fn cell(first: Node, rest: Node) -> Node {
        Node::op(op(CELL), [first, rest].into(), Hints::default())
    }

    pub fn pair(key: Node, value: Node) -> Node {
        make(PAIR, [key, value])
    }

    pub fn list(items: impl IntoIterator<Item = Node, IntoIter: DoubleEndedIterator>) -> Node {
        items.into_iter().rfold(Node::empty(), |rest, item| Node::cell(item, rest))
    }

    /// The first element of a sequence, and the rest.
    pub fn split(&self) -> Option<&[Node; 2]> {
        self.args().try_into().ok().filter(|_| self.is_op(CELL))
    }

    /// The elements of a sequence.
    pub fn items(&self) -> impl Iterator<Item = &Node> {
        std::iter::successors(self.split(), |[_, rest]| rest.split()).map(|[first, _]| first)
    }

    /// This sequence backwards, before another.
    pub fn reversed_onto(&self, rest: Node) -> Node {
        self.items().fold(rest, |rest, item| Node::cell(item.clone(), rest))
    }

    /// The map with these entries, whose keys ascend.
    pub fn map(entries: &[(Node, Node)]) -> Node {
        let places = entries.iter().enumerate().rev();
        let Some((at, (key, value))) = places.max_by_key(|(_, (key, _))| priority(key)) else {
            return Node::empty();
        };
        let [below, above] = [&entries[..at], &entries[at + 1..]].map(|it| deep(|| Node::map(it)));
        make(BRANCH, [below, key.clone(), value.clone(), above])
    }

    /// The parts of a map that is not empty.
    pub fn branch(&self) -> Option<&[Node; 4]> {
        self.args().try_into().ok().filter(|_| self.is_op(BRANCH))
    }

    /// The keys and values of a map, in order.
    pub fn entries(&self) -> impl Iterator<Item = (&Node, &Node)> {
        let (mut waiting, mut next) = (Vec::new(), self);
        std::iter::from_fn(move || {
            while let Some(branch) = next.branch() {
                waiting.push(branch);
                next = &branch[0];
            }
            let [_, key, value, above] = waiting.pop()?;
            next = above;
            Some((key, value))
        })
    }

    /// The entries of a map, as a sequence of pairs.
    pub fn pairs(&self) -> Node {
        let pairs = self.entries().map(|(key, value)| Node::pair(key.clone(), value.clone()));
        Node::list(pairs.collect::<Vec<_>>())
    }

    pub fn last_key(&self) -> Option<&Node> {
        let branches = std::iter::successors(self.branch(), |branch| branch[3].branch());
        branches.last().map(|branch| &branch[1])
    }
}

/// Of two keys with the same priority, the lesser is nearer the root.
pub fn priority_of(key: &Datum) -> u64 {
    mix(mix(0, mix(3, key.digest()) >> 32), 0)
}

/// The same, from the hash that a node has kept.
fn priority(key: &Node) -> u64 {
    mix(mix(0, key.0.hash.into()), 0)
}

/// All entries of two maps, where those of the first are below those of the second.
fn merge(low: &Node, high: &Node) -> Node {
    deep(|| match (low.branch(), high.branch()) {
        (None, _) => high.clone(),
        (_, None) => low.clone(),
        (Some(a), Some(b)) if priority(&a[1]) >= priority(&b[1]) => {
            low.with_arg(3, merge(&a[3], high))
        }
        (_, Some(b)) => high.with_arg(0, merge(low, &b[0])),
    })
}

impl Keys {
    pub fn compare(&self, a: &Node, b: &Node) -> Ordering {
        match (a.shape(), b.shape()) {
            (Shape::Data(a), Shape::Data(b)) => (self.order)(a, b),
            // The macro searches with terms in the place of keys that it does not know.
            _ => a.order(b),
        }
    }

    pub fn get<'a>(&self, mut map: &'a Node, key: &Node) -> Option<&'a Node> {
        loop {
            let [below, own, value, above] = map.branch()?;
            map = match self.compare(key, own) {
                Ordering::Less => below,
                Ordering::Equal => return Some(value),
                Ordering::Greater => above,
            };
        }
    }

    /// The least key of a map that is above another, or above none.
    pub fn after<'a>(&self, mut map: &'a Node, key: Option<&Node>) -> Option<&'a Node> {
        let mut least = None;
        while let Some([below, own, _, above]) = map.branch() {
            match key.is_none_or(|key| self.compare(key, own).is_lt()) {
                true => (least, map) = (Some(own), below),
                false => map = above,
            }
        }
        least
    }

    pub fn insert(&self, map: &Node, key: &Node, value: Node) -> Node {
        let Some([_, own, ..]) = map.branch() else { return Node::map(&[(key.clone(), value)]) };
        let (side, other) = match self.compare(key, own) {
            Ordering::Less => (0, 3),
            Ordering::Equal => return map.with_arg(2, value),
            Ordering::Greater => (3, 0),
        };
        let child = deep(|| self.insert(&map.args()[side], key, value));
        match (priority(&child.args()[1]), other) > (priority(own), side) {
            true => child.with_arg(other, map.with_arg(side, child.args()[other].clone())),
            false => map.with_arg(side, child),
        }
    }

    pub fn remove(&self, map: &Node, key: &Node) -> Node {
        let Some([below, own, _, above]) = map.branch() else { return map.clone() };
        deep(|| match self.compare(key, own) {
            Ordering::Less => map.with_arg(0, self.remove(below, key)),
            Ordering::Equal => merge(below, above),
            Ordering::Greater => map.with_arg(3, self.remove(above, key)),
        })
    }

    /// All entries of two maps, unless some key of the first is not below all of the second.
    pub fn join(&self, low: &Node, high: &Node) -> Option<Node> {
        let edges = low.last_key().zip(self.after(high, None));
        edges.is_none_or(|(a, b)| self.compare(a, b).is_lt()).then(|| merge(low, high))
    }
}
