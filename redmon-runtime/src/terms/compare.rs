//! α-equivalence, and an order that agrees with it.

use super::{Node, Shape};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

impl PartialEq for Node {
    #[inline]
    fn eq(&self, other: &Node) -> bool {
        self.is(other)
            || (self.0.hash == other.0.hash && all_same(SmallVec::from_elem((self, other), 1)))
    }
}

/// Whether each pair is α-equivalent. Shared parts are compared once.
pub(crate) fn all_same(mut todo: SmallVec<[(&Node, &Node); 8]>) -> bool {
    let mut seen = FxHashSet::default();
    while let Some((a, b)) = todo.pop() {
        let same = match (a.shape(), b.shape()) {
            _ if a.is(b) => true,
            _ if a.0.hash != b.0.hash => false,
            (Shape::Op(f, xs), Shape::Op(g, ys)) if f.id == g.id => {
                let shared = a.is_worth_remembering() || b.is_worth_remembering();
                if !shared || seen.insert((a.address(), b.address())) {
                    todo.extend(xs.iter().zip(ys));
                }
                true
            }
            (Shape::Bound(i, s), Shape::Bound(j, t)) => (i, s, a.member()) == (j, t, b.member()),
            (Shape::Free(x, s), Shape::Free(y, t)) => s == t && x == y,
            (Shape::Data(x), Shape::Data(y)) => x == y,
            _ => false,
        };
        if !same {
            return false;
        }
    }
    true
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.hash);
    }
}

impl Node {
    /// A total order that agrees with `==`, and sorts names alphabetically.
    pub fn order(&self, other: &Node) -> Ordering {
        let (mut a, mut b) = (self, other);
        loop {
            return match (a.shape(), b.shape()) {
                (Shape::Op(f, xs), Shape::Op(g, ys)) if f.id == g.id => {
                    // Hashes nearly always tell where two terms differ without a walk.
                    match xs.iter().zip(ys).find(|(x, y)| x != y) {
                        Some((x, y)) => {
                            (a, b) = (x, y);
                            continue;
                        }
                        None => Ordering::Equal,
                    }
                }
                (Shape::Op(f, _), Shape::Op(g, _)) => f.id.cmp(&g.id),
                (Shape::Bound(i, _), Shape::Bound(j, _)) => (j, a.member()).cmp(&(i, b.member())),
                (Shape::Free(x, _), Shape::Free(y, _)) => {
                    (x.name(), x.digest()).cmp(&(y.name(), y.digest()))
                }
                (Shape::Data(x), Shape::Data(y)) => x.order(y),
                (x, y) => x.rank().cmp(&y.rank()),
            };
        }
    }
}

impl Shape<'_> {
    fn rank(self) -> u8 {
        match self {
            Shape::Bound(..) => 0,
            Shape::Free(..) => 1,
            Shape::Data(_) => 2,
            Shape::Op(..) => 3,
        }
    }
}
