//! The answer to a 1-median problem on a solid.

use crate::driver::{Outcome, relative_gap};
use crate::{Method, Status};

/// The best site, a bound that no site beats, and every optimum that ties.
#[derive(Clone, Debug, PartialEq)]
pub struct SolidMedian<const D: usize = 3> {
    pub(super) point: [f64; D],
    pub(super) mean: f64,
    pub(super) lower_bound: f64,
    pub(super) status: Status,
    pub(super) method: Method,
    pub(super) optima: Vec<[f64; D]>,
}

impl<const D: usize> SolidMedian<D> {
    /// The best site found. The solid contains it.
    pub fn point(&self) -> [f64; D] {
        self.point
    }

    /// The mean distance from [`point`](Self::point), as
    /// [`SolidProblem::mean`](super::SolidProblem::mean) gives it.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// No point of the solid has a lower mean. Rounding is allowed for.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// (mean - lower bound) / mean, or 0 where the mean is 0.
    pub fn gap(&self) -> f64 {
        relative_gap(self.mean, self.lower_bound)
    }

    /// What is proved of the answer.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The solver that found it.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The best point of each separate optimum, in lexicographic order. Means within the gap count
    /// as tied.
    ///
    /// A search that was cut short lists only its best site.
    pub fn optima(&self) -> &[[f64; D]] {
        &self.optima
    }
}

/// What a solver returns, in the user's coordinates.
pub(super) struct Found<const D: usize> {
    pub(super) point: [f64; D],
    pub(super) optima: Vec<[f64; D]>,
    pub(super) outcome: Outcome,
}
