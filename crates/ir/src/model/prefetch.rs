//! Hints for the processor's cache.
//!
//! A program is larger than the cache, and a pass reads each predicate's arenas out of order. So a
//! pass asks for the next predicate's while it works on this one.

use prefetch_index::prefetch_index;

const LINE_BYTES: usize = 64;

/// The rest of a longer arena is read in order, which the processor foresees by itself.
const MOST_LINES: usize = 48;

/// Asks for the start of `items`.
#[inline]
pub fn prefetch<T>(items: &[T]) {
    let step = (LINE_BYTES / size_of::<T>()).max(1);
    let lines = items.len().div_ceil(step).min(MOST_LINES);
    (0..lines).for_each(|line| prefetch_index(items, line * step));
}
