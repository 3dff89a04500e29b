//! Straight-line L1 distance to even demand: the sum of one function of x and one of y.

use fw_geom::Point;
use fw_geom::decomposition::TrapezoidId;
use fw_spm::MapError;
use fw_spm::cones::straight_mean;

use super::Kernel;
use crate::direct::{farthest, straight};
use crate::parts::{Objective, Position};
use crate::{Median, Method, SolveError};

pub(super) struct Axes<'a>(pub(super) Objective<'a>);

impl Kernel for Axes<'_> {
    fn objective(&self) -> &Objective<'_> {
        &self.0
    }

    fn mean(&self, sites: &[Position]) -> Result<f64, MapError> {
        let points: Vec<Point> = sites.iter().map(|site| site.1).collect();
        Ok(match points[..] {
            [site] => self.0.instance().profiles().mean(site),
            // Ticks reach no further than the region.
            _ if sites.iter().any(|site| site.0 == TrapezoidId::NONE) => self.0.mean(sites)?,
            _ => straight_mean(self.0.instance().region(), &points),
        })
    }

    fn mean_and_max(&self, site: Position) -> Result<Option<[f64; 2]>, MapError> {
        let max = farthest::in_a_straight_line(self.0.instance().region().vertical(), site.1);
        Ok(Some([self.mean(&[site])?, max]))
    }

    fn gradient(&self, (_, site): Position) -> Result<Option<[f64; 2]>, MapError> {
        Ok(Some(self.0.instance().profiles().gradient(site)))
    }

    fn direct(&self, gap: f64) -> Result<Option<Median>, SolveError> {
        let found = straight::solve(self.0.instance().region(), self.0.instance().profiles(), gap);
        let mean = <dyn Kernel>::mean_at(self, &[found.point], &[])?;
        Ok(Some(found.finish(mean, Method::AxisMedians, gap)))
    }
}
