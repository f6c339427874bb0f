//! Sequences, groups of binders, maps, negation, functions and contexts.

#![cfg(all(feature = "cli", feature = "testing"))]

mod contexts;
mod extension;
mod found;
mod fun;
mod groups;
mod guessing;
mod inference;
mod maps;
mod models;
mod negation;
mod sequences;
mod support;
mod text;
