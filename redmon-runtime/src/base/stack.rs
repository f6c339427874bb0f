//! Recursion that grows its stack on the heap.

use std::cell::Cell;

const SEGMENT: usize = 4 << 20;

thread_local!(static SEGMENTS: Cell<u64> = const { Cell::new(0) });

/// Runs one level of a recursion, on a new stack segment when the current one is nearly full.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    if stacker::remaining_stack().is_some_and(|left| left >= 192 << 10) {
        return level();
    }
    let _segment = Segment::count();
    stacker::grow(SEGMENT, level)
}

/// The bytes that this thread's stack has grown by. A level of an unoptimised build takes ten times
/// the room, so counting levels would not bound memory.
pub fn stack_grown() -> u64 {
    SEGMENTS.get() * SEGMENT as u64
}

struct Segment;

impl Segment {
    #[cold]
    fn count() -> Segment {
        SEGMENTS.set(SEGMENTS.get() + 1);
        Segment
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        SEGMENTS.set(SEGMENTS.get() - 1);
    }
}
