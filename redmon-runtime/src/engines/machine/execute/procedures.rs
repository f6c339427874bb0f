//! Calling functions and judgments. No derivation is built, and nothing is allocated but results.

use super::Processor;
use crate::base::{deep, stack_grown};
use crate::engines::machine::code::{Code, Instruction, Operand, Register};
use crate::engines::machine::collect::{Collector, Generation};
use crate::engines::machine::program::{Choice, Procedure};
use crate::engines::machine::value::Value;
use crate::terms::spec::JudgmentId;

impl<'t> Processor<'t, '_> {
    /// The fewest slots and data that calls make between collections.
    const NURSERY: usize = 1 << 16;

    /// Says whether the judgment may have other outputs too.
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        id: JudgmentId,
        inputs: &[Operand],
        (to, frame): (Register, Register),
        base: usize,
    ) -> Option<bool> {
        let inner = base + usize::from(frame);
        self.reserve(inner);
        for (input, register) in inputs.iter().zip(0..) {
            let value = self.load(base, *input);
            self.set(inner, register, value);
        }
        let (procedure, had_more) =
            (&self.program.procedures[usize::from(id)], std::mem::take(&mut self.has_more));
        let code = self.enter(procedure, inner);
        let has_more = std::mem::replace(&mut self.has_more, had_more);
        let code = code?;
        for (output, register) in code.outputs.iter().zip(to..) {
            let value = self.load(inner, *output);
            self.set(base, register, value);
        }
        Some(code.is_overlapped || (has_more && !procedure.is_function && !code.outputs.is_empty()))
    }

    /// The result of a function, unless it has none or the machine halts.
    pub fn apply(&mut self, function: JudgmentId, inputs: &[Value<'t>]) -> Option<Value<'t>> {
        self.reserve(inputs.len());
        self.registers[..inputs.len()].copy_from_slice(inputs);
        let code = self.enter(&self.program.procedures[usize::from(function)], 0)?;
        Some(self.load(0, code.outputs[0]))
    }

    /// The first code that succeeds on the inputs in the registers from `base` on.
    #[inline(always)]
    fn enter(&mut self, procedure: &'t Procedure, base: usize) -> Option<&'static Code> {
        let (wary, depth) = (self.wary, self.depth);
        (self.wary, self.looked_deep) = (wary + u32::from(procedure.is_function), true);
        self.nesting += 1;
        // An unoptimised frame is large, so the stack is looked at often.
        let found = if self.nesting % 4 == 1 || self.floor.is_none() {
            self.choose_with_room(procedure, base)
        } else {
            self.choose(procedure, base)
        };
        if found.is_none() && procedure.is_assumed && self.wary > 0 {
            self.give_up::<()>();
        }
        (self.wary, self.depth, self.nesting) = (wary, depth, self.nesting - 1);
        found
    }

    #[inline(never)]
    fn choose_with_room(&mut self, procedure: &'t Procedure, base: usize) -> Option<&'static Code> {
        let is_outermost = self.floor.is_none();
        if is_outermost {
            self.floor = Some((Generation::next(&self.heap), base));
            self.next_collection =
                self.heap.slots.len() + self.heap.data.len() + Processor::NURSERY;
        }
        // Search needs no stack for a judgment, and notices a loop.
        if self.nesting % 1024 == 1021 && stack_grown() / 128 > self.budget.limits.max_depth {
            self.give_up::<()>();
        }
        let found = deep(|| self.choose(procedure, base));
        self.floor.take_if(|_| is_outermost);
        found
    }

    #[inline(never)]
    fn choose(&mut self, procedure: &'t Procedure, base: usize) -> Option<&'static Code> {
        // These count as they do in search, which is to report a limit.
        let (levels, mut choice) = (if procedure.is_function { 4 } else { 1 }, procedure.choice);
        loop {
            self.depth += levels;
            self.exert(4);
            if self.heap.slots.len() + self.heap.data.len() > self.next_collection
                || self.depth > self.budget.limits.max_depth
            {
                self.make_room(base);
            }
            let mut codes = loop {
                match choice {
                    Choice::Switch(key, by_head) => {
                        choice = by_head[usize::from(self.get(base, key).head())]
                    }
                    Choice::Try(codes) => break codes.iter(),
                }
            };
            let code = loop {
                let code = *codes.next().filter(|_| self.halt.is_none())?;
                if code.instructions.is_empty()
                    || self.inlined_block(&code.instructions, base).is_some()
                {
                    break code;
                }
            };
            let Some((next, inputs)) = &code.tail else {
                return self.halt.is_none().then_some(code);
            };
            self.pass(inputs, base);
            choice = self.program.procedures[usize::from(*next)].choice;
        }
    }

    /// Puts the inputs of a tail call in the place of the caller's own.
    #[inline(always)]
    fn pass(&mut self, inputs: &[Operand], base: usize) {
        if let [a, b] = *inputs {
            let values = [self.load(base, a), self.load(base, b)];
            return self.registers[base..base + 2].copy_from_slice(&values);
        }
        let spare = base + self.program.registers;
        self.reserve(spare);
        for (input, register) in inputs.iter().zip(0..) {
            let value = self.load(base, *input);
            self.set(spare, register, value);
        }
        (0..inputs.len() as Register).for_each(|at| self.set(base, at, self.get(spare, at)));
    }

    /// Frees what the calls since the floor no longer need. A stale register only keeps too much.
    #[cold]
    fn make_room(&mut self, base: usize) {
        let (start, first) = self.floor.expect("a call has set it");
        if self.depth > self.budget.limits.max_depth {
            self.give_up::<()>();
            return;
        }
        let registers = &mut self.registers[first..base + self.program.registers];
        let mut collector = Collector::new(self.program, &self.heap, start, Vec::new());
        registers.iter().for_each(|value| collector.keep(*value));
        collector.compact(&mut self.heap);
        registers.iter_mut().for_each(|value| *value = collector.moved(*value));
        let (roots, live) = (registers.len(), self.heap.slots.len() + self.heap.data.len());
        let young = live - (start.slots + start.data) as usize;
        self.next_collection = live + Processor::NURSERY.max(2 * young + roots);
        self.forget();
        if live as u64 / 4
            > self.budget.limits.max_size.clamp(Processor::NURSERY as u64, u64::from(u32::MAX) / 32)
        {
            self.give_up::<()>();
        }
    }

    /// Runs something that holds values outside the registers. Its calls collect only what they make.
    #[inline(always)]
    pub(super) fn pinned<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let (floor, next_collection) = (self.floor.take(), self.next_collection);
        let result = run(self);
        (self.floor, self.next_collection, self.looked_deep) = (floor, next_collection, true);
        result
    }

    pub(super) fn deny(&mut self, block: &'static [Instruction], base: usize) -> Option<()> {
        let had_more = self.has_more;
        self.wary += 1;
        let holds = self.block(block, base).is_some();
        (self.wary, self.has_more, self.looked_deep) = (self.wary - 1, had_more, true);
        // A claim that holds of a term holds of its instances, so this failure is sure.
        (!holds && self.halt.is_none()).then_some(())
    }
}
