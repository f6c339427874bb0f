//! Sequences, groups of binders, maps, negation, functions and contexts.

#![cfg(all(feature = "cli", feature = "testing"))]

mod contexts;
mod fun;
mod groups;
mod maps;
mod negation;
mod sequences;
mod support;
mod text;
