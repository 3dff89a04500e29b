//! The straight-line mean to the nearest of several sites.
//!
//! Simplices are cut, one edge at a time, until a single site serves each.

use std::array::from_fn;

use fw_geom::number::Sum;
use fw_geom::rounding;
use fw_geom::solid::Solid;
use fw_geom::solid::pieces::{Block, Piece, PieceKind, shadow};
use rayon::prelude::*;

use crate::solid::{SolidSolveError, centroid, dot, l1_distance, minus, resized, towards};

/// A box is D! simplices.
const MAX_DIMENSIONS: usize = 8;

pub(crate) fn mean_to_nearest<const D: usize>(
    solid: &Solid<D>,
    sites: &[[f64; D]],
) -> Result<f64, SolidSolveError> {
    if D > MAX_DIMENSIONS {
        return Err(SolidSolveError::TooManyDimensions { limit: MAX_DIMENSIONS });
    }
    let [low, high] = solid.bounds();
    let middle = Block { min: low, max: high }.centre();
    let sites: Vec<_> = sites.iter().map(|&site| minus(site, middle)).collect();
    let tie = rounding::tie(4 * (D + 2), l1_distance(low, high) + solid.tolerance());
    let integral = |piece: &Piece<D>| {
        let mut corners: Vec<_> = piece.corners.iter().map(|&p| minus(p, middle)).collect();
        let mean = |simplex: &mut [[f64; D]]| over_simplex(simplex, &sites, None, tie);
        match solid.kind() {
            PieceKind::Simplex => piece.volume * mean(&mut corners),
            PieceKind::Box => piece.volume * over_box(&mut vec![corners[0]], corners[1], &mean),
            PieceKind::Triangle => {
                // The signed cones from the middle to the boundary add up to the solid.
                let triangle = from_fn(|k| resized(corners[k]));
                let volume = dot(from_fn(|axis| shadow(&triangle, axis)), triangle[0]) / 3.0;
                corners.push([0.0; D]);
                if volume == 0.0 { 0.0 } else { volume * mean(&mut corners) }
            }
        }
    };
    let integrals: Vec<f64> = solid.pieces().par_iter().map(integral).collect();
    Ok(integrals.into_iter().collect::<Sum>().total() / solid.volume())
}

/// The average over the equal simplices whose corners continue `path` along a box's edges to `end`.
fn over_box<const D: usize>(
    path: &mut Vec<[f64; D]>,
    end: [f64; D],
    mean: &impl Fn(&mut [[f64; D]]) -> f64,
) -> f64 {
    let (last, mut sum, mut count) = (path[path.len() - 1], 0.0, 0.0);
    for axis in (0..D).filter(|&axis| last[axis] != end[axis]) {
        path.push(from_fn(|k| if k == axis { end[k] } else { last[k] }));
        (sum, count) = (sum + over_box(path, end, mean), count + 1.0);
        path.pop();
    }
    if count == 0.0 { mean(path) } else { sum / count }
}

/// `plane` is an axis and a coordinate where cutting has begun. Distances within `tie` are equal.
fn over_simplex<const D: usize>(
    corners: &mut [[f64; D]],
    sites: &[[f64; D]],
    plane: Option<(usize, f64)>,
    tie: f64,
) -> f64 {
    let bounds = Block::around(corners.iter().copied());
    let sites = rivals(corners, &bounds, sites, tie);
    if let [site] = sites[..] {
        let on_axis = |k: usize| {
            let mut offsets = [0.0; MAX_DIMENSIONS + 1];
            offsets.iter_mut().zip(&*corners).for_each(|(offset, p)| *offset = p[k] - site[k]);
            mean_magnitude(&mut offsets[..corners.len()])
        };
        return (0..D).map(on_axis).sum();
    }

    let depth = |&(k, at): &(usize, f64)| (at - bounds.min[k]).min(bounds.max[k] - at);
    let planes = sites.iter().flat_map(|site| site.iter().copied().enumerate());
    let plane = plane.filter(|plane| depth(plane) > 0.0).or_else(|| {
        planes.filter(|plane| depth(plane) > 0.0).max_by(|a, b| depth(a).total_cmp(&depth(b)))
    });
    // Once no site's plane cuts the simplex, each distance is linear on it.
    let level = |p: [f64; D]| match plane {
        Some((axis, at)) => p[axis] - at,
        None => l1_distance(p, sites[0]) - l1_distance(p, sites[1]),
    };
    let [low, high] = extremes(corners.iter().map(|&corner| level(corner)));
    if plane.is_none() && (low.1 >= -tie || high.1 <= tie) {
        let mut rest = sites.clone();
        rest.remove(usize::from(high.1 <= tie));
        return over_simplex(corners, &rest, None, tie);
    }
    let share = -low.1 / (high.1 - low.1);
    let mut cut = towards(corners[low.0], corners[high.0], share);
    if let Some((axis, at)) = plane {
        cut[axis] = at;
    }
    let mut without = |corner: usize| {
        let kept = std::mem::replace(&mut corners[corner], bounds.clamp(cut));
        let mean = over_simplex(corners, &sites, plane, tie);
        corners[corner] = kept;
        mean
    };
    share * without(high.0) + (1.0 - share) * without(low.0)
}

/// The sites, in order, without those that the one nearest the middle is seen to beat throughout.
fn rivals<const D: usize>(
    corners: &[[f64; D]],
    bounds: &Block<D>,
    sites: &[[f64; D]],
    tie: f64,
) -> Vec<[f64; D]> {
    let middle = centroid(corners);
    let [(nearest, _), _] = extremes(sites.iter().map(|&site| l1_distance(site, middle)));
    let best = sites[nearest];
    let is_beaten = |site: [f64; D]| {
        let lead = |k: usize, at: f64| (at - site[k]).abs() - (at - best[k]).abs();
        let tangent = from_fn(|k| (middle[k] - site[k]).signum());
        (0..D).map(|k| lead(k, bounds.min[k]).min(lead(k, bounds.max[k]))).sum::<f64>() >= -tie
            || corners.iter().all(|&p| dot(tangent, minus(p, site)) >= l1_distance(p, best) - tie)
    };
    let kept = (0..sites.len()).filter(|&k| k == nearest || !is_beaten(sites[k]));
    kept.map(|k| sites[k]).collect()
}

/// The mean magnitude, over a simplex, of the linear function with these values at its corners.
fn mean_magnitude(values: &mut [f64]) -> f64 {
    let [low, high] = extremes(values.iter().copied());
    if low.1 >= 0.0 || high.1 <= 0.0 {
        return values.iter().sum::<f64>().abs() / values.len() as f64;
    }
    let mut without = |(corner, kept): (usize, f64)| {
        values[corner] = 0.0;
        let mean = mean_magnitude(values);
        values[corner] = kept;
        mean
    };
    (high.1 * without(low) - low.1 * without(high)) / (high.1 - low.1)
}

/// The least and the greatest value, each after its index.
fn extremes(values: impl Iterator<Item = f64>) -> [(usize, f64); 2] {
    values.enumerate().fold([(0, f64::INFINITY), (0, f64::NEG_INFINITY)], |[low, high], next| {
        [if next.1 < low.1 { next } else { low }, if next.1 > high.1 { next } else { high }]
    })
}
