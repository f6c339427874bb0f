//! The evaluator for rules that have no binders and enter arguments before they contract.
//!
//! There, each operation is a function that takes normal forms, and a target is a nest of calls. No
//! redex is ever built or looked for. It takes the same steps as search, and as the machine.
//!
//! [`compile`] makes a [`program`], with [`assemble`] for each rule, and [`run`] runs it on the cells
//! of a [`heap`]. [`terms`] moves terms in and out of that.

mod assemble;
mod compile;
mod heap;
mod program;
mod run;
mod terms;

pub(crate) use program::Program;
pub(crate) use run::normalize;
