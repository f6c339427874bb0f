//! A term as the machine holds it: two words, which stay in the processor's registers.

use crate::terms::Inner;

#[derive(Clone, Copy)]
pub(super) struct Value<'t> {
    /// A closure's code. Otherwise only a source of binder names.
    pub code: &'t Inner,
    /// From the lowest bits up: `at`, `head`, the kind, the mark of normal terms, and `number`.
    bits: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Code under the environment at `at`. Its number counts binders that have no entry there yet.
    Closure,
    /// An operation whose arguments are the slots from `at` on. Until it is marked, its number
    /// counts first arguments that are known to be normal.
    Built,
    /// The variable of a binder that was entered, which has the slot `at` to itself. Its number
    /// picks its name among the code's hints. For one variable of a group, its code is that variable.
    Atom,
    /// The result of Rust code, at `at` among the data.
    Datum,
}

const HEAD: u32 = 32;
const KIND: u32 = 48;
const NORMAL: u64 = 1 << 50;
const NUMBER: u32 = 51;

/// How many predicates have a bit in the number of a normal term.
pub(super) const MARKED_PREDICATES: u16 = 64 - NUMBER as u16;

impl<'t> Value<'t> {
    #[inline(always)]
    pub fn new(kind: Kind, code: &'t Inner, at: u32, head: u16) -> Self {
        Value { code, bits: u64::from(at) | u64::from(head) << HEAD | (kind as u64) << KIND }
    }

    /// Closed code.
    #[inline(always)]
    pub fn constant(code: &'t Inner) -> Self {
        Value::new(Kind::Closure, code, 0, code.head)
    }

    #[inline(always)]
    pub fn at(self) -> u32 {
        self.bits as u32
    }

    #[inline(always)]
    pub fn head(self) -> u16 {
        (self.bits >> HEAD) as u16
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        match self.bits >> KIND & 3 {
            0 => Kind::Closure,
            1 => Kind::Built,
            2 => Kind::Atom,
            _ => Kind::Datum,
        }
    }

    /// Whether it has been found to have no step. Its number then says which predicates hold.
    #[inline(always)]
    pub fn is_marked(self) -> bool {
        self.bits & NORMAL != 0
    }

    #[inline(always)]
    pub fn number(self) -> u16 {
        (self.bits >> NUMBER) as u16
    }

    #[inline(always)]
    pub fn numbered(self, number: u16) -> Self {
        Value { bits: self.bits | u64::from(number) << NUMBER, ..self }
    }

    #[inline(always)]
    pub fn marked(self) -> Self {
        Value { bits: self.bits & ((1 << NUMBER) - 1) | NORMAL, ..self }
    }

    /// The same term, with nothing known about its steps.
    #[inline(always)]
    pub fn unmarked(self) -> Self {
        Value { bits: self.bits & (NORMAL - 1), ..self }
    }

    /// No term, but a number or a slot's place for a register to hold.
    #[inline(always)]
    pub fn counting(blank: &'t Inner, at: u32) -> Self {
        Value::new(Kind::Atom, blank, at, 0)
    }

    #[inline(always)]
    pub fn moved_to(self, at: u32) -> Self {
        Value { bits: self.bits >> HEAD << HEAD | u64::from(at), ..self }
    }

    /// The value with other slots. What was known about its steps says nothing about the new one.
    pub fn copied(self, at: u32) -> Self {
        let is_known = self.kind() == Kind::Built || self.is_marked();
        if is_known && at != self.at() { self.unmarked() } else { self }.moved_to(at)
    }

    /// Whether it is known to be normal without a look at its operation.
    #[inline(always)]
    pub fn is_settled(self) -> bool {
        self.is_marked() | (self.head() == 0)
    }

    /// The entries that a closure may use, as a mask whose top bit stands for all further ones.
    #[inline(always)]
    pub fn entries_used(self) -> u32 {
        match self.is_marked() || self.number() == 0 {
            true => self.code.mask,
            false => self.code.mask_outside(self.number().into()),
        }
    }

    /// Whether both are the very same value.
    pub fn is(self, other: Self) -> bool {
        std::ptr::eq(self.code, other.code) && self.bits == other.bits
    }
}
