//! Folds as values that compose.

use super::Foldable;
use crate::FoldError;
use std::{fmt, marker::PhantomData};

/// A map of terms, witnesses or paths of type `T`: a [`Morphism`], or a [`Composite`] of them.
pub trait Translation<T> {
    /// What a `T` becomes.
    type Image;

    /// The image, with the ends of every action checked.
    fn apply(&self, item: &T) -> Result<Self::Image, FoldError>;
}

/// The checked fold of the model `M` of the signature `G`: a morphism of reduction monads.
///
/// [`Signature::morphism`](crate::Signature::morphism) makes one.
pub struct Morphism<G, M> {
    model: M,
    marker: PhantomData<fn(G)>,
}

/// One translation and then another.
#[derive(Clone, Copy, Debug)]
pub struct Composite<First, Second> {
    first: First,
    second: Second,
}

impl<G, M> Morphism<G, M> {
    pub(crate) fn new(model: M) -> Self {
        Morphism { model, marker: PhantomData }
    }

    /// The model that it folds into.
    pub fn model(&self) -> &M {
        &self.model
    }

    /// This translation, and then `next` on its result.
    pub fn then<Next>(self, next: Next) -> Composite<Self, Next> {
        Composite { first: self, second: next }
    }
}

impl<First, Second> Composite<First, Second> {
    /// This translation, and then `next` on its result.
    pub fn then<Next>(self, next: Next) -> Composite<Self, Next> {
        Composite { first: self, second: next }
    }
}

impl<G, M, T: Foldable<G, M>> Translation<T> for Morphism<G, M> {
    type Image = T::Image;

    fn apply(&self, item: &T) -> Result<T::Image, FoldError> {
        item.try_fold(&self.model)
    }
}

impl<T, First: Translation<T>, Second: Translation<First::Image>> Translation<T>
    for Composite<First, Second>
{
    type Image = Second::Image;

    fn apply(&self, item: &T) -> Result<Self::Image, FoldError> {
        self.second.apply(&self.first.apply(item)?)
    }
}

derive_unbounded!(Morphism<G, M: Clone> { model });

impl<G, M: fmt::Debug> fmt::Debug for Morphism<G, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Morphism").field(&self.model).finish()
    }
}
