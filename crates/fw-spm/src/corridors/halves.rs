//! The moments of the demand on either side of a line, without cutting anything.

use fw_geom::demand::{DemandIndex, Moments, NodeId};
use fw_geom::number::{Linear, dot, minus};

/// Of the demand where a function is not positive, and where it is.
pub(super) type Halves = [Moments<f64>; 2];

pub(super) const EMPTY: Halves = [Moments { mass: 0.0, first: [0.0; 2] }; 2];

/// Adds those of a node.
pub(super) fn of_node(
    demand: &DemandIndex<f64>,
    index: NodeId,
    by: &Linear<f64>,
    sums: &mut Halves,
) {
    demand.divide(index, by, sums, &mut |corners, density, sums| {
        of_piece(corners.iter().map(|corner| corner.at), density, by, sums);
    });
}

/// Adds those of a convex polygon, or of a point whose density is its weight.
///
/// Each stretch of an edge, and the cut, spans a triangle with the first corner.
#[inline]
pub(super) fn of_piece(
    mut corners: impl ExactSizeIterator<Item = [f64; 2]>,
    density: &Linear<f64>,
    by: &Linear<f64>,
    sums: &mut Halves,
) {
    let Some(origin) = corners.next() else { return };
    let start = by.at(&origin);
    if corners.len() == 0 {
        let (mass, sum) = (density.constant, &mut sums[usize::from(start > 0.0)]);
        *sum = sum.plus(&Moments { mass, first: [mass * origin[0], mass * origin[1]] });
        return;
    }
    // Six times the mass, and 24 times the moments about the origin, as in `Moments::of`.
    let (at_origin, is_level, mut own) = (density.at(&origin), density.is_level(), [[0.0; 3]; 2]);
    let mut add = |is_above: bool, a: [f64; 2], b: [f64; 2]| {
        let (twice_area, own) = (a[0] * b[1] - a[1] * b[0], &mut own[usize::from(is_above)]);
        if is_level {
            let mass = twice_area * at_origin;
            *own = [
                own[0] + 3.0 * mass,
                own[1] + 4.0 * mass * (a[0] + b[0]),
                own[2] + 4.0 * mass * (a[1] + b[1]),
            ];
            return;
        }
        let (u, v) = (at_origin + dot(&density.normal, &a), at_origin + dot(&density.normal, &b));
        let total = at_origin + u + v;
        own[0] += twice_area * total;
        own[1] += twice_area * ((u + total) * a[0] + (v + total) * b[0]);
        own[2] += twice_area * ((u + total) * a[1] + (v + total) * b[1]);
    };
    let (mut from, mut before, mut cut) = ([0.0; 2], start, None);
    for corner in corners.chain([origin]) {
        let to = minus(&corner, &origin);
        let after = start + dot(&by.normal, &to);
        if (before > 0.0) != (after > 0.0) {
            let share = before / (before - after);
            let crossing =
                [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
            add(before > 0.0, from, crossing);
            // Between two crossings, the side that ends here is closed by the way back.
            if let Some(last) = cut.take() {
                add(before > 0.0, crossing, last);
                add(after > 0.0, last, crossing);
            } else {
                cut = Some(crossing);
            }
            from = crossing;
        }
        add(after > 0.0, from, to);
        (from, before) = (to, after);
    }
    for (sum, [mass, x, y]) in sums.iter_mut().zip(own) {
        let mass = mass * (1.0 / 6.0);
        let first = [x * (1.0 / 24.0) + mass * origin[0], y * (1.0 / 24.0) + mass * origin[1]];
        *sum = sum.plus(&Moments { mass, first });
    }
}
