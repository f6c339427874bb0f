//! What applying a rule will cost, charged before it is applied.
//!
//! Substitution visits a shared part once for each number of binders above it. A small file could
//! make that take hours, and it looks at no limit.

use crate::base::{Budget, LimitError};
use crate::terms::Node;
use crate::terms::spec::{Claim, MetaId, Pat, Premise, Rule, Spec, are_whole_scope};
use rustc_hash::FxHashSet;

/// Charges for building the terms of a rule from the values of its metavariables.
pub fn charge_substitutions(
    spec: &Spec,
    rule: &Rule,
    values: &[Node],
    budget: &mut Budget,
) -> Result<(), LimitError> {
    let mut meter = Meter { spec, values, lists: Vec::new(), budget };
    meter.claim(&rule.conclusion, 0)?;
    rule.premises.iter().try_for_each(|premise| meter.premise(premise))
}

struct Meter<'a> {
    spec: &'a Spec,
    values: &'a [Node],
    /// Each sequence that a `...` goes through, with the local for its elements.
    lists: Vec<(MetaId, MetaId)>,
    budget: &'a mut Budget,
}

impl<'a> Meter<'a> {
    /// The value of a metavariable, or the sequence that a local goes through.
    fn value(&self, meta: MetaId) -> Option<&'a Node> {
        let list = || self.value(self.lists.iter().find(|(_, local)| *local == meta)?.0);
        self.values.get(usize::from(meta)).or_else(list)
    }

    fn premise(&mut self, premise: &Premise) -> Result<(), LimitError> {
        let depth = premise.context().len() as u32;
        match premise {
            Premise::Holds(part) | Premise::Not(part) => part
                .assumptions
                .iter()
                .chain([&part.claim])
                .try_for_each(|it| self.claim(it, depth)),
            Premise::Equal(it) | Premise::Differ(it) => {
                it.sides.iter().try_for_each(|it| self.pattern(it, depth, 0))
            }
            Premise::Each(repeat, inner) => {
                self.lists.extend(repeat.over);
                self.premise(inner)
            }
            _ => Ok(()),
        }
    }

    fn claim(&mut self, claim: &Claim, depth: u32) -> Result<(), LimitError> {
        self.lists.extend(claim.repeats.iter().flat_map(|repeat| repeat.over));
        claim.args.iter().try_for_each(|pat| self.pattern(pat, depth, 0))
    }

    /// The pattern's term is built under `depth` binders, and then weakened in `copies` ways.
    fn pattern(&mut self, pat: &Pat, depth: u32, copies: u64) -> Result<(), LimitError> {
        match pat {
            Pat::Op(op, _, args) => (args.iter().zip(self.spec.op(*op).args))
                .try_for_each(|(pat, arg)| self.pattern(pat, depth + arg.depth(), copies)),
            Pat::Meta(meta, args) | Pat::Plug(meta, args)
                if copies > 0 || !are_whole_scope(args, depth) =>
            {
                let places = self.rewrite(self.value(*meta), args.len(), copies)?;
                let copies = copies.saturating_add(1).saturating_mul(places + 1) - 1;
                args.iter().try_for_each(|arg| self.pattern(arg, depth, copies))
            }
            Pat::Meta(..) | Pat::Plug(..) => Ok(()),
            _ => {
                if let Pat::Each(repeat, _) = pat {
                    self.lists.extend(repeat.over);
                }
                pat.children().iter().try_for_each(|part| self.pattern(part, depth, copies))
            }
        }
    }

    /// Charges for the nodes that a substitution for the `replaced` innermost variables visits.
    /// Returns at how many different depths under binders it meets one of those.
    fn rewrite(
        &mut self,
        term: Option<&Node>,
        replaced: usize,
        copies: u64,
    ) -> Result<u64, LimitError> {
        let (mut seen, mut depths) = (FxHashSet::default(), FxHashSet::default());
        let mut todo = Vec::from_iter(term.map(|term| (term, 0)));
        while let Some((node, depth)) = todo.pop() {
            if node.loose() > depth && seen.insert((node.address(), depth)) {
                self.budget.spend(copies.saturating_add(1))?;
                todo.extend(node.children().map(|(child, under)| (child, depth + under)));
                if depth > 0 && node.index().is_some_and(|i| ((i - depth) as usize) < replaced) {
                    depths.insert(depth);
                }
            }
        }
        Ok(depths.len() as u64)
    }
}
