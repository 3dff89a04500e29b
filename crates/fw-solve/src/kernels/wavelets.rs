//! Any metric, demand and kind of distance, from any map.

use fw_spm::MapError;

use super::Kernel;
use super::gradient::shared_gradient;
use crate::direct::Sheared;
use crate::driver::Outcome;
use crate::median::Found;
use crate::parts::maps::Around;
use crate::parts::{Objective, Position};
use crate::{Distance, Median, SolveError, Status};

/// How far beside a site a swapped map is asked for the gradient, in resolutions.
const BESIDE: f64 = 256.0;

pub(super) struct Wavelets<'a>(pub(super) Objective<'a>);

impl Wavelets<'_> {
    /// The region as L1 sees it, if a direct method fits that.
    fn sheared(&self) -> Option<&Sheared> {
        let (instance, gauge) = (self.0.instance(), self.0.gauge());
        let is_direct = instance.distance() == Distance::Straight || instance.region().is_tree();
        let is_plain = instance.is_uniform() && instance.feasible().is_whole();
        let fits = is_direct && is_plain && !gauge.is_euclidean() && self.0.finder().is_some();
        fits.then(|| instance.sheared(&gauge.norm)).flatten()
    }

    /// The same, if it has trees. They give the mean at and beside their optimum without a map.
    fn trees(&self) -> Option<&Sheared> {
        (self.0.instance().distance() == Distance::Geodesic).then(|| self.sheared()).flatten()
    }
}

impl Kernel for Wavelets<'_> {
    fn objective(&self) -> &Objective<'_> {
        &self.0
    }

    fn mean(&self, sites: &[Position]) -> Result<f64, MapError> {
        let known = if let &[(_, site)] = sites {
            self.trees().and_then(|own| own.mean(site))
        } else {
            None
        };
        known.map_or_else(|| self.0.mean(sites), Ok)
    }

    fn mean_and_max(&self, site: Position) -> Result<Option<[f64; 2]>, MapError> {
        let known = self.trees().and_then(|own| own.mean_and_max(site.1));
        if known.is_some() { Ok(known) } else { self.0.mean_and_max(site) }
    }

    fn gradient(&self, site: Position) -> Result<Option<[f64; 2]>, MapError> {
        let (objective, instance) = (&self.0, self.0.instance());
        // The polygon that stands in for a circle has creases that Euclidean distance has not.
        if objective.gauge().is_euclidean() {
            let gradient = objective.shares(&[site])?[0].gradient;
            return Ok((!instance.has_demand_at(site.1)).then_some(gradient));
        }
        // Without cells, a step that is far above rounding stands in for the limit.
        let step = if objective.finder().is_some() { 0.0 } else { BESIDE * instance.resolution() };
        let noise = (objective.rounding() + 1e3 * step) / instance.size();
        shared_gradient(instance, site, noise, |around| {
            let Around { site: (trapezoid, mut beside), heading: [x, y], .. } = around;
            beside.x += step * x / x.hypot(y);
            beside.y += step * y / x.hypot(y);
            let beside = (trapezoid, around.within.nearest(beside));
            Ok(match objective.cell(around)? {
                Some(cell) => (cell.cubic.gradient(site.1), cell.tied),
                None => (objective.shares(&[beside])?[0].gradient, true),
            })
        })
    }

    fn direct(&self, gap: f64) -> Result<Option<Median>, SolveError> {
        let (instance, gauge) = (self.0.instance(), self.0.gauge());
        let measure = |site| <dyn Kernel>::mean_at(self, &[site], &[]);
        let solve = |own: &Sheared| own.solve(instance.region(), gap, measure);
        let Some((method, found)) = self.sheared().and_then(solve) else { return Ok(None) };
        let (mean, outcome) = (measure(found.point)?, found.outcome.lower_bound * gauge.unit);
        let median = Found { outcome: Outcome::proved(outcome), ..found }.finish(mean, method, gap);
        // An ill-conditioned map leaves a gap that branch and bound can close.
        Ok((median.status() == Status::Optimal).then_some(median))
    }
}
