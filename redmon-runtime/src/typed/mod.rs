//! The typed handles that users hold, and the traits that generated code implements for them.

#[macro_use]
mod derive;

#[doc(hidden)]
pub mod ambient;
#[doc(hidden)]
pub mod build;
mod class;
mod graph;
mod group;
mod include;
pub mod model;
mod path;
mod runner;
#[cfg(feature = "serde")]
mod saving;
pub(crate) mod scope;
mod signature;
#[doc(hidden)]
pub mod structures;
pub(crate) mod substitution;
pub(crate) mod term;
mod witness;

pub use class::Class;
pub use graph::{Edge, Graph};
pub use group::Many;
pub use include::{Extends, Includable, IncludesJudgment, IncludesSort};
pub use path::Path;
pub use runner::{Derivations, Normal, Runner, Steps, Trace};
pub use scope::{Binder, Bound, Deep, One, SameScope, Scope, Top, Two, Var};
pub use signature::{HasSort, Index, Judgment, Reduction, Signature, Sort, Unconditional};
pub use substitution::{ManySorts, OneSort, OtherSorts, Substitution};
pub use term::{Term, TermType};
pub use witness::Witness;
