//! Which rule's Rust code a panic came from.
//!
//! The name travels beside the panic, not in it, so whoever catches the panic gets it unchanged.

use std::cell::Cell;

thread_local! {
    static BLAMED: Cell<Option<&'static str>> = const { Cell::new(None) };
}

/// Dropped only by a panic on its way out.
struct Running(&'static str);

impl Drop for Running {
    #[cold]
    fn drop(&mut self) {
        BLAMED.set(Some(self.0));
    }
}

/// Runs Rust code of the named rule. Unless the code panics, this adds nothing to it.
#[inline(always)]
pub fn run_in_rule(rule: &'static str, code: impl FnOnce() -> bool) -> bool {
    let running = Running(rule);
    let holds = code();
    std::mem::forget(running);
    holds
}

/// The last rule that a panic has left on this thread since the call before.
#[cfg(feature = "cli")]
pub fn take_blamed() -> Option<&'static str> {
    BLAMED.take()
}
