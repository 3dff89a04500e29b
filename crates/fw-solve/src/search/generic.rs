//! Points and headings at which nothing is likely to tie.

use fw_geom::Point;
use fw_geom::convex::Convex;

/// A heading along which nothing is likely to tie.
pub(crate) const GENERIC: [f64; 2] = [2.0, 1.073_921];

/// A point inside that symmetry is unlikely to put on a border between cells.
pub(super) fn generic_point(polygon: &Convex) -> Point {
    let pulls = [0.113_708, 0.061_803, 0.031_416];
    polygon
        .corners()
        .iter()
        .zip(pulls)
        .fold(polygon.centre(), |p, (&corner, t)| p.towards(corner, t))
}

/// A heading from a point of a polygon into it, along which nothing is likely to tie.
pub(crate) fn heading_into(polygon: &Convex, from: Point) -> [f64; 2] {
    let inside = generic_point(polygon);
    if inside == from { GENERIC } else { [inside.x - from.x, inside.y - from.y] }
}
