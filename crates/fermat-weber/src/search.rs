//! How far and how long to search.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use fw_solve::Options;

/// The limits of one search, and who watches it.
///
/// A search that is cut short still answers, with its best sites so far and a bound that holds.
#[derive(Clone, Default)]
pub struct Search {
    gap: Option<f64>,
    time_limit: Option<Duration>,
    interrupt: Option<Arc<AtomicBool>>,
    observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    pub(crate) is_by_arrangement: bool,
}

/// The state of a running search.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The mean at the best sites so far.
    pub mean: f64,
    /// No sites have a lower mean. It is 0 until something is proved.
    pub lower_bound: f64,
    /// (mean - lower bound) / mean.
    pub gap: f64,
    /// How many shortest-path maps the bounds have taken.
    pub maps: usize,
}

impl Search {
    /// The question's default gap, and no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// The largest (mean - lower bound) / mean to accept. Optima this close count as tied.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: Some(gap), ..self }
    }

    /// Ends the search this long after the question is asked.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Ends the search once the flag is set.
    #[must_use]
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Calls `observer` after each round of the search, on any thread.
    #[must_use]
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Finds an [exact](crate::Request::exact) median from every cell of the arrangement, as the
    /// paper does. That is for small regions.
    #[must_use]
    pub fn by_arrangement(self, is_by_arrangement: bool) -> Self {
        Self { is_by_arrangement, ..self }
    }

    /// The same with another default for the gap.
    pub(crate) fn or_gap(&self, gap: Option<f64>) -> Self {
        Self { gap: self.gap.or(gap), ..self.clone() }
    }

    pub(crate) fn limit(&self) -> Option<Duration> {
        self.time_limit
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// The options for a solver that begins now, on a question that was asked at `start`.
    pub(crate) fn options(&self, start: Instant) -> Options {
        let left = self.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
        let options = self.gap.into_iter().fold(Options::new(), Options::gap);
        let options = left.into_iter().fold(options, Options::time_limit);
        let options = self.interrupt.clone().into_iter().fold(options, Options::interrupt);
        let Some(observer) = self.observer.clone() else { return options };
        options.on_progress(move |state @ fw_solve::Progress { mean, lower_bound, maps, .. }| {
            observer(Progress { mean, lower_bound, gap: state.gap(), maps });
        })
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut search = f.debug_struct("Search");
        search.field("gap", &self.gap).field("time_limit", &self.time_limit).finish_non_exhaustive()
    }
}
