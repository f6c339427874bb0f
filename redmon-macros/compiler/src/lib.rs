//! The signature compiler of `redmon`. Depend on `redmon`, whose macros call it.
//!
//! A signature goes through three stages, each with its own data types: `syntax` reads tokens,
//! `resolve` checks everything and numbers all names, and `emit` writes code and cannot fail. In
//! place of the last, `memory` builds the runtime's tables. A translation has one more stage before the
//! last, `prove`, which searches with those.

mod diagnostics;
mod driver;
mod emit;
mod family;
#[cfg(feature = "load")]
pub mod load;
mod memory;
mod prove;
mod resolve;
mod syntax;

pub use driver::compile;

use driver::{Place, with_signature};
use proc_macro2::TokenStream;

/// The work of `term!`.
pub fn quote_term(input: TokenStream) -> TokenStream {
    with_signature(input, Place::Expression, emit::quotation::expand)
}

/// The work of `reuse!`.
pub fn reuse_methods(input: TokenStream) -> TokenStream {
    with_signature(input, Place::Items, emit::reuse::reuse)
}

/// The work of `erase!`.
pub fn erase_methods(input: TokenStream) -> TokenStream {
    with_signature(input, Place::Items, emit::reuse::erase)
}
