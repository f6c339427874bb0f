//! The names of binders.

use super::Name;
use smallvec::SmallVec;
use std::sync::Arc;

/// The names that a user gave to some binders. They only ever affect printing.
#[derive(Clone, Debug, Default)]
pub struct Hints(Option<Arc<SmallVec<[Option<Name>; 1]>>>);

impl Hints {
    pub(super) fn none() -> &'static Hints {
        static NONE: Hints = Hints(None);
        &NONE
    }

    pub fn get(&self, position: usize) -> Option<&Name> {
        self.0.as_ref()?.get(position)?.as_ref()
    }

    /// How many binders are listed. Zero if none has a name.
    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(0, |names| names.len())
    }

    /// The hints at `start..start + count`.
    #[inline]
    pub fn slice(&self, start: usize, count: usize) -> Hints {
        match &self.0 {
            Some(names) if start == 0 && count == names.len() => self.clone(),
            Some(_) if count > 0 => (start..start + count).map(|i| self.get(i).cloned()).collect(),
            _ => Hints::default(),
        }
    }
}

impl FromIterator<Option<Name>> for Hints {
    fn from_iter<I: IntoIterator<Item = Option<Name>>>(names: I) -> Self {
        let names: SmallVec<_> = names.into_iter().collect();
        Hints(names.iter().any(Option::is_some).then(|| Arc::new(names)))
    }
}
