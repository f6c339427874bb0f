//! The one place where mistakes gather, so that a build reports them all.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

/// Says that a mistake has been reported, so nothing more need be said about what follows from it.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

pub type Result<T> = std::result::Result<T, Reported>;

#[derive(Default)]
pub struct Diagnostics {
    errors: Vec<(Span, String)>,
}

impl Diagnostics {
    pub fn report(&mut self, span: Span, message: impl Into<String>) -> Reported {
        self.errors.push((span, message.into()));
        Reported
    }

    pub fn fail<T>(&mut self, span: Span, message: impl Into<String>) -> Result<T> {
        Err(self.report(span, message))
    }

    pub fn count(&self) -> usize {
        self.errors.len()
    }

    /// Moves the errors after the first `count` to another place. An inherited item has no tokens
    /// in the user's file, so its errors go to the name of the parent.
    pub fn move_after(&mut self, count: usize, span: Span) {
        self.errors[count..].iter_mut().for_each(|error| error.0 = span);
    }

    #[cfg(feature = "load")]
    pub fn into_messages(self) -> Vec<String> {
        self.errors.into_iter().map(|(_, message)| message).collect()
    }

    pub fn to_tokens(&self) -> TokenStream {
        let errors = self
            .errors
            .iter()
            .map(|(span, message)| quote_spanned!(*span=> ::core::compile_error! { #message }));
        errors.collect()
    }
}

/// `; did you mean ...?` if some candidate is near the name, and otherwise `; ` and the `mend`.
pub fn suggest<S: AsRef<str>>(
    name: &str,
    candidates: impl IntoIterator<Item = S>,
    mend: &str,
) -> String {
    let distance = |candidate: &S| {
        strsim::damerau_levenshtein(&name.to_lowercase(), &candidate.as_ref().to_lowercase())
    };
    let near = |candidate: &S| {
        let length = name.chars().count().max(candidate.as_ref().chars().count());
        candidate.as_ref() != name
            && distance(candidate) < length
            && distance(candidate) <= length.div_ceil(3)
    };
    match candidates.into_iter().filter(near).min_by_key(distance) {
        Some(candidate) => format!("; did you mean `{}`?", candidate.as_ref()),
        None => format!("; {mend}"),
    }
}

/// `1 argument`, `2 arguments`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
