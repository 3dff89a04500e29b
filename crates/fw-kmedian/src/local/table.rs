//! The distances from candidate sites to samples of the demand.

use fw_geom::decomposition::TrapezoidId;
use fw_solve::driver::Clock;
use fw_solve::parts::{Instance, Need, Position, Site};
use fw_solve::{Distance, MapError};
use rayon::prelude::*;

use super::mend::part;
use super::samples::{Sample, of_index};
use crate::task::Task;

/// Each part that needs a new site gets one more sample, which is at 0 from the candidates in it and
/// at 1 from the others. With this mass, it outweighs all true demand.
const LACK: f32 = 2.0;

/// Distances are in units of the instance's size, and none exceeds that to a fixed site.
pub(super) struct Table {
    pub(super) candidates: Vec<Site>,
    pub(super) masses: Vec<f32>,
    /// A row for each candidate.
    rows: Vec<Vec<f32>>,
}

/// Each sample's label is its group.
pub(super) fn demand_samples(instance: &Instance, count: usize) -> Vec<Sample<usize>> {
    of_index(&instance.domain().demand, instance.distance() == Distance::Mixed, count)
}

impl Table {
    /// `None` if the clock says stop first.
    pub(super) fn new(
        task: &Task,
        samples: usize,
        candidates: Vec<Site>,
        clock: &Clock,
    ) -> Result<Option<Self>, MapError> {
        // A dozen directions are Euclidean enough to choose between candidates.
        let objective = match task.objective.gauge().is_round {
            true => task.objective.clone(),
            false => task.objective.polygonal(0.02)?,
        };
        let instance = objective.instance();
        // Neighbours follow each other, so that whole runs of them are too far from a candidate.
        let samples = demand_samples(instance, samples);
        let trapezoids = |sample: &Sample<usize>| match instance.distance() {
            Distance::Mixed => instance
                .feasible()
                .decomposition()
                .sides(sample.point, 0.0)
                .iter()
                .map(|side| side.trapezoids[0])
                .collect(),
            _ => instance.domain().demand.groups[sample.label].trapezoids.clone(),
        };
        let trapezoids: Vec<Vec<TrapezoidId>> = samples.iter().map(trapezoids).collect();
        let points: Vec<_> =
            trapezoids.iter().zip(&samples).map(|(all, own)| (&all[..], own.point)).collect();
        let scaled = |distance: f64| {
            if distance.is_finite() { (distance / instance.size()) as f32 } else { 1.0 }
        };
        let row = |sites: &[Position]| -> Result<Vec<f32>, MapError> {
            Ok(objective.distances(sites, &points)?.into_iter().map(scaled).collect())
        };
        if clock.is_over() {
            return Ok(None);
        }
        let unmet = instance.unmet(&task.fixed);
        let caps = if task.fixed.is_empty() { vec![1.0; samples.len()] } else { row(&task.fixed)? };
        let rows = candidates.par_iter().filter(|_| !clock.is_over()).map(|&(piece, point)| {
            let mut row = row(&[(instance.feasible().trapezoid(piece), point)])?;
            row.iter_mut().zip(&caps).for_each(|(distance, cap)| *distance = distance.min(*cap));
            let is_apart = |need: &&Need| !need.parts().contains(&part(instance, piece));
            row.extend(unmet.iter().map(|need| f32::from(is_apart(need))));
            Ok(row)
        });
        let rows: Vec<Vec<f32>> = rows.collect::<Result<_, MapError>>()?;
        let masses = samples
            .iter()
            .map(|sample| (sample.mass / instance.domain().demand.mass) as f32)
            .chain(unmet.iter().map(|_| LACK))
            .collect();
        Ok((rows.len() == candidates.len()).then_some(Self { candidates, masses, rows }))
    }

    #[inline]
    pub(super) fn row(&self, candidate: usize) -> &[f32] {
        &self.rows[candidate]
    }
}
