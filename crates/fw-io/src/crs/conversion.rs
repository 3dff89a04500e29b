//! Takes coordinates from one system to another.

use fw_geom::Point;

/// From a file's system to the region's. Angles are degrees, and longitude comes first.
#[derive(Clone, Debug)]
pub(crate) enum Conversion {}

impl Conversion {
    /// `None` where the systems do not reach.
    pub(crate) fn forward(&self, _: Point) -> Option<Point> {
        match *self {}
    }

    pub(crate) fn inverse(&self, _: Point) -> Option<Point> {
        match *self {}
    }

    /// The opposite conversion.
    pub(crate) fn reversed(&self) -> Self {
        match *self {}
    }

    /// A path whose legs are straight in the file's system, with enough points to follow them to a
    /// millionth of `size`, which is in the file's numbers. A leg gets the same points either way.
    pub(crate) fn path(&self, _: &[Point], _size: f64) -> Option<Vec<Point>> {
        match *self {}
    }
}
