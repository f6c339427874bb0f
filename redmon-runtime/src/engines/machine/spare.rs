//! The stacks of this thread's last run. Allocating them anew would be a fifth of a short run.

use std::{cell::Cell, thread::LocalKey};

/// An empty vector. Its type names no lifetime but `'static`.
pub(super) type Spare<T> = LocalKey<Cell<Vec<T>>>;

/// Larger ones are freed.
const MOST: usize = 1 << 16;

#[inline]
pub(super) fn take<T>(spare: &'static Spare<T>) -> Vec<T> {
    spare.try_with(Cell::take).unwrap_or_default()
}

/// Keeps the room of a vector whose elements are those of `spare` with another lifetime.
#[inline]
pub(super) fn give_back<T, U>(spare: &'static Spare<T>, mut used: Vec<U>) {
    if used.capacity() <= MOST {
        // Collecting in place keeps the allocation.
        used.clear();
        let room = used.into_iter().map(|_| unreachable!()).collect();
        spare.try_with(|spare| spare.set(room)).unwrap_or_default();
    }
}
