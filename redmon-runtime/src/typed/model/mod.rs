//! The recursion principle: folding terms, witnesses and paths into a model.

mod carrier;
#[doc(hidden)]
pub mod declared;
mod error;
mod evidence;
mod fold;
mod morphism;

pub use carrier::{Arguments, Carrier, Carriers, Comparable, Erased, Family, Map, Sequence, Value};
pub use error::FoldError;
pub use evidence::{Composable, Evidence};
pub use fold::{Comparison, FoldEvidence, FoldJudgment, FoldSort, Foldable, Folder};
pub use morphism::{Composite, Morphism, Translation};
