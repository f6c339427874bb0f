//! Putting values for atoms, in a body whose binders were entered.

use super::heap::{Heap, Slot};
use super::program::Program;
use super::value::{Kind, Value};
use crate::kernel::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Copies only what is younger than the atoms, since nothing older can mention them.
pub(super) struct Replacer<'h, 't> {
    program: &'h Program,
    heap: &'h mut Heap<'t>,
    oldest: u32,
    atoms: FxHashMap<u32, Value<'t>>,
    copies: FxHashMap<u32, u32>,
}

impl<'h, 't> Replacer<'h, 't> {
    pub fn new(
        program: &'h Program,
        heap: &'h mut Heap<'t>,
        atoms: FxHashMap<u32, Value<'t>>,
    ) -> Self {
        let oldest = atoms.keys().copied().min().unwrap_or(u32::MAX);
        Replacer { program, heap, oldest, atoms, copies: FxHashMap::default() }
    }

    /// How many entries and terms were visited.
    pub fn work(&self) -> u64 {
        self.copies.len() as u64
    }

    pub fn value(&mut self, value: Value<'t>) -> Value<'t> {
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
            let atom = self.rename(old.atom);
            let value = deep(|| self.value(old.value));
            same &= atom == old.atom && value.is(old.value);
            slots.push(Slot { value, next: 0, atom });
        }
        let copy = if same { term.at() } else { self.heap.top() };
        self.heap.slots.extend(slots.into_iter().filter(|_| !same));
        self.copies.insert(term.at(), copy);
        copy
    }

    /// Gives a binder new atoms, so that it captures nothing that is put under it.
    fn rename(&mut self, atom: u32) -> u32 {
        if atom < self.oldest {
            // An older binder cannot have a younger variable free in its body.
            return atom;
        }
        if let Some(renamed) = self.atoms.get(&atom) {
            return renamed.at();
        }
        let old = *self.heap.slot(atom);
        let previous = self.rename(old.atom);
        let renamed = self.heap.push_atom(old.value.code, old.value.number(), 0, previous);
        self.atoms.insert(atom, renamed);
        renamed.at()
    }
}
