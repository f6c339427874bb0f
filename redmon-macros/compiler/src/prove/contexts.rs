//! Whether a schematic term under one binder is a context of the target, for all its instances.

use super::code::Side;
use super::derivation::Part;
use super::signs::View;
use super::state::{Context, Found, Prover, Values};
use crate::resolve::reach;
use redmon_runtime::untyped::{Node, deep};

impl Prover<'_> {
    pub fn is_context(&mut self, kind: usize, term: &Node) -> Found<bool> {
        // The checker decides the premises of frames by a search, which sees no assumptions.
        let outer =
            (std::mem::take(&mut self.assumed), std::mem::replace(&mut self.is_aside, true));
        let outcome = self.leads_to_hole(kind, term, 0);
        (self.assumed, self.is_aside) = outer;
        Ok(copies(term, 0) == 1 && outcome?)
    }

    fn leads_to_hole(&mut self, kind: usize, term: &Node, hole: u32) -> Found<bool> {
        let (world, contexts) = (self.world, &self.world.translation.target.contexts);
        if term.index() == Some(hole) {
            return Ok(contexts[kind].sort == contexts[kind].hole);
        }
        if let View::Hole(meta, args) = world.signs.view(term) {
            let own = self.contexts.iter().find(|it| it.0 == meta).map(|it| it.1);
            let (Some(own), Some(inner)) = (own, args.items().last()) else { return Ok(false) };
            let is_bare = inner.index() == Some(hole);
            let source = match own {
                Context::Source(source) => source,
                Context::Target(own) => return Ok(is_bare && self.is_within(own, kind)),
            };
            for fit in
                world.lemmas.fits.iter().filter(|it| (it.source, it.target) == (source, kind))
            {
                if fit.tail.map_or(Ok(is_bare), |tail| self.leads_to_hole(tail, inner, hole))? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        for (frame, exact) in
            contexts[kind].frames.iter().zip(world.exact.spec.contexts[kind].frames)
        {
            let pat = &frame.rule.conclusion.args[0];
            for mut values in self.matches(Values::new(&frame.rule, Side::Target), pat, term, 0)? {
                let (inner, hole) = (
                    values.get(frame.hole)?,
                    hole + frame.rule.metas[frame.hole].deps.len() as u32,
                );
                if inner.mentions(hole)
                    && self.meet(&mut values, &[(pat, term)], 0).is_ok()
                    && self
                        .premises(&mut values, Some(&exact.rule), &mut None)
                        .is_ok_and(|all| all.iter().flat_map(Part::all).all(|it| !it.is_path))
                    && deep(|| self.leads_to_hole(frame.inner, &inner, hole))?
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Whether each context of one kind of the target is one of another.
    pub fn is_within(&self, kind: usize, other: usize) -> bool {
        reach(other, |own| self.world.translation.target.contexts[own].parents.clone())
            .contains(&kind)
    }
}

fn copies(term: &Node, index: u32) -> usize {
    let below = term.children().map(|(child, under)| deep(|| copies(child, index + under)));
    usize::from(term.index() == Some(index)) + below.sum::<usize>()
}
