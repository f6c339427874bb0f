//! What the printer writes to, and the leaves that print as they stand.

use crate::terms::{Free, Node, Shape};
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

    /// Whether it lays the text out. Only then does the printer work out hints.
    fn takes_hints(&self) -> bool {
        false
    }

    /// Says how the text may be broken here.
    fn hint(&mut self, _: Hint) {}
}

/// The structure of a text, as far as breaking it into lines goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hint {
    /// A group begins. If it fits on its line, none of its gaps breaks.
    Open(Anchor),
    Close,
    Gap(Gap),
}

/// What the lines of a group are indented from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// The column at which it begins.
    Here,
    /// The group around it, or the indentation of its first line if that is deeper.
    Line,
    /// The group around it, so that a block closes below the start of its term.
    Outer,
}

/// A place where a line may break, with or without a space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gap {
    pub when: When,
    /// The part that follows a gap ends at the next of its group whose rank is no higher.
    pub rank: u8,
    /// How many levels deeper than the anchor the next line starts.
    pub levels: u8,
}

impl Gap {
    pub(super) const RANKS: usize = 3;
    /// What a space without a hint is.
    pub(super) const SPARE: Gap = Gap { when: When::Spare, rank: 0, levels: 1 };
}

/// When a gap breaks, in a group that does not fit on its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Always,
    /// Unless the items on both sides are small.
    Listed,
    /// If the part after it does not fit, or the part before it was broken.
    Needed,
    /// Only if not even the next word fits.
    Spare,
}

/// Whether a token opens a bracket.
pub fn is_opener(text: &str) -> bool {
    matches!(text, "(" | "[" | "{" | "⟨" | "⟦")
}

/// Whether a token closes a bracket.
pub fn is_closer(text: &str) -> bool {
    matches!(text, ")" | "]" | "}" | "⟩" | "⟧")
}

impl Sink for String {
    fn token(&mut self, _: Token, text: &str) {
        self.push_str(text);
    }

    fn space(&mut self) {
        self.push(' ');
    }
}

/// The mark of something left out.
pub(super) const CUT: &str = "…";

/// A leaf that prints as it stands: a part of a rule, or the mark of something left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub kind: Token,
    pub text: String,
    pub after: Vec<Segment>,
    /// With this, it is that pattern and `...`.
    pub repeated: Option<Node>,
}

/// A part of what follows a symbol, such as `{x := U}`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Segment {
    Text(Token, &'static str),
    Space,
    Term(Node),
}

impl Symbol {
    pub fn node(kind: Token, text: impl Into<String>) -> Node {
        Symbol::before(kind, text, Vec::new())
    }

    pub fn before(kind: Token, text: impl Into<String>, after: Vec<Segment>) -> Node {
        Node::free(Free::new(Symbol { kind, text: text.into(), after, repeated: None }), 0)
    }

    /// What stands for a term that is left out, or for some elements.
    pub fn cut() -> Node {
        Symbol::node(Token::Punctuation, CUT)
    }

    pub(super) fn is_cut(node: &Node) -> bool {
        Symbol::of(node).is_some_and(|symbol| symbol.text == CUT)
    }

    pub fn dots(pattern: Node) -> Node {
        let (text, after, repeated) = ("...".to_owned(), Vec::new(), Some(pattern));
        Node::free(Free::new(Symbol { kind: Token::Punctuation, text, after, repeated }), 0)
    }

    pub fn of(node: &Node) -> Option<&Symbol> {
        if let Shape::Free(variable, _) = node.shape() { variable.downcast() } else { None }
    }
}
