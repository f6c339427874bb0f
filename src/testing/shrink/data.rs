//! Changing a datum in all its places at once, since a name has to agree with its uses.

use super::{Candidates, Pass};
use crate::testing::generate::Sampler;
use crate::testing::shape::{Site, are_alike, sites};
use redmon_runtime::untyped::spec::Kind;
use redmon_runtime::untyped::{Args, Node, Shape, deep};
use std::collections::HashSet;

struct Renaming {
    old: Site,
    new: Node,
    /// Whether the entries with that key go.
    drops: bool,
}

/// Some terms with one datum of theirs replaced throughout by one that comes earlier. Or else a key
/// leaves all its maps, and its other uses stay or take another datum that is there.
pub(super) fn renamings(
    sampler: &Sampler,
    pass: Pass,
    terms: &Args,
    kinds: &[Kind],
) -> Candidates<Args> {
    let places = Vec::from_iter(terms.iter().cloned().zip(kinds.iter().copied()));
    let (mut seen, mut data, mut keys) = (HashSet::new(), Vec::new(), HashSet::new());
    for site in places.iter().flat_map(|(term, kind)| sites((term, *kind), &[])) {
        if let Kind::Data(own) = site.kind {
            keys.extend((!site.is_loose).then(|| site.term.clone()));
            data.extend(seen.insert((own.name, site.term.clone())).then_some(site));
        }
    }
    let mut changes = Vec::new();
    for old in &data {
        let others =
            data.iter().filter(|it| are_alike(it.kind, old.kind)).map(|it| it.term.clone());
        let news = match pass {
            Pass::Tidy => Vec::from_iter(earlier(sampler, &old.term, old.kind)),
            Pass::Rebuild if keys.contains(&old.term) => {
                [old.term.clone()].into_iter().chain(others.take(8)).collect()
            }
            _ => continue,
        };
        changes.extend(news.into_iter().map(|new| Renaming {
            old: old.clone(),
            new,
            drops: pass != Pass::Tidy,
        }));
    }
    Box::new(
        changes
            .into_iter()
            .map(move |it| places.iter().map(|(term, kind)| it.apply(term, *kind)).collect()),
    )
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

impl Renaming {
    fn apply(&self, term: &Node, kind: Kind) -> Node {
        let inner = |part, kind| deep(|| self.apply(part, kind));
        let is_old = |part: &Node, kind| are_alike(kind, self.old.kind) && *part == self.old.term;
        match (kind, term.shape()) {
            (Kind::Map(keys, values), _) => {
                let kept = term
                    .entries()
                    .filter(|(key, _)| !(self.drops && is_old(key, Kind::Data(keys.data))));
                kept.fold(Node::empty(), |map, (key, value)| {
                    keys.insert(&map, &inner(key, Kind::Data(keys.data)), inner(value, *values))
                })
            }
            (_, Shape::Op(op, args)) => term.with_args(
                args.iter().enumerate().map(|(at, arg)| inner(arg, kind.inside(op, at))).collect(),
            ),
            _ if is_old(term, kind) => self.new.clone(),
            _ => term.clone(),
        }
    }
}
