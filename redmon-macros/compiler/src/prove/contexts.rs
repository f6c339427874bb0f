//! Whether a schematic term under one binder is a context of the target, or takes steps in the place of
//! its variable, for all its instances.

use super::code::Side;
use super::congruences::Congruence;
use super::derivation::Part;
use super::derive::Steps;
use super::signs::View;
use super::state::{Context, Found, Prover, Values};
use crate::resolve::reach;
use redmon_runtime::untyped::{Node, deep};

impl Prover<'_> {
    pub fn is_context(&mut self, kind: usize, term: &Node) -> Found<bool> {
        Ok(self.copies(term, 0) == 1 && self.aside(|this| this.leads_to_hole(kind, term, 0))?)
    }

    /// Whether congruences take any path at each copy of the variable.
    pub fn takes_steps(&mut self, term: &Node) -> Found<bool> {
        self.aside(|this| this.enters(term, 0))
    }

    /// The runtime decides the premises of frames and guards by a search, which sees no assumptions.
    fn aside<T>(&mut self, decide: impl FnOnce(&mut Self) -> T) -> T {
        let outer =
            (std::mem::take(&mut self.assumed), std::mem::replace(&mut self.is_aside, true));
        let outcome = decide(self);
        (self.assumed, self.is_aside) = outer;
        outcome
    }

    /// Whether congruences reach each place where a hole mentions its binder at this position.
    pub fn opens(&self, meta: usize, position: usize) -> bool {
        let (lemmas, sorts) = (&self.world.lemmas, &self.world.translation.mapping.sorts);
        let Some((rule, own)) = self.rule.and_then(|rule| Some((rule, rule.metas.get(meta)?)))
        else {
            return false;
        };
        // In a frame, the context within has one binder more than its metavariable.
        let is_hole = position + usize::from(own.context.is_some()) == own.deps.len();
        let is_entered = |it: &(usize, Context)| matches!(*it, (id, Context::Source(kind)) if id == meta && lemmas.entered[kind]);
        let inner = own.deps.get(position).and_then(|it| sorts[rule.binders[*it].sort]);
        (is_hole && self.contexts.iter().any(is_entered))
            || own
                .kind
                .leaf_sort()
                .and_then(|it| sorts[it])
                .zip(inner)
                .is_some_and(|(outer, inner)| lemmas.reaches[outer][inner])
    }

    fn enters(&mut self, term: &Node, hole: u32) -> Found<bool> {
        let (world, view) = (self.world, self.world.signs.view(term));
        let parts: Vec<_> = match view {
            View::Hole(_, args) => args.items().map(|it| (it, 0)).collect(),
            _ => term.children().collect(),
        };
        self.spend(term.size().min(50))?;
        for (at, (part, under)) in
            parts.into_iter().enumerate().filter(|(_, it)| it.0.mentions(hole + it.1))
        {
            let is_open = match (view, term.operation()) {
                (View::Plain, Some(op)) if term.sort().is_some() => {
                    let own = world
                        .lemmas
                        .congruences
                        .iter()
                        .filter(|it| [it.op, it.position] == [op.id.into(), at]);
                    own.into_iter()
                        .any(|it| !it.is_guarded || self.passes(it, term, hole).unwrap_or(false))
                }
                (View::Hole(meta, _), _) => self.opens(meta, at),
                (other, _) => {
                    matches!(other, View::Plain | View::Map(..) | View::Each(..) | View::At(..))
                }
            };
            if !(is_open && deep(|| self.enters(part, hole + under))?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the guards of a congruence hold. With another copy, they would be asked of a term that moves.
    fn passes(&mut self, congruence: &Congruence, term: &Node, hole: u32) -> Found<bool> {
        let (rule, exact) = (
            &self.world.translation.target.rules[congruence.rule],
            &self.world.exact.spec.rules[congruence.rule],
        );
        let (pat, hole) = (
            &rule.conclusion.args[0],
            [hole, hole + rule.metas[congruence.from].deps.len() as u32],
        );
        let ways = if self.copies(term, hole[0]) == 1 {
            self.matches(Values::new(rule, Side::Target), pat, term, 0)?
        } else {
            Vec::new()
        };
        Ok(ways.into_iter().any(|mut values| {
            values.of[congruence.from].as_ref().is_some_and(|it| it.mentions(hole[1]))
                && self.meet(&mut values, &[(pat, term)], 0).is_ok()
                && self.premises(&mut values, Some(exact), &mut None, Steps::Skipped).is_ok()
        }))
    }

    /// How often a variable occurs. Within a repetition, once counts as twice.
    fn copies(&self, term: &Node, index: u32) -> usize {
        let below =
            term.children().map(|(child, under)| deep(|| self.copies(child, index + under)));
        let times = 1 + usize::from(self.world.signs.length_of(term).is_some());
        usize::from(term.index() == Some(index)) + times * below.sum::<usize>().min(2)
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
                        .premises(&mut values, Some(&exact.rule), &mut None, Steps::Derived)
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
