//! What branch and bound needs to know of an objective.

use fw_arrangement::local::LocalCubic;
use fw_geom::{Bounds, Point};
use fw_spm::MapError;

use super::Levels;
use crate::Optimum;
use crate::driver::Clock;
use crate::parts::maps::Around;
use crate::parts::{Node, PieceId, Position, Site};

/// Bounds on a mean whose slope is at most that of L1 distance. Points are local.
pub(crate) trait LowerBound: Sync {
    fn scales(&self) -> Scales;

    fn mean(&self, site: Position) -> Result<f64, MapError>;

    /// A polygon around a site on which the mean is one cubic; `None` if none can be had.
    fn cell(&self, around: Around) -> Result<Option<LocalCubic>, MapError>;

    /// Bounds the node, and cuts away what cannot tie with `best`. Once the clock is over, the
    /// bound may be weaker.
    fn appraise(
        &self,
        node: &Node,
        levels: Levels,
        best: f64,
        clock: &Clock,
    ) -> Result<Appraisal, MapError>;

    /// How many shortest-path maps the bounds have taken.
    fn maps(&self) -> usize;

    /// Improves a site that is within the gap, as far as cubics have not.
    fn settle(
        &self,
        site: Measured,
        _within: Bounds,
        _clock: &Clock,
    ) -> Result<Measured, MapError> {
        Ok(site)
    }

    /// The optima in the user's coordinates, where they are flat but no cubic shows it.
    fn flat_optima(&self) -> Vec<Optimum> {
        vec![]
    }
}

/// A site with its mean.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measured {
    pub(crate) piece: PieceId,
    pub(crate) point: Point,
    pub(crate) mean: f64,
}

impl Measured {
    pub(crate) fn site(self) -> Site {
        (self.piece, self.point)
    }

    /// Of equals, the first.
    pub(crate) fn better(self, other: Self) -> Self {
        if other.mean < self.mean { other } else { self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    /// A bound on the rounding error of a mean or of a bound.
    pub(crate) rounding: f64,
    /// In a node up to this size, cubic cells are worth a try.
    pub(crate) cell: f64,
    /// How many bounds pay for one cell that is built in vain.
    pub(crate) cell_price: usize,
    /// What one bound costs, in trapezoids.
    pub(crate) cost: usize,
}

/// What is left of a node, and the site of its least bound.
pub(crate) type Rest = (Node, Site);

pub(crate) struct Appraisal {
    pub(crate) rest: Option<Rest>,
    /// Whether so much was cut away that another bound will gain more than halving would.
    pub(crate) has_shrunk: bool,
    /// The best site measured on the way.
    pub(crate) witness: Option<Measured>,
}
