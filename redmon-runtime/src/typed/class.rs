//! Terms modulo the equations.

use crate::{Name, Sort, Term, Top};
use std::{fmt, hash};

/// A term modulo α and the equations. [`Signature::class`](crate::Signature::class) makes one.
///
/// Two classes are `==` just when their terms are equal modulo the equations.
pub struct Class<K, X = Name, S = Top>(Term<K, X, S>);

impl<K, X, S> Class<K, X, S> {
    pub(crate) fn new(canonical: Term<K, X, S>) -> Self {
        Class(canonical)
    }

    /// The one term that stands for the class. Which that is may change between releases.
    pub fn term(&self) -> &Term<K, X, S> {
        &self.0
    }
}

impl<K, X, S> Clone for Class<K, X, S> {
    fn clone(&self) -> Self {
        Class(self.0.clone())
    }
}

impl<K, X, S> PartialEq for Class<K, X, S> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<K, X, S> Eq for Class<K, X, S> {}

impl<K, X, S> hash::Hash for Class<K, X, S> {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<K: Sort, X, S> fmt::Display for Class<K, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl<K: Sort, X, S> fmt::Debug for Class<K, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{:?}]", self.0)
    }
}
