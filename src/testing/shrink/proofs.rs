//! Simpler derivations to try in the place of one. Each goes through the checker again.

use super::{Candidates, Pass, terms};
use crate::testing::generate::{Sampler, free_metas};
use crate::testing::shape::{self, Slot, strengthen, widest};
use redmon_runtime::untyped::spec::{BinderId, MetaId};
use redmon_runtime::untyped::{Given, Node, Proof, Theory, deep};
use std::{iter, rc::Rc};

/// A part of a derivation, and where it stands.
struct Site {
    proof: Proof,
    scope: Vec<Slot>,
    path: Vec<usize>,
}

/// Some binders of the last rule. A group under `...` is as wide as in any round, so the checker may
/// refuse what is made in it.
fn slots(proof: &Proof, binders: &[BinderId]) -> impl Iterator<Item = Slot> {
    binders.iter().filter_map(|id| {
        let binder = proof.rule()?.binder(*id);
        let group =
            binder.group.map(|names| proof.metas().get(usize::from(names)).map_or(0, widest));
        Some(Slot { sort: binder.sort, group })
    })
}

fn sites(proof: &Proof, scope: &[Slot]) -> impl Iterator<Item = Site> + use<> {
    let mut todo = vec![Site { proof: proof.clone(), scope: scope.to_vec(), path: Vec::new() }];
    iter::from_fn(move || {
        let site = todo.pop()?;
        for (at, (premise, hypothesis)) in site.proof.children().enumerate() {
            let (mut scope, mut path) = (site.scope.clone(), site.path.clone());
            scope.extend(slots(&site.proof, hypothesis.context));
            path.push(at);
            todo.push(Site { proof: premise.clone(), scope, path });
        }
        Some(site)
    })
}

/// The last rule applied anew, to these premises and to what `value` makes of its metavariables.
fn reapply(
    theory: &'static Theory,
    proof: &Proof,
    premises: impl IntoIterator<Item = Proof>,
    value: impl Fn(MetaId, &Node) -> Node,
) -> Option<Proof> {
    let rule = proof.rule()?;
    let metas = free_metas(rule).map(|meta| (meta, value(meta, &proof.metas()[usize::from(meta)])));
    let (metas, premises) = (metas.collect(), premises.into_iter().collect());
    theory
        .apply(
            rule,
            Given { metas, premises, lengths: proof.last().lengths.to_vec(), names: Vec::new() },
        )
        .ok()
}

fn plug(theory: &'static Theory, proof: &Proof, path: &[usize], part: Proof) -> Option<Proof> {
    let Some((at, rest)) = path.split_first() else { return Some(part) };
    let mut premises = proof.premises().to_vec();
    premises[*at] = deep(|| plug(theory, &premises[*at], rest, part))?;
    reapply(theory, proof, premises, |_, value| value.clone())
}

/// The derivation with one part made simpler.
pub(super) fn edits(sampler: &Rc<Sampler>, pass: Pass, proof: &Proof) -> Candidates<Proof> {
    let (sampler, whole) = (sampler.clone(), proof.clone());
    Box::new(sites(proof, &[]).flat_map(move |site| {
        let (theory, whole) = (sampler.source.theory, whole.clone());
        let parts = lifted(&sampler, pass, &site).chain(with_simpler_terms(&sampler, pass, &site));
        parts.filter_map(move |part| plug(theory, &whole, &site.path, part))
    }))
}

/// The derivations inside one that could stand in its place.
fn lifted(sampler: &Rc<Sampler>, pass: Pass, site: &Site) -> Candidates<Proof> {
    let (sampler, judgment, depth) = (sampler.clone(), site.proof.judgment(), site.scope.len());
    let inner = sites(&site.proof, &site.scope).skip(1);
    Box::new(inner.filter(move |at| at.proof.judgment() == judgment).flat_map(
        move |at| match pass {
            Pass::Cut => Vec::from_iter(strengthen(&at.proof, at.scope.len() - depth)),
            // No term can stand for a variable that something is assumed about.
            Pass::Rebuild if !at.proof.may_assume_beyond(0) => {
                terms::closings(&sampler, &at.proof, at.scope.split_at(depth), &[])
            }
            _ => Vec::new(),
        },
    ))
}

fn with_simpler_terms(sampler: &Rc<Sampler>, pass: Pass, site: &Site) -> Candidates<Proof> {
    let Some(rule) = site.proof.rule() else { return Box::new(iter::empty()) };
    let (sampler, proof, scope) = (sampler.clone(), site.proof.clone(), site.scope.clone());
    Box::new(free_metas(rule).flat_map(move |id| {
        let (theory, meta, proof) = (sampler.source.theory, rule.meta(id), proof.clone());
        let scope: Vec<_> = scope.iter().copied().chain(slots(&proof, meta.deps)).collect();
        let values =
            terms::edits(&sampler, pass, (&proof.metas()[usize::from(id)], meta.kind), &scope);
        values.filter_map(move |new| {
            let value = |meta, old: &Node| if meta == id { new.clone() } else { old.clone() };
            reapply(theory, &proof, proof.premises().iter().cloned(), value)
        })
    }))
}

pub(super) fn replace_copies(
    theory: &'static Theory,
    proof: &Proof,
    change: &(Node, Node),
) -> Option<Proof> {
    let replace = |term: &Node| shape::replace_copies(term, change);
    if proof.rule().is_none() {
        return theory.assume(proof.judgment(), proof.args().iter().map(replace).collect()).ok();
    }
    let premises =
        proof.premises().iter().map(|part| deep(|| replace_copies(theory, part, change)));
    reapply(theory, proof, premises.collect::<Option<Vec<_>>>()?, |_, value| replace(value))
}
