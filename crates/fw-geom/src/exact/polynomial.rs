//! Polynomials in one variable with rational coefficients.

use std::ops::{Add, Mul, Sub};

use super::{Integer, Rational};

/// The constant comes first, and the last coefficient is not 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(Vec<Rational>);

impl Polynomial {
    /// The polynomial with these coefficients, constant first.
    pub fn new(coefficients: impl IntoIterator<Item = Rational>) -> Self {
        let mut terms: Vec<Rational> = coefficients.into_iter().collect();
        terms.truncate(terms.iter().rposition(|term| !term.is_zero()).map_or(0, |last| last + 1));
        Self(terms)
    }

    /// The coefficients; none for 0.
    pub fn terms(&self) -> &[Rational] {
        &self.0
    }

    /// The coefficient of a power.
    pub fn term(&self, power: usize) -> Rational {
        self.0.get(power).cloned().unwrap_or_default()
    }

    /// Whether it is 0 everywhere.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The highest power; 0 for any constant.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The value at a point.
    pub fn at(&self, x: &Rational) -> Rational {
        self.0.iter().rev().fold(Rational::default(), |sum, term| sum * x + term)
    }

    /// This polynomial of another.
    pub fn of(&self, inner: &Self) -> Self {
        self.0
            .iter()
            .rev()
            .fold(Self::default(), |sum, term| &(&sum * inner) + &Self::new([term.clone()]))
    }

    /// The polynomial times a number.
    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::new(self.0.iter().map(|term| term * factor))
    }

    /// The derivative.
    pub fn derivative(&self) -> Self {
        Self::new(self.0.iter().zip(0..).skip(1).map(|(term, power)| term * Rational::from(power)))
    }

    /// The quotient and remainder. The divisor is not 0.
    pub(crate) fn divided(&self, divisor: &Self) -> (Self, Self) {
        let (mut rest, degree) = (self.0.clone(), divisor.degree());
        let mut quotient = vec![Rational::default(); rest.len().saturating_sub(degree)];
        for (power, factor) in quotient.iter_mut().enumerate().rev() {
            *factor = rest.pop().unwrap_or_default() / &divisor.0[degree];
            for (term, part) in rest[power..].iter_mut().zip(&divisor.0) {
                *term = &*term - &*factor * part;
            }
        }
        (Self::new(quotient), Self::new(rest))
    }

    pub(crate) fn monic(&self) -> Self {
        Self::new(self.0.iter().map(|term| term / &self.0[self.degree()]))
    }

    /// The same roots, each once.
    pub(crate) fn square_free(&self) -> Self {
        let (mut a, mut b) = (self.clone(), self.derivative());
        while b.degree() > 0 {
            (b, a) = (a.divided(&b).1, b);
        }
        if b.is_zero() { self.divided(&a).0 } else { self.clone() }
    }

    /// The multiple whose coefficients are integers with no common factor, the last positive.
    pub(crate) fn primitive(&self) -> Vec<Integer> {
        let parts: Vec<_> = self.monic().0.iter().map(Rational::parts).collect();
        let multiple = parts.iter().fold(Integer::from(1), |all, (_, q)| &all / all.gcd(q) * q);
        parts.into_iter().map(|(p, q)| &multiple / q * p).collect()
    }

    /// Bounds on its values over an interval.
    pub(crate) fn over(&self, [from, to]: &[Rational; 2]) -> [Rational; 2] {
        let (value, reach) = (self.at(from), from.abs().max(to.abs()));
        // A power of two above the slope, which keeps the fractions as short as `value`.
        let size = |r: &Rational| {
            Rational::power_of_two(r.parts().0.bits() as i64 + 1 - r.parts().1.bits() as i64)
        };
        let steepest = Self::new(self.0.iter().map(size)).derivative().at(&size(&reach));
        let error = steepest * (to - from);
        [&value - &error, value + error]
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        Polynomial::new((0..self.0.len().max(other.0.len())).map(|i| self.term(i) + other.term(i)))
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        Polynomial::new((0..self.0.len().max(other.0.len())).map(|i| self.term(i) - other.term(i)))
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    #[allow(clippy::suspicious_arithmetic_impl, reason = "powers add")]
    fn mul(self, other: Self) -> Polynomial {
        Polynomial::new((0..=self.degree() + other.degree()).map(|power| {
            let pairs = self.0.iter().take(power + 1).enumerate();
            pairs.filter_map(|(i, term)| Some(term * other.0.get(power - i)?)).sum()
        }))
    }
}
