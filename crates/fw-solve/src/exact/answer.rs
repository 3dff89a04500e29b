//! An optimum as algebraic numbers.

use fw_geom::exact::Algebraic;

/// The exact part of a [`Median`](crate::Median).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExactMedian {
    pub(super) mean: Algebraic,
    pub(super) sites: Vec<ExactSite>,
}

/// An optimal site.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExactSite {
    pub(super) x: Algebraic,
    pub(super) y: Algebraic,
}

impl ExactMedian {
    /// The least mean distance.
    pub fn mean(&self) -> &Algebraic {
        &self.mean
    }

    /// The site that [`Median::point`](crate::Median::point) rounds.
    pub fn site(&self) -> &ExactSite {
        &self.sites[0]
    }

    /// For each of [`Median::optima`](crate::Median::optima), its first point by x and then y.
    pub fn sites(&self) -> &[ExactSite] {
        &self.sites
    }
}

impl ExactSite {
    /// Its x.
    pub fn x(&self) -> &Algebraic {
        &self.x
    }

    /// Its y.
    pub fn y(&self) -> &Algebraic {
        &self.y
    }
}
