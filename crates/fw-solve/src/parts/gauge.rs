//! How distance is measured: the metric, and which way demand travels.

use fw_geom::{Metric, Norm};

/// Which way demand travels to a site.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Distance {
    /// Along a shortest path within the region.
    #[default]
    Geodesic,
    /// In a straight line, through obstacles.
    Straight,
    /// Demand in the site's own part of the feasible set takes a shortest path within that part.
    /// All other demand goes in a straight line.
    Mixed,
}

impl Distance {
    /// The region that paths stay in, or in a straight line sites do; and the feasible set, where
    /// that is another.
    pub(crate) fn regions<R>(self, region: R, feasible: Option<R>) -> (R, Option<R>) {
        match feasible {
            Some(feasible) if self != Self::Geodesic => (feasible, None),
            _ => (region, feasible),
        }
    }
}

/// A metric, scaled so that the mean's slope is at most that of L1 distance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gauge {
    /// At most L1. For Euclidean length, the polygon that stands in for the circle.
    pub norm: Norm<f64>,
    /// The user's length for a length of 1.
    pub unit: f64,
    /// Takes a bound in the norm to a bound in the metric: 1, unless the norm only stands in.
    pub shrink: f64,
    /// Whether distance is Euclidean and straight, and has a closed form in place of the norm.
    pub is_round: bool,
}

impl Gauge {
    pub(crate) fn new(metric: &Metric, distance: Distance) -> Self {
        let gauge = Self::polygonal(metric);
        match metric.is_euclidean() && distance == Distance::Straight {
            true => Self { unit: 1.0, shrink: 1.0, is_round: true, ..gauge },
            false => gauge,
        }
    }

    pub(crate) fn polygonal(metric: &Metric) -> Self {
        let (norm, shrink) = metric.norm();
        Self { shrink, ..Self::of_norm(norm) }
    }

    pub(crate) fn of_norm(norm: Norm<f64>) -> Self {
        let (norm, unit) = norm.normalised();
        Self { norm, unit, shrink: 1.0, is_round: false }
    }

    /// Whether the metric is Euclidean, in closed form or by a polygon.
    pub(crate) fn is_euclidean(&self) -> bool {
        self.is_round || self.shrink < 1.0
    }

    pub(crate) fn is_l1(&self) -> bool {
        !self.is_euclidean() && self.unit == 1.0 && self.norm.is_l1()
    }

    /// What the polygon that stands in for a circle leaves of a gap, for the search.
    pub(crate) fn rest_of(&self, gap: f64) -> f64 {
        let taken = 1.0 - self.shrink;
        (gap - taken).max(taken)
    }
}
