//! Local coordinates that keep a small region far from the origin precise.

use crate::{Bounds, Point};

/// A translation that is exact for every point in a region's bounds.
///
/// An axis is shifted only where all its values lie within a factor of two, so the subtraction is
/// exact (Sterbenz). Either way, local coordinates are at most twice the region's extent.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    origin: Point,
}

impl Frame {
    pub(crate) fn new(bounds: Bounds) -> Self {
        let origin = |min: f64, max: f64| match () {
            () if min > 0.0 && max <= 2.0 * min => min,
            () if max < 0.0 && min >= 2.0 * max => max,
            () => 0.0,
        };
        let (min, max) = (bounds.min, bounds.max);
        Self { origin: Point::new(origin(min.x, max.x), origin(min.y, max.y)) }
    }

    /// From the user's coordinates to local ones, never with a negative zero.
    #[inline]
    pub fn local(self, p: Point) -> Point {
        Point::new(p.x - self.origin.x + 0.0, p.y - self.origin.y + 0.0)
    }

    /// Whether [`local`](Self::local) is exact for a point, which need not be in the bounds.
    pub(crate) fn is_exact_at(self, p: Point) -> bool {
        let is_near = |v: f64, origin: f64| origin == 0.0 || (0.5..=2.0).contains(&(v / origin));
        is_near(p.x, self.origin.x) && is_near(p.y, self.origin.y)
    }

    /// From local coordinates to the user's, rounded.
    pub fn world(self, p: Point) -> Point {
        Point::new(p.x + self.origin.x, p.y + self.origin.y)
    }
}
