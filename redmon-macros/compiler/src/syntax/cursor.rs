//! A place in a list of tokens.

use super::Name;
use crate::diagnostics::{Diagnostics, Result};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

#[derive(Clone)]
pub struct Cursor {
    tokens: std::rc::Rc<[TokenTree]>,
    position: usize,
    end: usize,
    /// Where to point when the tokens run out.
    after: Span,
}

impl Cursor {
    pub fn new(stream: TokenStream, after: Span) -> Cursor {
        // `macro_rules!` wraps what its variables hold in groups that have no brackets.
        let (mut tokens, mut todo) = (Vec::new(), vec![stream.into_iter()]);
        while let Some(rest) = todo.last_mut() {
            match rest.next() {
                Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                    todo.push(group.stream().into_iter())
                }
                Some(token) => tokens.push(token),
                None => drop(todo.pop()),
            }
        }
        Cursor { position: 0, end: tokens.len(), tokens: tokens.into(), after }
    }

    pub fn inside(group: &Group) -> Cursor {
        Cursor::new(group.stream(), group.span_close())
    }

    pub fn rest(&self) -> &[TokenTree] {
        &self.tokens[self.position..self.end]
    }

    pub fn is_done(&self) -> bool {
        self.rest().is_empty()
    }

    pub fn span(&self) -> Span {
        self.rest().first().map_or(self.after, TokenTree::span)
    }

    pub fn skip(&mut self, count: usize) {
        self.position = self.end.min(self.position + count);
    }

    /// The next `count` tokens, which this cursor then passes.
    pub fn take(&mut self, count: usize) -> Cursor {
        let start = self.position;
        self.skip(count);
        Cursor {
            tokens: self.tokens.clone(),
            position: start,
            end: self.position,
            after: self.span(),
        }
    }

    /// The tokens that this cursor has passed since it was `earlier`.
    pub fn since(&self, earlier: &Cursor) -> TokenStream {
        self.tokens[earlier.position..self.position].iter().cloned().collect()
    }

    pub fn stream(&self) -> TokenStream {
        self.rest().iter().cloned().collect()
    }

    /// Whether this punctuation stands `offset` tokens on.
    pub fn has_sign(&self, offset: usize, sign: &str) -> bool {
        let is = |(position, letter)| matches!(self.rest().get(position), Some(TokenTree::Punct(punct)) if punct.as_char() == letter);
        (offset..).zip(sign.chars()).all(is)
    }

    pub fn has_word(&self, offset: usize, word: &str) -> bool {
        matches!(self.rest().get(offset), Some(TokenTree::Ident(ident)) if ident == word)
    }

    pub fn has_name(&self, offset: usize) -> bool {
        matches!(self.rest().get(offset), Some(TokenTree::Ident(_)))
    }

    pub fn group_at(&self, offset: usize, delimiter: Delimiter) -> Option<&Group> {
        match self.rest().get(offset) {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    /// The first offset that passes a test.
    pub fn find(&self, test: impl Fn(&Cursor, usize) -> bool) -> Option<usize> {
        (0..self.rest().len()).find(|offset| test(self, *offset))
    }

    pub fn eat_sign(&mut self, sign: &str) -> bool {
        let found = self.has_sign(0, sign);
        self.skip(if found { sign.len() } else { 0 });
        found
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.has_word(0, word);
        self.skip(found.into());
        found
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Group> {
        let group = self.group_at(0, delimiter)?.clone();
        self.skip(1);
        Some(group)
    }

    pub fn eat_name(&mut self) -> Option<Name> {
        let Some(TokenTree::Ident(ident)) = self.rest().first() else { return None };
        let name = Name::new(ident);
        self.skip(1);
        Some(name)
    }

    /// Reports that something else should stand here.
    pub fn expected<T>(&self, what: &str, errors: &mut Diagnostics) -> Result<T> {
        let found = match self.rest().first() {
            None => String::new(),
            Some(TokenTree::Group(group)) => {
                format!(", found `{}`", group.to_string().chars().next().unwrap_or(' '))
            }
            Some(token) => format!(", found `{token}`"),
        };
        errors.fail(self.span(), format!("expected {what}{found}"))
    }

    pub fn name(&mut self, what: &str, errors: &mut Diagnostics) -> Result<Name> {
        self.eat_name().map_or_else(|| self.expected(what, errors), Ok)
    }

    pub fn sign(&mut self, sign: &str, what: &str, errors: &mut Diagnostics) -> Result<()> {
        if self.eat_sign(sign) { Ok(()) } else { self.expected(what, errors) }
    }

    pub fn group(
        &mut self,
        delimiter: Delimiter,
        what: &str,
        errors: &mut Diagnostics,
    ) -> Result<Group> {
        self.eat_group(delimiter).map_or_else(|| self.expected(what, errors), Ok)
    }

    pub fn finish(&self, what: &str, errors: &mut Diagnostics) -> Result<()> {
        if self.is_done() { Ok(()) } else { self.expected(what, errors) }
    }

    /// Takes each `...` off the end, and gives their places from left to right.
    pub fn strip_dots(&mut self) -> Vec<Span> {
        let mut dots = Vec::new();
        while let Some(start) =
            self.rest().len().checked_sub(3).filter(|start| self.has_sign(*start, "..."))
        {
            self.after = self.rest()[start].span();
            self.end -= 3;
            dots.insert(0, self.after);
        }
        dots
    }

    /// Whether this punctuation stands anywhere, other than in brackets.
    pub fn holds_sign(&self, sign: &str) -> bool {
        self.find(|cursor, offset| cursor.has_sign(offset, sign)).is_some()
    }

    /// The parts between commas. A last comma is allowed.
    pub fn parts(self) -> Vec<Cursor> {
        self.split(",")
    }

    pub fn split(mut self, sign: &str) -> Vec<Cursor> {
        let mut parts = Vec::new();
        while !self.is_done() {
            let length = self.find(|cursor, offset| cursor.has_sign(offset, sign));
            parts.push(self.take(length.unwrap_or(self.rest().len())));
            self.skip(1);
        }
        parts
    }
}
