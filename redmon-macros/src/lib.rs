//! The procedural macros of `redmon`. Depend on `redmon`, whose macros call these.

use proc_macro::TokenStream;

/// The work of `reduction_signature!`.
#[doc(hidden)]
#[proc_macro]
pub fn compile(input: TokenStream) -> TokenStream {
    redmon_compiler::compile(input.into()).into()
}

/// The work of `term!`.
#[doc(hidden)]
#[proc_macro]
pub fn quote_term(input: TokenStream) -> TokenStream {
    redmon_compiler::quote_term(input.into()).into()
}

/// The work of `reuse!`.
#[doc(hidden)]
#[proc_macro]
pub fn reuse_methods(input: TokenStream) -> TokenStream {
    redmon_compiler::reuse_methods(input.into()).into()
}

/// The work of `erase!`.
#[doc(hidden)]
#[proc_macro]
pub fn erase_methods(input: TokenStream) -> TokenStream {
    redmon_compiler::erase_methods(input.into()).into()
}
