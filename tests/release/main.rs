//! A program written against release 0.1.0, commit 6ebd78b.
//!
//! **It is frozen.** Nothing in this folder, the fixtures included, is ever edited to make a change
//! pass: if it stops compiling or passing, that change would break a user. So it shares no code
//! with other tests or the examples, and it uses nothing hidden. It asserts what things mean, and
//! never how a message is worded, how text is laid out for people, or that JSON lacks a key.

#![cfg(all(feature = "cli", feature = "testing"))]
#![allow(clippy::all, deprecated, reason = "a later lint is no cause to edit it either")]

mod calculi;
mod command_line;
mod language;
mod library;
mod models;
mod saved;
mod words;
mod workbench;

#[track_caller]
fn read<K: redmon::Sort>(text: &str) -> redmon::Term<K> {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}
