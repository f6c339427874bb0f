//! From text to a tree with names.
//!
//! A precedence parser without a lexer, since each signature has its own tokens. Where several
//! forms fit, the longest wins, and a table of what was read at each place keeps that linear.

mod queries;
mod terms;
mod tokens;

use super::grammar::{Grammar, Literal, Stop};
use super::resolve::{AstId, Forest};
use super::{ParseError, ParseErrorKind};
use crate::kernel::spec::{JudgmentId, SortId};
use crate::kernel::{Node, Theory};
use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Reads one term.
pub fn parse(theory: &Theory, sort: SortId, text: &str) -> Result<Node, ParseError> {
    let text = compose(text);
    Ok(Parser::new(theory.grammar(), &text, 0, false)?.whole_term(sort, 0)?.0)
}

/// A judgment with terms at its inputs, and at each output a term or `_`.
pub struct Query {
    pub judgment: JudgmentId,
    pub args: Vec<Option<Node>>,
}

/// Reads a judgment such as `of(λx. x, _)`, in plain syntax or in its notation, or `T ~> _`.
pub fn parse_query(theory: &Theory, text: &str) -> Result<Query, ParseError> {
    let text = compose(text);
    Ok(Parser::new(theory.grammar(), &text, 0, false)?.query()?.0)
}

/// The terms of a file. `--` starts a comment, and a new term starts at an unindented line when
/// the one before is complete. It ends after the first error.
pub struct Reader<'a> {
    theory: &'a Theory,
    sort: SortId,
    text: Cow<'a, str>,
    /// Nothing, after an error.
    position: Option<usize>,
    /// A place at or before the last term, and its line.
    line: (usize, usize),
}

impl<'a> Reader<'a> {
    pub fn new(theory: &'a Theory, sort: SortId, text: &'a str) -> Self {
        Reader { theory, sort, text: compose(text), position: Some(0), line: (0, 1) }
    }

    /// The line on which the last term started, counted from 1.
    pub fn line(&self) -> usize {
        self.line.1
    }

    /// Reads a judgment in place of the next term.
    pub fn next_query(&mut self) -> Option<Result<Query, ParseError>> {
        self.read(|parser, _| parser.query()).transpose()
    }

    /// Reads the next item with `item`, which is told where it starts and says where it ends.
    fn read<T>(
        &mut self,
        item: impl FnOnce(&mut Parser<'_>, usize) -> Result<(T, usize), ParseError>,
    ) -> Result<Option<T>, ParseError> {
        let Some(from) = self.position.take() else { return Ok(None) };
        let mut parser = Parser::new(self.theory.grammar(), &self.text, from, true)?;
        let start = parser.skip(from);
        if start == self.text.len() {
            return Ok(None);
        }
        let passed = &self.text[self.line.0..start];
        let breaks = passed.matches(['\n', '\r']).count() - passed.matches("\r\n").count();
        self.line = (start, self.line.1 + breaks);
        let (found, end) = item(&mut parser, start)?;
        self.position = Some(end);
        Ok(Some(found))
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Node, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        let sort = self.sort;
        self.read(|parser, start| parser.whole_term(sort, start)).transpose()
    }
}

/// Both Unicode normal forms of a name or a symbol read the same.
fn compose(text: &str) -> Cow<'_, str> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    match text.is_ascii() || is_nfc(text) {
        true => Cow::Borrowed(text),
        false => Cow::Owned(text.nfc().collect()),
    }
}

/// What to read: a term of this sort and at least this level, which `stop` follows.
#[derive(Clone, Copy, PartialEq)]
struct Want {
    sort: SortId,
    min: u32,
    stop: Stop,
}

impl Want {
    fn whole(sort: SortId) -> Want {
        Want { sort, min: 0, stop: Stop::End }
    }

    fn before(sort: SortId, literal: Literal) -> Want {
        Want { sort, min: 0, stop: Stop::Literal(literal) }
    }
}

#[derive(Clone, Copy)]
struct Parsed {
    ast: AstId,
    end: usize,
    /// The loosest level along its right edge.
    level: u32,
}

/// What was read at one place, linked to the next such entry for that place.
struct Entry {
    want: Want,
    result: Option<Parsed>,
    next: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Expected {
    Literal(Literal),
    Sort(SortId),
    Data(&'static str),
    Judgment,
    Name,
    End,
}

struct Parser<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    in_file: bool,
    forest: Forest<'a>,
    start: usize,
    /// For each byte from `start` on, one more than the position of its latest entry.
    heads: Vec<u32>,
    entries: Vec<Entry>,
    /// The farthest place at which reading failed, and what would have done there.
    farthest: usize,
    expected: Vec<Expected>,
    /// The latest name that has a bracket right after it and is no operation.
    stranger: Option<(usize, usize)>,
}

impl<'a> Parser<'a> {
    fn new(
        grammar: &'a Grammar,
        text: &'a str,
        start: usize,
        in_file: bool,
    ) -> Result<Self, ParseError> {
        if u32::try_from(text.len()).is_err() {
            return Err(ParseError::new(ParseErrorKind::TooLong, text, 0..0));
        }
        let (heads, entries, expected, stranger) = Default::default();
        let forest = Forest::new(grammar, text);
        Ok(Parser {
            grammar,
            text,
            in_file,
            forest,
            start,
            heads,
            entries,
            farthest: 0,
            expected,
            stranger,
        })
    }

    /// A term that nothing follows, and where it ends.
    fn whole_term(&mut self, sort: SortId, at: usize) -> Result<(Node, usize), ParseError> {
        let term = self.term(Want::whole(sort), at).filter(|term| self.ends_at(term.end));
        let term = term.ok_or_else(|| self.error())?;
        Ok((self.forest.resolve(term.ast, sort)?, term.end))
    }
}
