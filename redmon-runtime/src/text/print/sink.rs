//! What the printer writes to, and the leaves that print as they stand.

use crate::terms::{Free, Node};
use std::ops::Range;

/// What a piece of printed text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    Variable,
    /// The name of an operation or a judgment, in plain syntax.
    Operation,
    /// A word or a symbol of a notation.
    Literal,
    /// A bracket, comma or dot of plain syntax, a grouping bracket, `~>`, or `…`.
    Punctuation,
    Data,
    /// A metavariable of a rule.
    Meta,
    /// Rust code in a rule.
    Code,
}

/// Receives printed text, so that one printer serves strings, wrapped lines and LaTeX.
pub trait Sink {
    fn token(&mut self, kind: Token, text: &str);

    /// A space, at which a line may be broken.
    fn space(&mut self);

    /// A term begins, inside any brackets it needs. The positions of its nodes, in preorder from
    /// the root of the term being printed, are `positions`.
    fn enter(&mut self, _positions: Range<u64>) {}

    /// The latest term that began ends.
    fn leave(&mut self) {}
}

impl Sink for String {
    fn token(&mut self, _: Token, text: &str) {
        self.push_str(text);
    }

    fn space(&mut self) {
        self.push(' ');
    }
}

/// A leaf that prints as it stands: a part of a rule, or the mark of something left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub kind: Token,
    pub text: String,
    /// What follows it as `{x := U, ...}`.
    pub substitution: Vec<(&'static str, Node)>,
}

impl Symbol {
    pub fn node(kind: Token, text: impl Into<String>) -> Node {
        Symbol { kind, text: text.into(), substitution: Vec::new() }.into_node()
    }

    pub fn into_node(self) -> Node {
        Node::free(Free::new(self), 0)
    }
}
