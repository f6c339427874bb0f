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

impl<'t> Heap<'t> {
    /// An atom, or what is put for it or for its group.
    fn put(&mut self, atom: Value<'t>, new: Option<Value<'t>>) -> Value<'t> {
        match new {
            Some(group) if atom.code.member().is_some() => self.member(group, atom.code),
            _ => new.unwrap_or(atom),
        }
    }

    /// Puts a value for one atom, with no tables. Gives nothing if a binder is in the way, or if more
    /// than `fuel` slots are younger than the atom.
    pub fn replace_nearby(
        &mut self,
        program: &Program,
        value: Value<'t>,
        (atom, new): (u32, Value<'t>),
        fuel: &mut u32,
    ) -> Option<Value<'t>> {
        let at = value.at();
        if at < atom || value.kind() == Kind::Datum {
            return Some(value);
        }
        if value.kind() == Kind::Atom {
            return Some(self.put(value, (at == atom).then_some(new)));
        }
        let count = if value.kind() == Kind::Built { program.head(value).arity } else { 1 };
        *fuel = fuel.checked_sub(count.max(1))?;
        let (mut slots, mut is_same) = (SmallVec::<[Slot<'t>; 4]>::new(), true);
        for old in at..at + count {
            let old = *self.slot(old);
            let mut slot =
                Slot { value: self.replace_nearby(program, old.value, (atom, new), fuel)?, ..old };
            match value.kind() {
                Kind::Built => (old.atom < atom).then_some(())?,
                _ => {
                    (slot.next, slot.atom) = (
                        self.replace_nearby(program, value.moved_to(old.next), (atom, new), fuel)?
                            .at(),
                        0,
                    )
                }
            }
            is_same &= slot.value.is(old.value) && slot.next == old.next;
            slots.push(slot);
        }
        let copy = self.top();
        self.slots.extend(slots.into_iter().filter(|_| !is_same));
        Some(value.copied(if is_same { at } else { copy }))
    }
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
            Kind::Atom => return self.heap.put(value, self.atoms.get(&value.at()).copied()),
            Kind::Closure => self.environment(value.at()),
            Kind::Built => self.arguments(value),
        };
        value.copied(at)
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
