//! The answer to a 1-median problem.

use fw_geom::{Point, Polygon};

use crate::driver::Outcome;
use crate::status::relative_gap;
use crate::{ExactMedian, Options, Status};

/// The best site, a bound that no site beats, and every optimum that ties.
#[derive(Clone, Debug, PartialEq)]
pub struct Median {
    pub(crate) point: Point,
    pub(crate) mean: f64,
    pub(crate) lower_bound: f64,
    pub(crate) status: Status,
    pub(crate) method: Method,
    pub(crate) optima: Vec<Optimum>,
    pub(crate) exact: Option<ExactMedian>,
}

impl Median {
    /// The best site found. The region, or the feasible set, contains it.
    pub fn point(&self) -> Point {
        self.point
    }

    /// The mean distance from [`point`](Self::point), as [`Problem::mean`](crate::Problem::mean)
    /// gives it.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// No feasible point has a lower mean. Rounding is allowed for.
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

    /// Each separate optimum once, from west to east. Means within the gap count as tied.
    ///
    /// A search that was cut short lists only its best site.
    pub fn optima(&self) -> &[Optimum] {
        &self.optima
    }

    /// The exact answer of an [`ExactProblem`](crate::ExactProblem). All else is then rounded from it.
    pub fn exact(&self) -> Option<&ExactMedian> {
        self.exact.as_ref()
    }
}

/// A connected set of best sites.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Optimum {
    /// One site.
    Point(Point),
    /// Paths along which the mean is flat. A closed one repeats its first point.
    Lines(Vec<Vec<Point>>),
    /// Polygons on which the mean is flat.
    Area(Vec<Polygon>),
    /// Polygons, with paths that lead off them.
    AreaAndLines(Vec<Polygon>, Vec<Vec<Point>>),
}

impl Optimum {
    /// Its point, or the corners of its paths or polygons.
    pub fn points(&self) -> Vec<Point> {
        if let Self::Point(point) = self {
            return vec![*point];
        }
        let rings = self.polygons().iter().flat_map(Polygon::rings);
        rings.chain(self.paths().iter().map(Vec::as_slice)).flatten().copied().collect()
    }

    /// Its paths, if it has any.
    pub fn paths(&self) -> &[Vec<Point>] {
        match self {
            Self::Lines(paths) | Self::AreaAndLines(_, paths) => paths,
            _ => &[],
        }
    }

    /// Its polygons, if it has any.
    pub fn polygons(&self) -> &[Polygon] {
        match self {
            Self::Area(polygons) | Self::AreaAndLines(polygons, _) => polygons,
            _ => &[],
        }
    }
}

/// A solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Straight-line distance: the median of each axis, then the boundary (Theorem 5).
    AxisMedians,
    /// Geodesic distance where no path goes around a hole (Theorems 7 and 8).
    TreeMedians,
    /// Geodesic distance with holes, and any other demand, metric or feasible set.
    BranchAndBound,
    /// Geodesic distance, exactly, over every cell (Theorem 10).
    Arrangement,
}

impl Method {
    /// The name in snake case, such as `tree_medians`.
    pub fn name(self) -> &'static str {
        match self {
            Self::AxisMedians => "axis_medians",
            Self::TreeMedians => "tree_medians",
            Self::BranchAndBound => "branch_and_bound",
            Self::Arrangement => "arrangement",
        }
    }

    /// What an outcome proves of a site with this mean.
    pub(crate) fn status(self, outcome: Outcome, mean: f64, gap: f64) -> Status {
        if self == Self::BranchAndBound {
            return outcome.status(mean, gap);
        }
        // A direct method's gap is only its allowance for rounding.
        match outcome.status(mean, gap.max(Options::DEFAULT_GAP)) {
            Status::WithinGap => Status::Optimal,
            status => status,
        }
    }
}

/// What a solver returns, in the user's coordinates.
pub(crate) struct Found {
    pub(crate) point: Point,
    pub(crate) optima: Vec<Optimum>,
    pub(crate) outcome: Outcome,
}

impl Found {
    /// The answer, given the mean at the site.
    pub(crate) fn finish(self, mean: f64, method: Method, gap: f64) -> Median {
        let Self { point, mut optima, outcome } = self;
        let west = |optimum: &Optimum| {
            optimum.points().into_iter().min_by(Point::lexicographic).unwrap_or_default()
        };
        optima.sort_by(|a, b| west(a).lexicographic(&west(b)));
        let (lower_bound, status) = (outcome.lower_bound, method.status(outcome, mean, gap));
        Median { point, mean, lower_bound, status, method, optima, exact: None }
    }
}
