//! Points and axis-parallel boxes.

use std::cmp::Ordering;
use std::fmt;

/// A point of the plane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// Grows eastwards.
    pub x: f64,
    /// Grows northwards.
    pub y: f64,
}

impl Point {
    /// The point (x, y).
    #[inline]
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The straight-line L1 distance, |Δx| + |Δy|.
    #[inline]
    pub fn l1_distance(self, other: Self) -> f64 {
        (self.x - other.x).abs() + (self.y - other.y).abs()
    }

    /// Whether neither coordinate is infinite or NaN.
    pub fn is_finite(self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }

    /// Orders by x, then by y. The two zeros are equal.
    pub fn lexicographic(&self, other: &Self) -> Ordering {
        let order = |a: f64, b: f64| (a + 0.0).total_cmp(&(b + 0.0));
        order(self.x, other.x).then_with(|| order(self.y, other.y))
    }

    /// The point a fraction `t` of the way to `other`; exactly an end at 0 and 1.
    #[inline]
    pub fn towards(self, other: Self, t: f64) -> Self {
        let (from, to, t) = if t <= 0.5 { (self, other, t) } else { (other, self, 1.0 - t) };
        Self::new(from.x + t * (to.x - from.x), from.y + t * (to.y - from.y))
    }

    /// The point of the segment `ab` nearest to this one in the Euclidean sense.
    pub(crate) fn project(self, a: Self, b: Self) -> Self {
        if a.x == b.x || a.y == b.y {
            return Bounds::at(a).including(b).clamp(self);
        }
        let (dx, dy) = (b.x - a.x, b.y - a.y);
        let t = ((self.x - a.x) * dx + (self.y - a.y) * dy) / (dx * dx + dy * dy);
        a.towards(b, if t > 0.0 { t.min(1.0) } else { 0.0 })
    }
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self::new(x, y)
    }
}

impl From<[f64; 2]> for Point {
    fn from([x, y]: [f64; 2]) -> Self {
        Self::new(x, y)
    }
}

impl From<Point> for [f64; 2] {
    fn from(point: Point) -> Self {
        [point.x, point.y]
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |v: f64| match v == 0.0 || (1e-5..1e16).contains(&v.abs()) {
            true => format!("{v}"),
            false => format!("{v:e}"),
        };
        write!(f, "({}, {})", text(self.x), text(self.y))
    }
}

/// A closed axis-parallel box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The south-west corner.
    pub min: Point,
    /// The north-east corner.
    pub max: Point,
}

impl Bounds {
    /// The box that holds nothing. Including a point in it gives that point's box.
    pub const EMPTY: Self = Self {
        min: Point::new(f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The box that holds one point.
    #[inline]
    pub const fn at(point: Point) -> Self {
        Self { min: point, max: point }
    }

    /// The smallest box around the points.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::including)
    }

    /// The smallest box around this one and a point.
    #[inline]
    pub fn including(self, point: Point) -> Self {
        self.union(Self::at(point))
    }

    /// The smallest box around both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: Point::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    /// This box with every side moved out by `margin`.
    #[inline]
    pub fn grown(self, margin: f64) -> Self {
        Self {
            min: Point::new(self.min.x - margin, self.min.y - margin),
            max: Point::new(self.max.x + margin, self.max.y + margin),
        }
    }

    /// The extent along x.
    #[inline]
    pub fn width(self) -> f64 {
        self.max.x - self.min.x
    }

    /// The extent along y.
    #[inline]
    pub fn height(self) -> f64 {
        self.max.y - self.min.y
    }

    /// The length of the longer side.
    #[inline]
    pub fn size(self) -> f64 {
        self.width().max(self.height())
    }

    /// The middle.
    #[inline]
    pub fn centre(self) -> Point {
        self.min.towards(self.max, 0.5)
    }

    /// The corners, anticlockwise from the south-west.
    #[inline]
    pub fn corners(self) -> [Point; 4] {
        [self.min, Point::new(self.max.x, self.min.y), self.max, Point::new(self.min.x, self.max.y)]
    }

    /// The largest |x| and the largest |y| in the box.
    pub fn magnitude(self) -> Point {
        Point::new(self.max.x.max(-self.min.x), self.max.y.max(-self.min.y))
    }

    /// Whether the boxes share a point.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.min.x <= other.max.x
            && other.min.x <= self.max.x
            && self.min.y <= other.max.y
            && other.min.y <= self.max.y
    }

    /// The point of the box nearest to `point`.
    #[inline]
    pub fn clamp(self, point: Point) -> Point {
        Point::new(point.x.max(self.min.x).min(self.max.x), point.y.max(self.min.y).min(self.max.y))
    }
}
