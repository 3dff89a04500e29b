//! The sites from which a search starts: where the demand is, as far as sites may stand there.

use std::collections::HashSet;

use fw_geom::Point;
use fw_geom::convex::directed;
use fw_geom::demand::DemandPiece;
use fw_geom::number::Linear;
use fw_solve::parts::{Instance, PieceId, Site};

use super::mend::{is_useful, place};
use super::samples::spread;
use super::table::demand_samples;

/// About `count` sites, and at least one. What the demand does not give is spread over the feasible
/// pieces.
pub(super) fn candidates(instance: &Instance, count: usize) -> Vec<Site> {
    let (feasible, is_useful) = (instance.feasible(), is_useful(instance));
    let pieces: Vec<PieceId> = feasible.all().filter(|&piece| is_useful(piece)).collect();
    let middle = |&piece: &PieceId| (piece, feasible.shape(piece).centre());
    if feasible.is_discrete() && pieces.len() <= count && !pieces.is_empty() {
        return pieces.iter().map(middle).collect();
    }
    let site = |point: Point| match feasible.has_thin() {
        true => Some(feasible.nearest(point)),
        false => Some((feasible.sides(point, instance.resolution()).first()?[0], point)),
    };
    let samples = demand_samples(instance, count).into_iter();
    let mut sites: Vec<Site> =
        samples.filter_map(|sample| site(sample.point)).filter(|site| is_useful(site.0)).collect();
    let (thin, areas): (Vec<_>, Vec<_>) = pieces.iter().partition(|&&p| feasible.is_thin(p));
    if !thin.is_empty() {
        let mut seen = HashSet::new();
        sites.retain(|site| seen.insert((site.0, place(site.1))));
        let share = (count - sites.len()).div_ceil(if areas.is_empty() { 1 } else { 2 });
        let more = along(instance, &thin, share).into_iter();
        sites.extend(more.filter(|site| seen.insert((site.0, place(site.1)))));
    }
    if sites.len() < count && !areas.is_empty() {
        sites.extend(across(instance, &areas, count - sites.len()));
    }
    sites.extend(sites.is_empty().then(|| middle(pieces.first().unwrap_or(&PieceId::new(0)))));
    sites
}

/// Up to `count` sites at even steps along some segments, or through a list of points.
fn along(instance: &Instance, pieces: &[PieceId], count: usize) -> Vec<Site> {
    let feasible = instance.feasible();
    let length = |&piece: &PieceId| feasible.extent(piece).size().max(instance.resolution());
    let step = pieces.iter().map(length).sum::<f64>() / count as f64;
    let (mut sites, mut behind) = (vec![], 0.0);
    for piece in pieces {
        while let ahead = (sites.len() as f64 + 0.5) * step - behind
            && ahead < length(piece)
            && let Some([a, b]) = feasible.shape(*piece).edges().next()
        {
            sites.push((*piece, a.towards(b, ahead / length(piece))));
        }
        behind += length(piece);
    }
    sites
}

/// Up to `count` sites spread evenly over some polygons.
fn across(instance: &Instance, pieces: &[PieceId], count: usize) -> Vec<Site> {
    let as_demand = |&piece: &PieceId| {
        let shape = instance.feasible().shape(piece);
        let corners: Vec<[f64; 2]> = shape.corners().iter().map(|&corner| corner.into()).collect();
        let area = DemandPiece { corners: directed(&corners), density: Linear::level(1.0) };
        (corners.len() > 2).then_some((piece, area))
    };
    let areas: Vec<_> = pieces.iter().filter_map(as_demand).collect();
    let samples = spread(&areas.iter().map(|(id, area)| (*id, area)).collect::<Vec<_>>(), count);
    samples.into_iter().map(|sample| (sample.label, sample.point)).collect()
}
