//! Rust values as arguments of operations, with their types erased.

use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};
use std::{any::Any, fmt, sync::Arc};

/// A Rust type that an operation can hold, as `num({i64})` does.
///
/// Integers of every width, `BigInt`, `bool`, `char`, `String` and `Label` have it, and `f64` can be
/// held too. A type of your own must be `pub`, since the generated constructors take it.
///
/// Law: `read` accepts what `write` wrote, whatever follows it in a term, and gives the same value.
#[diagnostic::on_unimplemented(
    message = "an operation cannot hold a `{Self}`",
    note = "implement `redmon::Data` for a type of your own, to say how it is read and written"
)]
pub trait Data: Clone + Eq + Hash + fmt::Debug + Send + Sync + 'static {
    /// Reads a value at the start of `text`, and returns it with the text that is left.
    fn read(text: &str) -> Option<(Self, &str)>;

    /// The value as it stands in a term.
    fn write(&self) -> String;

    /// Values for generators and enumeration to choose from, simplest first.
    /// With none, no generated term holds this type.
    fn samples() -> Vec<Self> {
        Vec::new()
    }

    /// The value in 64 bits, if it fits. This saves an allocation.
    #[doc(hidden)]
    #[inline]
    fn to_word(&self) -> Option<u64> {
        None
    }

    #[doc(hidden)]
    #[inline]
    fn from_word(_word: u64) -> Option<Self> {
        None
    }
}

/// What a node can hold: [`Data`], and the few types whose equality is not Rust's.
#[diagnostic::on_unimplemented(
    message = "an operation cannot hold a `{Self}`",
    note = "implement `redmon::Data` for a type of your own, to say how it is read and written"
)]
pub trait Held: Clone + fmt::Debug + 'static {
    fn hold(self) -> Datum;
    fn from_datum(datum: &Datum) -> Option<Self>;
    fn read_held(text: &str) -> Option<(Self, &str)>;
    fn write_held(&self) -> String;

    fn held_samples() -> Vec<Self> {
        Vec::new()
    }
}

impl<T: Data> Held for T {
    #[inline]
    fn hold(self) -> Datum {
        self.to_word().map_or_else(|| Datum::Shared(Arc::new(self)), Datum::Word)
    }

    #[inline]
    fn from_datum(datum: &Datum) -> Option<T> {
        if let Datum::Word(word) = datum { T::from_word(*word) } else { datum.downcast().cloned() }
    }

    fn read_held(text: &str) -> Option<(T, &str)> {
        T::read(text)
    }

    fn write_held(&self) -> String {
        self.write()
    }

    fn held_samples() -> Vec<T> {
        T::samples()
    }
}

/// A value of some `Held` type. The position that holds it says which.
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

impl<T: Eq + Hash + fmt::Debug + Send + Sync + 'static> Erased for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn digest(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }
}

impl Datum {
    #[inline]
    pub fn new<T: Held>(value: T) -> Self {
        value.hold()
    }

    /// The value. Sorts guarantee that it has type `T`.
    #[inline]
    pub fn get<T: Held>(&self) -> T {
        T::from_datum(self).expect("data has the type of its position")
    }

    pub fn downcast<T: 'static>(&self) -> Option<&T> {
        if let Datum::Shared(value) = self { (&**value as &dyn Any).downcast_ref() } else { None }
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
    pub const fn of<T: Held>(name: &'static str) -> Self {
        DataType {
            name,
            read: |text| {
                let (value, rest) = T::read_held(text)?;
                let length = text.len().checked_sub(rest.len())?;
                text.is_char_boundary(length).then(|| (Datum::new(value), length))
            },
            write: |datum| datum.get::<T>().write_held(),
            samples: || T::held_samples().into_iter().map(Datum::new).collect(),
        }
    }
}
