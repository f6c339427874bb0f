//! What all commands share.

mod inputs;
mod results;
mod state;

pub use state::Session;
