//! Points with rational coordinates.

use super::Rational;
use crate::Point;
use crate::number::Scalar;

/// A point with rational coordinates, ordered by x and then y.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExactPoint {
    /// Grows eastwards.
    pub x: Rational,
    /// Grows northwards.
    pub y: Rational,
}

impl ExactPoint {
    /// The point (x, y).
    pub fn new(x: Rational, y: Rational) -> Self {
        Self { x, y }
    }

    /// The nearest doubles.
    pub fn to_point(&self) -> Point {
        Point::new(self.x.to_f64(), self.y.to_f64())
    }

    /// The point a fraction `t` of the way to `other`.
    #[must_use]
    pub fn towards(&self, other: &Self, t: &Rational) -> Self {
        Self::new(&self.x + (&other.x - &self.x) * t, &self.y + (&other.y - &self.y) * t)
    }

    /// The value of two finite doubles.
    pub fn of(point: Point) -> Self {
        Self::new(Rational::of(point.x), Rational::of(point.y))
    }
}
