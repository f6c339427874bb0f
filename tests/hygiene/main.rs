//! Signatures in unfriendly surroundings. That this builds without a warning is most of the test.
//!
//! The packaging check builds it again in edition 2021, with `redmon` under another name.

#![deny(warnings, missing_docs, unreachable_pub, unused_qualifications, clippy::pedantic)]
#![forbid(unsafe_code)]

pub mod names;
pub mod surroundings;
pub mod words;
