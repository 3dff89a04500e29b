//! Makes the feasible set from the polygons, lines and candidates that the user gave.

use fw_geom::convex::{Convex, HalfPlane, convex};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::{Bounds, Demand, Point, Region, rounding};
use rayon::prelude::*;

use super::feasible::{FeasibleSet, Kind, Piece};
use super::{layout, segment};
use crate::{Distance, SolveError};

/// Where sites may stand, as it was stated.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Places<'a> {
    pub(crate) polygons: Option<&'a Region>,
    /// They add to the polygons.
    pub(crate) lines: &'a [Vec<Point>],
    /// They choose from all that.
    pub(crate) candidates: Option<&'a [Point]>,
}

impl<'a> Places<'a> {
    pub(super) fn lay_out(
        self,
        stated: &'a Region,
        distance: Distance,
    ) -> Result<FeasibleSet<'a>, SolveError> {
        let mut points = self.lines.iter().flatten().chain(self.candidates.unwrap_or_default());
        points.try_for_each(|&point| SolveError::in_range(point).map(drop))?;
        let (region, within) = distance.regions(stated, self.polygons);
        let areas = within.map(|within| {
            let even = Vec::from_iter(Demand::even(within).pieces(Some(region.frame())));
            let cut = layout::feasible(region, &even)?;
            Ok::<Vec<_>, SolveError>(cut.iter().map(|piece| (piece.0, convex(&piece.1))).collect())
        });
        let set = match distance {
            _ if self.lines.is_empty() => FeasibleSet::new(region, areas.transpose()?, within),
            Distance::Mixed => return Err(SolveError::MixedWithLines),
            _ => {
                let (decomposition, is_loose) = (region.vertical(), distance == Distance::Straight);
                let own = decomposition.ids().filter(|_| is_loose && self.polygons.is_some());
                let own =
                    own.map(|id| (id, Convex::new(decomposition.trapezoid(id).shape.corners())));
                // Polygons that miss the region are no fault while some line meets it.
                let areas = areas.into_iter().flatten().flatten().chain(own);
                let mut pieces: Vec<Piece> = areas.map(Piece::area).collect();
                pieces.extend(stretches(region, self.lines, is_loose));
                FeasibleSet::thin(region, pieces, within).ok_or(SolveError::LinesOutside)?
            }
        };
        let Some(candidates) = self.candidates else { return Ok(set) };
        let is_free = self.polygons.is_none() && self.lines.is_empty();
        let pieces = chosen(&set, candidates, distance == Distance::Straight, is_free);
        let none = SolveError::NoCandidates { given: candidates.len() };
        FeasibleSet::thin(region, pieces, None).ok_or(none)
    }
}

/// The segments of some lines: whole if they are `loose`, and else what each trapezoid holds of them.
fn stretches(region: &Region, lines: &[Vec<Point>], are_loose: bool) -> Vec<Piece> {
    let segments = |line: &Vec<Point>| -> Vec<[Point; 2]> {
        match line[..] {
            [only] => vec![[only; 2]],
            _ => line.windows(2).map(|ends| [ends[0], ends[1]]).collect(),
        }
    };
    let pieces = |ends: [Point; 2]| {
        let whole = Convex::new(ends.map(|end| region.frame().local(end)));
        let tolerance =
            region.tolerance().max(rounding::position(Bounds::around(ends).magnitude()));
        let parts = if are_loose {
            vec![(TrapezoidId::NONE, whole)]
        } else {
            cut(region, &whole, tolerance)
        };
        parts.into_iter().map(|(trapezoid, shape)| Piece { trapezoid, shape, kind: Kind::Line })
    };
    lines.par_iter().flat_map_iter(segments).flat_map_iter(pieces).collect()
}

/// The region is closed, so a stretch within `tolerance` of the boundary counts, and is moved onto
/// it. So does a single point, such as the end of a road that comes from outside.
fn cut(region: &Region, whole: &Convex, tolerance: f64) -> Vec<(TrapezoidId, Convex)> {
    let decomposition = region.vertical();
    let part = |id: TrapezoidId| {
        let (trapezoid, mut part) = (decomposition.trapezoid(id), whole.clone());
        let Bounds { min, max } = trapezoid.shape.bounds();
        let sides = [(min, [1.0, 0.0]), (max, [-1.0, 0.0]), (min, [0.0, 1.0]), (max, [0.0, -1.0])];
        let edges = [trapezoid.floor, trapezoid.ceiling].map(|edge| {
            let [a, b] = decomposition.outline().edge(edge);
            let length = (b.x - a.x).hypot(b.y - a.y);
            (a, HalfPlane::left_of(a, b).normal.map(|n| n / length))
        });
        for (origin, normal) in sides.into_iter().chain(edges) {
            segment::clip_loosely(&mut part, HalfPlane::through(origin, normal), tolerance);
        }
        let shape = (!part.is_empty()).then(|| Convex::new(trapezoid.shape.corners()))?;
        Some((id, Convex::new(part.corners().iter().map(|&end| shape.nearest(end)))))
    };
    let near = decomposition.trapezoids_near(whole.bounds().grown(tolerance));
    near.into_iter().filter_map(part).collect()
}

/// A piece for each side of each candidate that lies in a set. Of those at one place, the first.
///
/// In a straight line they are `loose`, and if also `free` they need not lie in the set.
fn chosen(set: &FeasibleSet, candidates: &[Point], are_loose: bool, are_free: bool) -> Vec<Piece> {
    let (region, mut candidates) = (set.region(), candidates.to_vec());
    candidates.sort_by(Point::lexicographic);
    candidates.dedup();
    let pieces = |&given: &Point| {
        let tolerance = region.tolerance().max(rounding::position(Bounds::at(given).magnitude()));
        let piece = |trapezoid, point| Piece {
            trapezoid,
            shape: Convex::new([point]),
            kind: Kind::Candidate(given),
        };
        if are_loose {
            let point = region.frame().local(given);
            let counts = are_free || !set.sides(point, tolerance).is_empty();
            return Vec::from_iter(counts.then(|| piece(TrapezoidId::NONE, point)));
        }
        let Some(point) = region.sides(given).first().map(|side| side.point) else { return vec![] };
        set.sides(point, tolerance)
            .iter()
            .map(|side| piece(set.trapezoid(side[0]), point))
            .collect()
    };
    candidates.par_iter().flat_map_iter(pieces).collect()
}
