//! Freeing the slots that no value needs.
//!
//! A closure only keeps the entries of its environment that its code mentions. Without that, a
//! loop would hold every value that it ever bound.

use super::heap::Heap;
use super::program::Program;
use super::value::{Kind, Value};

/// How many slots and data there are. Those below a generation's start are left alone.
#[derive(Clone, Copy)]
pub(super) struct Generation {
    pub slots: u32,
    pub data: u32,
}

impl Generation {
    /// All that can ever be freed.
    pub fn oldest(heap: &Heap<'_>) -> Generation {
        Generation { slots: heap.outside + 1, data: 0 }
    }

    /// All that is made from now on.
    pub fn next(heap: &Heap<'_>) -> Generation {
        Generation { slots: heap.top(), data: heap.data.len() as u32 }
    }
}

pub(super) struct Collector<'p> {
    program: &'p Program,
    start: Generation,
    /// For each young slot, which entries from it on are needed. After the sweep, where it is.
    slots: Vec<u32>,
    data: Vec<u32>,
}

impl<'p> Collector<'p> {
    /// `marks` is room for the collector to work in.
    pub fn new(
        program: &'p Program,
        heap: &Heap<'_>,
        start: Generation,
        mut marks: Vec<u32>,
    ) -> Self {
        marks.clear();
        marks.resize((heap.top() - start.slots) as usize, 0);
        Collector {
            program,
            start,
            slots: marks,
            data: vec![0; heap.data.len() - start.data as usize],
        }
    }

    #[inline(always)]
    pub fn keep(&mut self, value: Value<'_>) {
        match value.kind() {
            Kind::Datum => need(&mut self.data, value.at().wrapping_sub(self.start.data), 1),
            _ if value.at() < self.start.slots => {}
            Kind::Closure => self.keep_entries(value.at(), value.entries_used()),
            Kind::Atom => self.keep_entries(value.at(), 1),
            Kind::Built => {
                for position in 0..self.program.head(value).arity {
                    self.keep_entries(value.at() + position, 1);
                }
            }
        }
    }

    #[inline(always)]
    pub fn keep_entries(&mut self, at: u32, entries: u32) {
        need(&mut self.slots, at.wrapping_sub(self.start.slots), entries);
    }

    /// Finds all that the kept values need, and slides it to the start of the generation.
    pub fn compact(&mut self, heap: &mut Heap<'_>) {
        let (start, blank) = (self.start.slots as usize, Value::constant(heap.blank));
        let young = &mut heap.slots[start..];
        let (mut end, mut kept) = (young.len(), Vec::new());
        while let Some(at) = last_needed(&self.slots[..end]) {
            let (needed, slot) = (self.slots[at], &young[at]);
            if needed & 1 == 1 {
                self.keep(slot.value);
                self.keep_entries(slot.atom, 1);
            }
            self.keep_entries(slot.next, (needed.cast_signed() >> 1).cast_unsigned());
            kept.push(at as u32);
            end = at;
        }
        self.compact_data(heap);
        let young = &mut heap.slots[start..];
        for (place, at) in kept.iter().rev().map(|at| *at as usize).enumerate() {
            let needed = std::mem::replace(&mut self.slots[at], (start + place) as u32);
            let mut slot = young[at];
            slot.next = if needed > 1 { self.moved_slot(slot.next) } else { 0 };
            (slot.value, slot.atom) = match needed & 1 {
                1 => (self.moved(slot.value), self.moved_slot(slot.atom)),
                _ => (blank, 0),
            };
            young[place] = slot;
        }
        heap.slots.truncate(start + kept.len());
    }

    fn compact_data(&mut self, heap: &mut Heap<'_>) {
        let mut top = self.start.data;
        for (mark, at) in self.data.iter_mut().zip(self.start.data as usize..) {
            if std::mem::replace(mark, top) == 1 {
                heap.data.swap(top as usize, at);
                top += 1;
            }
        }
        heap.data.truncate(top as usize);
    }

    /// A kept value, after [`Collector::compact`].
    #[inline(always)]
    pub fn moved<'t>(&self, value: Value<'t>) -> Value<'t> {
        value.moved_to(match value.kind() {
            Kind::Datum => place(&self.data, value.at(), self.start.data),
            _ if value.at() < self.start.slots => return value,
            Kind::Closure if value.entries_used() == 0 => 0,
            _ => self.moved_slot(value.at()),
        })
    }

    #[inline(always)]
    pub fn moved_slot(&self, at: u32) -> u32 {
        place(&self.slots, at, self.start.slots)
    }

    /// The room that it worked in, for the next collection.
    pub fn into_marks(self) -> Vec<u32> {
        self.slots
    }
}

/// What is older than the generation wraps around to an offset that has no mark.
#[inline(always)]
fn need(marks: &mut [u32], offset: u32, entries: u32) {
    if let Some(mark) = marks.get_mut(offset as usize) {
        *mark |= entries;
    }
}

#[inline(always)]
fn place(places: &[u32], at: u32, start: u32) -> u32 {
    places.get(at.wrapping_sub(start) as usize).copied().unwrap_or(at)
}

/// Most young slots are dead, so they are passed over eight at a time.
#[inline(always)]
fn last_needed(mut marks: &[u32]) -> Option<usize> {
    if marks.last() == Some(&0) {
        while let Some((rest, [0, 0, 0, 0, 0, 0, 0, 0])) = marks.split_last_chunk() {
            marks = rest;
        }
    }
    marks.iter().rposition(|mark| *mark != 0)
}
