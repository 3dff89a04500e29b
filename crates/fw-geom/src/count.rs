//! Counts elementary operations, to measure how an algorithm's work grows.
//!
//! Without the feature `count` it compiles to nothing.

#[cfg(feature = "count")]
thread_local!(static OPERATIONS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

/// Notes steps that each take constant time, or one operation on exact numbers.
#[inline(always)]
pub fn count(steps: usize) {
    #[cfg(feature = "count")]
    OPERATIONS.set(OPERATIONS.get() + steps as u64);
    let _ = steps;
}

/// The steps that this thread has taken.
#[cfg(feature = "count")]
pub fn counted() -> u64 {
    OPERATIONS.get()
}
