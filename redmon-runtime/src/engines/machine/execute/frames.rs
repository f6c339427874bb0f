//! Following sites into a term, with the levels on the way kept on the trail.

use super::Processor;
use crate::base::deep;
use crate::engines::machine::code::Instruction;
use crate::engines::machine::program::Site;
use crate::engines::machine::value::Value;
use crate::terms::spec::ContextId;
use std::ops::Range;

type Visit<'a, 't, 'b> = &'a mut dyn FnMut(&mut Processor<'t, 'b>, Value<'t>) -> bool;

impl<'t, 'b> Processor<'t, 'b> {
    /// Visits what is in each hole of a site whose guard has passed, until `visit` takes one. The way
    /// to that is left on the trail. Tests have their registers from `base` on.
    pub fn follow(
        &mut self,
        site: &'static Site,
        mut term: Value<'t>,
        base: usize,
        visit: Visit<'_, 't, 'b>,
    ) -> bool {
        let start = self.trail.len();
        let Some(passes) = site.passes else {
            let child = self.heap.argument(term, site.hole);
            return self.enter_level(site, (term, child), base, visit);
        };
        while let Some((element, rest)) = self.heap.split(term).filter(|_| self.halt.is_none()) {
            if site.guard.is_none_or(|guard| self.passes(guard, element, base))
                && self.enter_level(site, (term, element), base, visit)
            {
                return true;
            }
            if !self.passes(passes, element, base) {
                break;
            }
            self.exert(1);
            self.trail.push((term, self.program.passed));
            term = rest;
        }
        self.trail.truncate(start);
        false
    }

    fn enter_level(
        &mut self,
        site: &'static Site,
        (term, child): (Value<'t>, Value<'t>),
        base: usize,
        visit: Visit<'_, 't, 'b>,
    ) -> bool {
        self.trail.push((term, site));
        let is_taken = match site.inner {
            Some(inner) => self.follow(inner, child, base, visit),
            None => visit(self, child),
        };
        self.trail.pop_if(|_| !is_taken);
        is_taken
    }

    #[inline(never)]
    pub(super) fn decompose(
        &mut self,
        instruction: &'static Instruction,
        then: &'static [Instruction],
        base: usize,
    ) -> Option<()> {
        let Instruction::Decompose { term, context, .. } = instruction else {
            unreachable!("it splits a term")
        };
        let (term, start) = (self.load(base, *term), self.trail.len());
        let is_found =
            self.pinned(|this| this.decompose_at((instruction, then, base, start), *context, term));
        self.trail.truncate(start);
        self.has_more |= is_found;
        is_found.then_some(())
    }

    /// The bare hole first, and then by frames in order.
    fn decompose_at(
        &mut self,
        task: (&'static Instruction, &'static [Instruction], usize, usize),
        id: ContextId,
        term: Value<'t>,
    ) -> bool {
        let (Instruction::Decompose { context: outermost, barren, to, .. }, then, base, start) =
            task
        else {
            unreachable!("it splits a term")
        };
        self.exert(2);
        if self.halt.is_some()
            || (id == *outermost && barren.iter().any(|it| self.is_known(term, *it)))
        {
            return false;
        }
        let (context, tests) =
            (&self.program.contexts[usize::from(id)], base + self.program.registers);
        if context.has_bare_hole {
            self.set(base, *to, term);
            self.set(base, to + 1, Value::counting(self.heap.blank, start as u32));
            self.set(base, to + 2, Value::counting(self.heap.blank, self.trail.len() as u32));
            if self.block(then, base).is_some() {
                return true;
            }
        }
        self.fail_on::<()>(term);
        context.frames[usize::from(term.head())].iter().any(|(site, inner)| {
            site.guard.is_none_or(|guard| self.passes(guard, term, tests))
                && self.follow(site, term, tests, &mut |this, child| {
                    deep(|| this.decompose_at(task, *inner, child))
                })
        })
    }

    /// Puts a value in the hole that some levels of the trail lead to.
    pub(super) fn fill(&mut self, levels: Range<u32>, value: Value<'t>) -> Value<'t> {
        self.exert(levels.len() as u64);
        levels.rfold(value, |inside, at| {
            let (term, site) = self.trail[at as usize];
            self.heap.plug(site.op, term.unmarked(), site.hole, inside, 0)
        })
    }
}
