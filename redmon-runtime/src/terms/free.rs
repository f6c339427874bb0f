//! Free variables with their type erased, so that the kernel is compiled once.

use super::datum::Erased;
use super::{Name, Variable};
use std::{any::Any, borrow::Cow, sync::Arc};

/// A value of some [`Variable`] type.
#[derive(Clone, Debug)]
pub struct Free(Arc<dyn Erased>);

impl Free {
    pub fn new<X: Variable>(variable: X) -> Self {
        Free(Arc::new(variable))
    }

    pub fn downcast<X: 'static>(&self) -> Option<&X> {
        self.any().downcast_ref()
    }

    /// The variable. The type of its term guarantees that it is an `X`.
    pub fn get<X: 'static>(&self) -> &X {
        self.downcast().expect("a free variable has the type that its term states")
    }

    /// How it prints: text as itself, anything else as `Debug` writes it.
    pub fn name(&self) -> Cow<'_, str> {
        let text = (self.downcast::<Name>().map(Name::as_str))
            .or_else(|| self.downcast::<String>().map(String::as_str))
            .or_else(|| self.downcast::<&str>().copied());
        match (text, self.downcast::<char>()) {
            (Some(text), _) => Cow::Borrowed(text),
            (_, Some(letter)) => Cow::Owned(letter.to_string()),
            _ => Cow::Owned(format!("{:?}", self.0)),
        }
    }

    pub(crate) fn digest(&self) -> u64 {
        Erased::digest(&*self.0)
    }

    fn any(&self) -> &dyn Any {
        &*self.0
    }
}

impl PartialEq for Free {
    fn eq(&self, other: &Self) -> bool {
        Erased::equals(&*self.0, other.any())
    }
}
