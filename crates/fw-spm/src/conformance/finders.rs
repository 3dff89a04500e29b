//! A check that a [`PathFinder`] keeps its contract.

use std::ops::{Add, Sub};

use fw_geom::{Metric, Point, Region};

use super::case::{Case, Random, metrics, wkt};
use crate::graph::DoorGraph;
use crate::length::{Length, Ticks};
use crate::{Bends, DoorSearch, PathFinder};

/// How many regions L1 gets, and how many each other metric does.
const REGIONS: [usize; 2] = [120, 15];

/// A small case in which a finder's distance is wrong.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "with {metric} distance from the starts {starts:?} in {region}, the bend at {bend} is at distance {expected:?}, not {found:?}"
)]
#[non_exhaustive]
pub struct Nonconformance {
    /// The region, as WKT.
    pub region: String,
    /// The bends that had a starting distance, each as x, y and that distance.
    pub starts: Vec<[f64; 3]>,
    /// The bend whose distance is wrong.
    pub bend: Point,
    /// Its true distance.
    pub expected: Option<f64>,
    /// What the finder gave. If it equals `expected`, the finder chose between near-equal lengths
    /// without comparing them.
    pub found: Option<f64>,
    /// The metric.
    pub metric: Metric,
}

/// Compares a finder with [`DoorSearch`] on a fixed set of small regions.
///
/// They are full of what breaks path finders: collinear vertices, segments that graze edges,
/// pinches, tied paths, several starts, and lengths that only their own order tells apart.
/// A finder that [takes any norm](PathFinder::takes_any_norm) is tried in the metrics of
/// [`check_map`](crate::check_map).
///
/// # Errors
/// The first wrong distance, shrunk to a small region.
#[allow(clippy::result_large_err, reason = "it is returned once")]
pub fn check_finder(finder: &impl PathFinder) -> Result<(), Nonconformance> {
    let mut random = Random::new();
    for metric in metrics().filter(|metric| finder.takes_any_norm() || *metric == Metric::l1()) {
        for number in 0..REGIONS[usize::from(metric != Metric::l1())] {
            let case = Case::new(number, &mut random);
            let Some(region) = largest_part(&case) else { continue };
            let graph = DoorGraph::of_parts(&region);
            let bends = Bends::new(&graph);
            for count in 0..4 {
                let case = case.with_starts(count, bends.points(), &mut random);
                case.shrunk(|case| fault(finder, &metric, case)).map_or(Ok(()), Err)?;
            }
        }
    }
    Ok(())
}

fn largest_part(case: &Case) -> Option<Region> {
    let parts = case.region()?;
    let largest = parts.polygons().iter().max_by_key(|part| part.rings().flatten().count());
    Region::new(largest.cloned()).ok()
}

fn fault(finder: &impl PathFinder, metric: &Metric, case: &Case) -> Option<Nonconformance> {
    let region = largest_part(case)?;
    let (graph, (norm, unit)) = (DoorGraph::of_parts(&region), metric.norm().0.normalised());
    let (scale, corners) = (graph.scale(), &graph.corners().all);
    let leg = |from: usize, to: usize| {
        let (a, b) = (corners[from].point, corners[to].point);
        scale.ticks(norm.length(&[b.x - a.x, b.y - a.y]))
    };
    let bends = match norm.is_l1() {
        true => Bends::new(&graph),
        false => Bends::new(&graph).measured(&leg, norm.clone(), scale.tick()),
    };
    let start = |&bend: &Point| {
        let (_, start) = case.starts().find(|&(point, _)| point == bend)?;
        Some(Probe(scale.ticks(start.distance), start.excess))
    };
    let starts: Vec<Option<Probe>> = bends.points().iter().map(start).collect();
    starts.first()?;
    let (mut expected, mut found) = (starts.clone(), starts.clone());
    DoorSearch.complete(&bends, &mut expected);
    finder.complete(&bends, &mut found);
    // Only in L1 are legs exact. Elsewhere each door and each leg of a path is rounded.
    let rounding = scale.ticks(4.0 * graph.noise()) * (graph.most_doors() + starts.len()) as Ticks;
    let is_wrong = |&bend: &usize| match (expected[bend], found[bend]) {
        (Some(a), Some(b)) if !norm.is_l1() => a.0.abs_diff(b.0) > rounding.unsigned_abs(),
        (a, b) => a != b,
    };
    let wrong = (0..starts.len()).find(is_wrong)?;
    let real = |length: Option<Probe>| length.map(|length| scale.real(length.0) * unit);
    let starts = bends.points().iter().zip(starts).filter_map(|(p, d)| Some([p.x, p.y, real(d)?]));
    Some(Nonconformance {
        region: wkt(&region),
        starts: starts.collect(),
        bend: bends.points()[wrong],
        expected: real(expected[wrong]),
        found: real(found[wrong]),
        metric: metric.clone(),
    })
}

/// A length plus an infinitesimal one, as a moving site gives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Probe(Ticks, i64);

impl Add for Probe {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Probe {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Length for Probe {
    fn from_ticks(ticks: Ticks) -> Self {
        Self(ticks, 0)
    }

    fn estimate(&self) -> Ticks {
        self.0
    }
}
