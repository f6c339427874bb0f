//! The main loop.
//!
//! Invariant: at each frame, no rule before the frame's own applies. After a step, only the frames
//! that can see the changed place are looked at again.

use super::collect::Collector;
use super::execute::Processor;
use super::heap::{Heap, NORMAL, Value};
use super::program::{Action, Program, Site, Wake};
use super::quote::quote;
use crate::LimitError;
use crate::kernel::Node;
use crate::run::Budget;

/// The normal form of a term. Its steps are counted in the budget.
pub(crate) fn normalize(
    program: &Program,
    term: &Node,
    budget: &mut Budget,
) -> Result<Node, LimitError> {
    let (heap, value) = Heap::new(term, &program.blank.0);
    // A collection forgets what was worked out about the term, so it waits for as much new work.
    let nursery = Machine::NURSERY.max(term.size() as usize);
    let mut machine = Machine {
        cpu: Processor::new(program, heap, budget),
        frames: Vec::with_capacity(32),
        nursery,
        threshold: nursery,
        marks: Vec::new(),
        steps_to_check: 0,
    };
    let normal = machine.run(value);
    let Machine { cpu: Processor { mut heap, budget, .. }, steps_to_check, .. } = machine;
    budget.used.steps -= steps_to_check;
    quote(program, &mut heap, normal?, term.sort().unwrap_or_default(), budget)
}

/// A term that the machine has entered through a congruence rule.
#[derive(Clone, Copy)]
struct Frame<'t> {
    /// Its argument at the hole is out of date.
    term: Value<'t>,
    site: &'t Site,
    /// The last atom of the hole's binders.
    atom: u32,
    /// How many levels below it a step can matter, to it or to a frame around it.
    watch: u16,
    /// Whether a frame around it can see its hole.
    is_watched: bool,
}

/// A `watch` that never runs out.
const EVERYWHERE: u16 = u16::MAX;

struct Machine<'t, 'b> {
    cpu: Processor<'t, 'b>,
    frames: Vec<Frame<'t>>,
    nursery: usize,
    /// The size of the heap at which it is next collected.
    threshold: usize,
    marks: Vec<u32>,
    /// Steps that the budget has counted already and that are yet to be taken.
    steps_to_check: u64,
}

impl<'t> Machine<'t, '_> {
    /// Slots made between collections at the least. They fit in a core's own cache.
    const NURSERY: usize = 1 << 14;
    const STEPS_BETWEEN_CHECKS: u64 = 1 << 14;

    fn run(&mut self, mut focus: Value<'t>) -> Result<Value<'t>, LimitError> {
        let program = self.cpu.program;
        'focus: loop {
            if self.cpu.heap.slots.len() >= self.threshold {
                focus = self.collect(focus)?;
            }
            let head = &program.heads[usize::from(focus.head)];
            if focus.flags & NORMAL == 0 && !head.inert {
                let key = head.key.map_or(focus, |key| self.cpu.heap.argument(focus, key));
                let plan = &head.plans[if head.key.is_some() { usize::from(key.head) } else { 0 }];
                self.cpu.looked_deep = false;
                for action in plan {
                    match *action {
                        Action::Contract(code) => {
                            if let Some(result) = self.attempt(code, focus, key) {
                                focus = self.stepped(result)?;
                                continue 'focus;
                            }
                        }
                        Action::Descend(site) => {
                            if let Some(child) =
                                self.descend(&program.sites[site as usize], focus, key)?
                            {
                                focus = child;
                                continue 'focus;
                            }
                        }
                    }
                }
                focus = self.cpu.mark_normal(focus, &head.marked);
                if let Some(limit) = &self.cpu.limit {
                    return Err(limit.clone());
                }
            }
            match self.frames.pop() {
                Some(frame) => focus = self.plug(frame, focus),
                None => return self.cpu.limit.take().map_or(Ok(focus), Err),
            }
        }
    }

    #[inline(always)]
    fn attempt(&mut self, code: u32, term: Value<'t>, key: Value<'t>) -> Option<Value<'t>> {
        self.cpu.registers[..2].copy_from_slice(&[term, key]);
        self.cpu.run(&self.cpu.program.codes[code as usize], 0)
    }

    #[inline(always)]
    fn is_normal(&self, value: Value<'t>) -> bool {
        value.flags & NORMAL != 0 || self.cpu.program.heads[usize::from(value.head)].inert
    }

    /// Enters an argument and gives it, unless it is known to be normal or the guard fails.
    #[inline(always)]
    fn descend(
        &mut self,
        site: &'t Site,
        term: Value<'t>,
        key: Value<'t>,
    ) -> Result<Option<Value<'t>>, LimitError> {
        let (child, atom) = match (site.is_key, site.binders) {
            (true, _) => (key, 0),
            (_, 0) => (self.cpu.heap.argument(term, site.hole), 0),
            _ => self.cpu.heap.open(self.cpu.op(term), term, site.hole),
        };
        if self.is_normal(child) || site.guard.is_some_and(|guard| !self.passes(guard, term, key)) {
            return Ok(None);
        }
        let inherited = match self.frames.last() {
            Some(frame) if frame.watch == EVERYWHERE => EVERYWHERE,
            frame => frame.map_or(0, |frame| frame.watch.saturating_sub(1)),
        };
        let own =
            if site.has_deep_condition && self.cpu.looked_deep { EVERYWHERE } else { site.reach };
        if self.frames.len() == self.frames.capacity() {
            self.cpu.budget.check_size(self.frames.len() as u64)?;
        }
        self.frames.push(Frame {
            term,
            site,
            atom,
            watch: own.max(inherited),
            is_watched: inherited > 0 || own == EVERYWHERE,
        });
        Ok(Some(child))
    }

    #[inline(never)]
    fn passes(&mut self, guard: u32, term: Value<'t>, key: Value<'t>) -> bool {
        self.attempt(guard, term, key).is_some()
    }

    #[inline(always)]
    fn plug(&mut self, frame: Frame<'t>, child: Value<'t>) -> Value<'t> {
        self.cpu.heap.plug(self.cpu.op(frame.term), frame.term, frame.site.hole, child, frame.atom)
    }

    /// Counts the step that gave `result`, and gives the term to go on with.
    #[inline(always)]
    fn stepped(&mut self, mut result: Value<'t>) -> Result<Value<'t>, LimitError> {
        loop {
            if self.steps_to_check == 0 {
                result = self.check(result)?;
            }
            self.steps_to_check -= 1;
            let Some(frame) = self.frames.last().filter(|frame| frame.watch > 0) else {
                return Ok(result);
            };
            match frame.site.wakes[usize::from(result.head)] {
                _ if frame.is_watched || frame.site.has_deep_condition => {
                    return Ok(self.unwind(result));
                }
                Wake::Nothing => return Ok(result),
                Wake::Revisit => return Ok(self.unwind(result)),
                Wake::Try(code) => match self.attempt(code, frame.term, result) {
                    Some(next) => {
                        self.frames.pop();
                        result = next;
                    }
                    None => return Ok(result),
                },
            }
        }
    }

    /// Goes back up to the outermost frame that can see the changed place.
    #[inline(never)]
    fn unwind(&mut self, mut focus: Value<'t>) -> Value<'t> {
        let mut distance = 1;
        while let Some(frame) = self
            .frames
            .pop_if(|frame| frame.watch == EVERYWHERE || u64::from(frame.watch) >= distance)
        {
            focus = self.plug(frame, focus);
            distance += 1;
        }
        self.cpu.spend(distance);
        focus
    }

    /// Looks at the limits, and counts the next batch of steps in advance.
    #[cold]
    fn check(&mut self, focus: Value<'t>) -> Result<Value<'t>, LimitError> {
        let budget = &mut *self.cpu.budget;
        if budget.used.steps > 0 {
            budget.report()?;
        }
        self.steps_to_check =
            (budget.limits.fuel - budget.used.steps).min(Machine::STEPS_BETWEEN_CHECKS);
        budget.used.steps += self.steps_to_check;
        match self.steps_to_check {
            0 => Err(budget.out_of_fuel()),
            _ if self.cpu.heap.data.len() >= self.threshold => self.collect(focus),
            _ => Ok(focus),
        }
    }

    #[cold]
    fn collect(&mut self, focus: Value<'t>) -> Result<Value<'t>, LimitError> {
        if let Some(limit) = self.cpu.limit.take() {
            return Err(limit);
        }
        let mut collector =
            Collector::new(self.cpu.program, &self.cpu.heap, std::mem::take(&mut self.marks));
        collector.keep(focus);
        for frame in &self.frames {
            collector.keep(frame.term);
            collector.keep_atom(frame.atom);
        }
        collector.compact(&mut self.cpu.heap);
        for frame in &mut self.frames {
            (frame.term, frame.atom) =
                (collector.moved(frame.term), collector.moved_atom(frame.atom));
        }
        let focus = collector.moved(focus);
        self.marks = collector.into_marks();
        self.cpu.verdicts.clear();
        // A term has at least half as many nodes as the slots that hold it and its stale parts.
        let (live, most) = (self.cpu.heap.slots.len(), self.cpu.budget.limits.max_size);
        self.cpu.budget.check_size((live / 2).max(self.frames.len()) as u64)?;
        self.cpu.budget.report()?;
        if live >= u32::MAX as usize / 4 {
            return Err(LimitError::Size { limit: live as u64 / 2 });
        }
        let room = (live + self.frames.len()).min(usize::try_from(most).unwrap_or(usize::MAX));
        self.threshold = live + room.max(self.cpu.heap.data.len()).max(self.nursery);
        Ok(focus)
    }
}
