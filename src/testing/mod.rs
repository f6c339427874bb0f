//! Generators and checks that find the bugs in a semantics.
//!
//! [`terms`], [`satisfying`], [`witnesses`] and [`substitutions`] are [`proptest`] strategies for
//! any signature. [`check`] has the usual properties ready, each as one line.

mod case;
pub mod check;
mod generate;
mod shape;
mod shrink;
mod sights;
mod strategy;

pub use proptest;
pub use strategy::{
    ArgumentsOf, Generator, Shrinking, WitnessType, satisfying, substitutions, terms, witnesses,
};
