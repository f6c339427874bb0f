//! Free variables.

use std::{borrow::Borrow, fmt, hash::Hash, sync::Arc};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// A type whose values can be the free variables of terms. It has nothing to implement.
///
/// A [`Name`], a string or a `char` prints as itself, and any other value as `Debug` writes it.
pub trait Variable: Clone + Eq + Hash + fmt::Debug + Send + Sync + 'static {}

impl<X: Clone + Eq + Hash + fmt::Debug + Send + Sync + 'static> Variable for X {}

/// The default type of free variables: shared text in Unicode's composed normal form.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(Arc<str>);

impl Name {
    /// The name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Name {
        match text.is_ascii() || is_nfc(text) {
            true => Name(text.into()),
            false => Name(text.nfc().collect::<String>().into()),
        }
    }
}

impl From<String> for Name {
    fn from(text: String) -> Name {
        Name::from(text.as_str())
    }
}

impl From<&Name> for Name {
    fn from(name: &Name) -> Name {
        name.clone()
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl PartialEq<str> for Name {
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for Name {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}
