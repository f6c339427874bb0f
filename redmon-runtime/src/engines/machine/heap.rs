//! The arena that holds the machine's values. It only grows between collections.
//!
//! Slots never change, so each points only at older ones. That lets the collector work in two
//! linear sweeps over the young slots alone, and substitution skip everything older than the
//! variable it replaces.

use super::jumps::Jumps;
use super::spare;
use super::value::{Kind, Value};
use crate::terms::spec::{Op, OpId};
use crate::terms::structure::{CELL, head};
use crate::terms::{Datum, Inner, Node};
use std::cell::Cell;

thread_local! {
    static SPARE: Cell<Vec<Slot<'static>>> = const { Cell::new(Vec::new()) };
}

/// An entry of an environment, or an argument of a built term.
#[derive(Clone, Copy)]
pub(super) struct Slot<'t> {
    pub value: Value<'t>,
    /// The rest of the environment. Slot 0 is the empty one.
    pub next: u32,
    /// For an argument whose binders were entered, the last of their atoms, which are consecutive.
    /// For an atom, the one before it.
    pub atom: u32,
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
    pub jumps: Jumps,
    pub blank: &'t Inner,
}

impl Drop for Heap<'_> {
    fn drop(&mut self) {
        spare::give_back(&SPARE, std::mem::take(&mut self.slots));
    }
}

impl<'t> Heap<'t> {
    /// Variables nearer than this are looked up by walking.
    const NEAR: u32 = 64;

    /// A heap with the term in it.
    pub fn new(term: &'t Node, blank: &'t Inner) -> (Self, Value<'t>) {
        let mut slots: Vec<Slot<'t>> = spare::take(&SPARE);
        let (data, jumps) = Default::default();
        slots.push(Value::constant(blank).into());
        let mut heap = Heap { slots, data, outside: term.loose(), jumps, blank };
        let env = (0..term.loose()).fold(0, |env, _| heap.push_atom(blank, 0, env, 0).at());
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
        let value = Value::new(Kind::Atom, names, self.top(), 0).numbered(number);
        self.push(Slot { value, next, atom: previous });
        value
    }

    #[inline(always)]
    pub fn push_datum(&mut self, datum: Datum) -> Value<'t> {
        self.data.push(datum);
        Value::new(Kind::Datum, self.blank, self.data.len() as u32 - 1, 0)
    }

    #[inline(always)]
    pub fn datum(&self, value: Value<'t>) -> &Datum {
        match value.kind() {
            Kind::Datum => &self.data[value.at() as usize],
            _ => value.code.datum(),
        }
    }

    /// Code under an environment. A variable is looked up at once, so no closure is one.
    #[inline(always)]
    pub fn close(&mut self, code: &'t Inner, env: u32) -> Value<'t> {
        match code.loose {
            0 => Value::constant(code),
            loose if code.head == 0 => {
                let value = self.look_up(env, loose - 1);
                if code.member().is_some() { self.member(value, code) } else { value }
            }
            _ => Value::new(Kind::Closure, code, env, code.head),
        }
    }

    /// What a variable stands for, given the atom or the sequence of its group.
    #[inline(never)]
    pub fn member(&mut self, mut group: Value<'t>, variable: &'t Inner) -> Value<'t> {
        if group.kind() == Kind::Atom {
            return Value::new(Kind::Atom, variable, group.at(), 0);
        }
        for _ in 0..variable.member().unwrap_or(0) {
            group = self.argument(group, 1);
        }
        self.argument(group, 0)
    }

    /// The first element of a sequence and the rest, unless it is empty.
    #[inline(always)]
    pub fn split(&mut self, list: Value<'t>) -> Option<(Value<'t>, Value<'t>)> {
        (list.head() == const { head(CELL) })
            .then(|| (self.argument(list, 0), self.argument(list, 1)))
    }

    /// Likewise for a body, whose parts stay under its binders.
    pub fn split_body(&mut self, list: Value<'t>) -> Option<(Value<'t>, Value<'t>)> {
        let part = |at: usize| {
            Value::new(Kind::Closure, &list.code.args[at].0, list.at(), 0).numbered(list.number())
        };
        if list.head() == 0 {
            (list.code.length() > 0).then(|| (part(0), part(1)))
        } else {
            self.split(list)
        }
    }

    /// The number of elements of a sequence, or of a body that is one.
    pub fn length(&self, mut list: Value<'t>) -> usize {
        let mut built = 0;
        while list.kind() == Kind::Built && list.head() == const { head(CELL) } {
            (list, built) = (self.slot(list.at() + 1).value, built + 1);
        }
        built + list.code.length()
    }

    /// An operation without binders.
    #[inline(always)]
    pub fn build<const N: usize>(&mut self, op: OpId, arguments: [Value<'t>; N]) -> Value<'t> {
        let at = self.top();
        self.slots.extend(arguments.map(Slot::from));
        Value::new(Kind::Built, self.blank, at, head(op))
    }

    #[inline(always)]
    fn look_up(&mut self, mut env: u32, mut index: u32) -> Value<'t> {
        if index >= Heap::NEAR {
            (env, index) = (self.jumps.skip(&self.slots, env, index), 0);
        }
        let mut slot = self.slot(env);
        for _ in 0..index {
            slot = self.slot(slot.next);
        }
        slot.value
    }

    /// An argument that has no binders.
    #[inline(always)]
    pub fn argument(&mut self, parent: Value<'t>, position: u16) -> Value<'t> {
        match parent.kind() {
            Kind::Closure => self.close(&parent.code.args[usize::from(position)].0, parent.at()),
            _ => self.slot(parent.at() + u32::from(position)).value,
        }
    }

    /// An argument with `binders` binders as a built term would hold it, and its last atom.
    #[inline(always)]
    pub fn body(&mut self, parent: Value<'t>, position: u16, binders: u16) -> (Value<'t>, u32) {
        match parent.kind() {
            Kind::Closure if binders == 0 => (self.argument(parent, position), 0),
            Kind::Closure => {
                let code = &*parent.code.args[usize::from(position)].0;
                (Value::new(Kind::Closure, code, parent.at(), 0).numbered(binders), 0)
            }
            _ => {
                let slot = self.slot(parent.at() + u32::from(position));
                (slot.value, slot.atom)
            }
        }
    }

    /// Enters the binders of an argument. Gives its body and the last of its atoms.
    #[inline(always)]
    pub fn open(&mut self, op: &Op, parent: Value<'t>, position: u16) -> (Value<'t>, u32) {
        let binders = op.args[usize::from(position)].binders.len() as u16;
        self.open_with(parent, position, binders, || op.binders_before(position.into()) as u16)
    }

    /// The same, given how many binders it has, and how many the arguments before it have.
    #[inline(always)]
    pub fn open_with(
        &mut self,
        parent: Value<'t>,
        position: u16,
        binders: u16,
        before: impl FnOnce() -> u16,
    ) -> (Value<'t>, u32) {
        let (body, mut atom) = self.body(parent, position, binders);
        if atom != 0 || binders == 0 {
            return (body, atom);
        }
        let (first, mut env) = (before(), body.at());
        for number in first..first + binders {
            env = self.push_atom(parent.code, number, env, atom).at();
            atom = env;
        }
        (self.close(body.code, env), atom)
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
        if op.args.len() == 1 {
            self.slots.push(Slot { value: body, next: 0, atom });
        } else {
            for (position, arg) in op.args.iter().enumerate() {
                let (value, atom) = match position == usize::from(hole) {
                    true => (body, atom),
                    false => self.body(parent, position as u16, arg.binders.len() as u16),
                };
                self.slots.push(Slot { value, next: 0, atom });
            }
        }
        let term = Value::new(Kind::Built, parent.code, at, parent.head());
        match parent.number().min(hole) {
            settled if settled == hole && body.is_settled() => term.numbered(hole + 1),
            settled => term.numbered(settled),
        }
    }
}
