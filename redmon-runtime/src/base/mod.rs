//! The ground: limits, what passing one gives, and recursion that cannot overflow the stack.

mod budget;
mod error;
mod limits;
mod stack;

pub use budget::Budget;
pub use error::LimitError;
pub use limits::{Limits, Progress};
pub use stack::{deep, stack_grown};
