//! The signature compiler of `redmon`. Depend on `redmon`, whose macros call these.
//!
//! A signature goes through three stages, each with its own data types: `syntax` reads tokens,
//! `resolve` checks everything and numbers all names, and `emit` writes code and cannot fail.

mod diagnostics;
mod driver;
mod emit;
mod family;
#[cfg(test)]
mod fuzz;
mod resolve;
mod syntax;

use driver::Place;
use proc_macro::TokenStream;

/// The work of `reduction_signature!`.
#[doc(hidden)]
#[proc_macro]
pub fn compile(input: TokenStream) -> TokenStream {
    driver::compile(input.into()).into()
}

/// The work of `term!`.
#[doc(hidden)]
#[proc_macro]
pub fn quote_term(input: TokenStream) -> TokenStream {
    driver::with_signature(input.into(), Place::Expression, emit::quotation::expand).into()
}

/// The work of `reuse!`.
#[doc(hidden)]
#[proc_macro]
pub fn reuse_methods(input: TokenStream) -> TokenStream {
    driver::with_signature(input.into(), Place::Items, emit::reuse::reuse).into()
}

/// The work of `erase!`.
#[doc(hidden)]
#[proc_macro]
pub fn erase_methods(input: TokenStream) -> TokenStream {
    driver::with_signature(input.into(), Place::Items, emit::reuse::erase).into()
}
