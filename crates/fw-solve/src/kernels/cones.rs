//! Geodesic L1 distance to even demand, in whole ticks.

use fw_spm::MapError;

use super::Kernel;
use super::gradient::shared_gradient;
use crate::direct::farthest;
use crate::parts::maps::Finder;
use crate::parts::{Objective, Position};
use crate::{Median, Method, SolveError};

pub(super) struct Cones<'a> {
    pub(super) objective: Objective<'a>,
    pub(super) finder: &'a dyn Finder,
}

impl Kernel for Cones<'_> {
    fn objective(&self) -> &Objective<'_> {
        &self.objective
    }

    fn mean(&self, sites: &[Position]) -> Result<f64, MapError> {
        let instance = self.objective.instance();
        // Without holes, few problems take enough means to pay for folding.
        if instance.trees().is_none() && self.objective.corridors().is_some() {
            return self.objective.mean(sites);
        } else if let (&[(_, site)], Some(trees)) = (sites, instance.trees())
            && let Some(mean) = trees.mean(site)
        {
            return Ok(mean);
        }
        let graph = instance.graph();
        let sources: Vec<_> = sites.iter().map(|&(at, point)| graph.source(at, point)).collect();
        Ok(self.finder.cones(graph, &sources)?.mean(graph))
    }

    fn mean_and_max(&self, site: Position) -> Result<Option<[f64; 2]>, MapError> {
        let (instance, (trapezoid, point)) = (self.objective.instance(), site);
        if instance.trees().is_some() {
            let max = farthest::in_a_tree(instance.region().vertical(), trapezoid, point);
            return Ok(Some([self.mean(&[site])?, max]));
        }
        if let folded @ Some(_) = self.objective.mean_and_max(site)? {
            return Ok(folded);
        }
        let graph = instance.graph();
        let field = self.finder.cones(graph, &[graph.source(trapezoid, point)])?;
        Ok(Some([field.mean(graph), field.max(graph)]))
    }

    fn gradient(&self, site: Position) -> Result<Option<[f64; 2]>, MapError> {
        let instance = self.objective.instance();
        shared_gradient(instance, site, 0.0, |around| {
            let cell = self.finder.cone_cell(instance.graph(), around)?;
            Ok((cell.cubic.gradient(site.1), cell.tied))
        })
    }

    fn direct(&self, gap: f64) -> Result<Option<Median>, SolveError> {
        let Some(trees) = self.objective.instance().trees() else { return Ok(None) };
        let measure = |site| <dyn Kernel>::mean_at(self, &[site], &[]);
        let found = trees.solve(measure)?;
        let mean = measure(found.point)?;
        Ok(Some(found.finish(mean, Method::TreeMedians, gap)))
    }
}
