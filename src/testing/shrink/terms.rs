//! Simpler terms to try in the place of one. All are well-scoped.

use super::{Candidates, Pass};
use crate::testing::generate::{Random, Sampler};
use redmon_runtime::untyped::spec::{Kind, SortId};
use redmon_runtime::untyped::{Args, Node, Shape, Syntactic, deep};
use std::{collections::HashMap, iter, rc::Rc};

/// A subterm, and where it stands.
#[derive(Clone)]
struct Site {
    term: Node,
    scope: Vec<SortId>,
    path: Vec<usize>,
}

/// The subterms of a term, itself first. Data is none.
fn sites(term: &Node, scope: &[SortId]) -> impl Iterator<Item = Site> + use<> {
    let mut todo = vec![Site { term: term.clone(), scope: scope.to_vec(), path: Vec::new() }];
    let all = iter::from_fn(move || {
        let site = todo.pop()?;
        let places = site.term.operation().map_or(&[][..], |op| op.args);
        todo.extend(places.iter().enumerate().rev().map(|(at, place)| Site {
            term: site.term.args()[at].clone(),
            scope: [&site.scope, place.binders].concat(),
            path: [&site.path[..], &[at]].concat(),
        }));
        Some(site)
    });
    all.filter(|site| site.term.sort().is_some())
}

fn with_argument(term: &Node, at: usize, argument: Node) -> Node {
    let mut args: Args = term.args().into();
    args[at] = argument;
    term.with_args(args)
}

fn plug(term: &Node, path: &[usize], part: Node) -> Node {
    match path.split_first() {
        None => part,
        Some((at, rest)) => with_argument(term, *at, deep(|| plug(&term.args()[*at], rest, part))),
    }
}

/// The term or datum with one part made simpler.
pub(super) fn edits(
    sampler: &Rc<Sampler>,
    pass: Pass,
    (term, kind): (&Node, Kind),
    scope: &[SortId],
) -> Candidates<Node> {
    if let Kind::Data(_) = kind {
        return Box::new(earlier_data(term, kind).filter(move |_| pass == Pass::Tidy));
    }
    let (sampler, whole) = (sampler.clone(), term.clone());
    Box::new(sites(term, scope).flat_map(move |site| {
        let whole = whole.clone();
        replacements(&sampler, pass, &site).map(move |part| plug(&whole, &site.path, part))
    }))
}

fn replacements(sampler: &Rc<Sampler>, pass: Pass, site: &Site) -> Candidates<Node> {
    let Site { term, scope, .. } = site.clone();
    let (sort, size) = (term.sort().expect("a site is a term"), term.size());
    let small = |nodes| match nodes < size {
        true => sampler.syntax.small(Kind::Sort(sort), &scope, nodes),
        false => Vec::new(),
    };
    let depth = scope.len();
    let inner = sites(&term, &scope).skip(1).filter(move |inner| inner.term.sort() == Some(sort));
    let parts: Candidates<Node> = match pass {
        Pass::Cut => {
            let lifted = inner.filter_map(move |at| strengthen(&at.term, at.scope.len() - depth));
            Box::new(small(1).into_iter().chain(lifted))
        }
        Pass::Rebuild => {
            let least =
                sampler.syntax.random(&mut Random::new(0), Kind::Sort(sort), &mut scope.clone(), 0);
            let reducts = sampler.source.steps(&term).take(4).map_while(Result::ok);
            let others = [small(2), small(3)].concat().into_iter().chain(least);
            let outside = sites(&term, &scope).skip(1).filter(|at| at.scope.len() == depth);
            let values: Vec<_> = outside.map(|at| at.term).take(8).collect();
            let sampler = sampler.clone();
            let closed = inner.flat_map(move |at| {
                closings(&sampler, &at.term, at.scope.split_at(depth), &values)
            });
            Box::new(reducts.map(|step| step.target().clone()).chain(closed).chain(others))
        }
        Pass::Tidy => return Box::new(tidier(sampler, &term).into_iter()),
    };
    Box::new(parts.filter(move |part| part.size() < size))
}

/// The same outside its innermost binders, unless it mentions one.
pub(super) fn strengthen<T: Syntactic>(item: &T, binders: usize) -> Option<T> {
    item.rename(|index| index.checked_sub(binders as u32))
}

/// Ways to leave the `crossed` binders for `scope`, with `values` or small terms for their variables.
pub(super) fn closings<T: Syntactic>(
    sampler: &Sampler,
    item: &T,
    (scope, crossed): (&[SortId], &[SortId]),
    values: &[Node],
) -> Vec<T> {
    if strengthen(item, crossed.len()).is_some() {
        return Vec::new();
    }
    let choices = |sort: &SortId| {
        let mut choices = sampler.syntax.small(Kind::Sort(*sort), scope, 1);
        choices.extend(values.iter().filter(|value| value.sort() == Some(*sort)).cloned());
        if choices.is_empty() {
            let (random, kind) = (&mut Random::new(0), Kind::Sort(*sort));
            choices.extend(sampler.syntax.random(random, kind, &mut scope.to_vec(), 0));
        }
        choices
    };
    let choices: Vec<_> = crossed.iter().map(choices).collect();
    let closing = |round: usize| {
        let pick = |choices: &Vec<Node>| Some(choices[round.checked_rem(choices.len())?].clone());
        Some(item.instantiate(&choices.iter().map(pick).collect::<Option<Vec<_>>>()?, 0))
    };
    (0..choices.iter().map(Vec::len).max().unwrap_or(0)).filter_map(closing).collect()
}

/// Terms of the same size with an earlier free variable or simpler data at the root.
fn tidier(sampler: &Sampler, term: &Node) -> Vec<Node> {
    match term.shape() {
        Shape::Free(_, sort) => {
            sampler.syntax.variables(sort, &[]).into_iter().take_while(|x| x != term).collect()
        }
        Shape::Op(op, args) => (op.args.iter().zip(args).enumerate())
            .flat_map(|(at, (place, arg))| {
                earlier_data(arg, place.kind).map(move |datum| with_argument(term, at, datum))
            })
            .collect(),
        _ => Vec::new(),
    }
}

fn earlier_data(node: &Node, kind: Kind) -> impl Iterator<Item = Node> + use<> {
    let samples = if let Kind::Data(data) = kind { (data.samples)() } else { Vec::new() };
    let node = node.clone();
    samples.into_iter().map(Node::data).take_while(move |sample| *sample != node)
}

/// Subterms that occur more than once, each with what to put for all its copies. Copies often have
/// to agree, as a function's annotation does with that of its argument.
pub(super) fn repeats<'a>(
    sampler: &Rc<Sampler>,
    terms: impl IntoIterator<Item = &'a Node>,
) -> Candidates<(Node, Node)> {
    let (mut copies, mut repeated) = (HashMap::new(), Vec::new());
    for site in terms.into_iter().flat_map(|term| sites(term, &[])) {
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

pub(super) fn replace_copies(term: &Node, change: &(Node, Node)) -> Node {
    match *term == change.0 {
        true => change.1.clone(),
        false => {
            deep(|| term.with_args(term.args().iter().map(|a| replace_copies(a, change)).collect()))
        }
    }
}
