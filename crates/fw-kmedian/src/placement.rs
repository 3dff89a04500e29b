//! The answer to a k-median problem.

use fw_geom::{Point, Polygon};
use fw_solve::driver::relative_gap;
use fw_solve::{PathFinder, Problem, Status};

use crate::task::Task;
use crate::{KMedianError, areas};

/// Sites, what each serves, and what is proved of them.
///
/// Demand that is equally near to several sites goes to the first, and the new sites come first. In
/// L1, such demand can fill an area.
#[derive(Clone, Debug, PartialEq)]
pub struct Placement {
    pub(crate) points: Vec<Point>,
    pub(crate) fixed: Vec<Point>,
    pub(crate) mean: f64,
    pub(crate) shares: Vec<f64>,
    pub(crate) lower_bound: Option<f64>,
    pub(crate) status: Status,
}

impl Placement {
    /// The new sites, from west to east.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The mean distance to the nearest site, new or fixed: the true integral, as
    /// [`Problem::mean`] gives it.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The share of the demand that each site serves: the new ones, then the fixed ones.
    pub fn shares(&self) -> &[f64] {
        &self.shares
    }

    /// If certified, a mean that no choice of the new sites beats. Rounding is allowed for.
    pub fn lower_bound(&self) -> Option<f64> {
        self.lower_bound
    }

    /// If certified, (mean - lower bound) / mean, or 0 where the mean is 0.
    pub fn gap(&self) -> Option<f64> {
        self.lower_bound.map(|bound| relative_gap(self.mean, bound))
    }

    /// [`Status::LocalOptimum`] unless it is certified or was cut short.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The part of the problem's region that each site serves, in the order of the shares.
    ///
    /// # Errors
    /// If the problem is not the one that was solved, and the sites do not fit it.
    pub fn service_areas(
        &self,
        problem: &Problem<impl PathFinder>,
    ) -> Result<Vec<Vec<Polygon>>, KMedianError> {
        let task = Task::new(problem.objective(1.0)?, &self.fixed)?;
        Ok(areas::served(&task.objective, problem.region(), &task.positions(&self.points)?)?)
    }
}
