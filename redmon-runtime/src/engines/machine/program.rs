//! Rules as the machine runs them. Tables are indexed by *head*: an operation's id plus one, or
//! zero for a variable or data. A program is made once and kept for good, so its parts are static.

use super::value::Value;
use crate::terms::spec::{Expr, Op};
use crate::terms::{Datum, Node};
use std::sync::OnceLock;

pub(crate) struct Program {
    pub(super) heads: Vec<Head>,
    /// For each judgment that rules test, and each head: how to decide it.
    pub(super) predicates: Vec<Vec<Verdict>>,
    /// The most registers that one code uses.
    pub(super) registers: usize,
    /// What a value points at when it has no code of its own.
    pub(super) blank: Node,
}

impl Program {
    #[inline(always)]
    pub(super) fn head(&self, value: Value<'_>) -> &Head {
        &self.heads[usize::from(value.head())]
    }
}

/// What to do with a term that has some head.
#[derive(Default)]
pub(super) struct Head {
    pub op: Option<&'static Op>,
    pub arity: u32,
    /// How many binders its arguments have in all.
    pub binders: u16,
    /// No rule applies to it or enters it, so it is normal.
    pub inert: bool,
    /// The argument whose head chooses among `plans`. Codes find it in register 1.
    pub key: Option<u16>,
    /// By the key's head, or just one.
    pub plans: Vec<Plan>,
    /// The predicates whose verdict on it is worked out once, when it becomes normal.
    pub marked: Box<[u16]>,
}

pub(super) struct Plan {
    /// The actions that may apply, in order.
    pub actions: Box<[Action]>,
    /// The first of them, if it enters a key that has rules, and asks nothing else.
    pub spine: Option<&'static Site>,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Runs a code, whose result replaces the term.
    Contract(&'static Code),
    /// Enters an argument through a site. The hole is repeated here to save a load.
    Descend(u16, &'static Site),
}

/// A congruence rule.
pub(super) struct Site {
    pub op: &'static Op,
    pub hole: u16,
    pub binders: u16,
    /// Whether the hole is its operation's key.
    pub is_key: bool,
    /// The code that tests the other arguments.
    pub guard: Option<&'static Code>,
    /// How many levels of the hole the patterns of earlier rules look at.
    pub reach: u16,
    /// Whether an earlier rule has a condition on all of some part of the hole.
    pub has_deep_condition: bool,
    /// By the head that a step left in the hole: what that may have made possible.
    pub wakes: Vec<Wake>,
    /// By the head of the normal form that the hole has reached: what is left to do.
    pub returns: Vec<Return>,
}

#[derive(Clone, Copy)]
pub(super) enum Return {
    /// Nothing: the term is normal.
    Normal,
    /// This code comes first. It needs no more of the old term than its other arguments.
    Try(&'static Code),
    Revisit,
}

#[derive(Clone, Copy)]
pub(super) enum Wake {
    Nothing,
    /// Only this code, which needs no more of the old term than its other arguments.
    Try(&'static Code),
    /// Anything: the term has to be looked at anew.
    Revisit,
}

/// A predicate on the terms with some head.
#[derive(Clone)]
pub(super) enum Verdict {
    Never,
    Always,
    /// It holds if one of these codes succeeds.
    Depends(Box<[&'static Code]>),
}

/// One rule: tests that may fail, and then instructions that build its result.
///
/// Register 0 holds the term.
pub(super) struct Code {
    pub instructions: Box<[Instruction]>,
    pub result: Operand,
    pub shortcut: Option<Shortcut>,
    /// The way into the result that the main loop would take first, as far as it is known ahead.
    pub descents: OnceLock<Box<[Descent]>>,
}

/// A code that is no more than this, on the term, its key and their arguments. Such codes take
/// most steps in most calculi, so they run with no registers.
#[derive(Clone, Copy)]
pub(super) struct Shortcut {
    /// A value and a predicate that has to hold of it.
    pub test: Option<(Operand, u16)>,
    /// The result: an argument with one binder, and what is put for that. A guard has none.
    pub substitution: Option<(Operand, Operand)>,
}

/// A site that applies to a term just built, if its arguments before the hole are normal.
pub(super) struct Descent {
    pub site: &'static Site,
    pub hole: u16,
    /// Where the argument at the hole is.
    pub child: Register,
}

pub(super) type Register = u16;

/// A register, or an argument without binders of the value in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Operand {
    pub register: Register,
    pub argument: u16,
}

impl Operand {
    pub const WHOLE: u16 = u16::MAX;

    pub fn whole(register: Register) -> Operand {
        Operand { register, argument: Operand::WHOLE }
    }
}

pub(super) enum Instruction {
    /// Fails unless the value has this head.
    Match {
        value: Operand,
        head: u16,
        to: Register,
    },
    /// Enters an argument's binders. Their atoms go to the registers after `to`.
    Open {
        parent: Register,
        argument: u16,
        to: Register,
    },
    IsAtom {
        value: Operand,
        atom: Register,
    },
    IsLiteral(Operand, Datum),
    SameData(Operand, Operand),
    SameTerm(Operand, Operand, u16),
    /// Fails unless the atom occurs in the value, or unless it does not.
    Mentions {
        value: Operand,
        sort: u16,
        atom: Register,
        expected: bool,
    },
    Holds {
        value: Operand,
        predicate: u16,
    },
    /// Runs Rust code, which may fail. Its results go to the registers from `to` on.
    Evaluate {
        expr: &'static Expr,
        reads: Box<[Operand]>,
        to: Register,
    },
    Constant {
        term: Node,
        to: Register,
    },
    /// Makes atoms for an argument's binders, named as the given binders are.
    Bind {
        names: Box<[BinderName]>,
        to: Register,
    },
    /// Each argument comes with the register of its last atom, if it has binders.
    Build {
        head: u16,
        arguments: Box<[(Operand, Option<Register>)]>,
        to: Register,
    },
    /// Puts values for all binders of an argument.
    Instantiate {
        parent: Register,
        argument: u16,
        values: Box<[Operand]>,
        to: Register,
    },
    /// Puts values for some atoms.
    Replace {
        value: Operand,
        atoms: Box<[(Register, Operand)]>,
        to: Register,
    },
}

/// Where the name of a binder comes from.
pub(super) enum BinderName {
    /// A matched binder: the value, its argument, and which of that argument's binders.
    Matched(Register, u16, u16),
    /// The rule, as the first hint of this node.
    Own(Node),
}
