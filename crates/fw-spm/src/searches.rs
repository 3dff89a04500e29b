//! Counts the built-in searches, so that a test can show that a swapped map has replaced them.

use std::sync::atomic::{AtomicU64, Ordering};

static SEARCHES: AtomicU64 = AtomicU64::new(0);

/// How many times this process has run one of the built-in searches for shortest paths.
///
/// That includes the monotone ones around a [`PathFinder`](crate::PathFinder). With a
/// [`MapBuilder`](crate::MapBuilder), the solvers run none.
pub fn built_in_searches() -> u64 {
    SEARCHES.load(Ordering::Relaxed)
}

/// Every search begins with this.
pub(crate) fn note_search() {
    SEARCHES.fetch_add(1, Ordering::Relaxed);
}
