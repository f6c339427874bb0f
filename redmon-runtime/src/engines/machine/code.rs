//! One rule as instructions on registers. Each register is set in one place, so going back to a
//! choice has nothing to undo.

use super::program::Site;
use crate::terms::spec::{ContextId, Expr, JudgmentId, KeyTest, Keys, Rule};
use crate::terms::{Datum, Node};
use std::sync::OnceLock;

/// Tests that may fail, and then instructions that build the result. Register 0 holds the term.
pub(super) struct Code {
    pub instructions: Block,
    pub result: Operand,
    /// Those of a procedure.
    pub outputs: Box<[Operand]>,
    /// A function whose result is the clause's own, and its inputs. It runs in the same registers.
    pub tail: Option<(JudgmentId, Box<[Operand]>)>,
    pub shortcut: Option<Shortcut>,
    /// The way into the result that the main loop would take first, as far as it is known ahead.
    pub descents: OnceLock<Box<[Descent]>>,
    /// What to ask the oracle if the code gives up.
    pub question: Option<Question>,
    /// Whether a later rule of its judgment may apply to the same inputs.
    pub is_overlapped: bool,
}

pub(super) type Block = Box<[Instruction]>;

pub(super) struct Question {
    pub rule: &'static [&'static Rule],
    /// The argument of the term that is out of date, and is in register 1.
    pub key: Option<u16>,
    pub is_boxed: bool,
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

/// An argument with binders, which have not been entered.
#[derive(Clone, Copy)]
pub(super) struct Body {
    pub parent: Register,
    pub argument: u16,
    pub binders: u16,
    /// How many binders the arguments before it have.
    pub before: u16,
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
        body: Body,
        is_in_test: bool,
        to: Register,
    },
    /// Takes an argument as it stands. Its last atom, if it has any, goes after `to`.
    Borrow {
        body: Body,
        to: Register,
    },
    IsAtom {
        value: Operand,
        atom: Register,
    },
    IsLiteral(Operand, Datum),
    SameData(Operand, Operand),
    Same(Operand, Operand),
    /// Fails unless the two differ whatever is put for their variables.
    Differ(Operand, Operand),
    /// Fails unless the atom occurs in the value, or unless it does not.
    Mentions {
        value: Operand,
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
    /// Makes a datum of a sequence, for Rust code.
    Reveal {
        value: Operand,
        what: Revealed,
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
    /// Fails unless a group has as many names as the sequence has elements.
    Fits {
        names: Operand,
        list: Operand,
    },
    /// The outputs go to the registers from `to` on, and the callee's own start at `frame`.
    Call {
        procedure: JudgmentId,
        inputs: Box<[Operand]>,
        to: Register,
        frame: Register,
    },
    /// Fails unless the block fails for sure.
    Not(Block),
    Each(Box<Each>),
    /// Tries the instructions after it on each rest of a sequence, for as long as `element` takes
    /// the one before. From `to` on are that element, the rest, and the number of those taken.
    Split {
        list: Operand,
        element: Block,
        to: Register,
    },
    /// Tries the instructions after it on each way to split a term. From `to` on are what is in the
    /// hole, and where the frames start and end. No term of a `barren` predicate has such a way.
    Decompose {
        term: Operand,
        context: ContextId,
        barren: Box<[u16]>,
        to: Register,
    },
    /// Puts a value in the hole of what was decomposed to `context`.
    Fill {
        context: Register,
        value: Operand,
        to: Register,
    },
    Map {
        map: Operand,
        action: MapAction,
        to: Register,
    },
    /// The configuration around the current term.
    Root {
        to: Register,
    },
    SetRoot(Operand),
    /// Leaves the rule to search.
    GiveUp,
}

#[derive(Clone, Copy)]
pub(super) enum Revealed {
    Elements,
    Length,
    /// The value is the number that a split has counted.
    Count,
}

/// A block that runs once for each element of some sequences, which have to be equally long.
pub(super) struct Each {
    /// Each sequence, and the register for its element. That of a [`Lane::Body`] is in a box.
    pub lanes: Box<[(Lane, Register)]>,
    /// Where the number of rounds is, if they end before the sequence does.
    pub count: Option<Register>,
    pub round: Block,
    /// What each round adds to a new sequence, the rest of that, and its register.
    pub gathers: Box<[(Operand, Operand, Register)]>,
}

#[derive(Clone, Copy)]
pub(super) enum Lane {
    Value(Operand),
    Body(Body),
}

pub(super) enum MapAction {
    /// Fails unless the key is there.
    Get(&'static Keys, Operand),
    Lacks(&'static Keys, Operand),
    Insert(&'static Keys, Operand, Operand),
    Remove(&'static Keys, Operand),
    NewKey(&'static KeyTest),
}

/// Where the name of a binder comes from.
pub(super) enum BinderName {
    /// A matched binder: the value, its argument, and which of that argument's binders.
    Matched(Register, u16, u16),
    /// The rule, as the first hint of this node.
    Own(Node),
}
