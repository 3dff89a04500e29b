//! Clips a segment, or a point, so that it stays one.
//!
//! Clipped as a polygon, a segment would get each crossing twice, a little apart.

use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::{Bounds, Point, rounding};

/// Keeps the part in a half-plane.
pub(crate) fn clip(segment: &mut Convex, half: HalfPlane) {
    clip_loosely(segment, half, 0.0);
}

/// The same, but an end at which the half-plane's value is only `tolerance` below 0 stays.
pub(super) fn clip_loosely(segment: &mut Convex, half: HalfPlane, tolerance: f64) {
    let (Some(&a), Some(&b)) = (segment.corners().first(), segment.corners().last()) else {
        return;
    };
    let (u, v) = (half.at(a), half.at(b));
    let crossing = |inside: Point, value: f64| {
        let cut = a.towards(b, u / (u - v));
        // An axis-parallel cut stays exactly on its line.
        match half.normal {
            _ if value <= 0.0 => inside,
            [n, 0.0] => Point { x: half.origin.x - half.value / n, ..cut },
            [0.0, n] => Point { y: half.origin.y - half.value / n, ..cut },
            _ => cut,
        }
    };
    match (u >= -tolerance, v >= -tolerance) {
        (true, true) => {}
        (true, false) => segment.reset([a, crossing(a, u)]),
        (false, true) => segment.reset([crossing(b, v), b]),
        (false, false) => segment.reset([]),
    }
}

/// Keeps the part in a polygon with area.
pub(crate) fn clip_to_polygon(segment: &mut Convex, polygon: &Convex) {
    polygon.edges().for_each(|[a, b]| clip(segment, HalfPlane::left_of(a, b)));
}

/// Keeps the part in a box.
///
/// The two sides that it runs along give way by what rounding moves a point. Else the box around a
/// part of a nearly level segment could cut off much of that part.
pub(super) fn clip_to(segment: &mut Convex, Bounds { min, max }: Bounds) {
    let own = segment.bounds();
    let (margin, is_wide) = (rounding::position(own.magnitude()), own.width() >= own.height());
    let margins = if is_wide { [0.0, margin] } else { [margin, 0.0] };
    for (origin, sign) in [(min, 1.0), (max, -1.0)] {
        for (normal, value) in [[sign, 0.0], [0.0, sign]].into_iter().zip(margins) {
            clip(segment, HalfPlane { origin, value, normal });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_box_around_a_part_of_a_nearly_level_segment_keeps_that_part() {
        let whole = Convex::new([Point::new(0.0, 1.0), Point::new(1.0, 1.0 + 3.0 * f64::EPSILON)]);
        for from in (0..9).map(|tenths| f64::from(tenths) / 10.0) {
            let (mut part, mut again) = (whole.clone(), whole.clone());
            clip_to(
                &mut part,
                Bounds::around([Point::new(from, 0.0), Point::new(from + 0.1, 2.0)]),
            );
            clip_to(&mut again, part.bounds());
            assert_eq!([again.bounds().min.x, again.bounds().max.x], [from, from + 0.1]);
        }
    }
}
