//! A panic in the user's Rust code, as an error.

use crate::blame::take_blamed;
use std::panic::{AssertUnwindSafe, catch_unwind};
use thiserror::Error;

#[derive(Debug, Error)]
pub enum Panic {
    #[error("the Rust code of `{rule}` panicked: {message}")]
    InRule { rule: &'static str, message: String },
    #[error("Rust code outside the rules panicked: {message}")]
    Elsewhere { message: String },
}

/// Does the work, unless it panics. A panic leaves every term sound, so other work may follow.
///
/// The hook of the process is left alone, and still says where in the source the panic was.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
    // Someone else may have caught an earlier panic.
    take_blamed();
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
        let message = text.unwrap_or("it gave no message").to_owned();
        match take_blamed() {
            Some(rule) => Panic::InRule { rule, message },
            None => Panic::Elsewhere { message },
        }
    })
}
