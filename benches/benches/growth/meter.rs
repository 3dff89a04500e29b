//! Measures one run: its counted operations, its time and the peak of its heap.

use std::hint::black_box;
use std::time::Instant;

use fw_geom::count::counted;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// A run is repeated until it has had this long or so many tries, and the fastest counts.
const SECONDS: f64 = 3.0;
const TRIES: usize = 9;

#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    pub(crate) size: f64,
    pub(crate) operations: f64,
    pub(crate) seconds: f64,
    pub(crate) bytes: f64,
}

fn operations() -> u64 {
    counted() + rayon::broadcast(|_| counted()).into_iter().sum::<u64>()
}

impl Reading {
    /// Measures some work on an input of a size. What was done before it does not count.
    pub(crate) fn take<T>(&mut self, size: usize, work: impl FnOnce() -> T) -> T {
        let (before, held) = (operations(), HEAP.current_usage());
        HEAP.reset_peak_usage();
        let start = Instant::now();
        let result = black_box(work());
        *self = Self {
            size: size as f64,
            seconds: start.elapsed().as_secs_f64(),
            bytes: HEAP.peak_usage().saturating_sub(held).max(1) as f64,
            operations: (operations() - before) as f64,
        };
        result
    }
}

pub(crate) fn read(run: &mut dyn FnMut(&mut Reading), repeats: bool) -> Reading {
    let (start, mut best) = (Instant::now(), Reading::default());
    run(&mut best);
    for _ in (1..TRIES).take_while(|_| repeats && start.elapsed().as_secs_f64() < SECONDS) {
        let mut again = best;
        run(&mut again);
        best.seconds = best.seconds.min(again.seconds);
    }
    best
}
