//! A check that a [`MapBuilder`] keeps its contract.

use std::sync::Arc;

use fw_geom::convex::convex;
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::{DemandId, DemandIndex};
use fw_geom::{Metric, Point, Region};

use super::case::{Case, Random, metrics, wkt};
use crate::graph::DoorGraph;
use crate::wavelets::{Domain, Part, Splitter, SwappedMap, WaveletSource};
use crate::{DoorSearch, MapBuilder, MapError, MapSource};

/// A metric of four sectors gets a quarter of this many regions, and one of more gets fewer.
const SECTORS: usize = 240;
const FEWEST_REGIONS: usize = 3;

/// A small case in which a builder's map is wrong.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("with {metric} distance from {} in {region}, {mismatch}", list(sources))]
#[non_exhaustive]
pub struct MapNonconformance {
    /// The region, as WKT.
    pub region: String,
    /// The metric.
    pub metric: Metric,
    /// The builder got one on the boundary a few ulps inside, and all distances less the least.
    pub sources: Vec<MapSource>,
    /// What is wrong.
    pub mismatch: Mismatch,
}

fn list(sources: &[MapSource]) -> String {
    let source = |source: &MapSource| format!("{} at {}", source.point, source.distance);
    sources.iter().map(source).collect::<Vec<_>>().join(", ")
}

/// How a builder's answer differs from the true map.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// The builder failed, or its answer is no map.
    #[error(transparent)]
    Failed(#[from] MapError),
    /// It is a map, but not of the shortest paths.
    #[error("the distance at {point} is {expected}, not {found}")]
    #[non_exhaustive]
    Distance {
        /// Where.
        point: Point,
        /// The true distance; infinite where no path leads.
        expected: f64,
        /// The map's.
        found: f64,
    },
}

/// Compares a builder's maps with the built-in ones, in each metric that it takes of seven.
///
/// They are L1, L∞, two, three and four directions, a ball with uneven speeds, and the stand-in for
/// Euclidean length. For a metric of your own, use [`check_map_in`].
///
/// # Errors
/// The first failure, shrunk to a small region. It is a failure to take none of the metrics.
pub fn check_map(builder: &dyn MapBuilder) -> Result<(), Box<MapNonconformance>> {
    let mut taken: Vec<Metric> = metrics().filter(|metric| builder.takes(metric)).collect();
    if taken.is_empty() {
        taken.push(Metric::l1());
    }
    taken.iter().try_for_each(|metric| check_map_in(builder, metric))
}

/// Compares a builder's maps with the built-in ones in one metric, on a fixed set of small regions.
///
/// They are full of what breaks maps: collinear vertices, grazing sight lines, pinches, separate
/// parts, tied paths, and several sources, on edges and vertices too.
///
/// # Errors
/// The first failure, shrunk to a small region.
pub fn check_map_in(
    builder: &dyn MapBuilder,
    metric: &Metric,
) -> Result<(), Box<MapNonconformance>> {
    let (metric, mut random) = (metric.polygonal(), Random::new());
    for number in 0..(SECTORS / metric.norm().0.normals().len()).max(FEWEST_REGIONS) {
        let case = Case::new(number, &mut random);
        let Some(region) = case.region() else { continue };
        let inside: Vec<Point> = case.half_grid().filter(|&point| region.contains(point)).collect();
        for count in [1, 3] {
            let case = case.with_starts(count, &inside, &mut random);
            if let Some(fault) = case.shrunk(|case| fault(builder, &metric, case)) {
                return Err(Box::new(fault));
            }
        }
    }
    Ok(())
}

fn fault(builder: &dyn MapBuilder, metric: &Metric, case: &Case) -> Option<MapNonconformance> {
    let region = case.region()?;
    let starts = case.starts().filter(|&(point, _)| region.contains(point));
    let sources: Vec<_> =
        starts.map(|(point, start)| MapSource::new(point, start.distance)).collect();
    sources.first()?;
    let mismatch = compare(builder, &region, metric, &sources).err()?;
    Some(MapNonconformance { region: wkt(&region), metric: metric.clone(), sources, mismatch })
}

fn compare(
    builder: &dyn MapBuilder,
    region: &Region,
    metric: &Metric,
    sources: &[MapSource],
) -> Result<(), Mismatch> {
    let (graph, (norm, unit)) =
        (Arc::new(DoorGraph::of_parts(region)), metric.norm().0.normalised());
    let domain = Domain::new(Arc::clone(&graph), DemandIndex::new(vec![])).with_doors();
    let source = |source: &MapSource| {
        let side = region.sides(source.point).pop()?;
        Some(WaveletSource::point(
            &norm,
            side.trapezoids[0],
            side.point.into(),
            source.distance / unit,
            0,
        ))
    };
    let sources: Vec<_> = sources.iter().filter_map(source).collect();
    let truth = domain.field(&norm, &DoorSearch, sources.clone())?;
    let (swapped, answer) = SwappedMap::new(builder, &graph, metric)?.read(&graph, sources)?;
    let distance = |field, trapezoid: TrapezoidId, point: Point| {
        let leg = Splitter::new(&domain, &norm, field).path_to(trapezoid, &point.into());
        leg.map_or(f64::INFINITY, |leg| leg.length.at(&point.into()))
    };
    let check = |trapezoid, point, found: f64| match distance(&truth, trapezoid, point) {
        expected
            if expected == found || (expected - found).abs() <= SwappedMap::rounding(&graph) =>
        {
            Ok(())
        }
        expected => Err(Mismatch::Distance {
            point: region.frame().world(point),
            expected: expected * unit,
            found: found * unit,
        }),
    };

    // What the cells say inside themselves.
    let decomposition = graph.decomposition();
    for (point, found) in answer.probes(&norm) {
        if let [side] = &decomposition.sides(point, 0.0)[..] {
            check(side.trapezoids[0], point, found)?;
        }
    }
    // What the solvers make of them, wherever either field is linear.
    for (trapezoid, field) in decomposition.ids().flat_map(|id| [(id, &truth), (id, &swapped)]) {
        let (whole, mut middles) = (decomposition.polygon(trapezoid), vec![]);
        let whole = Part::Polygon(&whole, DemandId::NONE);
        Splitter::new(&domain, &norm, field).within(&[trapezoid], whole, &mut |part, _| {
            if let Part::Polygon(corners, _) = part {
                middles.push(convex(corners).centre());
            }
        });
        for point in middles {
            check(trapezoid, point, distance(&swapped, trapezoid, point))?;
        }
    }
    Ok(())
}
