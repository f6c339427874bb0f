//! Simpler terms to try in the place of one. All are well-scoped.

use super::{Candidates, Pass, collections, data};
use crate::testing::generate::{Random, Sampler};
use crate::testing::shape::{self, Site, Slot, plug, strengthen};
use redmon_runtime::untyped::spec::Kind;
use redmon_runtime::untyped::structure::BRANCH;
use redmon_runtime::untyped::{Node, Shape, Syntactic};
use std::{collections::HashMap, iter, rc::Rc};

/// The parts of a term, itself first. Data is none.
fn sites(term: (&Node, Kind), scope: &[Slot]) -> impl Iterator<Item = Site> + use<> {
    shape::sites(term, scope).filter(|site| !matches!(site.term.shape(), Shape::Data(_)))
}

/// The term or datum with one part made simpler.
pub(super) fn edits(
    sampler: &Rc<Sampler>,
    pass: Pass,
    (term, kind): (&Node, Kind),
    scope: &[Slot],
) -> Candidates<Node> {
    if let Kind::Data(_) = kind {
        return Box::new(data::earlier(sampler, term, kind).filter(move |_| pass == Pass::Tidy));
    }
    let (sampler, whole) = (sampler.clone(), term.clone());
    let single = sites((term, kind), scope).flat_map(move |site| {
        let whole = whole.clone();
        replacements(&sampler, pass, &site).map(move |part| plug(&whole, &site.path, part))
    });
    let double = (pass == Pass::Rebuild).then(|| collections::shorter_twice(term, kind, scope));
    Box::new(single.chain(double.into_iter().flatten()))
}

fn replacements(sampler: &Rc<Sampler>, pass: Pass, site: &Site) -> Candidates<Node> {
    let (Site { term, kind, scope, .. }, size) = (site.clone(), site.term.size());
    let sort = match (kind, pass) {
        (_, Pass::Tidy) => return Box::new(tidier(sampler, &term, kind).into_iter()),
        (Kind::Sort(sort), _) => sort,
        (_, Pass::Cut) => return Box::new(collections::shorter(&term, kind).into_iter()),
        _ => return Box::new(iter::empty()),
    };
    let small = |nodes| match nodes < size {
        true => sampler.syntax.small(Kind::Sort(sort), &scope, nodes),
        false => Vec::new(),
    };
    let depth = scope.len();
    let inner =
        sites((&term, kind), &scope).skip(1).filter(move |inner| inner.term.sort() == Some(sort));
    let narrower = (pass == Pass::Rebuild).then(|| collections::narrower(sampler, &term));
    let parts: Candidates<Node> = match pass {
        Pass::Cut => {
            let lifted = inner.filter_map(move |at| strengthen(&at.term, at.scope.len() - depth));
            Box::new(small(1).into_iter().chain(lifted))
        }
        _ => {
            let least = sampler.syntax.random(&mut Random::new(0), Kind::Sort(sort), &scope, 0);
            let reducts = sampler.source.steps(&term).take(4).map_while(Result::ok);
            let others = [small(2), small(3)].concat().into_iter().chain(least);
            let outside = sites((&term, kind), &scope).skip(1).filter(|at| at.scope.len() == depth);
            let values: Vec<_> =
                outside.map(|at| at.term).filter(|it| it.sort().is_some()).take(8).collect();
            let sampler = sampler.clone();
            let closed = inner.flat_map(move |at| {
                closings(&sampler, &at.term, at.scope.split_at(depth), &values)
            });
            Box::new(reducts.map(|step| step.target().clone()).chain(closed).chain(others))
        }
    };
    Box::new(parts.filter(move |part| part.size() < size).chain(narrower.into_iter().flatten()))
}

/// Ways to leave the `crossed` binders for `scope`, with `values` or small terms for their variables.
pub(super) fn closings<T: Syntactic>(
    sampler: &Sampler,
    item: &T,
    (scope, crossed): (&[Slot], &[Slot]),
    values: &[Node],
) -> Vec<T> {
    if strengthen(item, crossed.len()).is_some() {
        return Vec::new();
    }
    let choices = |Slot { sort, .. }: &Slot| {
        let mut choices = sampler.syntax.small(Kind::Sort(*sort), scope, 1);
        choices.extend(values.iter().filter(|value| value.sort() == Some(*sort)).cloned());
        if choices.is_empty() {
            let (random, kind) = (&mut Random::new(0), Kind::Sort(*sort));
            choices.extend(sampler.syntax.random(random, kind, scope, 0));
        }
        choices
    };
    let choices: Vec<_> = crossed.iter().map(choices).collect();
    let closing = |round: usize| {
        let value = |(slot, choices): (&Slot, &Vec<Node>)| {
            let pick = |at: usize| Some(choices[(round + at).checked_rem(choices.len())?].clone());
            match slot.group {
                Some(width) => (0..width).map(pick).collect::<Option<Vec<_>>>().map(Node::list),
                None => pick(0),
            }
        };
        let values = crossed.iter().zip(&choices).map(value).collect::<Option<Vec<_>>>()?;
        Some(item.instantiate(&values, 0))
    };
    (0..choices.iter().map(Vec::len).max().unwrap_or(0)).filter_map(closing).collect()
}

/// Terms of the same size with an earlier free variable or simpler data at the root.
fn tidier(sampler: &Sampler, term: &Node, kind: Kind) -> Vec<Node> {
    match term.shape() {
        Shape::Free(_, sort) => {
            sampler.syntax.variables(sort, &[]).into_iter().take_while(|x| x != term).collect()
        }
        // Another key would change the shape of its map.
        Shape::Op(op, args) => {
            (args.iter().enumerate().filter(|(at, _)| (op.id, *at) != (BRANCH, 1)))
                .flat_map(|(at, arg)| {
                    data::earlier(sampler, arg, kind.inside(op, at))
                        .map(move |datum| term.with_arg(at, datum))
                })
                .collect()
        }
        _ => Vec::new(),
    }
}

/// Subterms that occur more than once, each with what to put for all its copies. Copies often have
/// to agree, as a function's annotation does with that of its argument.
pub(super) fn repeats<'a>(
    sampler: &Rc<Sampler>,
    terms: impl IntoIterator<Item = (&'a Node, Kind)>,
) -> Candidates<(Node, Node)> {
    let (mut copies, mut repeated) = (HashMap::new(), Vec::new());
    for site in
        terms.into_iter().flat_map(|term| sites(term, &[])).filter(|it| it.kind.sort().is_some())
    {
        let count = copies.entry(site.term.clone()).and_modify(|count| *count += 1).or_insert(1u64);
        if *count == 2 && site.term.loose() == 0 {
            repeated.push(Site { scope: Vec::new(), ..site });
        }
    }
    let sampler = sampler.clone();
    Box::new(repeated.into_iter().flat_map(move |site| {
        let parts = [Pass::Cut, Pass::Tidy].map(|pass| replacements(&sampler, pass, &site));
        parts.into_iter().flatten().map(move |part| (site.term.clone(), part))
    }))
}
