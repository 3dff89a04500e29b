//! Point sources, and their steps into the interior, which spare a builder boundaries and pinches.

use fw_geom::decomposition::{Decomposition, LinkedTrapezoid, TrapezoidId};
use fw_geom::{Norm, Point};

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

    /// About the nearest point that is strictly inside the region, on this side of any pinch, and
    /// the length of the step there.
    pub(super) fn inside(
        &self,
        decomposition: &Decomposition,
        norm: &Norm<f64>,
        tolerance: f64,
    ) -> Result<(Point, f64), MapError> {
        if is_inside(decomposition, self.trapezoid, self.point) {
            return Ok((self.point, 0.0));
        }
        let size = decomposition.bounds().magnitude();
        let ulp = f64::EPSILON * (size.x + size.y);
        // The last radius spans the region.
        let mut radii =
            (0..=f64::MANTISSA_DIGITS as i32).map(|doublings| ulp * 2f64.powi(doublings));
        let inside = radii.find_map(|radius| {
            // Its own trapezoid may be too thin to hold a double.
            let mut near = around(decomposition, self.trapezoid, self.point, radius).into_iter();
            near.find_map(|trapezoid| stepped(decomposition, trapezoid, self.point, [ulp, radius]))
        });
        let length = |a: Point, b: Point| norm.length(&[b.x - a.x, b.y - a.y]);
        // A long step is harmless only out of a sharp corner, where every path takes it anyway.
        let is_harmless = |&(inside, step): &(Point, f64)| {
            let near =
                around(decomposition, self.trapezoid, self.point, inside.l1_distance(self.point));
            let mut corners =
                near.iter().flat_map(|&id| decomposition.trapezoid(id).shape.corners());
            corners.all(|corner| {
                let direct = length(self.point, corner);
                direct <= step || step + length(inside, corner) - direct <= 2.0 * tolerance
            })
        };
        let inside = inside.map(|inside| (inside, length(self.point, inside)));
        inside.filter(is_harmless).ok_or(MapError::TooFine { point: self.point })
    }
}

/// A trapezoid, then those that doors within `radius` of a point lead to. No door passes a pinch.
pub(super) fn around(
    decomposition: &Decomposition,
    first: TrapezoidId,
    point: Point,
    radius: f64,
) -> Vec<TrapezoidId> {
    let (mut near, mut visited) = (vec![first], 0);
    while let Some(&trapezoid) = near.get(visited) {
        visited += 1;
        for (door, heading) in decomposition.trapezoid(trapezoid).exits() {
            let (next, door) = (decomposition.beyond(door, heading), decomposition.door(door));
            let foot = Point::new(door.x, point.y.max(door.low).min(door.high));
            if foot.l1_distance(point) <= radius && !near.contains(&next) {
                near.push(next);
            }
        }
    }
    near
}

/// A point strictly inside a trapezoid, within about `radius` of another.
fn stepped(
    decomposition: &Decomposition,
    trapezoid: TrapezoidId,
    point: Point,
    [margin, radius]: [f64; 2],
) -> Option<Point> {
    let between = |value: f64, low: f64, high: f64| match low + margin < high - margin {
        true => value.clamp(low + margin, high - margin),
        false => 0.5 * (low + high),
    };
    let [sw, se, ne, nw] = decomposition.trapezoid(trapezoid).shape.corners();
    // The way in is sideways from a steep edge or a flat corner, and up or down from the others.
    let tries = [[0.0, 0.0], [radius, 0.0], [-radius, 0.0], [0.0, radius], [0.0, -radius]];
    let tries = tries.map(|[east, north]| {
        let x = between(point.x + east, sw.x, se.x);
        let share = (x - sw.x) / (se.x - sw.x);
        Point::new(x, between(point.y + north, sw.towards(se, share).y, nw.towards(ne, share).y))
    });
    let is_near = |other: &Point| other.l1_distance(point) <= 4.0 * radius;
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
