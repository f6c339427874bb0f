//! Spaces, literals, names and data, and the error for the farthest place where none would do.

use super::{Expected, Parser};
use crate::terms::{DataType, spec::Kind};
use crate::text::grammar::{Literal, continues_name, needs_boundary, starts_name};
use crate::text::literals::{BadQuote, split_integer, unquote, unquote_char};
use crate::text::resolve::{Ast, AstId};
use crate::text::{ParseError, ParseErrorKind};

impl<'a> Parser<'a> {
    /// The next place that is neither space nor comment.
    #[inline(never)]
    pub(super) fn skip(&self, at: usize) -> usize {
        let is_space =
            |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}');
        let mut rest = self.text[at..].trim_start_matches(is_space);
        while let Some((start, end)) = self.in_file.then(|| self.grammar.comment(rest)).flatten() {
            rest = match end.map(|end| rest[start.len()..].split_once(end)) {
                None => rest.trim_start_matches(|letter| letter != '\n' && letter != '\r'),
                Some(Some((_, after))) => after,
                Some(None) => break,
            };
            rest = rest.trim_start_matches(is_space);
        }
        self.text.len() - rest.len()
    }

    pub(super) fn starts_line(&self, at: usize) -> bool {
        self.in_file
            && !self.grammar.spec.files.one_term
            && self.text[..at].trim_end_matches('\u{feff}').ends_with(['\n', '\r'])
    }

    pub(super) fn ends_at(&mut self, at: usize) -> bool {
        // After a mere name, a notation may go on in the next line.
        let is_complete = !self.only_plain || self.text[..at].ends_with(')');
        let at = self.skip(at);
        at == self.text.len()
            || (self.starts_line(at) && is_complete)
            || self.fail::<()>(at, Expected::End).is_some()
    }

    #[inline(never)]
    pub(super) fn fail<T>(&mut self, at: usize, expected: Expected) -> Option<T> {
        if self.only_plain {
            return None;
        }
        if at > self.farthest {
            self.farthest = at;
            self.expected.clear();
        }
        if at == self.farthest && !self.expected.contains(&expected) {
            self.expected.push(expected);
        }
        None
    }

    /// Where a literal ends, if it stands right at `at`.
    pub(super) fn peek(&self, literal: Literal, at: usize) -> Option<usize> {
        let literal = self.grammar.literal(literal);
        let rest = self.text[at..].strip_prefix(literal)?;
        let runs_on = needs_boundary(literal) && rest.starts_with(continues_name);
        (!runs_on).then_some(at + literal.len())
    }

    pub(super) fn literal(&mut self, literal: Literal, at: usize) -> Option<usize> {
        let at = self.skip(at);
        self.peek(literal, at).or_else(|| self.fail(at, Expected::Literal(literal)))
    }

    pub(super) fn word(&self, at: usize) -> &'a str {
        let rest = &self.text[at..];
        match rest.starts_with(starts_name) {
            true => &rest[..rest.find(|letter| !continues_name(letter)).unwrap_or(rest.len())],
            false => "",
        }
    }

    /// A name right at `at`: a word that is not reserved, or any text between backticks.
    #[inline(never)]
    pub(super) fn name(&mut self, at: usize) -> Option<(AstId, usize)> {
        if let Ok((name, rest)) = unquote(&self.text[at..], '`') {
            let end = self.text.len() - rest.len();
            return Some((self.forest.name(&name, at..end, true), end));
        }
        // The word after a sigil may be all the rest of a long text, so sigils are tested first.
        if self.grammar.starts_with_sigil(&self.text[at..]) {
            return None;
        }
        let word = self.word(at);
        let end = at + word.len();
        (end > at && !self.grammar.is_reserved(word))
            .then(|| (self.forest.name(word, at..end, false), end))
    }

    pub(super) fn binder(&mut self, at: usize) -> Option<(AstId, usize)> {
        let at = self.skip(at);
        self.name(at).or_else(|| self.fail(at, Expected::Name))
    }

    #[inline(never)]
    pub(super) fn data(&mut self, data: &'static DataType, at: usize) -> Option<(AstId, usize)> {
        let at = self.skip(at);
        match (data.read)(&self.text[at..]) {
            Some((datum, length)) => {
                Some((self.forest.add(Ast::Data(datum, at..at + length)), at + length))
            }
            None => self.fail(at, Expected::Data(data.name)),
        }
    }

    /// The first type of data that reads `sample`, unless one of those reads `text` too.
    fn refusing(&self, sample: &str, text: &str) -> Option<&'static DataType> {
        let spec = self.grammar.spec;
        let args = spec.ops.iter().flat_map(|op| op.args).map(|arg| arg.kind);
        let kinds = args.chain(spec.judgments.iter().flat_map(|j| j.positions).map(|p| p.kind));
        let types = kinds
            .filter_map(|kind| if let Kind::Data(data) = kind.leaf() { Some(data) } else { None });
        let mut alike = types.filter(|data| (data.read)(sample).is_some());
        alike.clone().all(|data| (data.read)(text).is_none()).then(|| alike.next())?
    }

    /// What is wrong inside a name, a string or a character that starts at `at`.
    fn bad_quote(&self, at: usize) -> Option<ParseError> {
        let text = &self.text[at..];
        let mark = text.chars().next()?;
        let fault = match mark {
            '`' => unquote(text, mark).err()?,
            '"' => self.refusing("\"a\"", text).and(unquote(text, mark).err())?,
            '\'' => self.refusing("'a'", text).and(unquote_char(text).err())?,
            _ => return None,
        };
        let (kind, span) = match fault {
            BadQuote::Escape(span) => {
                (ParseErrorKind::BadEscape { escape: text[span.clone()].to_owned() }, span)
            }
            BadQuote::Unclosed(end) => (ParseErrorKind::Unclosed { mark }, 0..end),
            BadQuote::NotOne(end) => (ParseErrorKind::NotOneCharacter, 0..end),
        };
        Some(ParseError::new(kind, self.text, at + span.start..at + span.end))
    }

    pub(super) fn error(&self) -> ParseError {
        let (spec, at) = (self.grammar.spec, self.farthest.max(self.start));
        let next = self.text[at..].chars().next();
        if let Some(error) = self.bad_quote(at) {
            return error;
        }
        let mut line = self.text[..at].char_indices().rev().take(4).map(|(at, _)| at).chain([at]);
        let unclosed = |at| match self.grammar.comment(&self.text[at..])? {
            (start, Some(mark)) if !self.text[at + start.len()..].contains(mark) => {
                Some((at, start, mark))
            }
            _ => None,
        };
        if let Some((at, start, mark)) = line.find_map(unclosed).filter(|_| self.in_file) {
            return ParseError::new(
                ParseErrorKind::UnclosedComment { mark },
                self.text,
                at..at + start.len(),
            );
        }
        if let Some((start, end)) = self.stranger.filter(|_| !self.forest.notation_only)
            && (at == end || (at > end && next == Some(',')))
        {
            let name = self.text[start..end].to_owned();
            return ParseError::new(
                ParseErrorKind::UnknownOperation { name },
                self.text,
                start..end,
            );
        }
        let describe = |expected: &Expected| match *expected {
            Expected::Literal(literal) => format!("`{}`", self.grammar.literal(literal)),
            Expected::Sort(_) if spec.sorts.len() == 1 => "a term".to_owned(),
            Expected::Sort(sort) => format!("a term of sort {}", spec.sort_name(sort)),
            Expected::Data(name) => format!("a value of type {name}"),
            Expected::Judgment => "a judgment".to_owned(),
            Expected::Name => "a name".to_owned(),
            Expected::End => "the end of the term".to_owned(),
        };
        let (number, _) = split_integer(&self.text[at..]);
        let word: String = self.word(at).chars().chain(number.chars()).take(40).collect();
        let signs = self.grammar.literals.iter().filter(|it| self.text[at..].starts_with(*it));
        let sign = signs.max_by_key(|it| it.len()).cloned().or(next.map(String::from));
        let token = if word.is_empty() { sign.unwrap_or_default() } else { word };
        let (found, at) = match (next, self.grammar.ops.get(token.as_str())) {
            // The end of the text is shown right after the last token.
            (None, _) => ("the end of the text".to_owned(), self.text.trim_end().len()),
            (_, Some(op)) if spec.sorts.len() > 1 && !self.forest.notation_only => {
                (format!("`{token}`, an operation of sort {}", spec.sort_name(op.sort)), at)
            }
            (Some(letter), _) if letter.is_control() || letter == '\u{fffd}' => {
                (format!("the character U+{:04X}", u32::from(letter)), at)
            }
            _ if let Some(data) = self.refusing("1", number).filter(|_| !number.is_empty()) => {
                (format!("`{token}`, which is out of range for {}", data.name), at)
            }
            _ => (format!("`{token}`"), at),
        };
        let kind = ParseErrorKind::Unexpected {
            expected: self.expected.iter().map(describe).collect(),
            found,
        };
        ParseError::new(kind, self.text, at..at + token.len())
    }
}
