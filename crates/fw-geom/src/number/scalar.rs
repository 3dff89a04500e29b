//! The two traits over which geometry is written once, and linear functions.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Sum;
use crate::Point;

/// A coordinate or a length: fixed, or affine in a moving site.
///
/// It is multiplied only by a [`Scalar`], so whatever is affine in the site stays affine.
pub trait Amount<S = f64>:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<S, Output = Self>
{
    /// One that does not move.
    fn fixed(value: S) -> Self;
    /// Whether this is less than `other`. A moving amount takes note of the question.
    fn is_below(&self, other: &Self) -> bool;
    /// The present value, for choices that leave the result right.
    fn estimate(&self) -> f64;
}

/// Keeps [`Scalar`] to this crate's two types, so that it can gain methods.
pub trait Sealed: Debug + Send + Sync {}

impl Sealed for f64 {}

/// A number that does not depend on the site: a double or a fraction, and no other type.
pub trait Scalar:
    Amount<Self> + Neg<Output = Self> + Div<Output = Self> + PartialOrd + Sealed
{
    /// Whether nothing is ever rounded.
    const EXACT: bool;
    /// The value of a finite double, exactly.
    fn of(value: f64) -> Self;
    /// The sum, with an error or a cost that grows slowly.
    fn total(terms: impl Iterator<Item = Self>) -> Self;
    /// A step in which to count lengths in the norm with these gradients. Exact lengths between
    /// whole points are multiples of it; rounded ones take the `finest`.
    fn tick(gradients: &[[Self; 2]], finest: f64) -> Self;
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

    #[inline]
    fn of(value: f64) -> Self {
        value
    }

    fn total(terms: impl Iterator<Item = Self>) -> Self {
        terms.collect::<Sum>().total()
    }

    fn tick(_: &[[Self; 2]], finest: f64) -> Self {
        finest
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
