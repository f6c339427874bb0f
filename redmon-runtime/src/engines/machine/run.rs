//! The main loop.
//!
//! Invariant: at each frame, no rule before the frame's own applies. After a step, only the frames
//! that can see the changed place are looked at again.

use super::code::Code;
use super::collect::{Collector, Generation};
use super::execute::{Halt, Processor};
use super::heap::Heap;
use super::oracle::{Kept, Oracle};
use super::program::{Action, BOX, EVERYWHERE, Head, Plan, Program, Return, Site, Wake};
use super::quote::quote;
use super::spare;
use super::value::Value;
use crate::base::{Budget, LimitError};
use crate::equations::Outermost;
use crate::terms::spec::JudgmentId;
use crate::terms::{Args, Node};
use std::cell::Cell;

thread_local! {
    static FRAMES: Cell<Vec<Frame<'static>>> = const { Cell::new(Vec::new()) };
}

/// How far the machine has come.
pub(crate) enum Outcome {
    Normal(Node),
    /// It can start again from this term.
    Paused(Node),
    /// Search has to take the next step of this term.
    Unsure(Node),
}

impl Program {
    /// Runs a term. Its steps are counted in the budget, and it pauses once that has `last_step`.
    pub(crate) fn run(
        &self,
        term: &Node,
        last_step: u64,
        budget: &mut Budget,
        oracle: &mut dyn Oracle,
    ) -> Result<Outcome, LimitError> {
        let kept = Kept::default();
        let (mut heap, value) = Heap::new(term, &self.blank.0);
        let value = if self.is_boxed { heap.build(BOX.id, [value]) } else { value };
        let mut machine = Machine {
            young: Generation::next(&heap),
            cpu: Processor::new(self, heap, budget, (oracle, &kept), term.size()),
            frames: spare::take(&FRAMES),
            old_frames: 0,
            term_size: term.size() as usize,
            next_collection: Machine::NURSERY,
            next_full_collection: 4 * Machine::NURSERY,
            most_data: Machine::NURSERY,
            marks: Vec::new(),
            steps_to_check: 0,
            last_step,
        };
        let last = machine.run(value);
        spare::give_back(&FRAMES, machine.frames);
        let Processor { heap, budget, halt, .. } = &mut machine.cpu;
        budget.used.steps -= machine.steps_to_check;
        let outcome = match halt.take() {
            None => Outcome::Normal,
            Some(Halt::Pause) => Outcome::Paused,
            Some(Halt::Unsure) => Outcome::Unsure,
            Some(Halt::Limit(limit)) => return Err(limit),
        };
        let last = if self.is_boxed { heap.argument(last, 0) } else { last };
        Ok(outcome(quote(self, heap, (last, term.sort().unwrap_or_default()), true, budget)?.0))
    }

    /// The result of a function if it has one. Nothing at all, if search has to decide.
    pub(crate) fn call(
        &self,
        function: JudgmentId,
        args: &Args,
        sort: u16,
        budget: &mut Budget,
    ) -> Result<Option<Option<Node>>, LimitError> {
        let (all, kept, mut oracle) = (Node::list(args.iter().cloned()), Kept::default(), ());
        let (mut heap, mut rest) = Heap::new(&all, &self.blank.0);
        let inputs: Vec<_> =
            std::iter::from_fn(|| heap.split(rest).map(|(first, others)| (first, rest = others).0))
                .collect();
        let mut cpu = Processor::new(self, heap, budget, (&mut oracle, &kept), 0);
        match (cpu.apply(function, &inputs), cpu.halt.take()) {
            (_, Some(Halt::Limit(limit))) => Err(limit),
            (_, Some(_)) => Ok(None),
            (None, None) => Ok(Some(None)),
            (Some(result), None) => {
                Ok(Some(Some(quote(self, &mut cpu.heap, (result, sort), true, cpu.budget)?.0)))
            }
        }
    }
}

impl Outermost for Program {
    fn normalize(&self, term: &Node, budget: &mut Budget) -> Result<Node, LimitError> {
        let Outcome::Normal(normal) = self.run(term, u64::MAX, budget, &mut ())? else {
            unreachable!("equations are plain")
        };
        Ok(normal)
    }
}

/// A term that the machine has entered through a congruence rule.
#[derive(Clone, Copy)]
struct Frame<'t> {
    /// Its argument at the hole is out of date.
    term: Value<'t>,
    site: &'static Site,
    /// The last atom of the hole's binders.
    atom: u32,
    /// How many levels below it a step can matter, to it or to a frame around it.
    watch: u16,
    /// Whether its site's table does not tell all that a step in its hole can bring about.
    is_watched: bool,
}

struct Machine<'t, 'b> {
    cpu: Processor<'t, 'b>,
    frames: Vec<Frame<'t>>,
    /// How many of the frames have stood since the last collection.
    old_frames: usize,
    /// What was made since the last collection.
    young: Generation,
    term_size: usize,
    /// The size of the heap at which the young slots are collected, and that at which all are.
    next_collection: usize,
    next_full_collection: usize,
    /// The data at which the young are collected, since a loop may make data and no slots.
    most_data: usize,
    marks: Vec<u32>,
    /// Steps that the budget has counted already and that are yet to be taken.
    steps_to_check: u64,
    /// The step after which it pauses.
    last_step: u64,
}

impl<'t> Machine<'t, '_> {
    /// The slots made between collections. They fit in a core's own cache.
    const NURSERY: usize = 1 << 15;

    /// Gives the whole term, once it is normal or the processor has halted.
    fn run(&mut self, mut focus: Value<'t>) -> Value<'t> {
        'focus: while self.cpu.halt.is_none() {
            if self.cpu.heap.slots.len() >= self.next_collection {
                focus = self.collect(focus);
                continue;
            }
            if !focus.is_marked() && !self.cpu.program.head(focus).inert {
                let (head, key, plan) = self.follow_spine(&mut focus);
                (self.cpu.looked_deep, self.cpu.looked_out) = (false, false);
                for action in &plan.actions {
                    let next = match *action {
                        Action::Contract(code) => self
                            .cpu
                            .attempt(code, focus, key)
                            .map(|result| self.stepped(code, result)),
                        Action::Descend(hole, _) if hole < focus.number() => continue,
                        Action::Descend(_, site) => self.descend(site, focus, key),
                        Action::Burrow(site) => self.burrow(site, focus, key),
                    };
                    if let Some(next) = next {
                        focus = next;
                        continue 'focus;
                    }
                    if self.cpu.halt.is_some()
                        && let Some(next) = self.after_halt(*action, focus, key)
                    {
                        focus = next;
                        continue 'focus;
                    }
                }
                if self.cpu.looked_out {
                    self.go_stale();
                }
                focus = self.cpu.mark_normal(focus, &head.marked);
            }
            loop {
                let Some(frame) = self.pop() else { return focus };
                match frame.site.returns[usize::from(focus.head())] {
                    Return::Normal => {
                        focus = self.plug(frame, focus).marked();
                        continue;
                    }
                    Return::Try(code)
                        if let Some(result) = self.cpu.attempt(code, frame.term, focus) =>
                    {
                        focus = self.stepped(code, result);
                    }
                    Return::Try(_) | Return::Revisit => focus = self.plug(frame, focus),
                    Return::Root | Return::Pass | Return::Next => {
                        focus = self.surface(frame, focus)
                    }
                }
                break;
            }
        }
        while let Some(frame) = self.pop() {
            focus = self.leave(frame, focus);
        }
        focus
    }

    /// The term to go on with, unless it was a congruence that gave up and the oracle finds no step.
    #[cold]
    fn after_halt(&mut self, action: Action, term: Value<'t>, key: Value<'t>) -> Option<Value<'t>> {
        let (Action::Descend(_, site) | Action::Burrow(site)) = action else { return Some(term) };
        let (Some(code), Some(Halt::Unsure)) = (site.stand_in, &self.cpu.halt) else {
            return Some(term);
        };
        self.cpu.halt = None;
        match self.cpu.attempt(code, term, key) {
            Some(result) => Some(self.stepped(code, result)),
            None => self.cpu.halt.is_some().then_some(term),
        }
    }

    /// Enters keys for as long as that is all there is to do. Gives the last term's key and plan.
    #[inline(always)]
    fn follow_spine(&mut self, focus: &mut Value<'t>) -> (&'t Head, Value<'t>, &'t Plan) {
        loop {
            let head = self.cpu.program.head(*focus);
            let Some(position) = head.key else { return (head, *focus, &head.plans[0]) };
            let key = self.cpu.heap.argument(*focus, position);
            let plan = &head.plans[usize::from(key.head())];
            match plan.spine {
                Some(site) if !key.is_marked() && focus.number() <= position => {
                    self.push(site, *focus, 0, site.reach);
                    *focus = key;
                }
                _ => return (head, key, plan),
            }
        }
    }

    /// Enters an argument and gives it, unless it is known to be normal or the guard fails.
    #[inline(always)]
    fn descend(
        &mut self,
        site: &'static Site,
        term: Value<'t>,
        key: Value<'t>,
    ) -> Option<Value<'t>> {
        let (child, atom) = match (site.is_key, site.binders) {
            (true, _) => (key, 0),
            (_, 0) => (self.cpu.heap.argument(term, site.hole), 0),
            _ => self.cpu.heap.open(site.op, term, site.hole),
        };
        if child.is_marked() || self.cpu.program.head(child).inert {
            return None;
        }
        if site.guard.is_some_and(|guard| self.cpu.attempt(guard, term, key).is_none()) {
            return None;
        }
        let is_deep = site.has_deep_condition && self.cpu.looked_deep;
        self.push(site, term, atom, if is_deep { EVERYWHERE } else { site.reach });
        Some(child)
    }

    /// Enters a site whose hole lies deeper than an argument, or that of a configuration.
    #[inline(never)]
    fn burrow(
        &mut self,
        site: &'static Site,
        term: Value<'t>,
        key: Value<'t>,
    ) -> Option<Value<'t>> {
        let looked_deep = self.cpu.looked_deep;
        if let Some(guard) = site.guard {
            self.cpu.attempt(guard, term, key)?;
        }
        let Some(child) = self.find_hole(site, term) else {
            self.cpu.looked_deep = true;
            return None;
        };
        if let Return::Root = site.returns[0] {
            self.cpu.root = term;
        }
        self.push_trail(if site.has_deep_condition && looked_deep {
            EVERYWHERE
        } else {
            site.reach
        });
        Some(child)
    }

    /// What is in the first hole of a site that may have a step.
    fn find_hole(&mut self, site: &'static Site, term: Value<'t>) -> Option<Value<'t>> {
        let mut found = None;
        self.cpu.follow(site, term, 0, &mut |cpu, child| {
            found = Some(child).filter(|it| !it.is_marked() && !cpu.program.head(*it).inert);
            found.is_some()
        });
        found
    }

    /// Makes a frame of each level on the trail. Only the first has a `reach` of its own.
    fn push_trail(&mut self, mut reach: u16) {
        for at in 0..self.cpu.trail.len() {
            let (term, site) = self.cpu.trail[at];
            self.push(site, term.unmarked(), 0, std::mem::take(&mut reach));
        }
        self.cpu.trail.clear();
    }

    /// Leaves the levels of a site whose hole is normal. Gives its next hole, or else its whole term.
    #[inline(never)]
    fn surface(&mut self, mut frame: Frame<'t>, mut focus: Value<'t>) -> Value<'t> {
        loop {
            focus = self.leave(frame, focus);
            match frame.site.returns[0] {
                Return::Next if let Some(child) = self.find_hole(frame.site, focus) => {
                    self.push_trail(0);
                    return child;
                }
                Return::Next | Return::Pass => {
                    frame = self.pop().expect("a level has a site around it")
                }
                _ => return focus,
            }
        }
    }

    /// A term is normal only in this configuration. The next step may change that, and is the last.
    #[cold]
    fn go_stale(&mut self) {
        self.cpu.budget.used.steps -= std::mem::take(&mut self.steps_to_check);
        self.last_step = 0;
    }

    #[inline(always)]
    fn push(&mut self, site: &'static Site, term: Value<'t>, atom: u32, reach: u16) {
        let inherited = match self.frames.last() {
            Some(frame) if frame.watch == EVERYWHERE => EVERYWHERE,
            frame => frame.map_or(0, |frame| frame.watch.saturating_sub(1)),
        };
        if self.frames.len() == self.frames.capacity() {
            self.grow();
        }
        let is_watched = inherited > 0 || site.has_deep_condition;
        self.frames.push(Frame { term, site, atom, watch: reach.max(inherited), is_watched });
    }

    /// A collection looks at the size of the term, which may grow in frames alone.
    #[cold]
    fn grow(&mut self) {
        self.frames.reserve(1);
        if self.frames.len() > Machine::NURSERY {
            self.next_collection = 0;
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Frame<'t>> {
        let frame = self.frames.pop()?;
        self.old_frames = self.old_frames.min(self.frames.len());
        Some(frame)
    }

    #[inline(always)]
    fn plug(&mut self, frame: Frame<'t>, child: Value<'t>) -> Value<'t> {
        self.cpu.heap.plug(frame.site.op, frame.term, frame.site.hole, child, frame.atom)
    }

    /// The same for any frame, that of a configuration too.
    fn leave(&mut self, frame: Frame<'t>, child: Value<'t>) -> Value<'t> {
        let term = if let Return::Root = frame.site.returns[0] {
            self.cpu.root.unmarked()
        } else {
            frame.term
        };
        self.plug(Frame { term, ..frame }, child)
    }

    /// Counts the step by which `code` gave `result`, and gives the term to go on with.
    #[inline(always)]
    fn stepped(&mut self, mut code: &'static Code, mut result: Value<'t>) -> Value<'t> {
        loop {
            if self.steps_to_check == 0 && self.check().is_none() {
                return result;
            }
            self.steps_to_check -= 1;
            let Some(frame) = self.frames.last().filter(|frame| frame.watch > 0) else { break };
            match frame.site.wakes[usize::from(result.head())] {
                Wake::Nothing if !frame.is_watched => break,
                Wake::Try(woken) if !frame.is_watched => {
                    let Some(next) = self.cpu.attempt(woken, frame.term, result) else {
                        return result;
                    };
                    self.pop();
                    (code, result) = (woken, next);
                }
                _ => return self.unwind(result),
            }
        }
        for descent in code.descents.get().into_iter().flatten() {
            if result.number() < descent.hole {
                break;
            }
            self.push(descent.site, result, 0, 0);
            result = self.cpu.registers[usize::from(descent.child)];
        }
        result
    }

    /// Goes back up to the outermost frame that can see the changed place.
    #[inline(never)]
    fn unwind(&mut self, mut focus: Value<'t>) -> Value<'t> {
        let mut distance = 1;
        while self
            .frames
            .last()
            .is_some_and(|frame| frame.watch == EVERYWHERE || u64::from(frame.watch) >= distance)
            && let Some(frame) = self.pop()
        {
            focus = self.leave(frame, focus);
            distance += 1;
        }
        self.cpu.spend(distance);
        focus
    }

    /// Looks at the fuel, and counts the next batch of steps in advance. If the machine has to halt,
    /// the step that is being taken is counted here.
    #[cold]
    fn check(&mut self) -> Option<()> {
        let left = self.last_step.saturating_sub(self.cpu.budget.used.steps + 1);
        let outcome =
            self.cpu.budget.take_steps(left.max(1)).map(|steps| self.steps_to_check = steps);
        if self.cpu.heap.data.len() > self.most_data {
            self.next_collection = 0;
        }
        if left == 0 {
            self.cpu.halt.get_or_insert(Halt::Pause);
        }
        let goes_on = self.cpu.obey(outcome);
        self.steps_to_check = self.steps_to_check.saturating_sub(goes_on.is_none().into());
        goes_on
    }

    #[cold]
    fn collect(&mut self, focus: Value<'t>) -> Value<'t> {
        let heap = &mut self.cpu.heap;
        let is_full = (self.young.slots + self.young.data) as usize >= self.next_full_collection;
        let (start, first_frame) =
            if is_full { (Generation::oldest(heap), 0) } else { (self.young, self.old_frames) };
        let mut collector =
            Collector::new(self.cpu.program, heap, start, std::mem::take(&mut self.marks));
        collector.keep(focus);
        collector.keep(self.cpu.root);
        for frame in self.frames[first_frame..].iter().filter(|frame| frame.needs_slots()) {
            // An operation with one argument is rebuilt from the hole alone.
            if frame.site.op.args.len() > 1 {
                collector.keep(frame.term);
            }
            collector.keep_entries(frame.atom, 1);
        }
        collector.compact(heap);
        for frame in self.frames[first_frame..].iter_mut().filter(|frame| frame.needs_slots()) {
            (frame.term, frame.atom) =
                (collector.moved(frame.term), collector.moved_slot(frame.atom));
        }
        let focus = collector.moved(focus);
        self.cpu.root = collector.moved(self.cpu.root);
        (self.marks, self.young, self.old_frames) =
            (collector.into_marks(), Generation::next(heap), self.frames.len());

        let live = heap.slots.len() + heap.data.len();
        // The tables speak of slots that have moved. Filling them again has to be paid for.
        let (slots, data) = (heap.slots.len(), heap.data.len());
        let room = Machine::NURSERY + if self.cpu.forget() { live + self.term_size } else { 0 };
        (self.next_collection, self.most_data) = (slots + room, data + room);
        let budget = &self.cpu.budget;
        let mut outcome = budget.report().and(budget.check_size(self.frames.len() as u64));
        if is_full {
            // A term has at least half as many nodes as the slots that hold it and its stale parts.
            let most = usize::try_from(budget.limits.max_size)
                .unwrap_or(usize::MAX)
                .min(u32::MAX as usize / 8);
            outcome = outcome.and(if live / 2 > most {
                Err(LimitError::Size { limit: most as u64 })
            } else {
                Ok(())
            });
            self.next_full_collection =
                live + (3 * (live + self.frames.len())).min(most).max(4 * Machine::NURSERY);
        }
        self.cpu.obey(outcome);
        focus
    }
}

impl Frame<'_> {
    fn needs_slots(&self) -> bool {
        self.atom != 0 || self.site.op.args.len() > 1
    }
}
