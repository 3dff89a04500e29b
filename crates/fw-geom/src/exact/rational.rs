//! Fractions from and to text and doubles.

use std::iter::Sum;
use std::str::FromStr;

use super::{Integer, Rational};
use crate::number::{Amount, Scalar, Sealed};

/// Beyond the range of doubles, and small enough that a power of ten stays cheap.
const MAX_EXPONENT: u32 = 9999;

/// Text that is neither a decimal nor a fraction.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a decimal such as -1.25e3 or a fraction such as 2/3")]
#[non_exhaustive]
pub struct ParseRationalError;

impl FromStr for Rational {
    type Err = ParseRationalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let value = match text.split_once('/') {
            Some((p, q)) => decimal(p).zip(decimal(q).filter(|q| !q.is_zero())).map(|(p, q)| p / q),
            None => decimal(text),
        };
        value.ok_or(ParseRationalError)
    }
}

fn decimal(text: &str) -> Option<Rational> {
    let (digits, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text.trim(), "0"));
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= MAX_EXPONENT)?;
    let unsigned = digits.strip_prefix(['-', '+']).unwrap_or(digits);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let value = Integer::from_digits(&format!("{whole}{fraction}"))?;
    let value = if digits.starts_with('-') { -value } else { value };
    let exponent = i64::from(exponent) - fraction.len() as i64;
    let power =
        Integer::from_digits(&format!("1{}", "0".repeat(exponent.unsigned_abs() as usize)))?;
    Some(if exponent < 0 { Rational::ratio(value, power) } else { (value * power).into() })
}

impl Rational {
    /// The double's own value, unless it is infinite or NaN.
    pub fn from_f64(value: f64) -> Option<Self> {
        value.is_finite().then(|| Self::of(value))
    }

    /// The shortest decimal that reads back as the double: 1/10 for 0.1.
    pub fn from_decimal(value: f64) -> Option<Self> {
        decimal(&format!("{value:e}"))
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        let (numerator, denominator) = self.parts();
        // A quotient of about 70 bits, whose last bit says whether anything was left over.
        let shift = 70 + denominator.bits() as i64 - numerator.bits() as i64;
        let (p, q) = (
            numerator.shifted(shift.max(0) as usize),
            denominator.shifted((-shift).max(0) as usize),
        );
        let quotient = &p / &q;
        let sticky = u128::from(&quotient * &q != p);
        let quotient = quotient.to_i128().unwrap_or_default();
        let half = (-shift / 2).clamp(-1000, 1000) as i32;
        let rest = (-shift - i64::from(half)).clamp(-1000, 1000) as i32;
        (quotient.unsigned_abs() | sticky) as f64
            * quotient.signum() as f64
            * 2f64.powi(half)
            * 2f64.powi(rest)
    }

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        self.sign().is_eq()
    }

    /// The magnitude.
    #[must_use]
    pub fn abs(&self) -> Self {
        if self.sign().is_lt() { -self } else { self.clone() }
    }

    /// The greatest integer that is not above it.
    pub fn floor(&self) -> Integer {
        let (numerator, denominator) = self.parts();
        match self.sign().is_lt() {
            true => (numerator - &denominator + Integer::from(1)) / denominator,
            false => numerator / denominator,
        }
    }

    pub(crate) fn exact_sqrt(&self) -> Option<Self> {
        let (numerator, denominator) = self.parts();
        Some(Self::ratio(numerator.exact_sqrt()?, denominator.exact_sqrt()?))
    }

    pub(crate) fn power_of_two(exponent: i64) -> Self {
        let power = |exponent: i64| Integer::from(1).shifted(exponent.max(0) as usize);
        Self::ratio(power(exponent), power(-exponent))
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

impl Sealed for Rational {}

impl Scalar for Rational {
    const EXACT: bool = true;

    fn of(value: f64) -> Self {
        if value == f64::from(value as i32) {
            return (value as i64).into();
        }
        let (field, fraction) =
            ((value.to_bits() >> 52 & 0x7ff) as i64, (value.to_bits() & ((1 << 52) - 1)) as i64);
        let whole = if field == 0 { 2 * fraction } else { fraction | 1 << 52 };
        let zeros = whole.trailing_zeros();
        Self::from((whole >> zeros) * value.signum() as i64)
            * Self::power_of_two(field - 1075 + i64::from(zeros))
    }

    fn total(terms: impl Iterator<Item = Self>) -> Self {
        terms.sum()
    }

    fn tick(gradients: &[[Self; 2]], _: f64) -> Self {
        let denominators = gradients.iter().flatten().map(|slope| slope.parts().1);
        let multiple = denominators.fold(Integer::from(1), |all, one| &all / all.gcd(&one) * one);
        Self::ratio(1.into(), multiple)
    }
}

impl Sum for Rational {
    /// Adds in pairs, so that only the last few sums have large denominators.
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        let mut partial: Vec<Self> = vec![];
        for (count, mut term) in (1usize..).zip(terms) {
            for _ in 0..count.trailing_zeros() {
                term = term + partial.pop().unwrap_or_default();
            }
            partial.push(term);
        }
        partial.into_iter().rev().fold(Self::default(), |sum, term| sum + term)
    }
}
