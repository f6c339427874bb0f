//! The recursion principle: folding terms, witnesses and paths into a model.

mod carrier;
mod evidence;
mod fold;
mod morphism;

pub use carrier::{Arguments, Carrier, Carriers, Comparable, Erased, Family, Value};
pub use evidence::{Composable, Evidence};
pub use fold::{
    Comparison, FoldEvidence, FoldJudgment, FoldPath, FoldSort, Foldable, Folder, ProofImage,
    TermImage,
};
pub use morphism::{Composite, Morphism, Translation};
