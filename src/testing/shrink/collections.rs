//! Shorter sequences, smaller maps and narrower groups.

use super::Candidates;
use crate::testing::generate::{Random, Sampler};
use crate::testing::shape::{Slot, plug, sites, widest};
use redmon_runtime::untyped::spec::{Kind, Op};
use redmon_runtime::untyped::{Args, Datum, Node, Replacement, Shape, Syntactic, deep};
use std::{collections::BTreeSet, rc::Rc};

/// A sequence or a map with nothing in it, and without the element at its root.
pub(super) fn shorter(whole: &Node, kind: Kind) -> Vec<Node> {
    match (kind, whole.args()) {
        (Kind::List(_), [_, rest]) => vec![Node::empty(), rest.clone()],
        (Kind::Map(keys, _), [_, key, ..]) => vec![Node::empty(), keys.remove(whole, key)],
        _ => Vec::new(),
    }
}

/// The term without two elements of any sequences, as a field goes with one argument of many.
pub(super) fn shorter_twice(
    term: &Node,
    kind: Kind,
    scope: &[Slot],
) -> impl Iterator<Item = Node> + use<> {
    const MOST: usize = 16;
    let scope = scope.to_vec();
    let once = move |term: Node| {
        let lists = sites((&term, kind), &scope)
            .filter(|it| it.is_loose && matches!(it.kind, Kind::List(_)));
        lists
            .filter_map(move |it| Some(plug(&term, &it.path, it.term.split()?[1].clone())))
            .take(MOST)
    };
    once(term.clone()).flat_map(once)
}

/// One position taken from all the sequences and groups of one length in a term. They often have to
/// agree, as the parameters of a function do with its arguments.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    length: usize,
    position: usize,
    /// Confines it to the places that are marked, as counted by [`Cut::apply`].
    only: Option<[usize; 2]>,
}

/// The term with a [`Cut`] in all places, in two, or in one group.
pub(super) fn narrower(sampler: &Rc<Sampler>, term: &Node) -> Candidates<Node> {
    /// The most places that are tried in pairs.
    const PAIRED: usize = 12;
    let (mut places, mut cuts) = (Vec::new(), BTreeSet::new());
    lengths(term, &mut places);
    for length in BTreeSet::from_iter(places.iter().copied()) {
        let count = places.iter().filter(|other| **other == length).count().min(PAIRED);
        let pairs = (0..count).flat_map(|one| (one..count).map(move |other| Some([one, other])));
        for only in pairs.chain([None]) {
            cuts.extend((0..length).map(|position| Cut { length, position, only }));
        }
    }
    let (sampler, term) = (sampler.clone(), term.clone());
    Box::new(cuts.into_iter().filter_map(move |cut| cut.apply(&sampler, &term, &mut 0)))
}

/// The length of an argument that is a whole sequence, or the names of a group.
fn length_at(op: &Op, at: usize, arg: &Node) -> Option<usize> {
    match op.args[at].kind {
        Kind::Names => Some(widest(arg)),
        Kind::List(_) => Some(arg.len()),
        _ => None,
    }
}

fn lengths(term: &Node, found: &mut Vec<usize>) {
    if let Shape::Op(op, args) = term.shape() {
        args.iter().for_each(|arg| deep(|| lengths(arg, found)));
        found.extend((0..args.len()).filter_map(|at| length_at(op, at, &args[at])));
    }
}

impl Cut {
    /// `passed` counts the places of its length, inner ones first.
    fn apply(self, sampler: &Sampler, term: &Node, passed: &mut usize) -> Option<Node> {
        let Shape::Op(op, args) = term.shape() else { return Some(term.clone()) };
        let inner = args.iter().map(|arg| deep(|| self.apply(sampler, arg, passed)));
        let mut args = inner.collect::<Option<Args>>()?;
        for at in 0..args.len() {
            if length_at(op, at, &args[at]) != Some(self.length) {
                continue;
            }
            *passed += 1;
            if self.only.is_some_and(|only| !only.contains(&(*passed - 1))) {
                continue;
            }
            args[at] = match args[at].names().cloned() {
                None => Node::list(self.without(args[at].items().cloned())),
                Some(names) => {
                    let (body, index) = (at + 1..args.len()).find_map(|body| {
                        Some((body, op.groups(body).rev().position(|it| it == Some(at))? as u32))
                    })?;
                    args[body] = self.without_member(sampler, &args[body], index)?;
                    let names = self.without(names.as_slice().iter().cloned());
                    Node::data(Datum::new(crate::Names::from_iter(names)))
                }
            };
        }
        Some(term.with_args(args))
    }

    fn without<T>(self, items: impl Iterator<Item = T>) -> Vec<T> {
        items.enumerate().filter(|(at, _)| *at != self.position).map(|(_, item)| item).collect()
    }

    /// The body of a group, with a smallest term for the variable that goes, if it needs one.
    fn without_member(self, sampler: &Sampler, body: &Node, group: u32) -> Option<Node> {
        let (gone, mut is_closed) = (self.position as u32, true);
        let body = body.replace_bound(|leaf, index| match leaf.member().zip(leaf.sort()) {
            Some((member, sort)) if index == group && member >= gone => {
                let term = match member > gone {
                    true => Some(Node::variable(index, sort, Some(member - 1))),
                    false => sampler.syntax.random(&mut Random::new(0), Kind::Sort(sort), &[], 0),
                };
                is_closed &= term.is_some();
                term.map_or(Replacement::Keep, Replacement::Term)
            }
            _ => Replacement::Keep,
        });
        is_closed.then_some(body)
    }
}
