//! The saved form of terms, witnesses and paths.
//!
//! [`Term`], [`Witness`] and [`Path`] have `Serialize` and `Deserialize` at the top scope, for any
//! serde format. Loading checks every name, sort, scope and rule application again, so a saved
//! witness is a certificate. To get a refusal as a [`LoadError`], deserialize a [`Saved`] and
//! convert it with `try_from`.
//!
//! [`Term`]: crate::Term
//! [`Witness`]: crate::Witness
//! [`Path`]: crate::Path

mod cost;
mod error;
mod format;
mod load;
mod save;
mod scopes;

pub use error::{LoadError, LoadErrorKind};

use crate::base::Limits;
use crate::checker::Proof;
use crate::engines::Theory;
use crate::terms::spec::JudgmentId;
use crate::terms::{Free, Name, Node, Variable};
use error::Place;
use format::File;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A term, a witness or a path as a file has it, with free variables in `X`. Nothing is checked
/// until `try_from` turns it into a term, a witness or a path.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Saved<X = Name> {
    file: File<X>,
    #[serde(skip)]
    limits: Limits,
}

/// What a file holds, of any sort or judgment.
#[derive(Clone)]
#[doc(hidden)]
pub enum Item {
    Term(Node),
    Witness(Proof),
    /// The start, and the steps from there.
    Path(Node, Vec<Proof>),
}

/// The type of an [`Item`]. A sort has the number of its `~>`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ItemType {
    Term(JudgmentId),
    Witness(JudgmentId),
    Path(JudgmentId),
}

impl<X: Variable> Saved<X> {
    /// Sets the limits on checking. It may do [`Limits::max_work`] work, beyond an allowance in
    /// proportion to the file.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Saved { limits, ..self }
    }

    /// Trusts that the item is at the top scope, with free variables in `X`.
    #[doc(hidden)]
    pub fn new(theory: &Theory, item: &Item) -> Self {
        let file = save::save(theory, item).map_variables(|free| free.get::<X>().clone());
        Saved { file, limits: Limits::default() }
    }

    /// Checks whatever the file holds.
    #[doc(hidden)]
    pub fn load(self, theory: &'static Theory) -> Result<Item, LoadError> {
        load::load(theory, &self.file.map_variables(Free::new), &self.limits)
    }

    pub(crate) fn load_as(
        self,
        theory: &'static Theory,
        expected: ItemType,
    ) -> Result<Item, LoadError> {
        let item = self.load(theory)?;
        expected.require(theory, &item).map(|()| item)
    }
}

impl ItemType {
    fn require(self, theory: &Theory, item: &Item) -> Result<(), LoadError> {
        let found = match item {
            Item::Term(term) => ItemType::Term(term.sort().unwrap_or_default()),
            Item::Witness(proof) => ItemType::Witness(proof.judgment()),
            Item::Path(start, _) => ItemType::Path(start.sort().unwrap_or_default()),
        };
        if found == self {
            return Ok(());
        }
        let describe = |item| match item {
            ItemType::Term(sort) => error::a_term(theory.spec, sort),
            ItemType::Witness(judgment) => error::a_witness(theory.spec, judgment),
            ItemType::Path(sort) => format!("a path of sort `{}`", theory.spec.sort_name(sort)),
        };
        Err(LoadErrorKind::Mismatch { expected: describe(self), found: describe(found) }
            .at(Place::Root))
    }
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(Name::from)
    }
}
