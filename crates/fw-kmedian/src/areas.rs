//! The part of a region that each site serves, as polygons.

use std::collections::VecDeque;

use fw_geom::convex::{Convex, Corner, HalfPlane, convex, directed};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::DemandId;
use fw_geom::{Demand, Point, Polygon, Region, merge_rings};
use fw_solve::parts::{Instance, Objective, Position, voronoi};
use fw_solve::{Distance, MapError};
use fw_spm::wavelets::Part;
use rayon::prelude::*;

pub(crate) fn served(
    objective: &Objective,
    region: &Region,
    sites: &[Position],
) -> Result<Vec<Vec<Polygon>>, MapError> {
    let (instance, field) =
        (objective.instance(), objective.field(sites, objective.delay_among(sites))?);
    let (frame, points) =
        (instance.region().frame(), sites.iter().map(|site| site.1).collect::<Vec<_>>());
    let (mut splitter, mut pieces) = (objective.splitter(&field), vec![vec![]; sites.len()]);
    each_polygon(instance, region, |trapezoids, corners| {
        if objective.gauge().is_round {
            let cells = voronoi(&convex(corners), &points).into_iter();
            return cells.for_each(|(site, cell)| pieces[site].push(cell));
        }
        splitter.within(trapezoids, Part::Polygon(corners, DemandId::NONE), &mut |part, leg| {
            if let Part::Polygon(corners, _) = part {
                pieces[leg.departure.site()].push(convex(corners));
            }
        });
    });
    let area = |pieces| {
        let outlines = joined(pieces, instance.resolution());
        valid(outlines.iter().map(|polygon| polygon.map(|point| frame.world(point))).collect())
    };
    Ok(pieces.into_par_iter().map(area).collect())
}

/// Visits convex polygons that partition the user's region, each with the trapezoid through which
/// paths reach it; none if they go in a straight line.
fn each_polygon(
    instance: &Instance,
    region: &Region,
    mut visit: impl FnMut(&[TrapezoidId], &[Corner<f64>]),
) {
    let decomposition = instance.feasible().decomposition();
    if instance.distance() == Distance::Geodesic {
        return decomposition.ids().for_each(|id| visit(&[id], &decomposition.polygon(id)));
    }
    let is_mixed = instance.distance() == Distance::Mixed;
    for piece in Demand::even(region).pieces(Some(instance.region().frame())) {
        let mut outside = vec![convex(&piece.corners)];
        for (id, corners) in
            is_mixed.then(|| decomposition.cut(&piece.corners)).into_iter().flatten()
        {
            visit(&[id], &corners);
            let taken = Convex::new(decomposition.trapezoid(id).shape.corners());
            outside = outside.into_iter().flat_map(|rest| rest.without(&taken)).collect();
        }
        for rest in outside.iter().filter(|rest| rest.area() > 0.0) {
            let corners: Vec<[f64; 2]> =
                rest.corners().iter().map(|&corner| corner.into()).collect();
            visit(&[], &directed(&corners));
        }
    }
}

/// The union, without the slivers and the corners that only rounding makes.
fn joined(pieces: Vec<Convex>, tolerance: f64) -> Vec<Polygon> {
    // Each is grown a little, so that no hairline is left between two.
    let grown: Vec<Convex> = pieces
        .iter()
        .filter(|piece| piece.area() > 0.0)
        .map(|piece| piece.grown(tolerance))
        .collect();
    let merged =
        if grown.is_empty() { vec![] } else { merge_rings(grown.iter().map(Convex::corners)) };
    let mut exact: Vec<Point> = pieces.iter().flat_map(Convex::corners).copied().collect();
    exact.sort_by(Point::lexicographic);
    let restored = |p: &Point| {
        let near = exact[exact.partition_point(|q| q.x < p.x - 2.0 * tolerance)..]
            .iter()
            .take_while(|q| q.x <= p.x + 2.0 * tolerance);
        near.copied().find(|q| (q.y - p.y).abs() <= 2.0 * tolerance).unwrap_or(*p)
    };
    let ring = |ring: &[Point]| corners(ring.iter().map(restored).collect(), 8.0 * tolerance);
    let tidied = |polygon: &Polygon| {
        let holes = polygon.holes().map(ring).filter(|hole| hole.len() > 2);
        Some(ring(polygon.exterior()))
            .filter(|shell| shell.len() > 2)
            .map(|shell| holes.fold(Polygon::new(shell), Polygon::with_hole))
    };
    merged.iter().filter_map(tidied).collect()
}

/// Growing closes pinches, whose rings touch themselves when it is undone. The user's coarser
/// doubles can join more, so this must come after the last rounding.
fn valid(polygons: Vec<Polygon>) -> Vec<Polygon> {
    let region = Region::new(polygons.clone()).or_else(|_| Region::repaired(polygons));
    region.map_or(vec![], |region| region.polygons().to_vec())
}

/// The ring without the points that lie within `tolerance` of the line through their neighbours.
fn corners(ring: Vec<Point>, tolerance: f64) -> Vec<Point> {
    let is_flat = |a: Point, b: Point, c: Point| {
        HalfPlane::left_of(a, c).at(b).abs() <= tolerance * a.l1_distance(b).max(b.l1_distance(c))
    };
    let mut kept: VecDeque<Point> = VecDeque::new();
    for point in ring {
        while kept.len() > 1 && is_flat(kept[kept.len() - 2], kept[kept.len() - 1], point) {
            kept.pop_back();
        }
        kept.push_back(point);
    }
    while let count @ 3.. = kept.len() {
        match () {
            () if is_flat(kept[count - 2], kept[count - 1], kept[0]) => kept.pop_back(),
            () if is_flat(kept[count - 1], kept[0], kept[1]) => kept.pop_front(),
            () => break,
        };
    }
    kept.into()
}
