//! Putting values for atoms, in a body whose binders were entered.
//!
//! Invariant of the heap: no atom is free in the body of an older binder. So only what is younger
//! than the replaced atoms can mention them, and only younger binders can capture what is put in.
//! Those binders all get new atoms first, in their order of age, which keeps the invariant. From
//! then on the renaming is fixed, so a slot has one copy, wherever it is reached from.

use super::heap::{Heap, Slot};
use super::program::Program;
use super::value::{Kind, Value};
use crate::base::deep;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::iter::successors;

pub(super) struct Replacer<'h, 't> {
    program: &'h Program,
    heap: &'h mut Heap<'t>,
    oldest: u32,
    atoms: FxHashMap<u32, Value<'t>>,
    copies: FxHashMap<u32, u32>,
}

impl<'h, 't> Replacer<'h, 't> {
    /// The value with others for some atoms, and how many entries and terms that visited.
    pub fn replace(
        program: &'h Program,
        heap: &'h mut Heap<'t>,
        value: Value<'t>,
        atoms: FxHashMap<u32, Value<'t>>,
    ) -> (Value<'t>, u64) {
        let oldest = atoms.keys().copied().min().unwrap_or(u32::MAX);
        let mut replacer = Replacer { program, heap, oldest, atoms, copies: FxHashMap::default() };
        replacer.rename_binders(value);
        (replacer.value(value), replacer.copies.len() as u64)
    }

    fn rename_binders(&mut self, value: Value<'t>) {
        let (mut binders, mut seen) = (Vec::new(), FxHashSet::default());
        let mut todo = SmallVec::<[Value<'t>; 8]>::from_elem(value, 1);
        while let Some(value) = todo.pop() {
            let at = value.at();
            match value.kind() {
                Kind::Atom | Kind::Datum => {}
                _ if at < self.oldest || !seen.insert(at) => {}
                Kind::Closure => {
                    let entry = self.heap.slot(at);
                    todo.extend([value.moved_to(entry.next), entry.value]);
                }
                Kind::Built => {
                    for slot in
                        (at..at + self.program.head(value).arity).map(|at| self.heap.slot(at))
                    {
                        let atoms =
                            successors(Some(slot.atom), |at| Some(self.heap.slot(*at).atom));
                        binders.extend(atoms.take_while(|atom| *atom >= self.oldest));
                        todo.push(slot.value);
                    }
                }
            }
        }
        binders.sort_unstable();
        binders.dedup();
        for atom in binders {
            let old = *self.heap.slot(atom);
            let previous = self.renamed(old.atom);
            let renamed = self.heap.push_atom(old.value.code, old.value.number(), 0, previous);
            self.atoms.insert(atom, renamed);
        }
    }

    fn renamed(&self, atom: u32) -> u32 {
        self.atoms.get(&atom).map_or(atom, |renamed| renamed.at())
    }

    fn value(&mut self, value: Value<'t>) -> Value<'t> {
        let at = match value.kind() {
            _ if value.at() < self.oldest => return value,
            Kind::Datum => return value,
            Kind::Atom => return self.atoms.get(&value.at()).copied().unwrap_or(value),
            Kind::Closure => self.environment(value.at()),
            Kind::Built => self.arguments(value),
        };
        match value.kind() == Kind::Built || value.is_marked() {
            // What was known about the steps of the old term says nothing about the new one.
            true if at != value.at() => Value::new(value.kind(), value.code, at, value.head()),
            _ => value.moved_to(at),
        }
    }

    fn environment(&mut self, env: u32) -> u32 {
        if env < self.oldest {
            return env;
        }
        if let Some(copy) = self.copies.get(&env) {
            return *copy;
        }
        let old = *self.heap.slot(env);
        let (value, next) = deep(|| (self.value(old.value), self.environment(old.next)));
        let same = next == old.next && value.is(old.value);
        let copy = if same { env } else { self.heap.push(Slot { value, next, atom: 0 }) };
        self.copies.insert(env, copy);
        copy
    }

    fn arguments(&mut self, term: Value<'t>) -> u32 {
        if let Some(copy) = self.copies.get(&term.at()) {
            return *copy;
        }
        let (mut slots, mut same) = (SmallVec::<[Slot<'t>; 4]>::new(), true);
        for at in term.at()..term.at() + self.program.head(term).arity {
            let old = *self.heap.slot(at);
            let atom = self.renamed(old.atom);
            let value = deep(|| self.value(old.value));
            same &= atom == old.atom && value.is(old.value);
            slots.push(Slot { value, next: 0, atom });
        }
        let copy = if same { term.at() } else { self.heap.top() };
        self.heap.slots.extend(slots.into_iter().filter(|_| !same));
        self.copies.insert(term.at(), copy);
        copy
    }
}
