//! Simpler data in all its places at once, since a name has to agree with its uses.

use super::Candidates;
use crate::testing::generate::Sampler;
use crate::testing::shape::{Site, are_alike, sites};
use redmon_runtime::untyped::spec::Kind;
use redmon_runtime::untyped::{Args, Node, Shape, deep};
use std::collections::HashSet;

/// Some terms with one datum of theirs replaced throughout by one that comes earlier.
pub(super) fn renamings(sampler: &Sampler, terms: &Args, kinds: &[Kind]) -> Candidates<Args> {
    let (mut seen, mut changes) = (HashSet::new(), Vec::new());
    for site in terms.iter().zip(kinds).flat_map(|(term, kind)| sites((term, *kind), &[])) {
        if let Kind::Data(data) = site.kind
            && seen.insert((data.name, site.term.clone()))
        {
            changes.extend(earlier(sampler, &site.term, site.kind).map(|new| (site.clone(), new)));
        }
    }
    let places = Vec::from_iter(terms.iter().cloned().zip(kinds.iter().copied()));
    Box::new(changes.into_iter().map(move |(old, new)| {
        places.iter().map(|(term, kind)| renamed(term, *kind, (&old, &new))).collect()
    }))
}

/// The data that shrinking prefers to a node, if that is data.
pub(super) fn earlier(
    sampler: &Sampler,
    node: &Node,
    kind: Kind,
) -> impl Iterator<Item = Node> + use<> {
    let simple =
        if let Kind::Data(data) = kind { sampler.syntax.supply.simplest(data) } else { Vec::new() };
    let node = node.clone();
    simple.into_iter().take_while(move |other| *other != node)
}

fn renamed(term: &Node, kind: Kind, change @ (old, new): (&Site, &Node)) -> Node {
    let inner = |part, kind| deep(|| renamed(part, kind, change));
    match (kind, term.shape()) {
        (Kind::Map(keys, values), _) => term.entries().fold(Node::empty(), |map, (key, value)| {
            keys.insert(&map, &inner(key, Kind::Data(keys.data)), inner(value, *values))
        }),
        (_, Shape::Op(op, args)) => term.with_args(
            args.iter().enumerate().map(|(at, arg)| inner(arg, kind.inside(op, at))).collect(),
        ),
        _ if are_alike(kind, old.kind) && *term == old.term => new.clone(),
        _ => term.clone(),
    }
}
