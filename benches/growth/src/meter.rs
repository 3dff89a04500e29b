//! Measures one run: its counted operations, its time and the peak of its heap.

use std::hint::black_box;
use std::time::Instant;

use crate::Failure;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// A run is repeated until it has had this long or so many tries, and the fastest counts.
const SECONDS: f64 = 3.0;
const TRIES: usize = 9;

/// How long to measure for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// The quick steps, once each. That is enough for counts.
    Quick,
    /// All steps, each repeated for its least time.
    Full,
}

/// The cost of one run.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// Of the input.
    pub size: f64,
    /// On this thread and those of rayon's global pool. A run may put another count here.
    pub operations: f64,
    /// By the clock.
    pub seconds: f64,
    /// The most heap that it held.
    pub bytes: f64,
}

/// A family's readings, from small to large.
pub(crate) struct Curve {
    pub(crate) family: &'static str,
    pub(crate) readings: Vec<Reading>,
}

impl Curve {
    pub(crate) fn points(&self, cost: fn(&Reading) -> f64) -> Vec<(f64, f64)> {
        self.readings.iter().map(|reading| (reading.size, cost(reading))).collect()
    }
}

fn operations() -> u64 {
    #[cfg(feature = "count")]
    use fw_geom::count::counted;
    #[cfg(not(feature = "count"))]
    let counted = || 0;
    counted() + rayon::broadcast(|_| counted()).into_iter().sum::<u64>()
}

impl Reading {
    /// Measures some work on an input of a size. What was done before it does not count.
    pub fn take<T>(&mut self, size: usize, work: impl FnOnce() -> T) -> T {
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

    pub(crate) fn best(
        effort: Effort,
        run: impl Fn(&mut Self) -> Result<(), Failure>,
    ) -> Result<Self, Failure> {
        let (start, mut best) = (Instant::now(), Self::default());
        run(&mut best)?;
        let has_time = || effort == Effort::Full && start.elapsed().as_secs_f64() < SECONDS;
        for _ in (1..TRIES).take_while(|_| has_time()) {
            let mut again = best;
            run(&mut again)?;
            best.seconds = best.seconds.min(again.seconds);
        }
        Ok(best)
    }
}
