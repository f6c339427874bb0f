//! What the macro has found for a declared translation: terms and derivations with holes.
//!
//! Nothing here is trusted. Each inference goes through the checker once its holes are filled.

mod actions;
mod cells;
mod graft;
mod inside;
mod proofs;
mod terms;

pub use actions::{Action, Actions, Line};
pub use cells::{Script, Tag};
pub use proofs::Run;
pub use terms::{Holes, Input};
