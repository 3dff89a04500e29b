//! Groups the finished basins into separate optima.

use fw_arrangement::Cubic;
use fw_geom::convex::Convex;
use fw_geom::{Bounds, Point, rounding};
use fw_spm::MapError;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::Measured;
use super::context::Context;
use super::cover::Basin;
use super::minimise::dips;
use super::polish::polish;
use crate::flats::shape;
use crate::parts::Site;
use crate::{Optimum, Options};

/// Sets smaller than this share of the mean are reported as points.
const POINT: f64 = 1e-7;

/// Beside the size of the region, a round number has so many bits.
const ROUND_BITS: i32 = 23;

/// The best site and the optima, in the user's coordinates.
pub(super) fn gather(
    context: &Context,
    mut basins: Vec<Basin>,
    best: Measured,
) -> Result<(Point, Vec<Optimum>), MapError> {
    let tied = context.levels.tied(best.mean);
    // A small node above the ties can still be what connects two within them.
    basins.retain(|basin| basin.cubic.is_none() || basin.site.mean <= tied);
    basins.push(Basin::of_site(best));
    basins.sort_by(|a, b| a.bounds.min.x.total_cmp(&b.bounds.min.x));

    let reach = 4.0 * context.levels.margin(best.mean);
    let mut sets = UnionFind::new(basins.len());
    for (i, a) in basins.iter().enumerate().take_while(|_| !context.clock.is_over()) {
        let near = a.bounds.grown(reach);
        let later = basins.iter().enumerate().skip(i + 1);
        for (j, b) in later.take_while(|(_, b)| b.bounds.min.x <= near.max.x) {
            if near.meets(b.bounds)
                && !sets.equiv(i, j)
                && (drains(a, b, reach, tied) || drains(b, a, reach, tied))
            {
                sets.union(i, j);
            }
        }
    }
    let mut groups = vec![vec![]; basins.len()];
    sets.into_labeling()
        .into_iter()
        .zip(&basins)
        .for_each(|(label, basin)| groups[label].push(basin));
    groups.retain(|group| group.iter().any(|basin| basin.site.mean <= tied));

    let found =
        groups.par_iter().filter(|_| !context.clock.is_over()).map(|group| optimum(context, group));
    let mut found: Vec<(Measured, Optimum)> = found.collect::<Result<_, _>>()?;
    found.sort_by(|a, b| a.0.mean.total_cmp(&b.0.mean));
    // Slivers between near-ties can part the basins of what is one point for any purpose.
    let mut kept: Vec<(Measured, Optimum)> = vec![];
    for (site, optimum) in found {
        let is_beside = |other: &(Measured, Optimum)| {
            other.0.point.l1_distance(site.point) <= POINT * best.mean
        };
        if !matches!(optimum, Optimum::Point(_)) || !kept.iter().any(is_beside) {
            kept.push((site, optimum));
        }
    }
    let site = kept.first().map_or(best, |first| first.0);
    Ok((place(context, site.site()), kept.into_iter().map(|optimum| optimum.1).collect()))
}

/// The best candidate, and each that ties with it. The search has measured them all.
pub(super) fn candidates(
    context: &Context,
    basins: &[Basin],
    best: Measured,
) -> (Point, Vec<Optimum>) {
    let tied = context.levels.tied(best.mean);
    let sites = basins.iter().map(|basin| basin.site).filter(|site| site.mean <= tied);
    let place = |site: Measured| context.feasible().place(site.site());
    let mut points: Vec<Point> = sites.chain([best]).map(place).collect();
    points.sort_by(Point::lexicographic);
    points.dedup();
    (place(best), points.into_iter().map(Optimum::Point).collect())
}

/// Whether a low point of `from` lies in `to`, with no ridge between it and the floor there.
fn drains(from: &Basin, to: &Basin, reach: f64, tied: f64) -> bool {
    let mut probes = from.floor.clone();
    if from.cubic.is_none() {
        for polygon in &from.polygons {
            probes.extend(polygon.corners());
            probes.push(polygon.nearest(to.site.point));
        }
    }
    probes.retain(|&probe| to.polygons.iter().any(|polygon| polygon.distance(probe) <= reach));
    let Some(cubic) = &to.cubic else { return !probes.is_empty() };
    let floor = Convex::new(to.floor.iter().copied());
    probes.into_iter().any(|probe| {
        let foot = floor.nearest(probe);
        let mut peaks = dips(cubic.along(probe, foot).map(|term| -term)).filter(|&t| t > 0.0);
        peaks.all(|t| cubic.value(probe.towards(foot, t)) <= tied.max(cubic.value(probe)))
    })
}

/// A group's best site, and its shape.
fn optimum(context: &Context, group: &[&Basin]) -> Result<(Measured, Optimum), MapError> {
    let lowest =
        |basins: &mut dyn Iterator<Item = &&Basin>| basins.map(|b| b.site).reduce(Measured::better);
    let mut site = lowest(&mut group.iter()).unwrap_or(group[0].site);
    // A group can hold flat stretches well above its lowest point, above all with a wide gap.
    let level = site.mean * (1.0 + context.levels.gap.min(Options::DEFAULT_GAP))
        + 2.0 * context.levels.rounding;
    let tolerance = POINT * site.mean + context.instance.region().tolerance();
    let is_flat = |basin: &&&Basin| {
        let is_level = |cubic: Cubic| basin.floor.iter().all(|&point| cubic.value(point) <= level);
        Bounds::around(basin.floor.iter().copied()).size() > 2.0 * tolerance
            && basin.cubic.is_some_and(is_level)
    };
    let flats = || group.iter().filter(is_flat);
    let holds = |site: Measured| {
        flats()
            .any(|basin| Convex::new(basin.floor.iter().copied()).distance(site.point) <= tolerance)
    };
    let on_flat =
        lowest(&mut flats()).filter(|flat| flat.mean <= site.mean + context.levels.resolution);
    if let Some(site) = on_flat.or(Some(site).filter(|&site| holds(site))) {
        let floor =
            |b: &&Basin| b.floor.iter().map(|&p| place(context, (b.site.piece, p))).collect();
        if let Some(shape) = shape(flats().map(floor).collect(), tolerance) {
            // Cells end anywhere along a flat, so a corner of the whole is the steadier answer.
            let corners = shape.points();
            let ends =
                flats().flat_map(|basin| basin.floor.iter().map(move |&point| (basin, point)));
            let ends = ends.filter(|&(basin, point)| {
                corners.contains(&place(context, (basin.site.piece, point)))
            });
            let ends = ends.filter_map(|(basin, point)| {
                Some(Measured { point, mean: basin.cubic?.value(point), ..basin.site })
            });
            let end = ends
                .reduce(Measured::better)
                .filter(|end| end.mean <= site.mean + context.levels.resolution);
            return Ok((end.unwrap_or(site), shape));
        }
    }
    // Values cannot tell a smooth minimum from a point 1e-8 beside it, but its cubic can.
    let exact = lowest(&mut group.iter().filter(|basin| basin.cubic.is_some()));
    site =
        exact.filter(|exact| exact.mean <= site.mean + rounding::tie(8, site.mean)).unwrap_or(site);
    // A cubic's polygon can reach over a ridge to another optimum, where this one must not move.
    let nodes = group.iter().filter(|basin| basin.cubic.is_none());
    let around = Bounds::at(site.point).grown(tolerance);
    let bounds = nodes.fold(around, |all, basin| all.union(basin.bounds));
    if group.iter().any(|basin| basin.cubic.is_none() && basin.bounds.size() > 0.0) {
        site = polish(context, site, bounds)?;
    }
    site = context.bound.settle(site, bounds, context.clock)?;
    Ok((site, Optimum::Point(place(context, site.site()))))
}

/// The user's double for a local point. First undoes the rounding that has moved a coordinate just
/// off a vertex's, or off a round number.
fn place(context: &Context, site @ (piece, point): Site) -> Point {
    let feasible = context.feasible();
    if context.instance.has_demand_at(point) {
        return feasible.place(site);
    }
    let grid = 2f64.powi(context.instance.size().log2() as i32 - ROUND_BITS);
    let trapezoid = feasible.decomposition().trapezoids().get(feasible.trapezoid(piece).index());
    let shape = feasible.shape(piece);
    let [x, y] = [0, 1].map(|axis| {
        let along = |p: Point| [p.x, p.y][axis];
        let ends = trapezoid
            .into_iter()
            .flat_map(|trapezoid| [trapezoid.floor, trapezoid.ceiling])
            .flat_map(|edge| feasible.decomposition().outline().edge(edge));
        let value = along(point);
        let doors = trapezoid
            .into_iter()
            .flat_map(|t| t.exits())
            .map(|exit| feasible.decomposition().door(exit.0));
        let jambs = doors.flat_map(|door| [door.low, door.high].map(|y| Point::new(door.x, y)));
        let corners = shape.corners().iter().copied().chain(jambs);
        let mut round = ends.chain(corners).map(along).chain([(value / grid).round() * grid]);
        round.find(|v| (v - value).abs() <= context.levels.resolution / 8.0).unwrap_or(value)
    });
    feasible.place((piece, Point::new(x, y)))
}
