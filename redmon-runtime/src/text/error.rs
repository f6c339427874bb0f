//! Text that is no term.

use std::ops::Range;
use thiserror::Error;
use unicode_width::UnicodeWidthStr;

/// Why some text is no term, and where.
///
/// It displays the line, the column and the cause, and then the line itself with a caret.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("line {}, column {}: {}\n  {}\n  {}", .0.line, .0.column, .0.kind, .0.excerpt, self.caret())]
pub struct ParseError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ParseErrorKind,
    line: usize,
    column: usize,
    excerpt: String,
    span: Range<usize>,
}

/// The cause of a [`ParseError`].
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ParseErrorKind {
    /// Nothing that can stand at this place does.
    #[error("expected {}, found {found}", expected.join(" or "))]
    #[non_exhaustive]
    Unexpected {
        /// What could stand here.
        expected: Vec<String>,
        /// What does.
        found: String,
    },
    /// A name that is no operation has arguments.
    #[error("`{name}` is not an operation of this signature")]
    #[non_exhaustive]
    UnknownOperation {
        /// The name.
        name: String,
    },
    /// An operation lacks its arguments, or has the wrong ones.
    #[error(
        "`{name}` is an operation, written `{usage}`; for a variable of that name, put it between backticks"
    )]
    #[non_exhaustive]
    Arguments {
        /// The operation.
        name: String,
        /// Its declaration.
        usage: String,
    },
    /// A variable stands where its sort cannot.
    #[error("`{name}` is bound as a variable of sort {bound}, but sort {expected} is needed here")]
    #[non_exhaustive]
    WrongSort {
        /// The variable.
        name: String,
        /// The sort of its binder.
        bound: &'static str,
        /// The sort of its place.
        expected: &'static str,
    },
    /// An operation is applied where a binder has taken its name.
    #[error("`{name}` is both an operation and a variable bound here; rename the variable")]
    #[non_exhaustive]
    Shadowed {
        /// The name.
        name: String,
    },
    /// A backslash in a string, a character or a quoted name starts no escape.
    #[error(
        r#"`{escape}` is no escape; write `\\` for a backslash, or one of \n \r \t \0 \" \' \` \x41 \u{{e9}}"#
    )]
    #[non_exhaustive]
    BadEscape {
        /// The backslash, and as much after it as looks like an escape.
        escape: String,
    },
    /// A string, a character or a quoted name does not end on its line.
    #[error("the closing {mark} is missing from this line")]
    #[non_exhaustive]
    Unclosed {
        /// The quote that opens it.
        mark: char,
    },
    /// Single quotes hold no character, or several.
    #[error("single quotes hold exactly one character")]
    NotOneCharacter,
    /// A map has a key twice.
    #[error("this map has the key `{key}` twice")]
    #[non_exhaustive]
    RepeatedKey {
        /// The key.
        key: String,
    },
    /// A notation writes one sequence in two repetitions, whose lengths differ.
    #[error("repetitions that belong together have {} and {} items here", lengths[0], lengths[1])]
    #[non_exhaustive]
    Uneven {
        /// The two lengths.
        lengths: [usize; 2],
    },
    /// A comment does not end.
    #[error("this comment has no closing `{mark}`")]
    #[non_exhaustive]
    UnclosedComment {
        /// What would end it.
        mark: &'static str,
    },
    /// A name is free where it must not be.
    #[error("`{name}` is not bound here")]
    #[non_exhaustive]
    Unbound {
        /// The name.
        name: String,
    },
    /// The text is 4 GiB or longer.
    #[error("the text is too long: the most is 4 GiB")]
    TooLong,
}

impl ParseError {
    /// The most characters of the line that are kept on each side of the place.
    const CONTEXT: usize = 60;

    pub(super) fn new(kind: ParseErrorKind, text: &str, span: Range<usize>) -> ParseError {
        let (before, after) = text.split_at(span.start);
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let after = after.split(['\n', '\r']).next().unwrap_or_default();
        let from = before.char_indices().rev().nth(ParseError::CONTEXT).map_or(0, |(at, _)| at);
        let to = after.char_indices().nth(ParseError::CONTEXT).map_or(after.len(), |(at, _)| at);
        let dots = |cut: bool| if cut { "…" } else { "" };
        // Control characters would move the caret.
        let clean = |text: &str| text.replace(char::is_control, " ");
        let head = format!("{}{}", dots(from > 0), clean(&before[from..]));
        ParseError(Box::new(Details {
            kind,
            line: breaks + 1,
            column: before.chars().count() + 1,
            span: head.len()..head.len() + clean(&after[..span.len().min(to)]).len(),
            excerpt: format!("{head}{}{}", clean(&after[..to]), dots(to < after.len())),
        }))
    }

    /// The cause.
    pub fn kind(&self) -> &ParseErrorKind {
        &self.0.kind
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// The text around the place, on one line, and the bytes of it that are at fault.
    pub fn excerpt(&self) -> (&str, Range<usize>) {
        (&self.0.excerpt, self.0.span.clone())
    }

    fn caret(&self) -> String {
        let (text, span) = self.excerpt();
        " ".repeat(text[..span.start].width()) + &"^".repeat(text[span].width().max(1))
    }
}
