//! Freeing the slots that no value needs.
//!
//! A closure only keeps the entries of its environment that its code mentions. Without that, a
//! loop would hold every value that it ever bound.

use super::heap::{ATOM, BUILT, CLOSURE, Heap, Value};
use super::program::Program;

pub(super) struct Collector<'p> {
    program: &'p Program,
    /// For each slot, which entries from it on are needed. After the sweep, where it has gone.
    slots: Vec<u32>,
    data: Vec<u32>,
}

impl<'p> Collector<'p> {
    pub fn new(program: &'p Program, heap: &Heap<'_>, mut slots: Vec<u32>) -> Self {
        slots.clear();
        slots.resize(heap.slots.len(), 0);
        slots[..=heap.outside as usize].fill(1);
        Collector { program, slots, data: vec![0; heap.data.len()] }
    }

    #[inline]
    pub fn keep(&mut self, value: Value<'_>) {
        let at = value.at as usize;
        match value.kind() {
            CLOSURE => self.slots[at] |= value.entries_used(),
            BUILT => {
                let arity =
                    self.program.heads[usize::from(value.head)].op.map_or(0, |op| op.args.len());
                self.slots[at..at + arity].fill(1);
            }
            ATOM => self.slots[at] |= 1,
            _ => self.data[at] = 1,
        }
    }

    #[inline]
    pub fn keep_atom(&mut self, atom: u32) {
        self.slots[atom as usize] |= 1;
    }

    /// Finds all that the kept values need, and slides it to the start of the heap.
    pub fn compact(&mut self, heap: &mut Heap<'_>) {
        for at in (1..heap.slots.len()).rev() {
            let needed = self.slots[at];
            if needed != 0 {
                let slot = &heap.slots[at];
                if needed & 1 == 1 {
                    self.keep(slot.value);
                    self.keep_atom(slot.atom);
                }
                self.slots[slot.next as usize] |= (needed.cast_signed() >> 1).cast_unsigned();
            }
        }
        let (mut marks, mut count) = (self.data.iter_mut(), 0);
        heap.data.retain(|_| {
            let kept = marks.next().is_some_and(|mark| std::mem::replace(mark, count) == 1);
            count += u32::from(kept);
            kept
        });
        let (blank, mut top) = (heap.slots[0].value, 1);
        self.slots[0] = 0;
        for at in 1..heap.slots.len() {
            let needed = self.slots[at];
            if needed != 0 {
                self.slots[at] = top as u32;
                let mut slot = heap.slots[at];
                slot.next = if needed > 1 { self.moved_atom(slot.next) } else { 0 };
                (slot.value, slot.atom) = match needed & 1 {
                    1 => (self.moved(slot.value), self.moved_atom(slot.atom)),
                    _ => (blank, 0),
                };
                heap.slots[top] = slot;
                top += 1;
            }
        }
        heap.slots.truncate(top);
        heap.jumps.clear();
    }

    /// A kept value, after [`Collector::compact`].
    #[inline]
    pub fn moved<'t>(&self, value: Value<'t>) -> Value<'t> {
        let at = match value.kind() {
            CLOSURE if value.entries_used() == 0 => 0,
            CLOSURE | BUILT | ATOM => self.slots[value.at as usize],
            _ => self.data[value.at as usize],
        };
        Value { at, ..value }
    }

    #[inline]
    pub fn moved_atom(&self, atom: u32) -> u32 {
        self.slots[atom as usize]
    }

    /// The table of marks, for the next collection to reuse.
    pub fn into_marks(self) -> Vec<u32> {
        self.slots
    }
}
