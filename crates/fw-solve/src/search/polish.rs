//! Moves a site that is within the gap onto the optimum beside it.

use fw_geom::{Bounds, rounding};
use fw_spm::MapError;
use rayon::prelude::*;

use super::Measured;
use super::context::Context;
use super::generic::heading_into;
use super::minimise::minimise;
use crate::parts::PieceId;

const ROUNDS: usize = 3;

/// Follows the cubics around the site to their least point in `bounds`, while that is no worse.
pub(super) fn polish(
    context: &Context,
    mut site: Measured,
    bounds: Bounds,
) -> Result<Measured, MapError> {
    let (feasible, levels) = (context.feasible(), context.levels);
    for _ in 0..ROUNDS {
        let start = site;
        let around = feasible.around(start.site(), levels.resolution);
        let steps = around.into_par_iter().map(|piece| step(context, start, piece, bounds));
        site = steps.collect::<Result<Vec<_>, _>>()?.into_iter().fold(start, Measured::better);
        if start.mean - site.mean <= rounding::tie(4, site.mean) {
            break;
        }
    }
    Ok(site)
}

/// The best of a site and the least points of the cubic that it has in one feasible piece.
fn step(
    context: &Context,
    start: Measured,
    piece: PieceId,
    bounds: Bounds,
) -> Result<Measured, MapError> {
    let (mut site, mut fragment) = (start, context.feasible().shape(piece));
    let heading = heading_into(&fragment, start.point);
    context.feasible().clip_to(piece, &mut fragment, bounds);
    let Some(cell) = context.cell((piece, start.point), fragment.clone(), heading)? else {
        return Ok(site);
    };
    // In a large map the cell is tiny, but its cubic is a good guess well beyond it.
    for polygon in [&fragment, &cell.polygon].into_iter().filter(|polygon| !polygon.is_empty()) {
        let lows = minimise(&cell.cubic, polygon, context.levels.rounding, site.mean).lows;
        let lowest = lows.into_iter().rev().min_by(|a, b| a.mean.total_cmp(&b.mean));
        if let Some(point) = lowest.map(|low| low.floor[0]).filter(|&p| p != site.point) {
            site = site.better(context.measure((piece, point))?);
        }
    }
    Ok(site)
}
