//! The one walk by which convex polygons are clipped (Sutherland and Hodgman).

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::Range;

/// Appends the part of `corners[polygon]` in a half-plane, and says where it lies.
///
/// `side` places the corner at a position: `Greater` is inside. `crossing` makes the corner between
/// two on opposite sides, given the first one's position. `leaves` is told of the new corner from
/// which the part runs along the line.
///
/// ```text
///    d +-------+ c       The walk keeps a and b, and adds p, which leaves, and q.
///   -- q ----- p --      Each kind of polygon makes its own crossings: from the two values, from
///    a +-------+ b       the edge's direction, or exactly.
/// ```
#[inline(always)]
pub(crate) fn clip<C: Clone>(
    corners: &mut Vec<C>,
    polygon: Range<usize>,
    side: impl Fn(usize, &C) -> Ordering,
    mut crossing: impl FnMut(usize, &C, &C) -> C,
    leaves: impl Fn(&mut C),
) -> Range<usize> {
    let (start, count) = (corners.len(), polygon.len());
    for index in 0..count {
        let next = if index + 1 == count { 0 } else { index + 1 };
        let (from, to) = (polygon.start + index, polygon.start + next);
        let (here, there) = (side(index, &corners[from]), side(next, &corners[to]));
        if here != Less {
            corners.push(corners[from].clone());
        }
        if matches!((here, there), (Less, Greater) | (Greater, Less)) {
            corners.push(crossing(index, &corners[from], &corners[to]));
        }
        if let (Equal | Greater, Less, Some(last)) = (here, there, corners.last_mut()) {
            leaves(last);
        }
    }
    start..corners.len()
}
