//! Segments, in degrees or in the plane.

use fw_geom::{Bounds, Point, Polygon};

use crate::boxes::Boxed;

#[derive(Clone, Copy, Debug)]
pub(super) struct Segment(pub(super) Point, pub(super) Point);

impl Segment {
    /// How far along the segment a point's foot is, from 0 to 1, and how far left of it the point.
    pub(super) fn locate(self, point: Point) -> (f64, f64) {
        let (dx, dy) = (self.1.x - self.0.x, self.1.y - self.0.y);
        let (px, py) = (point.x - self.0.x, point.y - self.0.y);
        let square = dx * dx + dy * dy;
        ((px * dx + py * dy) / square, (dx * py - dy * px) / square.sqrt())
    }

    pub(super) fn at(self, along: f64) -> Point {
        self.0.towards(self.1, along)
    }

    /// The point that [`locate`](Self::locate) gives these numbers for.
    pub(super) fn beside(self, along: f64, left: f64) -> Point {
        let (dx, dy, foot) = (self.1.x - self.0.x, self.1.y - self.0.y, self.at(along));
        let scale = left / dx.hypot(dy);
        Point::new(foot.x - scale * dy, foot.y + scale * dx)
    }

    /// The segment's nearest point.
    pub(super) fn foot(self, point: Point) -> Point {
        let along = self.locate(point).0;
        self.at(if along > 0.0 { along.min(1.0) } else { 0.0 })
    }

    pub(super) fn length(self) -> f64 {
        self.0.l1_distance(self.1)
    }

    /// Gives `between` the segment from west to east, and its points back in this one's direction.
    ///
    /// So neighbours that run along an edge in opposite directions get the same points.
    pub(super) fn either_way(self, between: impl FnOnce(Self) -> Vec<Point>) -> Vec<Point> {
        if self.0.lexicographic(&self.1).is_le() {
            return between(self);
        }
        let mut points = between(Self(self.1, self.0));
        points.reverse();
        points
    }

    /// The points that cut it into so many equal steps, without its ends.
    pub(super) fn cuts(self, steps: usize) -> impl Iterator<Item = Point> {
        (1..steps).map(move |step| self.at(step as f64 / steps as f64))
    }
}

impl Boxed for Segment {
    fn bounds(&self) -> Bounds {
        Bounds::at(self.0).including(self.1)
    }
}

pub(super) fn edges(ring: &[Point]) -> impl Iterator<Item = Segment> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| Segment(a, b))
}

pub(super) fn legs(path: &[Point]) -> impl Iterator<Item = Segment> {
    path.windows(2).map(|pair| Segment(pair[0], pair[1]))
}

pub(crate) fn vertices(polygons: &[Polygon]) -> impl Iterator<Item = Point> {
    polygons.iter().flat_map(Polygon::rings).flatten().copied()
}

/// The polygons, with `change` applied to every ring.
pub(super) fn map_rings(
    polygons: &[Polygon],
    mut change: impl FnMut(&[Point]) -> Vec<Point>,
) -> Vec<Polygon> {
    let polygon = |polygon: &Polygon| {
        let shell = Polygon::new(change(polygon.exterior()));
        polygon.holes().map(&mut change).fold(shell, Polygon::with_hole)
    };
    polygons.iter().map(polygon).collect()
}
