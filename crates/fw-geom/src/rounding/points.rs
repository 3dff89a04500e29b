//! How far rounding moves a point, and so which differences mean nothing.

use crate::Point;

const EPSILON: f64 = f64::EPSILON;

/// The error of a height on an edge whose ends have |y| ≤ Y.
///
/// It is y₀ + (x − x₀)·Δy/Δx from the nearer end. The step takes five roundings and is at most
/// |Δy|/2 ≤ Y. The sum takes one, and adding this allowance another: 7uY ≤ 4εY.
#[inline]
pub fn height(y: f64) -> f64 {
    4.0 * EPSILON * y
}

/// How far, in L1, a point that was computed on an edge may seem to lie from it.
///
/// In a + t·(b − a) the step takes two roundings and is at most 2X, and the sum takes one:
/// 5u(X + Y). The trapezoid that it is measured against errs by a [`height`], 6uY, and the point's
/// foot on it by 5u(X + Y) again. That is 8ε(X + Y).
#[inline]
pub fn position(magnitude: Point) -> f64 {
    8.0 * EPSILON * (magnitude.x + magnitude.y)
}

/// The area that an edge sweeps if it moves by X along x and by Y along y.
///
/// Rounding moves an edge by some multiple of u times that.
#[inline]
pub fn swept([a, b]: [Point; 2], magnitude: Point) -> f64 {
    magnitude.y * (a.x - b.x).abs() + magnitude.x * (a.y - b.y).abs()
}

/// The least area or volume that is accepted, given what its boundary [sweeps](swept).
///
/// A measure errs by at most 6u of what is swept, as a [`height`] does. At 1000ε that is 0.3% of
/// it, so an error of second order is as small a part of one of first order.
pub fn least_measure(swept: f64) -> f64 {
    1e3 * EPSILON * swept
}

/// Twice the area below which a triangle's density has no slope that can be computed.
///
/// The determinant of two sides, whose components add up to `sides` in magnitude, takes four
/// roundings of products below `extent`·`sides`. At 64ε it is still good to 1 part in 32.
pub(crate) fn flat_triangle(extent: f64, sides: f64) -> f64 {
    64.0 * EPSILON * extent * sides
}

/// The difference below which two numbers tie, if each took so many roundings of up to `size`.
///
/// Each errs by `roundings`·u·`size`. This decides between answers that are as good as each other,
/// such as the side of a crease that a point is on.
#[inline]
pub fn tie(roundings: usize, size: f64) -> f64 {
    roundings as f64 * EPSILON * size
}

/// The distance below which a search takes two points for one, and the error of a bound at either.
///
/// A node's corner is cut from an edge and then from a plane, each by a [`position`]: 16εS. A mean
/// changes by no more than its site moves. The bound there is a mean less up to four weighted
/// distances, in fewer than 32 roundings: 16εS.
pub fn resolution(size: f64) -> f64 {
    32.0 * EPSILON * size
}

/// How far a polygon that only touches a region can reach into it.
///
/// The user's doubles put each of the two edges off by up to their spacing, ε of the `world`'s
/// magnitude. The cut is then a [`position`] in `local` coordinates.
pub fn overlap(world: Point, local: Point) -> f64 {
    2.0 * EPSILON * (world.x + world.y) + position(local)
}

/// The slope below which a coordinate is taken not to move with the site.
///
/// Gradients that should cancel are sums of two products of a norm's slopes, each at most 1 and
/// with four roundings of its own: 2·(2·4 + 2)u ≤ 16ε. Across a cell such a slope moves a
/// crease by less than the [`resolution`].
pub const STILL: f64 = 16.0 * EPSILON;
