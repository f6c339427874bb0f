//! The binders around a draft.

use crate::base::deep;
use crate::terms::spec::{Kind, Op, SortId, Spec};
use crate::terms::{Datum, Names, Node, Replacement, Syntactic};
use std::{collections::BTreeMap, sync::Arc};

#[derive(Clone)]
pub struct Slot {
    pub sort: SortId,
    /// The draft of its names, if it is a group.
    pub group: Option<Node>,
}

/// A list that shares its outer binders with its copies.
#[derive(Clone, Default)]
pub struct Scope {
    innermost: Option<Arc<Link>>,
    depth: u32,
}

struct Link {
    slot: Slot,
    outer: Scope,
    /// The sorts of this binder and of those outside it.
    sorts: u64,
}

/// A set of one sort. The top bit stands for all later sorts too.
fn bit(sort: SortId) -> u64 {
    1 << sort.min(63)
}

impl Scope {
    /// The binders that some terms mention, where each stands under so many of its own.
    pub fn around<'a>(terms: impl IntoIterator<Item = (&'a Node, u32)>) -> Scope {
        let mut mentioned = BTreeMap::new();
        for (term, own) in terms {
            term.replace_bound(|leaf, index| {
                if let Some((index, sort)) = index.checked_sub(own).zip(leaf.sort()) {
                    let (_, last) = mentioned.entry(index).or_insert((sort, None));
                    *last = leaf.member().max(*last);
                }
                Replacement::Keep
            });
        }
        let depth = mentioned.last_key_value().map_or(0, |(index, _)| index + 1);
        let mut scope = Scope::default();
        for (index, (sort, last)) in mentioned.into_iter().rev() {
            let names = |last| Node::data(Datum::new(Names::from(last as usize + 1)));
            scope.depth = depth - 1 - index;
            scope = scope.with(Slot { sort, group: last.map(names) });
        }
        Scope { depth, ..scope }
    }

    pub fn depth(&self) -> u32 {
        self.depth
    }

    pub fn with(&self, slot: Slot) -> Scope {
        let sorts = bit(slot.sort) | self.innermost.as_ref().map_or(0, |link| link.sorts);
        let link = Link { slot, outer: self.clone(), sorts };
        Scope { innermost: Some(Arc::new(link)), depth: self.depth + 1 }
    }

    /// That of an argument, given at least the arguments before it.
    pub fn inside(&self, op: &Op, at: usize, args: &[Node]) -> Scope {
        let binders = op.args[at].binders.iter().zip(op.groups(at));
        binders.fold(self.clone(), |scope, (sort, names)| {
            scope.with(Slot { sort: *sort, group: names.map(|at| args[at].clone()) })
        })
    }

    /// All binders with their indices, outermost first.
    pub fn all(&self) -> Vec<(u32, &Slot)> {
        self.slots(u64::MAX)
    }

    /// Those of some sorts. The walk ends at the last, so a type does not pay for the terms' binders.
    pub(super) fn slots(&self, sorts: u64) -> Vec<(u32, &Slot)> {
        let links =
            std::iter::successors(self.innermost.as_deref(), |it| it.outer.innermost.as_deref());
        let mut found: Vec<_> = (links.take_while(|link| link.sorts & sorts != 0))
            .filter(|link| bit(link.slot.sort) & sorts != 0)
            .map(|link| (self.depth - 1 - link.outer.depth, &link.slot))
            .collect();
        found.reverse();
        found
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        let outer = self.outer.innermost.take();
        deep(|| drop(outer));
    }
}

/// For each sort, the sorts of the variables that its terms can hold.
pub struct Holdings(Vec<u64>);

impl Holdings {
    pub fn new(spec: &Spec) -> Holdings {
        let mut all = Holdings((0..spec.sorts.len() as SortId).map(bit).collect());
        let within =
            |all: &Holdings, op: &Op| op.args.iter().fold(0, |sorts, it| sorts | all.of(it.kind));
        while let Some(op) =
            spec.ops.iter().find(|op| within(&all, op) & !all.0[usize::from(op.sort)] != 0)
        {
            all.0[usize::from(op.sort)] |= within(&all, op);
        }
        all
    }

    pub(super) fn of(&self, kind: Kind) -> u64 {
        kind.leaf().sort().map_or(0, |sort| self.0[usize::from(sort)])
    }
}
