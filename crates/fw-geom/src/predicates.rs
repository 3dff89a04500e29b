//! Exact signs. Every topological decision in the workspace rests on [`orientation`].

use std::cmp::Ordering;

use crate::Point;
use crate::count::count;

/// The largest magnitude of a coordinate. An integral multiplies three lengths, which stays far
/// from overflow.
pub const MAX_COORDINATE: f64 = 1e75;

/// The smallest magnitude of a coordinate other than 0. A product of three differences of such
/// numbers, down to their last bits, does not underflow.
pub const MIN_COORDINATE: f64 = 1e-75;

/// Which way three points turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    /// A right turn.
    Clockwise,
    /// The points lie on one line.
    Collinear,
    /// A left turn.
    Anticlockwise,
}

/// The turn from `a` through `b` to `c`.
///
/// Exact for coordinates that are 0 or whose magnitude lies between
/// [`MIN_COORDINATE`] and [`MAX_COORDINATE`].
pub fn orientation(a: Point, b: Point, c: Point) -> Orientation {
    match turn(a, b, c) {
        Ordering::Less => Orientation::Clockwise,
        Ordering::Equal => Orientation::Collinear,
        Ordering::Greater => Orientation::Anticlockwise,
    }
}

/// `Greater` where `c` lies left of `a → b`: above it, if `a` is west of `b`.
#[inline]
pub(crate) fn turn(a: Point, b: Point, c: Point) -> Ordering {
    count(1);
    // Shared ends are common and would take the predicate's slowest path.
    if c == a || c == b {
        return Ordering::Equal;
    }
    let coord = |p: Point| robust::Coord { x: p.x, y: p.y };
    robust::orient2d(coord(a), coord(b), coord(c)).partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

/// Where two segments cross, each passing strictly through the other. The point is rounded.
pub(crate) fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<Point> {
    if a.y.max(b.y) < c.y.min(d.y) || c.y.max(d.y) < a.y.min(b.y) {
        return None;
    }
    let apart = |s: Ordering, t: Ordering| s.is_ne() && s == t.reverse();
    if !(apart(turn(a, b, c), turn(a, b, d)) && apart(turn(c, d, a), turn(c, d, b))) {
        return None;
    }
    let offset = |p: Point| ((d.x - c.x) * (p.y - c.y) - (d.y - c.y) * (p.x - c.x)).abs();
    let t = offset(a) / (offset(a) + offset(b));
    Some(a.towards(b, if t.is_finite() { t } else { 0.5 }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_integers_where_doubles_round() {
        let unit = 0.5f64.powi(53);
        for (i, j) in (0..32i128).flat_map(|i| (0..32i128).map(move |j| (i, j))) {
            let p = Point::new(0.5 + i as f64 * unit, 0.5 + j as f64 * unit);
            let (px, py, q, r) = ((1 << 52) + i, (1 << 52) + j, 12i128 << 53, 24i128 << 53);
            let exact = ((q - px) * (r - py)).cmp(&((q - py) * (r - px)));
            assert_eq!(turn(p, Point::new(12.0, 12.0), Point::new(24.0, 24.0)), exact);
        }
    }
}
