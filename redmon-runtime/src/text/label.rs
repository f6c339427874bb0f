//! Names that bind nothing.

use super::grammar::{continues_name, starts_name};
use super::literals::{quote, unquote};
use crate::terms::{Data, Name};
use std::fmt;

/// A bare name that binds nothing, for fields, classes and constructors.
///
/// In text it is any word, or any text between backticks. In a rule or in `term!` it is a word that
/// means nothing else there, or a string.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(Name);

impl Label {
    /// The label as text.
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }
}

impl<T: Into<Name>> From<T> for Label {
    fn from(text: T) -> Label {
        Label(text.into())
    }
}

impl PartialEq<&str> for Label {
    fn eq(&self, other: &&str) -> bool {
        self.0 == *other
    }
}

impl Data for Label {
    fn read(text: &str) -> Option<(Label, &str)> {
        let (word, rest) = text.split_at(text.find(|it| !continues_name(it)).unwrap_or(text.len()));
        match word.starts_with(starts_name) {
            true => Some((word.into(), rest)),
            false => unquote(text, '`').ok().map(|(name, rest)| (name.into(), rest)),
        }
    }

    fn write(&self) -> String {
        let text = self.as_str();
        let is_word = text.starts_with(starts_name) && text.chars().all(continues_name);
        if is_word { text.to_owned() } else { quote(text, '`') }
    }

    fn samples() -> Vec<Label> {
        ["a", "b", "c"].map(Label::from).into()
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.write())
    }
}
