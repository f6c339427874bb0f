//! Rust data with its type erased.

use crate::Data;
use rustc_hash::FxBuildHasher;
use std::{any::Any, fmt, hash::BuildHasher, sync::Arc};

/// A value of some [`Data`] type. The position that holds it says which.
#[derive(Clone, Debug)]
pub enum Datum {
    /// A small value, kept without an allocation.
    Word(u64),
    Shared(Arc<dyn Erased>),
}

/// What the kernel needs from a value whose type it does not know.
pub trait Erased: Any + fmt::Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
    fn digest(&self) -> u64;
}

impl<T: Eq + std::hash::Hash + fmt::Debug + Send + Sync + 'static> Erased for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn digest(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }
}

impl Datum {
    #[inline]
    pub fn new<T: Data>(value: T) -> Self {
        match value.to_word() {
            Some(word) => Datum::Word(word),
            None => Datum::Shared(Arc::new(value)),
        }
    }

    /// The value. Sorts guarantee that it has type `T`.
    #[inline]
    pub fn get<T: Data>(&self) -> T {
        let value = match self {
            Datum::Word(word) => T::from_word(*word),
            Datum::Shared(value) => (&**value as &dyn Any).downcast_ref().cloned(),
        };
        value.expect("data has the type of its position")
    }

    pub(crate) fn digest(&self) -> u64 {
        match self {
            Datum::Word(word) => *word,
            Datum::Shared(value) => Erased::digest(&**value),
        }
    }

    /// An arbitrary total order, for canonical forms.
    pub(crate) fn order(&self, other: &Self) -> std::cmp::Ordering {
        match (self, other) {
            (Datum::Word(a), Datum::Word(b)) => (*a as i64).cmp(&(*b as i64)),
            _ if self == other => std::cmp::Ordering::Equal,
            _ => (format!("{self:?}"), self.digest()).cmp(&(format!("{other:?}"), other.digest())),
        }
    }
}

impl PartialEq for Datum {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Datum::Word(a), Datum::Word(b)) => a == b,
            (Datum::Shared(a), Datum::Shared(b)) => Erased::equals(&**a, &**b as &dyn Any),
            _ => false,
        }
    }
}

/// The methods of a [`Data`] type, as a table.
#[derive(Debug)]
pub struct DataType {
    /// The type as the signature spells it.
    pub name: &'static str,
    /// A value at the start of the text, and its length in bytes.
    pub read: fn(&str) -> Option<(Datum, usize)>,
    pub write: fn(&Datum) -> String,
    pub samples: fn() -> Vec<Datum>,
}

impl DataType {
    pub const fn of<T: Data>(name: &'static str) -> Self {
        DataType {
            name,
            read: |text| {
                let (value, rest) = T::read(text)?;
                let length = text.len().checked_sub(rest.len())?;
                text.is_char_boundary(length).then(|| (Datum::new(value), length))
            },
            write: |datum| datum.get::<T>().write(),
            samples: || T::samples().into_iter().map(Datum::new).collect(),
        }
    }
}
