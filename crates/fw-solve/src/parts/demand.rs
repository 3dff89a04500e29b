//! Lays demand in doubles over a region's trapezoids.

use fw_geom::demand::{DemandIndex, Grouping, PackedDemand};
use fw_geom::{Demand, Region};

use super::{euclid, layout};
use crate::{Distance, SolveError};

/// At 40 bytes each, these and the cells themselves fit in 2 GB.
const MAX_CUTS: usize = 25_000_000;

/// The demand that counts with the share that no path reaches, and a bound on what preparing it for
/// straight-line Euclidean distance, if `is_round`, has changed of the integral.
pub(super) fn lay_out(
    demand: &Demand,
    region: &Region,
    distance: Distance,
    is_round: bool,
) -> Result<((DemandIndex<f64>, f64), f64), SolveError> {
    let grouping = match distance {
        Distance::Straight => Grouping::Together,
        Distance::Geodesic => Grouping::Inside,
        Distance::Mixed => Grouping::InsideAndOutside,
    };
    let cuts = if distance == Distance::Straight { 0 } else { PackedDemand::cuts(demand, region) };
    if cuts > MAX_CUTS {
        return Err(SolveError::TooManyPieces { pieces: cuts, limit: MAX_CUTS });
    }
    let (packed, mut rest) = PackedDemand::new(demand, region, grouping);
    let bounds = region.vertical().bounds();
    let sliced = if is_round { euclid::slice_slivers(&mut rest.pieces, bounds) } else { 0.0 };
    let sides = |point: &[f64; 2]| {
        let sides = region.vertical().sides((*point).into(), region.tolerance());
        sides.iter().map(|side| side.trapezoids[0]).collect()
    };
    let pack = |index| packed.into_iter().fold(index, DemandIndex::with_packed);
    let index = layout::indexed(region, distance, rest.pieces, rest.cuts, sides, pack);
    let index = if is_round { index.with_expansions() } else { index };
    Ok((layout::counted(index, demand.total())?, sliced))
}
