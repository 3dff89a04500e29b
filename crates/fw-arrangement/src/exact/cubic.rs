//! Cubic polynomials in x and y with rational coefficients.

use fw_geom::exact::{Affine, ExactPoint, Polynomial, Rational};

/// The powers of x and y in each term, by degree.
const POWERS: [(usize, usize); 10] =
    [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2), (0, 3)];

fn index(i: usize, j: usize) -> usize {
    (i + j) * (i + j + 1) / 2 + j
}

/// A polynomial of degree at most 3 in x and y.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ExactCubic {
    terms: [Rational; 10],
}

impl ExactCubic {
    /// The coefficient of xⁱyʲ; 0 above degree 3.
    pub fn coefficient(&self, i: usize, j: usize) -> Rational {
        if i.saturating_add(j) <= 3 { self.terms[index(i, j)].clone() } else { Rational::default() }
    }

    /// The value at a point.
    pub fn value(&self, point: &ExactPoint) -> Rational {
        let row = |i: usize| {
            (0..4 - i)
                .rev()
                .fold(Rational::default(), |sum, j| sum * &point.y + &self.terms[index(i, j)])
        };
        (0..4).rev().fold(Rational::default(), |sum, i| sum * &point.x + row(i))
    }

    /// The partial derivatives along x and y.
    pub fn derivatives(&self) -> [Self; 2] {
        let of = |term: &dyn Fn(usize, usize) -> Rational| Self {
            terms: POWERS.map(|(i, j)| term(i, j)),
        };
        let times = |power: usize| Rational::from(power as i64 + 1);
        [
            of(&|i, j| self.coefficient(i + 1, j) * times(i)),
            of(&|i, j| self.coefficient(i, j + 1) * times(j)),
        ]
    }

    /// The sum of terms, each with its powers of x and y.
    pub fn from_terms(terms: impl IntoIterator<Item = ((usize, usize), Rational)>) -> Self {
        let mut cubic = Self::default();
        terms.into_iter().for_each(|((i, j), term)| cubic.add(i, j, &term));
        cubic
    }

    /// The terms that are not 0, with their powers of x and y.
    pub fn terms(&self) -> impl Iterator<Item = ((usize, usize), &Rational)> {
        POWERS.into_iter().zip(&self.terms).filter(|(_, term)| !term.is_zero())
    }

    /// The polynomial along a curve.
    pub fn along(&self, x: &Polynomial, y: &Polynomial) -> Polynomial {
        let row = |i: usize| Polynomial::new((0..4 - i).map(|j| self.coefficient(i, j))).of(y);
        (0..4).rev().fold(Polynomial::default(), |sum, i| &(&sum * x) + &row(i))
    }

    /// The polynomial of two affine functions in place of x and y.
    pub fn of(&self, x: &Affine, y: &Affine) -> Self {
        let row = |i: usize| {
            (0..4 - i).rev().fold(Self::default(), |sum, j| {
                sum.times(y).plus(&Self::constant(self.coefficient(i, j)))
            })
        };
        (0..4).rev().fold(Self::default(), |sum, i| sum.times(x).plus(&row(i)))
    }

    pub(super) fn constant(value: Rational) -> Self {
        let mut cubic = Self::default();
        cubic.terms[0] = value;
        cubic
    }

    pub(super) fn linear(Affine { constant, normal: [x, y] }: Affine) -> Self {
        let mut cubic = Self::constant(constant);
        (cubic.terms[1], cubic.terms[2]) = (x, y);
        cubic
    }

    pub(super) fn plus(mut self, other: &Self) -> Self {
        other.terms().for_each(|((i, j), term)| self.add(i, j, term));
        self
    }

    fn add(&mut self, i: usize, j: usize, term: &Rational) {
        let sum = &mut self.terms[index(i, j)];
        *sum = std::mem::take(sum) + term;
    }

    /// The product, whose degree must stay within 3.
    pub(super) fn times(&self, factor: &Affine) -> Self {
        let mut product = Self::default();
        let Affine { constant, normal: [x, y] } = factor;
        for (part, di, dj) in [(constant, 0, 0), (x, 1, 0), (y, 0, 1)] {
            if !part.is_zero() {
                self.terms().for_each(|((i, j), term)| product.add(i + di, j + dj, &(term * part)));
            }
        }
        product
    }

    pub(super) fn scaled(&self, factor: &Rational) -> Self {
        self.times(&Affine::level(factor.clone()))
    }

    pub(super) fn total(cubics: &[Self]) -> Self {
        let term =
            |k: usize| cubics.iter().map(|c| &c.terms[k]).filter(|t| !t.is_zero()).cloned().sum();
        Self { terms: std::array::from_fn(term) }
    }

    /// The sum of the first of each pair less the second.
    pub(super) fn difference(pairs: &[(&Self, &Self)]) -> Self {
        let term = |k: usize| {
            pairs
                .iter()
                .filter(|(a, b)| a.terms[k] != b.terms[k])
                .map(|(a, b)| &a.terms[k] - &b.terms[k])
                .sum()
        };
        Self { terms: std::array::from_fn(term) }
    }
}
