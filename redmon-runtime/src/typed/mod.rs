//! The typed handles that users hold, and the traits that generated code implements for them.

#[doc(hidden)]
pub mod build;
mod class;
pub(crate) mod data;
mod include;
mod name;
mod path;
pub(crate) mod scope;
mod signature;
pub(crate) mod substitution;
pub(crate) mod term;
mod witness;

pub use class::Class;
pub use data::Data;
pub use include::{Extends, Includable, IncludesJudgment, IncludesSort};
pub use name::{Name, Variable};
pub use path::Path;
pub use scope::{Binder, Bound, Deep, One, Scope, Top, Two, Var};
pub use signature::{HasSort, Index, Judgment, Reduction, Signature, Sort, Unconditional};
pub use substitution::{ManySorts, OneSort, OtherSorts, Substitution};
pub use term::{Term, TermType};
pub use witness::Witness;
