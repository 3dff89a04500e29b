//! The same in any number of dimensions.

const EPSILON: f64 = f64::EPSILON;

/// How far a point that was computed on a solid's boundary may seem to lie from it.
///
/// Along each axis, the point is found in local coordinates and measured from a corner, each by up
/// to 8 roundings of numbers as large as the extent. In between it is moved to the user's
/// coordinates and back: 2 roundings of its magnitude.
pub(crate) fn solid_position<const D: usize>([min, max]: [[f64; D]; 2]) -> f64 {
    let on_axis = |k: usize| min[k].abs().max(max[k].abs()) + 8.0 * (max[k] - min[k]);
    EPSILON * (0..D).map(on_axis).sum::<f64>()
}

/// The error of a sum of `terms` products whose magnitudes add up to `gross`.
///
/// A term takes one rounding of its factor, one as a product and fewer than `terms` in the sum.
/// That is doubled, since `gross` is rounded too. The last summand covers factors that underflow.
pub(crate) fn dot_product(terms: usize, gross: f64) -> f64 {
    (terms + 3) as f64 * EPSILON * gross + 1e-200
}

/// The error of a solid's mean distance along one axis, and of a tangent to it.
///
/// The cross-section is a sum of polynomials with `order` coefficients, passed down a balanced tree
/// over the `knots`. Each level restricts one twice: `order` − 1 averages of 3 roundings, and 6
/// more for the rounded end. With the sum that is (6·`order` + 8)u. Building the polynomials,
/// integrating twice and evaluating take as much as four levels. The terms have signs, so this is
/// relative to their `gross` volume over the true one, and it counts with a distance up to the
/// extent. The knots and the site add a few roundings of their own magnitude.
pub fn axis_mean(knots: usize, order: usize, gross: f64, [low, high]: [f64; 2]) -> f64 {
    let steps = (knots.max(1).ilog2() as usize + 5) * (3 * order + 4);
    EPSILON * (steps as f64 * gross * (high - low) + 8.0 * high.max(-low))
}

/// The error of a bound on a mean over a grid of boxes, in which a path has at most `steps` steps.
///
/// A length is rounded once for each step, and a bound is the difference of two: `steps`·εR. A
/// box's integral takes its corners for tied within 16εR, or else adds up eight parts of fewer than
/// 60 roundings each: 256εR covers both.
pub fn grid_mean(steps: f64, reach: f64) -> f64 {
    (steps + 256.0) * EPSILON * reach
}
