//! The numbers over which geometry in any norm is written once.

use std::fmt::Debug;
use std::ops::{Add, Mul, Neg, Sub};

use crate::Point;
use crate::decomposition::{Decomposition, TrapezoidId};
use crate::exact::{Integer, Rational};
use crate::norm::Norm;
use crate::slab::Slope;

/// A coordinate or a length: fixed, or affine in a moving site.
pub trait Amount<S>:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<S, Output = Self>
{
    /// One that does not move.
    fn fixed(value: S) -> Self;
    /// Whether this is less than `other`. A moving amount takes note of the question.
    fn is_below(&self, other: &Self) -> bool;
    /// The present value, for choices that leave the result right.
    fn estimate(&self) -> f64;
}

/// A double or a fraction.
pub trait Scalar:
    Slope + Amount<Self> + Neg<Output = Self> + PartialOrd + Debug + Send + Sync
{
    /// Whether nothing is ever rounded.
    const EXACT: bool;
    /// A trapezoid's corners, anticlockwise from the south-west.
    fn corners(decomposition: &Decomposition, trapezoid: TrapezoidId) -> [[Self; 2]; 4];
    /// The sum, with an error or a cost that grows slowly.
    fn total(terms: impl Iterator<Item = Self>) -> Self;
    /// A step in which to count lengths. Exact lengths between whole points are multiples of it.
    fn tick(norm: &Norm<Self>, finest: f64) -> Self;
}

impl Amount<f64> for f64 {
    #[inline]
    fn fixed(value: f64) -> Self {
        value
    }

    #[inline]
    fn is_below(&self, other: &Self) -> bool {
        self < other
    }

    #[inline]
    fn estimate(&self) -> f64 {
        *self
    }
}

impl Scalar for f64 {
    const EXACT: bool = false;

    fn corners(decomposition: &Decomposition, trapezoid: TrapezoidId) -> [[Self; 2]; 4] {
        decomposition.trapezoid(trapezoid).shape.corners().map(Into::into)
    }

    fn total(terms: impl Iterator<Item = Self>) -> Self {
        terms.collect::<crate::number::Sum>().total()
    }

    fn tick(_: &Norm<Self>, finest: f64) -> Self {
        finest
    }
}

impl Amount<Rational> for Rational {
    fn fixed(value: Self) -> Self {
        value
    }

    fn is_below(&self, other: &Self) -> bool {
        self < other
    }

    fn estimate(&self) -> f64 {
        self.to_f64()
    }
}

impl Scalar for Rational {
    const EXACT: bool = true;

    fn corners(decomposition: &Decomposition, trapezoid: TrapezoidId) -> [[Self; 2]; 4] {
        decomposition.exact_corners(trapezoid).map(|corner| [corner.x, corner.y])
    }

    fn total(terms: impl Iterator<Item = Self>) -> Self {
        terms.sum()
    }

    fn tick(norm: &Norm<Self>, _: f64) -> Self {
        let denominators = norm.normals().iter().flatten().map(|slope| slope.parts().1);
        let multiple = denominators.fold(Integer::from(1), |all, one| &all / all.gcd(&one) * one);
        Self::ratio(1.into(), multiple)
    }
}

/// The scalar product.
#[inline]
pub fn dot<R: Amount<S>, S: Scalar>(normal: &[S; 2], [x, y]: &[R; 2]) -> R {
    x.clone() * normal[0].clone() + y.clone() * normal[1].clone()
}

/// `a - b`.
#[inline]
pub fn minus<S: Scalar>(a: &[S; 2], b: &[S; 2]) -> [S; 2] {
    [a[0].clone() - b[0].clone(), a[1].clone() - b[1].clone()]
}

/// The vector turned a quarter anticlockwise.
#[inline]
pub(crate) fn left<S: Scalar>([x, y]: &[S; 2]) -> [S; 2] {
    [-y.clone(), x.clone()]
}

/// Where a point is at present.
#[inline]
pub fn estimate<R: Amount<S>, S>([x, y]: &[R; 2]) -> Point {
    Point::new(x.estimate(), y.estimate())
}

/// The function `constant + normal · point`.
#[derive(Clone, Copy, Debug)]
pub struct Linear<R, S = R> {
    /// The value at the origin.
    pub constant: R,
    /// The gradient.
    pub normal: [S; 2],
}

impl<R: Amount<S>, S: Scalar> Linear<R, S> {
    /// The value at a point.
    #[inline]
    pub fn at(&self, point: &[R; 2]) -> R {
        self.constant.clone() + dot(&self.normal, point)
    }

    /// This function less another.
    #[inline]
    pub fn minus(&self, other: &Self) -> Self {
        let constant = self.constant.clone() - other.constant.clone();
        Self { constant, normal: minus(&self.normal, &other.normal) }
    }

    /// The function that is `value` everywhere.
    pub fn level(value: R) -> Self {
        Self { constant: value, normal: [S::of(0.0), S::of(0.0)] }
    }

    /// Whether it is the same everywhere.
    #[inline]
    pub fn is_level(&self) -> bool {
        self.normal.iter().all(|slope| *slope == S::of(0.0))
    }
}
