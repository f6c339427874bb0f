//! Rules as the machine runs them. Tables are indexed by [`head`](crate::terms::structure::head).
//! A program is made once and kept for good, so its parts are static.

use super::Slowness;
use super::code::Code;
use super::value::Value;
use crate::terms::spec::{Arg, ContextId, Kind, Op, Rule};
use crate::terms::{Node, structure};

/// An operation around one value. It gives a root to rules whose source has none, and a register to
/// an argument with binders. It has the head of pairs, which the machine never holds.
pub(super) static BOX: Op = Op {
    id: structure::PAIR,
    name: "box",
    sort: 0,
    args: &[Arg { binders: &[], groups: &[], kind: Kind::Part }],
};

pub(crate) struct Program {
    pub(super) heads: Vec<Head>,
    /// For each predicate, and each head: how to decide it.
    pub(super) predicates: Vec<Vec<Verdict>>,
    /// By judgment or function. One that nothing calls has no codes.
    pub(super) procedures: Vec<Procedure>,
    /// By context, for those that some code splits a term by.
    pub(super) contexts: Vec<Context>,
    /// The most registers that one code uses.
    pub(super) registers: usize,
    /// What a value points at when it has no code of its own.
    pub(super) blank: Node,
    /// Whether the term is run inside a [`BOX`].
    pub(super) is_boxed: bool,
    /// The frame of an element of a sequence that was passed over.
    pub(super) passed: &'static Site,
    pub slow: Vec<(&'static Rule, Slowness)>,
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
    /// Enters a site whose hole lies deeper, or that of a configuration.
    Burrow(&'static Site),
}

/// A congruence rule or a context's frame, or one level of the way to its hole.
pub(super) struct Site {
    pub op: &'static Op,
    pub hole: u16,
    pub binders: u16,
    /// Whether the hole is its operation's key.
    pub is_key: bool,
    /// The code that tests the other arguments. In a sequence, it tests the element.
    pub guard: Option<&'static Code>,
    /// For a congruence whose tests may give up: the code that leaves its step to the oracle.
    pub stand_in: Option<&'static Code>,
    /// How many levels of the hole the patterns of earlier rules look at.
    pub reach: u16,
    /// Whether an earlier rule has a condition on all of some part of the hole.
    pub has_deep_condition: bool,
    /// By the head that a step left in the hole: what that may have made possible.
    pub wakes: Vec<Wake>,
    /// By the head of the normal form that the hole has reached: what is left to do.
    pub returns: Vec<Return>,
    /// The next level.
    pub inner: Option<&'static Site>,
    /// In a sequence, the code that tests each element before the hole.
    pub passes: Option<&'static Code>,
}

/// A `reach` that never runs out.
pub(super) const EVERYWHERE: u16 = u16::MAX;

#[derive(Clone, Copy)]
pub(super) enum Return {
    /// Nothing: the term is normal.
    Normal,
    /// This code comes first. It needs no more of the old term than its other arguments.
    Try(&'static Code),
    Revisit,
    /// The same, for a configuration, which the steps inside may have changed.
    Root,
    /// It is a level within a site, so the next frame decides.
    Pass,
    /// A later element of the sequence may be entered.
    Next,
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

/// A function, or the first derivation of a judgment. Codes find its inputs in the first registers.
#[derive(Default)]
pub(super) struct Procedure {
    pub choice: Choice,
    pub is_function: bool,
    pub is_assumed: bool,
}

/// A decision tree over the heads of a procedure's inputs.
#[derive(Clone, Copy)]
pub(super) enum Choice {
    /// By the head of an input.
    Switch(u16, &'static [Choice]),
    /// The clauses or rules that may apply, in order.
    Try(&'static [&'static Code]),
}

impl Default for Choice {
    fn default() -> Self {
        Choice::Try(&[])
    }
}

#[derive(Default)]
pub(super) struct Context {
    pub has_bare_hole: bool,
    /// By head: the frames in order, each with the kind of context inside.
    pub frames: Vec<Vec<(&'static Site, ContextId)>>,
}
