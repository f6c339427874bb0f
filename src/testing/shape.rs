//! What stands where in a term: the kinds of its parts, and the binders around them.

use crate::Names;
use redmon_runtime::untyped::spec::{Kind, Op, SortId};
use redmon_runtime::untyped::structure::BRANCH;
use redmon_runtime::untyped::{Datum, Node, Shape, Syntactic, deep};

/// A binder in scope. A scope lists them outermost first.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Slot {
    pub sort: SortId,
    /// How many variables it binds, if it is a group.
    pub group: Option<usize>,
}

/// The scope of an argument, given at least the arguments before it.
pub(super) fn scope_of(op: &Op, at: usize, args: &[Node], outside: &[Slot]) -> Vec<Slot> {
    let slot = |(sort, names): (&SortId, Option<usize>)| Slot {
        sort: *sort,
        group: names.map(|names| widest(&args[names])),
    };
    outside.iter().copied().chain(op.args[at].binders.iter().zip(op.groups(at)).map(slot)).collect()
}

/// The names of a group of this width.
pub(super) fn names(width: usize) -> Node {
    Node::data(Datum::new(Names::from(width)))
}

/// The width of a group, or the greatest in a sequence of them.
pub(super) fn widest(names: &Node) -> usize {
    names.names().map_or_else(|| names.items().map(widest).max().unwrap_or(0), Names::len)
}

/// A part of a term, and where it stands.
#[derive(Clone)]
pub(super) struct Site {
    pub term: Node,
    pub kind: Kind,
    pub scope: Vec<Slot>,
    pub path: Vec<usize>,
    /// Whether any other value of its kind could stand there. The keys and the branches of a map
    /// make its shape, and the names of a group its scope.
    pub is_loose: bool,
}

/// The parts of a term, itself first.
pub(super) fn sites(
    (term, kind): (&Node, Kind),
    scope: &[Slot],
) -> impl Iterator<Item = Site> + use<> {
    let mut todo = vec![Site::root(term, kind, scope)];
    std::iter::from_fn(move || {
        let site = todo.pop()?;
        todo.extend((0..site.term.args().len()).rev().filter_map(|at| site.inside(at)));
        Some(site)
    })
}

/// The arguments of a term that are terms or collections, and could stand anywhere else.
pub(super) fn arguments(term: &Node, kind: Kind) -> Vec<(Kind, Node)> {
    let whole = Site::root(term, kind, &[]);
    let inner = (0..term.args().len()).filter_map(|at| whole.inside(at));
    let is_free =
        |it: &Site| it.is_loose && it.scope.is_empty() && !matches!(it.kind, Kind::Data(_));
    inner.filter(is_free).map(|it| (it.kind, it.term)).collect()
}

impl Site {
    fn root(term: &Node, kind: Kind, scope: &[Slot]) -> Site {
        Site { term: term.clone(), kind, scope: scope.to_vec(), path: Vec::new(), is_loose: true }
    }

    /// Whether neither holds the other.
    pub fn is_beside(&self, other: &Site) -> bool {
        self.path.iter().zip(&other.path).any(|(a, b)| a != b)
    }

    /// Whether they are arguments of one term, and each could stand for the other.
    pub fn is_twin_of(&self, other: &Site) -> bool {
        let parent = |site: &Site| site.path.split_last().map(|(_, path)| path.to_vec());
        are_alike(self.kind, other.kind)
            && self.scope == other.scope
            && parent(self) == parent(other)
    }

    /// That of an argument.
    pub fn inside(&self, at: usize) -> Option<Site> {
        let Shape::Op(op, args) = self.term.shape() else { return None };
        let kind = self.kind.inside(op, at);
        Some(Site {
            term: args[at].clone(),
            kind,
            scope: scope_of(op, at, args, &self.scope),
            path: [&self.path[..], &[at]].concat(),
            is_loose: (op.id != BRANCH || at == 2) && !matches!(kind.leaf(), Kind::Names),
        })
    }
}

/// The term with another part at a path.
pub(super) fn plug(term: &Node, path: &[usize], part: Node) -> Node {
    match path.split_first() {
        None => part,
        Some((at, rest)) => term.with_arg(*at, deep(|| plug(&term.args()[*at], rest, part))),
    }
}

pub(super) fn are_alike(one: Kind, other: Kind) -> bool {
    match (one, other) {
        (Kind::Sort(a), Kind::Sort(b)) => a == b,
        (Kind::Data(a), Kind::Data(b)) => a.name == b.name,
        (Kind::List(a), Kind::List(b)) => are_alike(*a, *b),
        (Kind::Map(k, a), Kind::Map(l, b)) => k.data.name == l.data.name && are_alike(*a, *b),
        _ => false,
    }
}

/// The same outside its innermost binders, unless it mentions one.
pub(super) fn strengthen<T: Syntactic>(item: &T, binders: usize) -> Option<T> {
    item.rename(|index| index.checked_sub(binders as u32))
}

/// The term with the second of two parts for each copy of the first.
pub(super) fn replace_copies(term: &Node, change: &(Node, Node)) -> Node {
    match *term == change.0 {
        true => change.1.clone(),
        false => {
            deep(|| term.with_args(term.args().iter().map(|a| replace_copies(a, change)).collect()))
        }
    }
}
