//! What stands where in a term: the kinds of its parts, and the binders around them.

use crate::Names;
use redmon_runtime::untyped::spec::{Kind, Op, SortId};
use redmon_runtime::untyped::structure::{BRANCH, CELL, PAIR};
use redmon_runtime::untyped::{Datum, Node};
use std::sync::{Mutex, PoisonError};

/// A binder in scope. A scope lists them outermost first.
#[derive(Clone, Copy)]
pub(super) struct Slot<Width = usize> {
    pub sort: SortId,
    /// How many variables it binds, if it is a group.
    pub group: Option<Width>,
}

/// The binders of an argument. `width` is given the position of a group's names.
pub(super) fn slots<W>(
    op: &Op,
    at: usize,
    width: impl Fn(usize) -> W,
) -> impl Iterator<Item = Slot<W>> {
    let binders = op.args[at].binders.iter().zip(op.groups(at));
    binders.map(move |(sort, names)| Slot { sort: *sort, group: names.map(&width) })
}

/// The scope of an argument, given at least the arguments before it.
pub(super) fn scope_of(op: &Op, at: usize, args: &[Node], outside: &[Slot]) -> Vec<Slot> {
    outside.iter().copied().chain(slots(op, at, |names| widest(&args[names]))).collect()
}

/// The kind of an argument of something of kind `whole`. The pairs of a map, and a sequence of them,
/// go by the kind of that map.
pub(super) fn kind_at(op: &Op, at: usize, whole: Kind) -> Kind {
    match (op.id, at, whole) {
        (PAIR, 0, Kind::Map(keys, _)) | (BRANCH, 1, Kind::Map(keys, _)) => Kind::Data(keys.data),
        (CELL, 0, Kind::List(_)) | (PAIR, 1, _) | (BRANCH, 2, _) => whole.element(),
        (CELL | BRANCH, ..) => whole,
        _ => op.args[at].kind,
    }
}

/// The names of a group of this width.
pub(super) fn names(width: usize) -> Node {
    Node::data(Datum::new(Names::from(width)))
}

/// The width of a group, or the greatest in a sequence of them.
pub(super) fn widest(names: &Node) -> usize {
    names.names().map_or_else(|| names.items().map(widest).max().unwrap_or(0), Names::len)
}

/// The kind of a sequence of terms, which a signature need not have among its tables.
pub(super) fn sequence_of(sort: SortId) -> Kind {
    static KINDS: Mutex<Vec<&'static Kind>> = Mutex::new(Vec::new());
    let mut kinds = KINDS.lock().unwrap_or_else(PoisonError::into_inner);
    for next in kinds.len()..=usize::from(sort) {
        kinds.push(Box::leak(Box::new(Kind::Sort(next as SortId))));
    }
    Kind::List(kinds[usize::from(sort)])
}
