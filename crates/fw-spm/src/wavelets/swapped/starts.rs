//! Point sources, and their steps into the interior, which spare a builder boundaries and pinches.

use fw_geom::Point;
use fw_geom::decomposition::{Decomposition, LinkedTrapezoid, TrapezoidId};

use crate::MapError;

/// A point of a trapezoid, from which distances start at `offset`.
pub(super) struct Start {
    pub(super) trapezoid: TrapezoidId,
    pub(super) point: Point,
    pub(super) offset: f64,
    pub(super) site: usize,
}

impl Start {
    /// A point that rounding has put beyond a wall goes back to it, to stay behind the doors there.
    pub(super) fn new(
        decomposition: &Decomposition,
        trapezoid: TrapezoidId,
        point: Point,
        offset: f64,
        site: usize,
    ) -> Self {
        let [west, east] = decomposition.trapezoid(trapezoid).shape.walls();
        Self { trapezoid, point: Point::new(point.x.clamp(west, east), point.y), offset, site }
    }

    /// About the nearest point that is strictly inside the region, on this side of any pinch.
    pub(super) fn inside(&self, decomposition: &Decomposition) -> Result<Point, MapError> {
        if is_inside(decomposition, self.trapezoid, self.point) {
            return Ok(self.point);
        }
        let size = decomposition.bounds().magnitude();
        let steps =
            std::iter::successors(Some(f64::EPSILON * (size.x + size.y)), |s| Some(2.0 * s));
        // The last step spans the region.
        let inside = steps.take(f64::MANTISSA_DIGITS as usize + 1).find_map(|step| {
            let mut near = self.within(decomposition, step).into_iter();
            near.find_map(|trapezoid| stepped(decomposition, trapezoid, self.point, step))
        });
        inside.ok_or(MapError::TooFine { point: self.point })
    }

    /// Its own trapezoid, which may be too thin to hold a double, then those behind nearby doors.
    fn within(&self, decomposition: &Decomposition, step: f64) -> Vec<TrapezoidId> {
        let (mut near, mut visited) = (vec![self.trapezoid], 0);
        while let Some(&trapezoid) = near.get(visited) {
            visited += 1;
            for (door, heading) in decomposition.trapezoid(trapezoid).exits() {
                let (next, door) = (decomposition.beyond(door, heading), decomposition.door(door));
                let foot = Point::new(door.x, self.point.y.max(door.low).min(door.high));
                if foot.l1_distance(self.point) <= step && !near.contains(&next) {
                    near.push(next);
                }
            }
        }
        near
    }
}

/// The point, kept a step from the trapezoid's sides where there is room, if that is strictly inside.
fn stepped(
    decomposition: &Decomposition,
    trapezoid: TrapezoidId,
    point: Point,
    step: f64,
) -> Option<Point> {
    let between = |value: f64, low: f64, high: f64| match low + step < high - step {
        true => value.clamp(low + step, high - step),
        false => 0.5 * (low + high),
    };
    let [sw, se, ne, nw] = decomposition.trapezoid(trapezoid).shape.corners();
    // Beside a steep edge, the short way in is sideways.
    let tries = [0.0, step, -step].map(|aside| {
        let x = between(point.x + aside, sw.x, se.x);
        let share = (x - sw.x) / (se.x - sw.x);
        Point::new(x, between(point.y, sw.towards(se, share).y, nw.towards(ne, share).y))
    });
    let is_near = |other: &Point| other.l1_distance(point) <= 4.0 * step;
    tries.into_iter().filter(is_near).find(|&other| is_inside(decomposition, trapezoid, other))
}

/// Exactly whether the open trapezoid holds the point.
fn is_inside(decomposition: &Decomposition, trapezoid: TrapezoidId, point: Point) -> bool {
    let LinkedTrapezoid { shape, floor, ceiling, .. } = decomposition.trapezoid(trapezoid);
    let ([west, east], outline) = (shape.walls(), decomposition.outline());
    west < point.x
        && point.x < east
        && outline.side(*floor, point).is_gt()
        && outline.side(*ceiling, point).is_lt()
}
