//! Where all demand is at a few points, one map from each gives the mean everywhere.
//!
//! The mean is then linear on large cells and often flat, which maps from the site would take many
//! small cells to find out.

use fw_arrangement::local::LocalCubic;
use fw_geom::Point;
use fw_geom::convex::{Convex, convex, directed};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::DemandId;
use fw_geom::number::Linear;
use fw_spm::MapError;
use fw_spm::wavelets::{Part, WaveletField};
use rayon::prelude::*;

use crate::Distance;
use crate::driver::Clock;
use crate::parts::maps::Around;
use crate::parts::{Objective, Position};

/// The most linear functions in all maps, roughly.
const BUDGET: usize = 4_000_000;
/// Beyond this many points, flat areas are small.
const MAX_POINTS: usize = 256;

/// Each point's share of the demand, and its map.
pub(crate) struct PointMaps(Vec<(f64, WaveletField<f64>)>);

impl PointMaps {
    /// Whether all demand is at so few points that they pay.
    pub(crate) fn suit(objective: &Objective) -> bool {
        let instance = objective.instance();
        if instance.is_even() || instance.distance() != Distance::Geodesic {
            return false;
        }
        let (demand, trapezoids) =
            (&instance.domain().demand, instance.feasible().decomposition().ids().len());
        let most = MAX_POINTS.min(BUDGET / (trapezoids * objective.gauge().norm.fan())).max(2);
        demand.pieces().len() <= most && demand.pieces().all(|piece| piece.as_point().is_some())
    }

    /// `None` unless they suit the problem, and there is time to build them.
    pub(super) fn new(objective: &Objective, clock: &Clock) -> Result<Option<Self>, MapError> {
        if !Self::suit(objective) {
            return Ok(None);
        }
        let (demand, mut points) = (&objective.instance().domain().demand, vec![]);
        for group in &demand.groups {
            demand.each_piece(group.root, &mut |piece| {
                points.push((&group.trapezoids, piece.clone()))
            });
        }
        let point_maps =
            points.into_par_iter().filter(|_| !clock.is_over()).map(|(trapezoids, piece)| {
                let sides: Vec<_> = trapezoids
                    .iter()
                    .map(|&trapezoid| (trapezoid, piece.corners[0].at.into()))
                    .collect();
                Ok((piece.density.constant / demand.mass, objective.field(&sides, 0.0)?))
            });
        let maps: Vec<_> = point_maps.collect::<Result<_, _>>()?;
        Ok((maps.len() == demand.pieces().len()).then_some(Self(maps)))
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    pub(super) fn mean(&self, objective: &Objective, (trapezoid, point): Position) -> f64 {
        self.least(objective, &[(trapezoid, Convex::new([point]))])[0].1.max(0.0)
    }

    /// For each polygon in a trapezoid, where a bound on the mean is least, and that bound.
    pub(super) fn least(
        &self,
        objective: &Objective,
        fragments: &[(TrapezoidId, Convex)],
    ) -> Vec<(Point, f64)> {
        let corners =
            |fragment: &Convex| fragment.corners().iter().map(|&corner| (corner, 0.0)).collect();
        let mut sums: Vec<Vec<(Point, f64)>> =
            fragments.iter().map(|fragment| corners(&fragment.1)).collect();
        for (weight, field) in &self.0 {
            let mut splitter = objective.splitter(field);
            for ((trapezoid, fragment), sums) in fragments.iter().zip(&mut sums) {
                splitter.add_least(*trapezoid, fragment.centre(), *weight, sums);
            }
        }
        let least = |sums: Vec<(Point, f64)>| sums.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        sums.into_iter().filter_map(least).collect()
    }

    /// The part of a polygon in a trapezoid, around a site, on which the mean is linear.
    pub(super) fn cell(
        &self,
        objective: &Objective,
        Around { site: (trapezoid, site), mut within, .. }: Around,
    ) -> LocalCubic {
        let mut mean = Linear::level(0.0);
        if within.is_empty() {
            within.reset([site]);
        }
        for (weight, field) in &self.0 {
            let corners = directed(&within.corners().iter().map(|&p| p.into()).collect::<Vec<_>>());
            let mut nearest = ([f64::INFINITY, 0.0], Linear::level(0.0));
            objective.splitter(field).within(
                &[trapezoid],
                Part::Polygon(&corners, DemandId::NONE),
                &mut |part, leg| {
                    let Part::Polygon(corners, _) = part else { return };
                    let fragment = convex(corners);
                    let rank = [fragment.distance(site), -fragment.area()];
                    if rank < nearest.0 {
                        (nearest, within) = ((rank, leg.length), fragment);
                    }
                },
            );
            mean.constant += weight * nearest.1.constant;
            (0..2).for_each(|axis| mean.normal[axis] += weight * nearest.1.normal[axis]);
        }
        LocalCubic::linear(within, site, &mean)
    }
}
