//! The allowances for rounding in a mean over any demand.

use fw_geom::convex::convex;
use fw_geom::demand::{DemandIndex, DemandPiece};
use fw_geom::{Point, Region};
use fw_spm::graph::DoorGraph;

/// Points nearer than this are one point, where `size` bounds every coordinate and distance.
pub(crate) fn resolution(size: f64) -> f64 {
    32.0 * f64::EPSILON * size
}

/// The error of integrating linear functions over some demand, where no distance exceeds `reach`
/// and no coordinate `magnitude`.
pub(crate) fn integrals(demand: &DemandIndex<f64>, reach: f64, magnitude: Point) -> f64 {
    let moved: f64 = demand.pieces.iter().map(|piece| strips(piece, magnitude)).sum();
    let gross: f64 = demand.pieces.iter().map(|piece| piece.moments().mass.abs()).sum();
    let size = reach + magnitude.x + magnitude.y;
    f64::EPSILON * (64.0 * size * gross + 8.0 * reach * moved) / demand.mass
}

/// The demand that a piece's edges sweep if they move by the size of their coordinates, and what
/// rounding adds to a sloping density.
fn strips(piece: &DemandPiece<f64>, size: Point) -> f64 {
    let (shape, [east, north]) = (convex(&piece.corners), piece.density.normal);
    let highest =
        shape.corners().iter().map(|&p| piece.density.at(&p.into()).abs()).fold(0.0, f64::max);
    let slanted = shape.edges().filter(|[a, b]| a.x != b.x && a.y != b.y);
    let swept: f64 =
        slanted.map(|[a, b]| size.y * (a.x - b.x).abs() + size.x * (a.y - b.y).abs()).sum();
    highest * swept + shape.area() * (east.abs() * size.x + north.abs() * size.y)
}

/// The error that a wavelet gains along a shortest path.
pub(crate) fn wavelets(graph: &DoorGraph) -> f64 {
    4.0 * graph.most_doors() as f64 * graph.noise()
}

/// How much later each site starts than the one before it, so that ties go to the earlier.
pub(crate) fn delay(graph: &DoorGraph, size: f64) -> f64 {
    8.0 * f64::EPSILON * size + 4.0 * graph.noise()
}

/// The error of the Euclidean integrals, whose edges' terms cancel, where no distance exceeds `size`.
pub(crate) fn euclidean(pieces: &[DemandPiece<f64>], size: f64) -> f64 {
    let error = |piece: &DemandPiece<f64>| {
        let (shape, [east, north]) = (convex(&piece.corners), piece.density.normal);
        let perimeter: f64 = shape.edges().map(|[a, b]| (a.x - b.x).hypot(a.y - b.y)).sum();
        let highest = piece.density.at(&piece.corners[0].at).abs() + east.hypot(north) * size;
        f64::EPSILON * highest * perimeter * size * size
    };
    pieces.iter().map(error).sum()
}

/// How far a polygon that only touches a region can reach into it. The user's doubles put each of
/// the two edges off by up to their spacing, and the cut is rounded in local coordinates.
pub(crate) fn sliver(region: &Region) -> f64 {
    let [world, local] = [region.bounds(), region.vertical().bounds()].map(|b| b.magnitude());
    f64::EPSILON * (2.0 * (world.x + world.y) + 8.0 * (local.x + local.y))
}

/// How many times its allowance a search in doubles grants before exact arithmetic takes over.
pub(crate) const BEFORE_EXACT: f64 = 64.0;
