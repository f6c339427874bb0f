//! The machine's values, in an arena that only grows between collections.
//!
//! Slots never change, so each points only at older ones. That lets the collector work in two
//! linear sweeps, and substitution skip everything older than the variable it replaces.

use crate::kernel::spec::Op;
use crate::kernel::{Datum, Inner, Node, deep};
use rustc_hash::FxHashMap;

/// A term, as the machine holds it.
#[derive(Clone, Copy)]
pub(super) struct Value<'t> {
    /// A closure's code. Otherwise only a source of binder names.
    pub code: &'t Inner,
    /// A closure's environment, the first argument of a built term, an atom's own slot, or a
    /// position among the data. Slot 0 is the empty environment.
    pub at: u32,
    pub head: u16,
    /// The kind and [`NORMAL`], and above them a number whose meaning depends on those.
    pub flags: u16,
}

/// Code under an environment. Its number counts binders that have no entry there yet.
pub(super) const CLOSURE: u16 = 0;
/// An operation whose arguments are in consecutive slots.
pub(super) const BUILT: u16 = 1;
/// The variable of a binder that was entered. Its number picks its name among the code's hints.
pub(super) const ATOM: u16 = 2;
/// The result of Rust code.
pub(super) const DATUM: u16 = 3;
/// Known to have no step. Its number then has a bit for each predicate that holds of it.
pub(super) const NORMAL: u16 = 4;
pub(super) const NUMBER_SHIFT: u16 = 3;
pub(super) const MARKED_PREDICATES: u16 = 16 - NUMBER_SHIFT;

/// An entry of an environment, or an argument of a built term.
#[derive(Clone, Copy)]
pub(super) struct Slot<'t> {
    pub value: Value<'t>,
    /// The rest of the environment.
    pub next: u32,
    /// For an argument whose binders were entered, the last of their atoms, which are consecutive.
    /// For an atom, the one before it.
    pub atom: u32,
}

impl<'t> Value<'t> {
    #[inline(always)]
    pub fn kind(self) -> u16 {
        self.flags & 3
    }

    #[inline(always)]
    pub fn number(self) -> u16 {
        self.flags >> NUMBER_SHIFT
    }

    /// Closed code.
    #[inline(always)]
    pub fn constant(code: &'t Inner) -> Self {
        Value { code, at: 0, head: code.head, flags: CLOSURE }
    }

    /// The entries that a closure may use, as a mask whose top bit stands for all further ones.
    #[inline(always)]
    pub fn entries_used(self) -> u32 {
        match self.flags {
            flags if flags & NORMAL != 0 || flags == CLOSURE => self.code.mask,
            _ => self.code.mask_outside(self.number().into()),
        }
    }
}

impl<'t> From<Value<'t>> for Slot<'t> {
    #[inline(always)]
    fn from(value: Value<'t>) -> Self {
        Slot { value, next: 0, atom: 0 }
    }
}

pub(super) struct Heap<'t> {
    pub slots: Vec<Slot<'t>>,
    pub data: Vec<Datum>,
    /// The atoms of the binders outside the term. They are slots 1 and on, and never move.
    pub outside: u32,
    /// The entry `8^level` further on from an entry, for far variables.
    pub jumps: FxHashMap<(u32, u32), u32>,
}

impl<'t> Heap<'t> {
    /// Variables nearer than this are looked up by walking.
    const NEAR: u32 = 64;

    /// A heap with the term in it.
    pub fn new(term: &'t Node, blank: &'t Inner) -> (Self, Value<'t>) {
        let mut slots = Vec::with_capacity(256);
        slots.push(Value::constant(blank).into());
        let mut heap =
            Heap { slots, data: Vec::new(), outside: term.loose(), jumps: FxHashMap::default() };
        let env = (0..term.loose()).fold(0, |env, _| heap.push_atom(blank, 0, env, 0).at);
        let value = heap.close(&term.0, env);
        (heap, value)
    }

    #[inline(always)]
    pub fn top(&self) -> u32 {
        self.slots.len() as u32
    }

    #[inline(always)]
    pub fn slot(&self, at: u32) -> &Slot<'t> {
        &self.slots[at as usize]
    }

    #[inline(always)]
    pub fn push(&mut self, slot: Slot<'t>) -> u32 {
        let at = self.top();
        self.slots.push(slot);
        at
    }

    #[inline(always)]
    pub fn push_atom(
        &mut self,
        names: &'t Inner,
        number: u16,
        next: u32,
        previous: u32,
    ) -> Value<'t> {
        let value =
            Value { code: names, at: self.top(), head: 0, flags: ATOM | number << NUMBER_SHIFT };
        self.push(Slot { value, next, atom: previous });
        value
    }

    pub fn push_datum(&mut self, datum: Datum) -> Value<'t> {
        self.data.push(datum);
        Value { at: self.data.len() as u32 - 1, flags: DATUM, ..self.slots[0].value }
    }

    #[inline(always)]
    pub fn datum(&self, value: Value<'t>) -> &Datum {
        match value.kind() {
            DATUM => &self.data[value.at as usize],
            _ => value.code.datum(),
        }
    }

    /// Code under an environment. A variable is looked up at once, so no closure is one.
    #[inline(always)]
    pub fn close(&mut self, code: &'t Inner, env: u32) -> Value<'t> {
        match (code.head, code.loose) {
            (0, 1..) => self.look_up(env, code.loose - 1),
            (head, loose) => {
                Value { code, at: if loose == 0 { 0 } else { env }, head, flags: CLOSURE }
            }
        }
    }

    #[inline(always)]
    fn look_up(&mut self, mut env: u32, mut index: u32) -> Value<'t> {
        if index >= Heap::NEAR {
            (env, index) = (self.skip(env, index & !7), index & 7);
        }
        for _ in 0..index {
            env = self.slot(env).next;
        }
        self.slot(env).value
    }

    /// Skips a multiple of eight entries, in time logarithmic in their number.
    #[cold]
    fn skip(&mut self, mut env: u32, count: u32) -> u32 {
        for level in 1..=count.ilog(8) {
            for _ in 0..count >> (3 * level) & 7 {
                env = self.jump(env, level);
            }
        }
        env
    }

    fn jump(&mut self, env: u32, level: u32) -> u32 {
        if level == 1 {
            return (0..8).fold(env, |env, _| self.slot(env).next);
        }
        if let Some(known) = self.jumps.get(&(env, level)) {
            return *known;
        }
        let target = (0..8).fold(env, |env, _| self.jump(env, level - 1));
        self.jumps.insert((env, level), target);
        target
    }

    /// An argument that has no binders.
    #[inline(always)]
    pub fn argument(&mut self, parent: Value<'t>, position: u16) -> Value<'t> {
        match parent.kind() {
            CLOSURE => self.close(&parent.code.args[usize::from(position)].0, parent.at),
            _ => self.slot(parent.at + u32::from(position)).value,
        }
    }

    /// An argument with `binders` binders, as a built term would hold it.
    #[inline(always)]
    pub fn argument_slot(&mut self, parent: Value<'t>, position: u16, binders: u16) -> Slot<'t> {
        match parent.kind() {
            CLOSURE if binders == 0 => self.argument(parent, position).into(),
            CLOSURE => {
                let code = &*parent.code.args[usize::from(position)].0;
                Value { code, at: parent.at, head: 0, flags: CLOSURE | binders << NUMBER_SHIFT }
                    .into()
            }
            _ => *self.slot(parent.at + u32::from(position)),
        }
    }

    /// Enters the binders of an argument. Gives its body and the last of its atoms.
    #[inline(always)]
    pub fn open(&mut self, op: &Op, parent: Value<'t>, position: u16) -> (Value<'t>, u32) {
        let binders = op.args[usize::from(position)].binders.len() as u16;
        let slot = self.argument_slot(parent, position, binders);
        if slot.atom != 0 || binders == 0 {
            return (slot.value, slot.atom);
        }
        let first = op.binders_before(position.into()) as u16;
        let (mut env, mut atom) = (slot.value.at, 0);
        for number in first..first + binders {
            env = self.push_atom(parent.code, number, env, atom).at;
            atom = env;
        }
        (self.close(slot.value.code, env), atom)
    }

    /// The term with another body at one argument.
    #[inline(always)]
    pub fn plug(
        &mut self,
        op: &Op,
        parent: Value<'t>,
        hole: u16,
        body: Value<'t>,
        atom: u32,
    ) -> Value<'t> {
        let at = self.top();
        for (arg, position) in op.args.iter().zip(0..) {
            let slot = match position == hole {
                true => Slot { value: body, next: 0, atom },
                false => self.argument_slot(parent, position, arg.binders.len() as u16),
            };
            self.slots.push(slot);
        }
        Value { at, flags: BUILT, ..parent }
    }
}

/// Puts values for atoms, copying only what is younger than they are.
pub(super) struct Replacer<'h, 't> {
    heap: &'h mut Heap<'t>,
    arity: &'h dyn Fn(u16) -> u32,
    oldest: u32,
    atoms: FxHashMap<u32, Value<'t>>,
    copies: FxHashMap<u32, u32>,
}

impl<'h, 't> Replacer<'h, 't> {
    pub fn new(
        heap: &'h mut Heap<'t>,
        arity: &'h dyn Fn(u16) -> u32,
        atoms: FxHashMap<u32, Value<'t>>,
    ) -> Self {
        let oldest = atoms.keys().copied().min().unwrap_or(u32::MAX);
        Replacer { heap, arity, oldest, atoms, copies: FxHashMap::default() }
    }

    /// How many slots and terms were visited.
    pub fn work(&self) -> u64 {
        self.copies.len() as u64
    }

    pub fn value(&mut self, value: Value<'t>) -> Value<'t> {
        let at = match value.kind() {
            _ if value.at < self.oldest => return value,
            DATUM => return value,
            ATOM => return self.atoms.get(&value.at).copied().unwrap_or(value),
            CLOSURE => self.environment(value.at),
            _ => self.arguments(value),
        };
        match value.flags & NORMAL {
            _ if at == value.at => value,
            0 => Value { at, ..value },
            _ => Value { at, flags: value.kind(), ..value },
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
        let same = next == old.next && is_same(value, old.value);
        let copy = if same { env } else { self.heap.push(Slot { value, next, atom: 0 }) };
        self.copies.insert(env, copy);
        copy
    }

    fn arguments(&mut self, term: Value<'t>) -> u32 {
        if let Some(copy) = self.copies.get(&term.at) {
            return *copy;
        }
        let mut slots = smallvec::SmallVec::<[Slot<'t>; 4]>::new();
        let mut same = true;
        for at in term.at..term.at + (self.arity)(term.head) {
            let old = *self.heap.slot(at);
            let atom = self.rename(old.atom);
            let value = deep(|| self.value(old.value));
            same &= atom == old.atom && is_same(value, old.value);
            slots.push(Slot { value, next: 0, atom });
        }
        let copy = if same { term.at } else { self.heap.top() };
        self.heap.slots.extend(slots.into_iter().filter(|_| !same));
        self.copies.insert(term.at, copy);
        copy
    }

    /// Gives a binder new atoms, so that it captures nothing that is put under it.
    fn rename(&mut self, atom: u32) -> u32 {
        if atom < self.oldest {
            // An older binder cannot have a younger variable free in its body.
            return atom;
        }
        if let Some(renamed) = self.atoms.get(&atom) {
            return renamed.at;
        }
        let old = *self.heap.slot(atom);
        let previous = self.rename(old.atom);
        let renamed = self.heap.push_atom(old.value.code, old.value.number(), 0, previous);
        self.atoms.insert(atom, renamed);
        renamed.at
    }
}

fn is_same(a: Value<'_>, b: Value<'_>) -> bool {
    std::ptr::eq(a.code, b.code) && (a.at, a.head, a.flags) == (b.at, b.head, b.flags)
}
