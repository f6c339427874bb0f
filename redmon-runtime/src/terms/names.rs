//! The names of a group of binders.

use super::{Datum, Held, Name};
use std::{fmt, hash, sync::Arc};

/// The variables that a binder such as `[Term].Term` binds. Only their number counts for `==`, and
/// the names only affect printing.
///
/// It comes from a number, or from names: `Names::from(2)`, `Names::from(["x", "y"])`.
#[derive(Clone)]
pub struct Names(Arc<[Name]>);

impl Names {
    /// The number of variables.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it binds no variable.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The names, in order.
    pub fn as_slice(&self) -> &[Name] {
        &self.0
    }
}

impl From<usize> for Names {
    fn from(count: usize) -> Names {
        (1..=count).map(|number| format!("x{number}")).collect()
    }
}

impl<T: Into<Name>, const N: usize> From<[T; N]> for Names {
    fn from(names: [T; N]) -> Names {
        names.into_iter().collect()
    }
}

impl<T: Into<Name>> FromIterator<T> for Names {
    fn from_iter<I: IntoIterator<Item = T>>(names: I) -> Names {
        Names(names.into_iter().map(Into::into).collect())
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Names) -> bool {
        self.len() == other.len()
    }
}

impl Eq for Names {}

impl hash::Hash for Names {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        self.len().hash(state);
    }
}

impl fmt::Debug for Names {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Held for Names {
    fn hold(self) -> Datum {
        Datum::Shared(Arc::new(self))
    }

    fn from_datum(datum: &Datum) -> Option<Names> {
        datum.downcast().cloned()
    }

    fn read_held(_: &str) -> Option<(Names, &str)> {
        None
    }

    fn write_held(&self) -> String {
        format!("[{}]", self.0.join(", "))
    }
}
