//! Lays demand and the feasible set over a region's trapezoids, in doubles or in fractions.

use fw_geom::convex::{Corner, convex};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::{DemandIndex, DemandPiece};
use fw_geom::number::{Linear, Scalar};
use fw_geom::{Bounds, Region, rounding};
use rayon::prelude::*;

use crate::{Distance, SolveError};

/// A convex polygon within one trapezoid.
pub(crate) type Cut<S> = (TrapezoidId, Vec<Corner<S>>);

/// Demand, with the trapezoids through which paths reach it; none if it goes in a straight line.
type Placed<S> = (Vec<TrapezoidId>, DemandPiece<S>);

/// Density 1 on the region.
pub(crate) fn even_demand<S: Scalar>(region: &Region, distance: Distance) -> DemandIndex<S> {
    let decomposition = region.vertical();
    let placed = decomposition.ids().map(|trapezoid| {
        let (corners, density) = (decomposition.polygon(trapezoid), Linear::level(S::of(1.0)));
        let reached = if distance == Distance::Straight { vec![] } else { vec![trapezoid] };
        (reached, DemandPiece { corners, density })
    });
    DemandIndex::new(placed.filter(|placed| placed.1.corners.len() > 2).collect())
}

/// The demand that counts, and the share that no path reaches. `sides` gives a trapezoid on each
/// side of a point.
pub(crate) fn demand<S: Scalar>(
    region: &Region,
    distance: Distance,
    pieces: Vec<DemandPiece<S>>,
    sides: impl Fn(&[S; 2]) -> Vec<TrapezoidId> + Sync,
) -> Result<(DemandIndex<S>, f64), SolveError> {
    let total: f64 = pieces.iter().map(|piece| piece.moments().mass.estimate()).sum();
    counted(indexed(region, distance, pieces, sides), total)
}

/// The index of what counts of some pieces.
pub(super) fn indexed<S: Scalar>(
    region: &Region,
    distance: Distance,
    pieces: Vec<DemandPiece<S>>,
    sides: impl Fn(&[S; 2]) -> Vec<TrapezoidId> + Sync,
) -> DemandIndex<S> {
    let inside = |piece: &DemandPiece<S>| -> Vec<Placed<S>> {
        if let Some(point) = piece.as_point() {
            let sides = Some(sides(point)).filter(|sides| !sides.is_empty());
            return sides.map(|sides| (sides, piece.clone())).into_iter().collect();
        }
        let cuts = region.vertical().cut(&piece.corners).into_iter().filter(|cut| cut.1.len() > 2);
        let placed = |(trapezoid, corners)| {
            (vec![trapezoid], DemandPiece { corners, density: piece.density.clone() })
        };
        cuts.map(placed).collect()
    };
    let placed: Vec<_> = match distance {
        Distance::Straight => pieces.into_iter().map(|piece| (vec![], piece)).collect(),
        Distance::Geodesic => {
            let all = pieces.par_iter().flat_map_iter(inside);
            let (mut points, areas): (Vec<_>, _) = all.partition(|p| p.1.as_point().is_some());
            points.extend(without_slivers(region, areas, |p: &Placed<S>| (p.0[0], &p.1.corners)));
            points
        }
        // What lies outside is the whole less what lies inside.
        Distance::Mixed => {
            let with_outside = |piece: DemandPiece<S>| {
                let mut placed = inside(&piece);
                if placed.is_empty() || piece.as_point().is_none() {
                    let cancelled: Vec<_> =
                        placed.iter().map(|p| (vec![], p.1.negated())).collect();
                    placed.extend(cancelled.into_iter().chain([(vec![], piece)]));
                }
                placed
            };
            pieces.into_par_iter().flat_map_iter(with_outside).collect()
        }
    };
    DemandIndex::new(placed)
}

/// An index that has demand, with the share of a total that it leaves out.
pub(super) fn counted<S: Scalar>(
    index: DemandIndex<S>,
    total: f64,
) -> Result<(DemandIndex<S>, f64), SolveError> {
    match index.mass.estimate() {
        _ if total <= 0.0 => Err(SolveError::NoDemand),
        kept if kept <= 0.0 => Err(SolveError::DemandOutside),
        kept => Ok((index, Some(1.0 - kept / total).filter(|&share| share > 1e-10).unwrap_or(0.0))),
    }
}

/// The area that some convex polygons share with the region, in the order of the trapezoids.
pub(crate) fn feasible<S: Scalar>(
    region: &Region,
    pieces: &[DemandPiece<S>],
) -> Result<Vec<Cut<S>>, SolveError> {
    let cuts = pieces.par_iter().flat_map_iter(|piece| region.vertical().cut(&piece.corners));
    let cuts = without_slivers(region, cuts.collect(), |cut: &Cut<S>| (cut.0, &cut.1));
    if cuts.is_empty() { Err(SolveError::NothingFeasible) } else { Ok(cuts) }
}

/// Sorts polygons by their trapezoids, and drops those that only rounding has put in the region.
///
/// Where a polygon touches the region from outside, what is cut from it lies along the boundary and
/// is no wider than rounding. So is the fringe of a true overlap, such as the tip that holds one of
/// its vertices. The fringe is kept: each of its corners is beside a wider polygon, on its own side
/// of any pinch.
fn without_slivers<S: Scalar, T: Send + Sync>(
    region: &Region,
    mut all: Vec<T>,
    polygon: impl Fn(&T) -> (TrapezoidId, &Vec<Corner<S>>) + Sync,
) -> Vec<T> {
    all.sort_by_key(|item| polygon(item).0);
    if S::EXACT {
        return all;
    }
    let decomposition = region.vertical();
    let width = rounding::overlap(region.bounds().magnitude(), decomposition.bounds().magnitude());
    let shape = |index: usize| convex(polygon(&all[index]).1);
    let is_doubtful = |index: usize| decomposition.is_sliver_at_boundary(&shape(index), width);
    let doubtful: Vec<bool> = (0..all.len()).into_par_iter().map(is_doubtful).collect();
    let sound_in = |trapezoid: TrapezoidId| {
        let first = all.partition_point(|item| polygon(item).0 < trapezoid);
        let end = all.partition_point(|item| polygon(item).0 <= trapezoid);
        (first..end).filter(|&index| !doubtful[index])
    };
    let is_fringe = |index: usize| {
        let own = polygon(&all[index]).0;
        shape(index).corners().iter().all(|&corner| {
            let near = decomposition.trapezoids_near(Bounds::at(corner).grown(8.0 * width));
            let side = decomposition.connected(near).into_iter().find(|side| side.contains(&own));
            let mut others = side.into_iter().flatten().flat_map(sound_in);
            others.any(|other| shape(other).distance(corner) <= 8.0 * width)
        })
    };
    let kept: Vec<bool> = (0..all.len()).map(|i| !doubtful[i] || is_fringe(i)).collect();
    all.into_iter().zip(kept).filter_map(|(item, is_kept)| is_kept.then_some(item)).collect()
}
