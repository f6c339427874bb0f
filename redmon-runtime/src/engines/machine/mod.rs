//! The environment machine behind `normalize`.
//!
//! It takes the same steps as search, but builds no witnesses, delays substitution in closures,
//! and keeps its place in the term as a stack of congruence frames.
//!
//! - [`program`] is the rules in the form that the machine runs. [`compile`] and [`code`] make it,
//!   [`reach`] works out which changes below a frame can matter to it, and [`descents`] where
//!   each target is entered first.
//! - [`run`] is the main loop, and [`execute`] runs one rule's instructions.
//! - [`heap`] holds each [`value`], [`jumps`] finds far ones, [`replace`] substitutes in one,
//!   [`collect`] frees them, and [`quote`] turns one back into a term.

mod code;
mod collect;
mod compile;
mod descents;
mod execute;
mod heap;
mod jumps;
mod program;
mod quote;
mod reach;
mod replace;
mod run;
mod value;

pub(crate) use program::Program;
pub(crate) use reach::Move;
