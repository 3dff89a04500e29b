//! Real algebraic numbers of degree up to 4.

use std::cmp::Ordering;

use super::factor::factors;
use super::isolate::{changes_sign, isolate, isolates, narrow};
use super::polynomial::Polynomial;
use super::{Integer, Rational};

/// Intervals start this fine, which settles nearly every comparison.
const BITS: usize = 80;

/// A real root of a polynomial of degree up to 4. Equality and order are exact.
///
/// It prints in closed form up to degree 2, as `2√7 − 9/2`, or with `{:#}` as `2*sqrt(7) - 9/2`.
#[derive(Clone, Debug)]
pub struct Algebraic {
    polynomial: Vec<Integer>,
    interval: [Rational; 2],
}

impl From<Rational> for Algebraic {
    fn from(value: Rational) -> Self {
        let (numerator, denominator) = value.parts();
        Self { polynomial: vec![-numerator, denominator], interval: [value.clone(), value] }
    }
}

impl Algebraic {
    /// The distinct real roots in order, given the coefficients with the constant first.
    ///
    /// `None` if the degree is above 4 or every coefficient is 0.
    pub fn roots(coefficients: &[Rational]) -> Option<Vec<Self>> {
        let polynomial = Polynomial::new(coefficients.iter().cloned());
        if polynomial.is_zero() || polynomial.degree() > 4 {
            return None;
        }
        let mut roots = vec![];
        for factor in factors(&polynomial) {
            if factor.degree() == 1 {
                roots.push(Self::from(-factor.monic().term(0)));
                continue;
            }
            let polynomial = factor.primitive();
            for interval in isolate(&polynomial).unwrap_or_default() {
                roots.push(Self {
                    interval: narrow(&polynomial, &interval, BITS),
                    polynomial: polynomial.clone(),
                });
            }
        }
        roots.sort();
        Some(roots)
    }

    /// The minimal polynomial, constant first: no common factor, and the last coefficient positive.
    pub fn polynomial(&self) -> &[Integer] {
        &self.polynomial
    }

    /// A closed interval that holds this root and no other; a single point for a rational.
    pub fn interval(&self) -> &[Rational; 2] {
        &self.interval
    }

    /// The degree of the minimal polynomial.
    pub fn degree(&self) -> usize {
        self.polynomial.len() - 1
    }

    /// The number, if it is rational.
    pub fn as_rational(&self) -> Option<&Rational> {
        (self.degree() == 1).then_some(&self.interval[0])
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.decide(|[low, high]| Some(low.to_f64()).filter(|&low| low == high.to_f64()))
    }

    /// Asks with ever finer intervals until there is an answer.
    fn decide<T>(&self, mut ask: impl FnMut(&[Rational; 2]) -> Option<T>) -> T {
        let (mut interval, mut bits) = (self.interval.clone(), BITS);
        loop {
            if let Some(answer) = ask(&interval) {
                return answer;
            }
            bits *= 2;
            interval = narrow(&self.polynomial, &interval, bits);
        }
    }

    fn minimal(&self) -> Polynomial {
        Polynomial::new(self.polynomial.iter().cloned().map(Rational::from))
    }

    /// The polynomial of lower degree that has the same value here.
    pub fn reduce(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.divided(&self.minimal()).1
    }

    /// The polynomial whose value here is 1 over the given one's, unless that is 0.
    pub fn invert(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        let mut rows = [
            (self.minimal(), Polynomial::default()),
            (self.reduce(polynomial), Polynomial::new([1.into()])),
        ];
        while rows[1].0.degree() > 0 {
            let (quotient, rest) = rows[0].0.divided(&rows[1].0);
            rows[0] = (rest, &rows[0].1 - &(&quotient * &rows[1].1));
            rows.swap(0, 1);
        }
        let (constant, inverse) = &rows[1];
        (!constant.is_zero()).then(|| inverse.scaled(&(Rational::from(1) / constant.term(0))))
    }

    /// The sign of a polynomial here.
    pub fn sign_of(&self, polynomial: &Polynomial) -> Ordering {
        let polynomial = self.reduce(polynomial);
        if polynomial.degree() == 0 {
            return polynomial.term(0).sign();
        }
        self.decide(|interval| {
            let [low, high] = polynomial.over(interval).map(|end| end.sign());
            (low == high).then_some(low)
        })
    }

    /// Bounds on a polynomial's value here, which cost far less than the value.
    pub fn bounds_of(&self, polynomial: &Polynomial) -> [Rational; 2] {
        polynomial.over(&self.interval)
    }

    /// A polynomial's value here.
    pub fn value_of(&self, polynomial: &Polynomial) -> Self {
        let polynomial = self.reduce(polynomial);
        if polynomial.degree() == 0 {
            return polynomial.term(0).into();
        }
        // The characteristic polynomial, from the traces of the powers by Newton's identities.
        let (degree, monic) = (self.degree(), self.minimal().monic());
        let mut sums = vec![Rational::from(degree as i64)];
        for k in 1..degree {
            let earlier: Rational = (1..k).map(|i| monic.term(degree - i) * &sums[k - i]).sum();
            sums.push(-earlier - monic.term(degree - k) * Rational::from(k as i64));
        }
        let (mut power, mut traces, mut terms) =
            (polynomial.clone(), vec![], vec![Rational::from(1)]);
        for k in 1..=degree {
            if k > 1 {
                power = self.reduce(&(&power * &polynomial));
            }
            traces.push(
                power.terms().iter().zip(&sums).map(|(term, sum)| term * sum).sum::<Rational>(),
            );
            let total: Rational =
                terms.iter().zip(traces.iter().rev()).map(|(term, trace)| term * trace).sum();
            terms.push(-total / Rational::from(k as i64));
        }
        let mut minimal = Polynomial::new(terms.into_iter().rev());
        // It is a power of the minimal polynomial, so only a quartic can be anything else.
        if degree == 4 {
            let linear = minimal.term(3) / Rational::from(2);
            let root = Polynomial::new([
                (minimal.term(2) - &linear * &linear) / Rational::from(2),
                linear,
                1.into(),
            ]);
            if &root * &root == minimal {
                minimal = root;
            }
        }
        let minimal = minimal.primitive();
        self.decide(|interval| Self::within(&minimal, polynomial.over(interval)))
    }

    /// The root of an irreducible polynomial that lies within bounds, if they hold no other.
    fn within(polynomial: &[Integer], [low, high]: [Rational; 2]) -> Option<Self> {
        // Short fractions just outside the bounds.
        let (p, q) = (&high - &low).parts();
        let step = Rational::power_of_two(p.bits() as i64 - q.bits() as i64);
        let round = |end: Rational, up: i64| {
            Rational::from((end / &step).floor() + Integer::from(up)) * &step
        };
        let interval = [round(low, 0), round(high, 1)];
        isolates(polynomial, &interval).then(|| Self {
            interval: narrow(polynomial, &interval, BITS),
            polynomial: polynomial.to_vec(),
        })
    }

    /// The rational part of a number of degree up to 2, and the signed square of the rest.
    pub(super) fn surd(&self) -> Option<(Rational, Rational)> {
        match self.minimal().monic().terms() {
            [constant, _] => Some((-constant, Rational::default())),
            [constant, linear, _] => {
                let middle = linear / Rational::from(-2);
                let square = &middle * &middle - constant;
                let is_above = self.sign_of(&Polynomial::new([-&middle, 1.into()])).is_gt();
                Some((middle, if is_above { square } else { -square }))
            }
            _ => None,
        }
    }

    /// The sum of two numbers of degree up to 2.
    pub fn plus(&self, other: &Self) -> Option<Self> {
        let ((u, a), (v, b)) = (self.surd()?, other.surd()?);
        if a.is_zero() {
            return Some(other.value_of(&Polynomial::new([u, 1.into()])));
        }
        if let Some(ratio) = (&b / &a).abs().exact_sqrt() {
            let ratio = if a.sign() == b.sign() { ratio } else { -ratio };
            return Some(
                self.value_of(&Polynomial::new([v - &ratio * u, ratio + Rational::from(1)])),
            );
        }
        // With unrelated square roots, (z² - a - b)² - 4ab is irreducible.
        let (a, b, zero) = (a.abs(), b.abs(), Rational::default);
        let centred = Polynomial::new([
            (&a - &b) * (&a - &b),
            zero(),
            (a + b) * Rational::from(-2),
            zero(),
            1.into(),
        ]);
        let minimal = centred.of(&Polynomial::new([-(u + v), 1.into()])).primitive();
        let mut bits = BITS;
        Some(self.decide(|[low, high]| {
            let [from, to] = narrow(&other.polynomial, &other.interval, bits);
            bits *= 2;
            Self::within(&minimal, [low + from, high + to])
        }))
    }
}

impl Ord for Algebraic {
    fn cmp(&self, other: &Self) -> Ordering {
        let (mut a, mut b, mut bits) = (self.interval.clone(), other.interval.clone(), BITS);
        loop {
            if a[1] < b[0] || b[1] < a[0] {
                return a[0].cmp(&b[0]);
            }
            let shared = [(&a[0]).max(&b[0]).clone(), (&a[1]).min(&b[1]).clone()];
            if self.polynomial == other.polynomial
                && (self.degree() == 1 || changes_sign(&self.polynomial, &shared))
            {
                return Ordering::Equal;
            }
            bits *= 2;
            (a, b) = (narrow(&self.polynomial, &a, bits), narrow(&other.polynomial, &b, bits));
        }
    }
}

impl PartialOrd for Algebraic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Self) -> bool {
        self.polynomial == other.polynomial && self.cmp(other).is_eq()
    }
}

impl Eq for Algebraic {}
