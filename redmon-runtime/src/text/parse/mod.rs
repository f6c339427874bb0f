//! From text to a tree with names.
//!
//! A precedence parser without a lexer, since each signature has its own tokens. Where several
//! forms fit, the longest wins, and a table of what was read at each place keeps that linear.
//!
//! Text that is wholly in plain syntax is read without the notations, so that none of them can
//! take it for something else. The printer relies on that.

mod forms;
mod queries;
mod terms;
mod tokens;

use super::form::Stop;
use super::grammar::{Grammar, Literal};
use super::resolve::{AstId, Forest};
use super::{ParseError, ParseErrorKind};
use crate::terms::spec::{JudgmentId, Kind, SortId};
use crate::terms::{Args, Node};
use rustc_hash::FxHashMap;
use smallvec::smallvec;
use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Reads one term.
pub fn parse(grammar: &Grammar, sort: SortId, text: &str) -> Result<Node, ParseError> {
    let text = compose(text);
    Ok(Parser::new(grammar, &text, 0, false)?.whole_term(sort, 0)?.0)
}

/// A judgment with terms at its inputs, and at each output a term or `_`.
pub struct Query {
    pub judgment: JudgmentId,
    pub args: Vec<Option<Node>>,
}

/// Reads a judgment such as `of(λx. x, _)`, in plain syntax or in its notation, or `T ~> _`.
pub fn parse_query(grammar: &Grammar, text: &str) -> Result<Query, ParseError> {
    let text = compose(text);
    Ok(Parser::new(grammar, &text, 0, false)?.query(None)?.0)
}

/// The arguments of the claim that a printed text reads as, or without a judgment the term of
/// this sort. Reading fails if it takes more than linear work, which odd notations can cause.
pub(super) fn read_back(
    grammar: &Grammar,
    judgment: Option<JudgmentId>,
    sort: SortId,
    text: &str,
    in_file: bool,
) -> Option<Args> {
    let text = compose(text);
    let mut parser = Parser::new(grammar, &text, 0, in_file).ok()?;
    parser.most_trees = (1 << 16) + 16 * text.len();
    let read = match judgment {
        None => smallvec![parser.whole_term(sort, 0).ok()?.0],
        Some(id) => {
            // Nothing in `x ~> y` could tell its sort.
            let (query, _) = parser.query(grammar.spec.is_step(id).then_some(id)).ok()?;
            query.args.into_iter().collect::<Option<_>>().filter(|_| query.judgment == id)?
        }
    };
    (parser.forest.asts.len() < parser.most_trees).then_some(read)
}

/// The term that a printed text reads as in a file, if it is no more than one.
pub(super) fn read_back_alone(grammar: &Grammar, sort: SortId, text: &str) -> Option<Node> {
    let mut terms = Reader::new(grammar, sort, text);
    terms.next()?.ok().filter(|_| terms.next().is_none())
}

/// The terms of a file. Unless the signature says otherwise, `--` starts a comment, and a new term
/// starts at an unindented line when the one before is complete. It ends after the first error.
pub struct Reader<'a> {
    grammar: &'a Grammar,
    sort: SortId,
    text: Cow<'a, str>,
    /// Nothing, after an error.
    position: Option<usize>,
    /// A place at or before the last term, and its line.
    line: (usize, usize),
}

impl<'a> Reader<'a> {
    pub fn new(grammar: &'a Grammar, sort: SortId, text: &'a str) -> Self {
        Reader { grammar, sort, text: compose(text), position: Some(0), line: (0, 1) }
    }

    /// The line on which the last term started, counted from 1.
    pub fn line(&self) -> usize {
        self.line.1
    }

    /// Reads a judgment in place of the next term.
    pub fn next_query(&mut self) -> Option<Result<Query, ParseError>> {
        self.read(|parser, _| parser.query(None)).transpose()
    }

    /// The error that points to where the next term has this name free, if it does.
    pub fn next_unbound(self, name: &str) -> Option<ParseError> {
        let from = self.position?;
        let mut parser = Parser::new(self.grammar, &self.text, from, true).ok()?;
        parser.forest.forbidden = Some(name);
        parser.whole_term(self.sort, from).err()
    }

    /// Reads the next item with `item`, which is told where it starts and says where it ends.
    fn read<T>(
        &mut self,
        item: impl FnOnce(&mut Parser<'_>, usize) -> Result<(T, usize), ParseError>,
    ) -> Result<Option<T>, ParseError> {
        let Some(from) = self.position.take() else { return Ok(None) };
        let mut parser = Parser::new(self.grammar, &self.text, from, true)?;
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
        Want { sort, min: 0, stop: Stop::at(literal) }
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
    /// Whether it reads only what prints as plain syntax.
    only_plain: bool,
    /// While it does, and where a word could be a label: how many binders around have each name.
    bound: FxHashMap<String, i32>,
    forest: Forest<'a>,
    /// No notation is read once the forest has this many.
    most_trees: usize,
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
        let forest = Forest::new(grammar, text, in_file && grammar.spec.files.notation_only);
        Ok(Parser {
            grammar,
            text,
            in_file,
            only_plain: false,
            bound: FxHashMap::default(),
            forest,
            most_trees: usize::MAX,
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
        let read = |this: &mut Self| {
            this.term(Want::whole(sort), at).filter(|term| this.ends_at(term.end))
        };
        let term = self.plainly(read).or_else(|| read(self)).ok_or_else(|| self.error())?;
        Ok((self.forest.resolve(term.ast, Kind::Sort(sort))?, term.end))
    }

    /// Reads in plain syntax alone. A failure leaves no trace in the table or in the error.
    fn plainly<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.forest.notation_only {
            return None;
        }
        self.only_plain = true;
        let found = read(self);
        self.only_plain = false;
        found
    }
}
