//! Any metric, demand and kind of distance, from any map.

use fw_spm::MapError;

use super::Kernel;
use super::gradient::shared_gradient;
use crate::bounds::TangentBound;
use crate::direct::sheared;
use crate::driver::{Clock, Outcome};
use crate::median::Found;
use crate::parts::maps::Around;
use crate::parts::{Objective, Position};
use crate::search::LowerBound;
use crate::{Median, SolveError, Status};

/// How far beside a site a swapped map is asked for the gradient, in resolutions.
const BESIDE: f64 = 256.0;

pub(super) struct Wavelets<'a>(pub(super) Objective<'a>);

impl Kernel for Wavelets<'_> {
    fn objective(&self) -> &Objective<'_> {
        &self.0
    }

    fn mean(&self, sites: &[Position]) -> Result<f64, MapError> {
        self.0.mean(sites)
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
        let (objective, instance, gauge) = (&self.0, self.0.instance(), self.0.gauge());
        if !instance.is_uniform() || gauge.is_euclidean() || objective.finder().is_none() {
            return Ok(None);
        }
        let measure = |site| <dyn Kernel>::mean_at(self, &[site], &[]);
        let (travel, rounding) = ((&gauge.norm, instance.distance()), || objective.rounding());
        let Some((method, found)) =
            sheared::solve(instance.region(), travel, gap, rounding, measure)
        else {
            return Ok(None);
        };
        let (mean, outcome) = (measure(found.point)?, found.outcome.lower_bound * gauge.unit);
        let median = Found { outcome: Outcome::proved(outcome), ..found }.finish(mean, method, gap);
        // An ill-conditioned map leaves a gap that branch and bound can close.
        Ok((median.status() == Status::Optimal).then_some(median))
    }

    fn bound(&self, clock: &Clock) -> Result<Box<dyn LowerBound + '_>, MapError> {
        Ok(Box::new(TangentBound::new(&self.0, clock)?))
    }
}
