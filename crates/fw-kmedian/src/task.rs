//! What every step of a search shares: the objective, and the sites that stay put.

use fw_geom::Point;
use fw_solve::parts::{Objective, Position, Site, best_sides};
use fw_solve::{MapError, SolveError};

use crate::KMedianError;

/// New sites, and the mean with them.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) sites: Vec<Site>,
    /// Infinite until it is measured.
    pub(crate) mean: f64,
}

#[derive(Clone)]
pub(crate) struct Task<'a> {
    pub(crate) objective: Objective<'a>,
    /// The sides of each fixed site.
    pub(crate) sides: Vec<Vec<Position>>,
    /// The side that each stands on while the others move.
    pub(crate) fixed: Vec<Position>,
}

impl<'a> Task<'a> {
    /// A fixed site need not be feasible, and only under geodesic distance must it be in the region.
    pub(crate) fn new(objective: Objective<'a>, fixed: &[Point]) -> Result<Self, KMedianError> {
        let sides = fixed.iter().enumerate().map(|(index, &site)| {
            let sides = objective.instance().fixed_sides(site);
            sides.map_err(|cause| KMedianError::Fixed { index, cause })
        });
        let sides: Vec<Vec<Position>> = sides.collect::<Result<_, _>>()?;
        let fixed = sides.iter().map(|sides| sides[0]).collect();
        Ok(Self { objective, sides, fixed })
    }

    /// Where some new sites stand, and then the fixed ones.
    pub(crate) fn with_fixed(&self, sites: &[Site]) -> Vec<Position> {
        let positions =
            sites.iter().map(|&site| self.objective.instance().feasible().position(site));
        positions.chain(self.fixed.iter().copied()).collect()
    }

    /// Roughly the steps that one mean of k new sites takes.
    pub(crate) fn cost(&self, k: usize) -> usize {
        self.cost_over(self.objective.instance().domain().demand.pieces().len(), k)
    }

    /// The same over so many pieces or samples of demand.
    pub(crate) fn cost_over(&self, pieces: usize, k: usize) -> usize {
        let doors = self.objective.instance().feasible().decomposition().doors().len();
        (doors + pieces + 50 * k) * self.objective.gauge().norm.fan().min(16) / 2
    }

    pub(crate) fn measure(&self, sites: Vec<Site>) -> Result<Layout, MapError> {
        Ok(Layout { mean: self.objective.mean(&self.with_fixed(&sites))?, sites })
    }

    /// The user's new sites and then the fixed ones, each on the side that gives the least mean.
    pub(crate) fn positions(&self, points: &[Point]) -> Result<Vec<Position>, SolveError> {
        let sides = points.iter().map(|&point| self.objective.instance().sides(point));
        let all: Vec<_> =
            sides.chain(self.sides.iter().cloned().map(Ok)).collect::<Result<_, _>>()?;
        let best = best_sides(&all, |chosen| self.objective.mean(chosen))?;
        self.objective.instance().check_served(&best).map(|()| best)
    }
}
