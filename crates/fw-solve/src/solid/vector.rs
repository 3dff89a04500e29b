//! Arithmetic on points with any number of coordinates.

use std::array::from_fn;

/// The same point, where the compiler cannot see that two dimensions are equal.
pub(super) fn resized<const FROM: usize, const TO: usize>(point: [f64; FROM]) -> [f64; TO] {
    from_fn(|k| point[k])
}

pub(super) fn minus<const D: usize>(a: [f64; D], b: [f64; D]) -> [f64; D] {
    from_fn(|k| a[k] - b[k])
}

pub(super) fn plus<const D: usize>(a: [f64; D], b: [f64; D]) -> [f64; D] {
    from_fn(|k| a[k] + b[k])
}

pub(super) fn towards<const D: usize>(from: [f64; D], to: [f64; D], share: f64) -> [f64; D] {
    from_fn(|k| from[k] + share * (to[k] - from[k]))
}

pub(super) fn dot<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    (0..D).map(|k| a[k] * b[k]).sum()
}

pub(super) fn l1_distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    (0..D).map(|k| (a[k] - b[k]).abs()).sum()
}

pub(super) fn centroid<const D: usize>(corners: &[[f64; D]]) -> [f64; D] {
    let offset = |k: usize| corners.iter().map(|corner| corner[k] - corners[0][k]).sum::<f64>();
    from_fn(|k| corners[0][k] + offset(k) / corners.len() as f64)
}

/// The least point from `low` to `high` at which a condition, once true, stays true.
pub(super) fn first_where(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    if holds(low) {
        return low;
    }
    for _ in 0..f64::MANTISSA_DIGITS + 2 {
        let middle = (low + high) / 2.0;
        if holds(middle) { high = middle } else { low = middle }
    }
    high
}
