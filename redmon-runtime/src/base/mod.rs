//! The ground: limits, what passing one gives, and recursion that cannot overflow the stack.

mod budget;
mod error;
mod limits;

pub use budget::Budget;
pub use error::LimitError;
pub use limits::{Limits, Progress};

/// Runs one level of a recursion, on a new stack segment when the current one is nearly full.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(192 * 1024, 4 * 1024 * 1024, level)
}
