//! What finds derivations and normal forms. None of it is trusted.

pub mod chains;
mod grants;
pub mod machine;
mod order;
pub mod search;
pub mod strict;
mod theory;

pub use machine::Slowness;
pub use order::{Order, Strategy};
pub use theory::Theory;
