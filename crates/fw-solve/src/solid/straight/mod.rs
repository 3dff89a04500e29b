//! The straight-line median of a solid.
//!
//! The objective is convex, and least where every coordinate halves the demand. If that point is
//! not in the solid, the optima lie on the boundary, and each convex piece has one lowest point.

mod descent;
mod nearest;

use std::array::from_fn;

use fw_geom::solid::Solid;
use fw_geom::solid::pieces::{Block, Piece, PieceKind};

use super::{Found, Profiles, centroid, dot, l1_distance, minus, plus, towards};
use crate::driver::Outcome;
pub(super) use nearest::mean_to_nearest;

/// The lowest point of a piece, or the point of axis medians.
struct Candidate<const D: usize> {
    point: [f64; D],
    mean: f64,
    piece: Option<usize>,
}

/// The optima are isolated points, since the mean is strictly convex wherever there is demand.
pub(super) fn solve<const D: usize>(
    solid: &Solid<D>,
    profiles: &Profiles<D>,
    gap: f64,
) -> Found<D> {
    let (origin, rounding) = (solid.origin(), profiles.rounding());
    let centre: [f64; D] = from_fn(|k| profiles.axes[k].median());
    let tied = |best: f64| best * (1.0 + gap) + 2.0 * rounding;
    let local = |piece: &Piece<D>| Vec::from_iter(piece.corners.iter().map(|&p| minus(p, origin)));

    let mut candidates = vec![];
    let (mut best, mut lower_bound) = (f64::INFINITY, f64::INFINITY);
    // Far from the origin the centre may round to the other side of a face.
    if solid.admits(plus(centre, origin)) {
        lower_bound = profiles.mean(centre);
    }
    if solid.contains(plus(centre, origin)) {
        best = lower_bound;
        candidates.push(Candidate { point: centre, mean: best, piece: None });
    }
    let floor = |piece| profiles.mean(Block::around(local(piece)).clamp(centre));
    let mut floors: Vec<(usize, f64)> = solid.pieces().iter().map(floor).enumerate().collect();
    floors.sort_by(|a, b| a.1.total_cmp(&b.1));
    for (piece, floor) in floors {
        if floor > tied(best) {
            break;
        }
        let corners = local(&solid.pieces()[piece]);
        let (point, bound) = if solid.kind() == PieceKind::Box {
            (Block::around(corners).clamp(centre), floor)
        } else {
            descent::lowest(&corners, profiles, tied(best))
        };
        let mean = profiles.mean(point);
        (best, lower_bound) = (best.min(mean), lower_bound.min(bound.max(floor)));
        candidates.push(Candidate { point, mean, piece: Some(piece) });
    }

    candidates.retain(|candidate| candidate.mean <= tied(best));
    // The centre is a least point even where rounding says otherwise.
    candidates
        .sort_by(|a, b| a.piece.is_some().cmp(&b.piece.is_some()).then(a.mean.total_cmp(&b.mean)));
    let optima = separate_optima(solid, profiles, &candidates, centre);
    Found { point: optima[0], optima, outcome: Outcome::proved(lower_bound - rounding) }
}

/// The candidates, best first, from which no way leads down to another, in the user's coordinates.
fn separate_optima<const D: usize>(
    solid: &Solid<D>,
    profiles: &Profiles<D>,
    candidates: &[Candidate<D>],
    centre: [f64; D],
) -> Vec<[f64; D]> {
    let (origin, tolerance) = (solid.origin(), solid.tolerance());
    let mut is_better = vec![false; solid.pieces().len()];
    let mut optima: Vec<[f64; D]> = vec![];
    for &Candidate { point, mean, piece } in candidates {
        let world = plus(point, origin);
        // If no way leads down along the boundary but one does inside, so does the way to the
        // centre.
        let descends_inside = || {
            let step = (16.0 * tolerance / l1_distance(point, centre)).clamp(1e-7, 1.0);
            dot(profiles.gradient(point), minus(point, centre)) > profiles.rounding()
                && solid.contains(plus(towards(point, centre, step), origin))
        };
        // Where the demand thins out to a tip, rounding leaves the place of a minimum this vague.
        let is_known = |&other: &[f64; D]| {
            let apart = l1_distance(world, other);
            apart <= 1e-9 * mean + tolerance
                || apart <= 1e-3 * mean && solid.admits(towards(world, other, 0.5))
        };
        if optima.is_empty()
            || !(optima.iter().any(is_known)
                || solid.pieces_at(world).into_iter().any(|other| is_better[other])
                || descends_inside())
        {
            optima.push(piece.map_or(world, |k| settle(solid, &solid.pieces()[k], world)));
        }
        if let Some(piece) = piece {
            is_better[piece] = true;
        }
    }
    optima
}

/// A point of the solid close to one that is within rounding of the piece.
fn settle<const D: usize>(solid: &Solid<D>, piece: &Piece<D>, point: [f64; D]) -> [f64; D] {
    let (bounds, middle) = (piece.bounds(), centroid(&piece.corners));
    let point = bounds.clamp(point);
    let ulp = |k: usize| {
        let size = bounds.max[k].max(-bounds.min[k]);
        size.next_up() - size
    };
    // The middle is away from sharp edges, where no double next to the point may be inside.
    let shares = (0..=f64::MANTISSA_DIGITS as i32).rev().map(|power| 0.5f64.powi(power));
    let tries = [0.0].into_iter().chain(shares).flat_map(|share| {
        let base = towards(point, middle, share);
        let steps = (0..D).flat_map(|axis| [1.0, -1.0].map(|by| (axis, by * ulp(axis))));
        let moved = move |(axis, by)| from_fn(|k| if k == axis { base[k] + by } else { base[k] });
        [base].into_iter().chain(steps.map(moved))
    });
    let mut tries = tries.filter(|&point| solid.contains(point));
    tries.next().unwrap_or(piece.corners[0])
}
