//! The untyped core: terms and derivations of any signature, described by tables.
//!
//! Nothing here checks scopes or sorts. The typed layer does, and is the only public API.

mod apply;
mod assumptions;
mod compare;
mod datum;
mod free;
mod hints;
mod node;
pub(crate) mod pattern;
mod proof;
mod redex;
mod rewrite;
pub mod spec;
mod theory;

pub use apply::{Given, apply, assume, lift};
pub use datum::{DataType, Datum};
pub use free::Free;
pub use hints::Hints;
pub use node::{Args, Node, Shape, Summary};
pub use pattern::Bindings;
pub use proof::Proof;
pub use redex::locate_redex;
pub use rewrite::{Replacement, Rewriter, Syntactic, Touch};
pub use theory::Theory;

#[cfg(feature = "serde")]
pub(crate) use apply::apply_within;
pub(crate) use apply::subject;
pub(crate) use node::{Inner, mix};

/// Runs one level of a recursion, on a new stack segment when the current one is nearly full.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(192 * 1024, 4 * 1024 * 1024, level)
}
