//! The environment machine behind `normalize` and functions.
//!
//! It takes the same steps as search, but builds no witnesses, delays substitution in closures,
//! and keeps its place in the term as a stack of frames. What it cannot run it asks of an [`Oracle`],
//! one rule at a time.
//!
//! - [`program`] and [`code`] are the rules in the form that the machine runs. [`compile`] decides
//!   where each rule is tried, and [`assemble`] turns one into instructions.
//! - [`run`] is the main loop, and [`execute`] runs one rule's instructions.
//! - [`heap`] holds each [`value`], [`jumps`] finds far ones, [`replace`] substitutes in one,
//!   [`collect`] frees them, and [`quote`] turns one back into a term. [`spare`] keeps their stacks.

mod assemble;
mod code;
mod collect;
mod compile;
mod execute;
mod heap;
mod jumps;
mod oracle;
mod program;
mod quote;
mod replace;
mod run;
mod slowness;
mod spare;
mod value;

pub(crate) use compile::are_apart;
pub(crate) use oracle::{Oracle, Reply};
pub(crate) use program::Program;
pub(crate) use run::Outcome;
pub use slowness::Slowness;
