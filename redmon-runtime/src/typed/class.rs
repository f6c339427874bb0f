//! Terms modulo the equations.

use crate::{Name, Sort, Term, Top};
use std::{fmt, marker::PhantomData};

/// A term modulo α and the equations. [`Signature::class`](crate::Signature::class) makes one.
///
/// Two classes are `==` just when their terms are equal modulo the equations.
pub struct Class<K, X = Name, S = Top> {
    pub(super) term: Term<K, X, S>,
    pub(super) marker: PhantomData<()>,
}

derive_unbounded!(Class<K, X, S> { term } by term);

impl<K, X, S> Class<K, X, S> {
    /// The one term that stands for the class. Which that is may change between releases.
    pub fn term(&self) -> &Term<K, X, S> {
        &self.term
    }
}

impl<K: Sort, X, S> fmt::Display for Class<K, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.term, f)
    }
}

impl<K: Sort, X, S> fmt::Debug for Class<K, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{:?}]", self.term)
    }
}
