//! When a search must end, and whom it tells how far it has come.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use crate::{Options, Progress, Status};

/// The limits and the observer of some [`Options`], from the moment that a question was asked.
#[derive(Clone, Copy, Debug)]
pub struct Clock<'a> {
    options: &'a Options,
    start: Instant,
    /// Kept back for the work that must follow a stop.
    reserve: Duration,
    /// What takes the search's means, and its bounds, to the user's lengths.
    factors: [f64; 2],
    reports: bool,
}

impl<'a> Clock<'a> {
    /// Starts now.
    pub fn start(options: &'a Options) -> Self {
        Self {
            options,
            start: Instant::now(),
            reserve: Duration::ZERO,
            factors: [1.0; 2],
            reports: true,
        }
    }

    /// For a search whose means must be multiplied by `unit`, and its bounds also by `shrink`.
    #[must_use]
    pub fn scaled(self, unit: f64, shrink: f64) -> Self {
        let [mean, bound] = self.factors;
        Self { factors: [mean * unit, bound * unit * shrink], ..self }
    }

    /// With the same limits, for work that the observer should not see.
    pub(crate) fn silent(self) -> Self {
        Self { reports: false, ..self }
    }

    /// Runs `evaluate`, which takes one mean, and from then on stops early enough for three more: the
    /// one that is under way, that of the answer, and the account of whom its sites serve.
    pub fn pace<T>(&mut self, evaluate: impl FnOnce() -> T) -> T {
        let (begun, result) = (Instant::now(), evaluate());
        self.reserve = self.reserve.max(3 * begun.elapsed());
        result
    }

    /// Whether there is a time limit.
    pub(crate) fn is_limited(&self) -> bool {
        self.options.time_limit.is_some()
    }

    /// Why the search must end now, if it must. Once it must, that stays so.
    pub fn stop(&self) -> Option<Status> {
        let Options { interrupt, time_limit, .. } = self.options;
        if interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Status::Interrupted);
        }
        let is_late = time_limit.is_some_and(|limit| self.start.elapsed() + self.reserve >= limit);
        is_late.then_some(Status::TimeLimit)
    }

    /// Whether the search must end now.
    pub fn is_over(&self) -> bool {
        self.stop().is_some()
    }

    /// Tells the observer, if there is one.
    pub fn report(&self, mean: f64, lower_bound: f64, maps: usize) {
        if let Some(observer) = self.options.observer.as_ref().filter(|_| self.reports) {
            let (mean, lower_bound) = (mean * self.factors[0], lower_bound * self.factors[1]);
            observer(Progress { mean, lower_bound, maps });
        }
    }

    /// One of the search's bounds, in the user's lengths.
    pub(super) fn user_bound(&self, lower_bound: f64) -> f64 {
        lower_bound * self.factors[1]
    }
}
