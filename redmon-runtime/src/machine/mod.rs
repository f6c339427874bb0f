//! The environment machine behind `normalize`.
//!
//! It takes the same steps as search, but builds no witnesses, delays substitution in closures,
//! and keeps its place in the term as a stack of congruence frames.
//!
//! - [`program`] is the rules in the form that the machine runs. [`compile`] and [`code`] make it,
//!   and [`reach`] works out which changes below a frame can matter to it.
//! - [`run`] is the main loop, and [`execute`] runs one rule's instructions.
//! - [`heap`] holds the values, [`collect`] frees them, and [`quote`] turns one back into a term.

mod code;
mod collect;
mod compile;
mod execute;
mod heap;
mod program;
mod quote;
mod reach;
mod run;

pub(crate) use program::Program;
pub(crate) use run::normalize;
