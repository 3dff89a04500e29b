//! The error of summing far demand by a series.

/// What an [`Expansion`](crate::demand::Expansion) may cost a tangent plane, for each unit of demand
/// and of the diameter D: half of this is left out of the series, and this much is rounding.
///
/// In complex numbers, let the site be z from the centre and a point of demand w, and t = |w/z|. It
/// is at most 1/6.
///
/// - The distance is |z|·|1 − w/z|. Its term of degree n is |z|·tⁿ times a difference of two
///   Legendre polynomials over 2n − 1, so from degree 13 on at most 0.08·D·tⁿ.
/// - The gradient is a unit times (1 − w/z)^½·(1 − w̄/z̄)^−½. The binomial series bound its terms by
///   those of 2/√(1 − t), which from degree 13 on are at most 0.31·tⁿ. It acts over up to D.
/// - So at most 0.47·D·t¹³ is left out, and a site is so far that the mean of t¹³ is below this number.
/// - A moment of degree n ≥ 1 errs by (2100 + 100n)u of the mass: it is a sum of up to 2048 pieces,
///   moved up through 28 levels. Its coefficients add up to less than 2.42ⁿ/6ⁿ, which gives 1600u.
///   Their recurrence and the last sums take 800u. For the distance and for the gradient's two
///   parts, that is less than 8192u.
pub const EXPANSION: f64 = 4096.0 * f64::EPSILON;
