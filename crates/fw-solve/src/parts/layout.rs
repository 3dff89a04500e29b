//! Lays demand and the feasible set over a region's trapezoids, in doubles or in fractions.

use fw_geom::convex::{Corner, convex};
use fw_geom::decomposition::{Decomposition, TrapezoidId};
use fw_geom::demand::{Content, DemandIndex, DemandPiece, Moments, NodeId};
use fw_geom::number::{Linear, Scalar, estimate};
use fw_geom::{Bounds, Point, Region, rounding};
use rayon::prelude::*;

use crate::{Distance, SolveError};

/// A convex polygon within one trapezoid.
pub(crate) type Cut<S> = (TrapezoidId, Vec<Corner<S>>);

/// Demand, with the trapezoids through which paths reach it; none if it goes in a straight line.
type Placed<S> = (Vec<TrapezoidId>, DemandPiece<S>);

/// Density 1 on the region.
pub(crate) fn even_demand<S: Scalar>(region: &Region, distance: Distance) -> DemandIndex<S> {
    let decomposition = region.vertical();
    let piece = |trapezoid| {
        let (corners, density) = (decomposition.polygon(trapezoid), Linear::level(S::of(1.0)));
        (corners.len() > 2).then_some((trapezoid, DemandPiece { corners, density }))
    };
    let cuts = decomposition.ids().filter_map(piece);
    match distance {
        Distance::Straight => DemandIndex::new(cuts.map(|cut| (vec![], cut.1)).collect()),
        _ => DemandIndex::new(vec![]).with_cuts(cuts.collect()),
    }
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
    counted(indexed(region, distance, pieces, vec![], sides, |index| index), total)
}

/// The index of what counts of some pieces, and of `cuts` that were made for geodesic distance.
/// `pack` adds the demand that is neither.
pub(super) fn indexed<S: Scalar>(
    region: &Region,
    distance: Distance,
    pieces: Vec<DemandPiece<S>>,
    mut cuts: Vec<(TrapezoidId, DemandPiece<S>)>,
    sides: impl Fn(&[S; 2]) -> Vec<TrapezoidId> + Sync,
    pack: impl FnOnce(DemandIndex<S>) -> DemandIndex<S>,
) -> DemandIndex<S> {
    let reached = |point: &DemandPiece<S>| -> Option<Placed<S>> {
        let sides = sides(point.as_point()?);
        (!sides.is_empty()).then(|| (sides, point.clone()))
    };
    let cut = |piece: &DemandPiece<S>| {
        let is_area = piece.as_point().is_none();
        let cuts = if is_area { region.vertical().cut(&piece.corners) } else { vec![] };
        let density = piece.density.clone();
        cuts.into_iter().filter(|cut| cut.1.len() > 2).map(move |(trapezoid, corners)| {
            (trapezoid, DemandPiece { corners, density: density.clone() })
        })
    };
    if distance == Distance::Straight {
        return pack(DemandIndex::new(pieces.into_iter().map(|piece| (vec![], piece)).collect()));
    }
    cuts.par_extend(pieces.par_iter().flat_map_iter(cut));
    if distance == Distance::Mixed {
        // What lies outside is the whole less what lies inside.
        let place = |piece: DemandPiece<S>| reached(&piece).unwrap_or((vec![], piece));
        let mut placed: Vec<_> = pieces.into_par_iter().map(place).collect();
        placed.extend(cuts.iter().map(|cut| (vec![], cut.1.negated())));
        return pack(DemandIndex::new(placed).with_cuts(cuts));
    }
    let slivers = Slivers::new(region);
    let mut doubtful: Vec<_> =
        cuts.extract_if(.., |cut| slivers.is_doubtful(&cut.1.corners)).collect();
    let points = DemandIndex::new(pieces.par_iter().filter_map(reached).collect());
    let index = pack(points.with_cuts(cuts));
    doubtful.retain(|(own, piece)| {
        slivers.is_fringe(*own, &piece.corners, |trapezoid, corner, reach| {
            let group = index.groups.binary_search_by(|own| own.trapezoids[..].cmp(&[trapezoid]));
            group.is_ok_and(|group| has_area_near(&index, index.groups[group].root, corner, reach))
        })
    });
    index.with_cuts(doubtful)
}

/// Whether a node has a polygon within `reach` of a point.
fn has_area_near<S: Scalar>(index: &DemandIndex<S>, node: NodeId, at: Point, reach: f64) -> bool {
    let node = index.node(node);
    Bounds::around(node.bounds.iter().map(estimate)).meets(Bounds::at(at).grown(reach))
        && match node.content {
            Content::Halves(halves) => {
                halves.iter().any(|&own| has_area_near(index, own, at, reach))
            }
            Content::Piece(piece) => {
                let corners = &index.piece(piece).corners;
                corners.len() > 2 && convex(corners).distance(at) <= reach
            }
        }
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
    let (mut cuts, slivers): (Vec<Cut<S>>, _) = (cuts.collect(), Slivers::new(region));
    cuts.sort_by_key(|cut| cut.0);
    let doubtful: Vec<bool> = cuts.par_iter().map(|cut| slivers.is_doubtful(&cut.1)).collect();
    let is_beside = |trapezoid: TrapezoidId, corner: Point, reach: f64| {
        let first = cuts.partition_point(|cut| cut.0 < trapezoid);
        let mut others = (first..cuts.len()).take_while(|&other| cuts[other].0 == trapezoid);
        others.any(|other| !doubtful[other] && convex(&cuts[other].1).distance(corner) <= reach)
    };
    let is_kept = |((own, corners), &is_doubtful): (&Cut<S>, &bool)| {
        !is_doubtful || slivers.is_fringe(*own, corners, is_beside)
    };
    let mut kept = Vec::from_iter(cuts.iter().zip(&doubtful).map(is_kept)).into_iter();
    cuts.retain(|_| kept.next() == Some(true));
    if cuts.is_empty() { Err(SolveError::NothingFeasible) } else { Ok(cuts) }
}

/// Tells the polygons that only rounding has put in the region.
///
/// Where a polygon touches the region from outside, what is cut from it lies along the boundary and
/// is no wider than rounding. So is the fringe of a true overlap, such as the tip that holds one of
/// its vertices. The fringe is kept: each of its corners is beside a wider polygon, on its own side
/// of any pinch.
struct Slivers<'a> {
    decomposition: &'a Decomposition,
    width: f64,
}

impl<'a> Slivers<'a> {
    fn new(region: &'a Region) -> Self {
        let decomposition = region.vertical();
        let width =
            rounding::overlap(region.bounds().magnitude(), decomposition.bounds().magnitude());
        Self { decomposition, width }
    }

    fn is_doubtful<S: Scalar>(&self, corners: &[Corner<S>]) -> bool {
        // Most are plainly wide, which takes no allocation to see.
        let is_wide = || {
            let points = corners.iter().map(|corner| estimate(&corner.at));
            let mass = Moments::of_points(points.clone().map(Into::into), &Linear::level(1.0)).mass;
            mass > 2.0 * self.width * Bounds::around(points).size()
        };
        !S::EXACT
            && !is_wide()
            && self.decomposition.is_sliver_at_boundary(&convex(corners), self.width)
    }

    /// `is_beside` says whether a trapezoid has a polygon that is not doubtful, so near to a point.
    fn is_fringe<S: Scalar>(
        &self,
        own: TrapezoidId,
        corners: &[Corner<S>],
        is_beside: impl Fn(TrapezoidId, Point, f64) -> bool,
    ) -> bool {
        let (decomposition, reach) = (self.decomposition, 8.0 * self.width);
        corners.iter().map(|corner| estimate(&corner.at)).all(|corner| {
            let near = decomposition.trapezoids_near(Bounds::at(corner).grown(reach));
            let side = decomposition.connected(near).into_iter().find(|side| side.contains(&own));
            side.into_iter().flatten().any(|trapezoid| is_beside(trapezoid, corner, reach))
        })
    }
}
