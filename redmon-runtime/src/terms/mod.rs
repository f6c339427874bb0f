//! Terms of any signature, the tables that describe one, substitution and matching.
//!
//! Nothing here checks scopes or sorts. The typed layer does, and is the only public API.

mod build;
mod compare;
mod datum;
mod free;
mod hints;
mod name;
mod names;
mod node;
mod pattern;
mod repeat;
mod rewrite;
pub mod spec;
pub mod structure;

pub use build::{Built, Host, Stuck};
pub(crate) use compare::all_same;
pub use datum::{Data, DataType, Datum, Held};
pub use free::Free;
pub use hints::Hints;
pub use name::{Name, Variable};
pub use names::Names;
pub use node::{Args, Node, Shape, Summary};
pub(crate) use node::{Inner, mix};
pub use pattern::{Bindings, may_match};
pub use repeat::Rounds;
pub use rewrite::{Replacement, Rewriter, Syntactic};
