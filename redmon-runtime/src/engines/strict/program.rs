//! Rules as functions. Tables are indexed by *head*: an operation's id plus one, or zero for a leaf.

use super::heap::Header;
use crate::terms::{Datum, spec::Expr};

/// A function finds its arguments in the first registers.
pub(super) type Register = u8;

pub(crate) struct Program {
    /// By operation: whether it is a function. The other tables mean nothing for one that is not.
    pub(super) fits: Vec<bool>,
    pub(super) shapes: Vec<Strictness>,
    pub(super) functions: Vec<Function>,
}

/// What it takes for a term with some operation to be normal.
#[derive(Clone, Default)]
pub(super) struct Strictness {
    /// The arguments that congruence rules enter, in their order.
    pub holes: Vec<usize>,
    /// Whether it has other rules too.
    pub contracts: bool,
}

#[derive(Default)]
pub(super) struct Function {
    pub arity: Register,
    /// The argument that is looked at first. Its own arguments go after those of the function.
    pub key: Register,
    /// By the key's head, or just one: the rules that may apply, in order.
    pub cases: Box<[Box<[&'static Clause]>]>,
    /// Builds the normal form when none does.
    pub stuck: Block,
    /// Normalises the arguments at the holes, and then calls the function.
    pub force: Block,
}

/// A rule.
pub(super) struct Clause {
    pub tests: Box<[Test]>,
    pub body: Block,
}

pub(super) enum Test {
    /// Fails unless the term has this head. Its arguments go to the registers from `to` on.
    Match {
        term: Register,
        head: u16,
        to: Register,
    },
    /// Runs Rust code, which may fail. Its results go to the registers from `to` on.
    Evaluate {
        expr: &'static Expr,
        reads: Box<[Register]>,
        to: Register,
    },
    IsLiteral(Register, Datum),
    SameData(Register, Register),
}

/// The work between two calls.
#[derive(Default)]
pub(super) struct Block {
    pub builds: Vec<Build>,
    /// What is left to do with the result of `exit`.
    pub then: Option<Box<Continuation>>,
    pub exit: Exit,
}

pub(super) struct Build {
    pub header: Header,
    pub arguments: Box<[Register]>,
    pub to: Register,
}

pub(super) enum Exit {
    /// The result is this normal form.
    Return(Register),
    /// The result is the normal form of this term.
    Force(Register),
    /// Each move, from one register to another, puts an argument in its place.
    Call { function: u16, moves: Box<[(Register, Register)]> },
}

pub(super) struct Continuation {
    /// The registers that the block needs. Nothing else is kept alive during the call.
    pub saved: Box<[Register]>,
    pub result: Register,
    pub block: Block,
}

impl Program {
    /// Whether it runs every term.
    pub(crate) fn is_total(&self) -> bool {
        self.fits.iter().all(|fits| *fits)
    }
}

impl Default for Exit {
    fn default() -> Self {
        Exit::Return(0)
    }
}

impl Strictness {
    /// Whether a term is surely normal, given which of its arguments are.
    pub fn is_normal(&self, argument_is_normal: impl Fn(usize) -> bool) -> bool {
        !self.contracts && self.holes.iter().all(|hole| argument_is_normal(*hole))
    }
}
