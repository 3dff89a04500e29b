//! How far and how long to search.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::SolveError;
use crate::status::relative_gap;

type Observer = dyn Fn(Progress) + Send + Sync;

/// Settings for [`Problem::median`](crate::Problem::median).
///
/// Branch and bound and the arrangement can be cut short. The direct methods always finish.
#[derive(Clone)]
pub struct Options {
    gap: Option<f64>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) interrupt: Option<Arc<AtomicBool>>,
    pub(crate) observer: Option<Arc<Observer>>,
}

impl Options {
    /// The gap unless another is set, or the kind of problem names its own.
    pub const DEFAULT_GAP: f64 = 1e-9;

    /// The default gap and no time limit.
    pub fn new() -> Self {
        Self { gap: None, time_limit: None, interrupt: None, observer: None }
    }

    /// The largest (mean - lower bound) / mean to accept. Optima this close count as tied.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: Some(gap), ..self }
    }

    /// Returns the best site so far once this time has passed.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Returns the best site so far once the flag is set.
    #[must_use]
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Calls `observer` after each round of the search.
    #[must_use]
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// The gap that was set, or else the problem's own.
    ///
    /// # Errors
    /// Unless it is from 0 up to 1.
    pub fn gap_or(&self, default: f64) -> Result<f64, SolveError> {
        let gap = self.gap.unwrap_or(default);
        if (0.0..1.0).contains(&gap) { Ok(gap) } else { Err(SolveError::InvalidGap { gap }) }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut options = f.debug_struct("Options");
        options
            .field("gap", &self.gap)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}

/// The state of a running search.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The mean at the best site so far.
    pub mean: f64,
    /// No site has a lower mean.
    pub lower_bound: f64,
    /// How many shortest-path maps the bounds have taken.
    pub maps: usize,
}

impl Progress {
    /// (mean - lower bound) / mean, or 0 where the mean is 0.
    pub fn gap(&self) -> f64 {
        relative_gap(self.mean, self.lower_bound)
    }
}
