//! Generators, enumeration and the one-line checks, used as a user would.
#![cfg(all(feature = "testing", feature = "enumerate"))]

mod enumeration;
