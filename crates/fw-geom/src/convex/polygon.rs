//! Convex polygons in floating point, and clipping them.

use std::cmp::Ordering;

use super::clip;
use crate::predicates::turn;
use crate::{Bounds, Point};

/// The points at which `value + normal · (point - origin)` is not negative.
///
/// Unlike a [`Linear`](crate::number::Linear) it has an origin of its own, so it keeps its digits
/// on a polygon that is tiny beside its coordinates.
#[derive(Clone, Copy, Debug)]
pub struct HalfPlane {
    /// Where `value` is given.
    pub origin: Point,
    /// The value at `origin`.
    pub value: f64,
    /// Points inwards.
    pub normal: [f64; 2],
}

impl HalfPlane {
    /// The half-plane whose edge passes through `origin`.
    pub fn through(origin: Point, normal: [f64; 2]) -> Self {
        Self { origin, value: 0.0, normal }
    }

    /// The half-plane to the left of `a → b`.
    pub fn left_of(a: Point, b: Point) -> Self {
        Self::through(a, [a.y - b.y, b.x - a.x])
    }

    /// The other half of the plane.
    pub fn flipped(self) -> Self {
        Self { value: -self.value, normal: self.normal.map(|n| -n), ..self }
    }

    /// Positive inside, negative outside.
    #[inline]
    pub fn at(self, p: Point) -> f64 {
        self.value + self.normal[0] * (p.x - self.origin.x) + self.normal[1] * (p.y - self.origin.y)
    }
}

/// A convex polygon, anticlockwise. It may have shrunk to a segment, a point or nothing.
#[derive(Clone, Debug, Default)]
pub struct Convex {
    corners: Vec<Point>,
}

impl Convex {
    /// The polygon with these corners.
    pub fn new(corners: impl IntoIterator<Item = Point>) -> Self {
        let mut convex = Self::default();
        convex.reset(corners);
        convex
    }

    /// Replaces the corners, keeping the allocation.
    pub fn reset(&mut self, corners: impl IntoIterator<Item = Point>) {
        self.corners.clear();
        self.corners.extend(corners);
        self.drop_repeats();
    }

    fn drop_repeats(&mut self) {
        self.corners.dedup();
        if self.corners.len() > 1 && self.corners.first() == self.corners.last() {
            self.corners.pop();
        }
    }

    /// The corners.
    pub fn corners(&self) -> &[Point] {
        &self.corners
    }

    /// The edges.
    pub fn edges(&self) -> impl Iterator<Item = [Point; 2]> {
        let next = self.corners.iter().cycle().skip(1);
        self.corners.iter().zip(next).map(|(&a, &b)| [a, b])
    }

    /// Whether nothing is left.
    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    /// The smallest box around it.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.corners.iter().copied())
    }

    /// The area.
    pub fn area(&self) -> f64 {
        self.edges().map(|[a, b]| 0.5 * HalfPlane::left_of(a, b).at(self.corners[0])).sum()
    }

    /// The mean of the corners, which lies inside.
    pub fn centre(&self) -> Point {
        let corners = self.corners.iter().zip(1..);
        corners.fold(Point::default(), |mean, (&p, count)| mean.towards(p, 1.0 / f64::from(count)))
    }

    /// The centre of mass; without area, [`centre`](Self::centre).
    ///
    /// It is a running average of points inside, so it stays in a sliver, where the quotient of two
    /// [`Moments`](crate::demand::Moments) could lie anywhere.
    pub fn centroid(&self) -> Point {
        let (mut mass, mut centroid) = (0.0, self.centre());
        for [a, b] in self.edges() {
            let area = HalfPlane::left_of(a, b).at(self.corners[0]);
            if area > 0.0 {
                mass += area;
                let middle = a.towards(b, 0.5).towards(self.corners[0], 1.0 / 3.0);
                centroid = centroid.towards(middle, area / mass);
            }
        }
        centroid
    }

    /// The point of the polygon nearest to `point`.
    pub fn nearest(&self, point: Point) -> Point {
        // By crossings, since an edge as short as rounding can lean any way, and its half-plane
        // would cut off a wedge.
        let crosses = |&[a, b]: &[Point; 2]| {
            (a.y > point.y) != (b.y > point.y)
                && (HalfPlane::left_of(a, b).at(point) > 0.0) == (b.y > a.y)
        };
        if self.corners.len() > 2 && self.edges().filter(crosses).count() % 2 == 1 {
            return point;
        }
        let feet = self.edges().map(|[a, b]| point.project(a, b));
        feet.min_by(|a, b| a.l1_distance(point).total_cmp(&b.l1_distance(point))).unwrap_or(point)
    }

    /// The L1 distance to [`nearest`](Self::nearest); infinite if the polygon is empty.
    pub fn distance(&self, point: Point) -> f64 {
        if self.is_empty() { f64::INFINITY } else { self.nearest(point).l1_distance(point) }
    }

    /// Keeps the part in the half-plane, and says whether that changed anything.
    pub fn clip(&mut self, half: HalfPlane) -> bool {
        crate::count::count(self.corners.len());
        if self.corners.iter().all(|&p| half.at(p) >= 0.0) {
            return false;
        }
        let count = self.corners.len();
        let side = |_, &p: &Point| half.at(p).partial_cmp(&0.0).unwrap_or(Ordering::Less);
        let crossing = |_, &a: &Point, &b: &Point| {
            let (u, v) = (half.at(a), half.at(b));
            let cut = a.towards(b, u / (u - v));
            // An axis-parallel cut stays exactly on its line.
            match half.normal {
                [n, 0.0] => Point { x: half.origin.x - half.value / n, ..cut },
                [0.0, n] => Point { y: half.origin.y - half.value / n, ..cut },
                _ => cut,
            }
        };
        clip(&mut self.corners, 0..count, side, crossing, |_| {});
        self.corners.drain(..count);
        self.drop_repeats();
        true
    }

    /// The points within `margin` of it along each axis.
    pub fn grown(&self, margin: f64) -> Self {
        let boxes = self.corners.iter().map(|&corner| Bounds::at(corner).grown(margin));
        Self::hull(boxes.flat_map(Bounds::corners))
    }

    /// The smallest convex polygon around some points.
    pub fn hull(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points: Vec<Point> = points.into_iter().collect();
        points.sort_by(Point::lexicographic);
        let mut hull: Vec<Point> = vec![];
        // Andrew's monotone chains: the lower, then the upper.
        for _ in 0..2 {
            let start = hull.len();
            for &point in &points {
                while matches!(hull[start..], [.., a, b] if turn(a, b, point).is_le()) {
                    hull.pop();
                }
                hull.push(point);
            }
            points.reverse();
        }
        Self::new(hull)
    }

    /// Convex polygons that partition what `other`, which must have area, leaves of this one.
    pub fn without(mut self, other: &Self) -> Vec<Self> {
        let sides = || other.edges().map(|[a, b]| HalfPlane::left_of(a, b));
        if sides().any(|side| self.corners.iter().all(|&p| side.at(p) <= 0.0)) {
            return vec![self];
        }
        let mut parts = vec![];
        for side in sides() {
            let mut outside = self.clone();
            if self.clip(side) {
                outside.clip(side.flipped());
                parts.push(outside);
            }
        }
        parts
    }

    /// Keeps the part in the box.
    pub fn clip_to(&mut self, Bounds { min, max }: Bounds) {
        let sides = [(min, [1.0, 0.0]), (max, [-1.0, 0.0]), (min, [0.0, 1.0]), (max, [0.0, -1.0])];
        for (corner, normal) in sides {
            self.clip(HalfPlane::through(corner, normal));
        }
    }
}
