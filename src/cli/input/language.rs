//! Finding terms and judgments in a source.

use super::source::Source;
use crate::cli::error::{Error, Result};
use crate::cli::panic::{self, Panic};
use crate::cli::spelling::{nearest, nearest_operation};
use crate::{ParseError, ParseErrorKind};
use redmon_runtime::untyped::spec::SortId;
use redmon_runtime::untyped::text::{Printer, Query, Reader, parse, parse_query};
use redmon_runtime::untyped::{Node, Shape, Theory};
use std::{iter, rc::Rc};

/// Another signature, in which the terms of the sort `target` are written.
pub struct Dialect {
    pub theory: &'static Theory,
    pub sort: SortId,
    pub target: SortId,
    pub translate: Box<dyn Fn(Node) -> Node>,
}

/// How to read the terms of one sort.
#[derive(Clone)]
pub struct Language {
    pub theory: &'static Theory,
    pub sort: SortId,
    pub dialects: Vec<Rc<Dialect>>,
}

/// What the text has next, and the line on which that starts.
type Found<T> = (usize, std::result::Result<T, Unread>);

/// Why there is no input where one starts.
pub enum Unread {
    Parse(ParseError),
    /// In a dialect's translation, or in the `Data::read` of a user's type.
    Panic(Panic),
}

/// Runs a part of the reading, which may call the user's code.
fn guarded<T>(
    read: impl FnOnce() -> std::result::Result<T, ParseError>,
) -> std::result::Result<T, Unread> {
    panic::catch(read).map_err(Unread::Panic)?.map_err(Unread::Parse)
}

/// What `next` finds in a file, one after another. A reader ends at a panic, as at an error.
fn find_all<'a, T>(
    mut reader: Reader<'a>,
    next: impl Fn(&mut Reader<'a>) -> Option<std::result::Result<T, ParseError>>,
) -> impl Iterator<Item = Found<T>> {
    iter::from_fn(move || {
        let found = guarded(|| next(&mut reader).transpose()).transpose()?;
        Some((reader.line(), found))
    })
}

/// What a command takes: a term or a judgment.
pub trait Input: Sized + 'static {
    const NOUN: &'static str;

    fn find<'a>(language: &'a Language, source: &'a Source) -> impl Iterator<Item = Found<Self>>;

    fn terms(&self) -> impl Iterator<Item = &Node>;
}

impl Input for Node {
    const NOUN: &'static str = "term";

    fn find<'a>(language: &'a Language, source: &'a Source) -> impl Iterator<Item = Found<Node>> {
        let own = || find_terms(language.theory, language.sort, source);
        let Some(dialect) = language.dialects.iter().rfind(|d| d.target == language.sort) else {
            return own();
        };
        let position = |error: &ParseError| (error.line(), error.column());
        let written = find_terms(dialect.theory, dialect.sort, source);
        Box::new(written.flat_map(move |(line, term)| -> Box<dyn Iterator<Item = _>> {
            // A dialect reserves more words, so the signature itself may read farther.
            let reads_as_far = |error| {
                !own().any(|(_, own)| matches!(own, Err(Unread::Parse(own)) if position(&own) < position(error)))
            };
            match term {
                Err(Unread::Parse(ref error)) if reads_as_far(error) => {
                    Box::new(own().skip_while(move |(start, term)| *start < line && term.is_ok()))
                }
                term => {
let translate = |term| guarded(|| Ok((dialect.translate)(term)));
Box::new(iter::once((line, term.and_then(translate))))
}
            }
        }))
    }

    fn terms(&self) -> impl Iterator<Item = &Node> {
        iter::once(self)
    }
}

fn find_terms<'a>(
    theory: &'a Theory,
    sort: SortId,
    source: &'a Source,
) -> Box<dyn Iterator<Item = Found<Node>> + 'a> {
    if !source.is_file {
        return Box::new(iter::once((1, guarded(|| parse(theory.grammar(), sort, &source.text)))));
    }
    Box::new(find_all(Reader::new(theory.grammar(), sort, &source.text), Reader::next))
}

impl Input for Query {
    const NOUN: &'static str = "judgment";

    fn find<'a>(language: &'a Language, source: &'a Source) -> impl Iterator<Item = Found<Query>> {
        let Language { theory, sort, .. } = *language;
        let whole =
            (!source.is_file).then(|| (1, guarded(|| parse_query(theory.grammar(), &source.text))));
        let reader = source.is_file.then(|| Reader::new(theory.grammar(), sort, &source.text));
        whole.into_iter().chain(reader.into_iter().flat_map(|it| find_all(it, Reader::next_query)))
    }

    fn terms(&self) -> impl Iterator<Item = &Node> {
        self.args.iter().flatten()
    }
}

impl Language {
    /// The inputs in a source, each with its place. Bytes that are no text may stand in comments.
    pub fn read<'a, T: Input>(
        &'a self,
        source: &'a Source,
    ) -> impl Iterator<Item = Result<(String, T)>> {
        T::find(self, source).map(|(line, found)| {
            let input = found.map_err(|unread| match unread {
                Unread::Parse(error) => self.explain(error, source),
                Unread::Panic(panic) => Error::PanicInReading { place: source.place(line), panic },
            })?;
            let is_garbled =
                !source.faults.is_empty() && input.terms().any(|term| self.is_garbled(term));
            match is_garbled.then(|| source.fault_from(line)).flatten() {
                Some(fault) => Err(fault),
                None => Ok((source.place(line), input)),
            }
        })
    }

    /// The language of the dialect for this sort, if there is one, and its translation.
    pub fn written(&self) -> (Language, Option<Rc<Dialect>>) {
        let dialect = self.dialects.iter().rfind(|dialect| dialect.target == self.sort).cloned();
        let (theory, sort) =
            dialect.as_ref().map_or((self.theory, self.sort), |it| (it.theory, it.sort));
        (Language { theory, sort, dialects: Vec::new() }, dialect)
    }

    /// The error that points to where a file's term of this number has a name free.
    pub fn unbound(&self, source: &Source, number: usize, name: &str) -> Option<Error> {
        let mut reader = Reader::new(self.theory.grammar(), self.sort, &source.text);
        reader.by_ref().take(number).for_each(drop);
        Some(self.explain(reader.next_unbound(name)?, source))
    }

    /// Whether a quoted name or a piece of data has taken in bytes that are no text.
    fn is_garbled(&self, term: &Node) -> bool {
        let text = match term.shape() {
            Shape::Data(datum) => format!("{datum:?}"),
            _ => {
                let mut text = String::new();
                Printer::new(self.theory.grammar(), &mut text).plain(true).term(term);
                text
            }
        };
        text.contains(char::REPLACEMENT_CHARACTER)
    }

    fn explain(&self, error: ParseError, source: &Source) -> Error {
        let on_line = source.faults.iter().any(|fault| fault.line == error.line());
        let (excerpt, span) = error.excerpt();
        let at_fault = on_line && excerpt[span.start..].starts_with(char::REPLACEMENT_CHARACTER);
        if let Some(fault) = source.fault_from(error.line()).filter(|_| at_fault) {
            return fault;
        }
        let meant = match error.kind() {
            ParseErrorKind::UnknownOperation { name, .. } => {
                let spec = self.theory.spec;
                let asked = spec.judgments[spec.sorts.len()..].iter().chain(spec.functions);
                nearest_operation(spec, name).or_else(|| nearest(name, asked.map(|it| it.name)))
            }
            _ => None,
        };
        Error::Parse {
            origin: source.origin.clone(),
            line: source.skipped_lines + error.line(),
            help: meant.map(|name| format!("did you mean `{name}`?")),
            error,
        }
    }
}

/// The terms, if they are as many as `what` takes.
pub fn exactly<T, const N: usize>(
    terms: Vec<T>,
    what: &'static str,
    wanted: &'static str,
) -> Result<[T; N]> {
    terms.try_into().map_err(|terms: Vec<_>| Error::Count { what, wanted, found: terms.len() })
}
