//! The tables of concrete syntax.

use super::{BinderId, JudgmentId, Kind, MetaId, Pat};

/// Concrete syntax for a pattern or a judgment.
#[derive(Clone, Copy, Debug)]
pub struct Notation {
    /// With a judgment, `args` are its positions. Without, they are the one pattern. Under `...`,
    /// a metavariable stands for its own element.
    pub judgment: Option<JudgmentId>,
    pub args: &'static [Pat],
    /// By metavariable, what it holds in one repetition.
    pub holes: &'static [Kind],
    /// The names of the metavariables, and then those of the binders.
    pub names: &'static [&'static str],
    pub spellings: &'static [&'static [Piece]],
    pub level: Option<(Assoc, u16)>,
}

/// A part of a notation's format.
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Text(&'static str),
    Binder(BinderId),
    /// A binder that is not written, and always has this name.
    Fixed(BinderId, &'static str),
    /// One of kind [`Kind::Names`] is one name of a group.
    Hole(MetaId),
    Repeat {
        pieces: &'static [Piece],
        separator: &'static str,
        at_least_once: bool,
    },
}

/// How a chain of operators of one level groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assoc {
    Left,
    Right,
    None,
}

/// How a signature's files are read.
#[derive(Clone, Copy, Debug)]
pub struct Files {
    /// What starts a comment, and what ends it if the end of the line does not.
    pub comments: &'static [(&'static str, Option<&'static str>)],
    pub notation_only: bool,
    pub one_term: bool,
}
