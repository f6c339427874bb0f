//! What applying a rule will cost, charged before it is applied.
//!
//! Substitution visits a shared part once for each number of binders above it. A small file could
//! make that take hours, and it looks at no limit.

use crate::base::{Budget, LimitError};
use crate::terms::Node;
use crate::terms::spec::{Claim, Pat, Rule, Spec, are_whole_scope};
use rustc_hash::FxHashSet;

/// Charges for building the terms of a rule from the values of its metavariables.
pub fn charge_substitutions(
    spec: &Spec,
    rule: &Rule,
    values: &[Node],
    budget: &mut Budget,
) -> Result<(), LimitError> {
    let mut meter = Meter { spec, values, budget };
    meter.claim(&rule.conclusion, 0)?;
    rule.hypotheses().try_for_each(|premise| {
        let mut claims = premise.assumptions.iter().chain([&premise.claim]);
        claims.try_for_each(|claim| meter.claim(claim, premise.depth()))
    })
}

struct Meter<'a> {
    spec: &'a Spec,
    values: &'a [Node],
    budget: &'a mut Budget,
}

impl Meter<'_> {
    fn claim(&mut self, claim: &Claim, depth: u32) -> Result<(), LimitError> {
        claim.args.iter().try_for_each(|pat| self.pattern(pat, depth, 0))
    }

    /// The pattern's term is built under `depth` binders, and then weakened in `copies` ways.
    fn pattern(&mut self, pat: &Pat, depth: u32, copies: u64) -> Result<(), LimitError> {
        match pat {
            Pat::Op(op, _, args) => (args.iter().zip(self.spec.op(*op).args))
                .try_for_each(|(pat, arg)| self.pattern(pat, depth + arg.depth(), copies)),
            Pat::Meta(meta, args) if copies > 0 || !are_whole_scope(args, depth) => {
                let places = self.rewrite(&self.values[usize::from(*meta)], args.len(), copies)?;
                let copies = copies.saturating_add(1).saturating_mul(places + 1) - 1;
                args.iter().try_for_each(|arg| self.pattern(arg, depth, copies))
            }
            _ => Ok(()),
        }
    }

    /// Charges for the nodes that a substitution for the `replaced` innermost variables visits.
    /// Returns at how many different depths under binders it meets one of those.
    fn rewrite(&mut self, term: &Node, replaced: usize, copies: u64) -> Result<u64, LimitError> {
        let (mut seen, mut depths) = (FxHashSet::default(), FxHashSet::default());
        let mut todo = vec![(term, 0)];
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
