//! Exact lengths and coordinates that depend on the sites, and a record of how they were compared.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use fw_geom::decomposition::TrapezoidId;
use fw_geom::exact::{Affine, ExactPoint, Rational};
use fw_geom::number::Amount;
use fw_spm::Length;
use fw_spm::cones::ConeSource;
use fw_spm::graph::Ticks;

/// What the numbers of one map share.
///
/// Ties go as they would if the symbolic site moved a little east, and far less north.
#[derive(Default)]
pub(super) struct ExactTrace {
    site: ExactPoint,
    /// The site in whole steps, for estimates.
    near: [Ticks; 2],
    /// Lengths have few gradients, so their comparisons come down to integers.
    slopes: RefCell<Vec<Slopes>>,
    /// The fractions in the lengths from fixed sites.
    fractions: RefCell<Vec<Rational>>,
    /// The half-planes that comparisons of coordinates have met.
    halves: RefCell<Vec<Affine>>,
}

/// The comparisons of `constant + gradient · site` with 0, for one gradient.
struct Slopes {
    gradient: [i32; 2],
    /// The least constant that makes it positive.
    threshold: Ticks,
    /// The nearest constants met below the threshold, and from it on.
    met: [Option<Ticks>; 2],
}

fn whole(value: &Rational) -> Ticks {
    value.floor().to_i128().map_or(0, |whole| whole as Ticks)
}

/// Whether the function is positive just beside the point, in the way that ties go.
pub(super) fn is_positive(function: &Affine, point: &ExactPoint) -> bool {
    let [x, y] = &function.normal;
    function.value(point).sign().then(x.sign()).then(y.sign()).is_gt()
}

impl ExactTrace {
    /// The trace for a symbolic site that is now at a point.
    pub(super) fn new(site: ExactPoint) -> Self {
        Self { near: [whole(&site.x), whole(&site.y)], site, ..Self::default() }
    }

    pub(super) fn symbolic_source(&self, trapezoid: TrapezoidId) -> ConeSource<ExactLength<'_>> {
        let [x, y] = [[1, 0], [0, 1]].map(|gradient| ExactLength {
            gradient,
            trace: Some(self),
            ..ExactLength::from_ticks(0)
        });
        ConeSource { trapezoid, x, y, offset: ExactLength::from_ticks(0) }
    }

    /// The symbolic site's own x and y.
    pub(super) fn symbols(&self) -> [ExactCoordinate<'_>; 2] {
        [[1, 0], [0, 1]]
            .map(|gradient| ExactCoordinate { value: affine(0, gradient), trace: Some(self) })
    }

    pub(super) fn fixed_source(
        &self,
        trapezoid: TrapezoidId,
        site: &ExactPoint,
    ) -> ConeSource<ExactLength<'_>> {
        let [x, y] = [&site.x, &site.y].map(|value| {
            let fraction = self.store(value - Rational::from(whole(value)));
            ExactLength { fraction, trace: Some(self), ..ExactLength::from_ticks(whole(value)) }
        });
        ConeSource { trapezoid, x, y, offset: ExactLength::from_ticks(0) }
    }

    fn store(&self, fraction: Rational) -> Option<u32> {
        let mut fractions = self.fractions.borrow_mut();
        (!fraction.is_zero()).then(|| {
            fractions.push(fraction);
            fractions.len() as u32 - 1
        })
    }

    fn fraction(&self, index: Option<u32>) -> Rational {
        index.map_or(Rational::default(), |index| self.fractions.borrow()[index as usize].clone())
    }

    fn compare(&self, constant: Ticks, gradient: [i32; 2]) -> Ordering {
        let mut all = self.slopes.borrow_mut();
        let index =
            all.iter().position(|slopes| slopes.gradient == gradient).unwrap_or_else(|| {
                let below = -whole(&affine(0, gradient).value(&self.site));
                let threshold =
                    below + Ticks::from(!is_positive(&affine(below, gradient), &self.site));
                all.push(Slopes { gradient, threshold, met: [None; 2] });
                all.len() - 1
            });
        let Slopes { threshold, met: [below, above], .. } = &mut all[index];
        if constant >= *threshold {
            *above = Some(above.map_or(constant, |met| met.min(constant)));
            Ordering::Greater
        } else {
            *below = (*below).max(Some(constant));
            Ordering::Less
        }
    }

    /// The half-planes in which all comparisons of lengths come out the same.
    pub(super) fn length_halves(&self) -> Vec<Affine> {
        let halves = |&Slopes { gradient, met: [below, above], .. }: &Slopes| {
            [below.map(|c| affine(c, gradient).flipped()), above.map(|c| affine(c, gradient))]
        };
        self.slopes.borrow().iter().flat_map(halves).flatten().collect()
    }

    /// The same for the comparisons of coordinates since the last call.
    pub(super) fn take_halves(&self) -> Vec<Affine> {
        self.halves.take()
    }
}

fn affine(constant: Ticks, gradient: [i32; 2]) -> Affine {
    Affine { constant: constant.into(), normal: gradient.map(|slope| i64::from(slope).into()) }
}

/// A length: whole steps, plus either a multiple of the symbolic site or a fraction.
#[derive(Clone, Copy)]
pub(super) struct ExactLength<'a> {
    ticks: Ticks,
    gradient: [i32; 2],
    fraction: Option<u32>,
    trace: Option<&'a ExactTrace>,
}

impl<'a> ExactLength<'a> {
    /// What tells apart lengths from a symbolic site.
    pub(super) fn key(self) -> (Ticks, [i32; 2]) {
        (self.ticks, self.gradient)
    }

    pub(super) fn lift(self) -> ExactCoordinate<'a> {
        let mut value = affine(self.ticks, self.gradient);
        if let (Some(trace), Some(_)) = (self.trace, self.fraction) {
            value.constant = value.constant + trace.fraction(self.fraction);
        }
        ExactCoordinate { value, trace: self.trace }
    }

    fn combine(self, other: Self, sign: i32) -> Self {
        let trace = self.trace.or(other.trace);
        let fraction = match (trace, other.fraction) {
            (Some(trace), Some(_)) => trace.store(
                trace.fraction(self.fraction)
                    + trace.fraction(other.fraction) * Rational::from(i64::from(sign)),
            ),
            _ => self.fraction,
        };
        let gradient = [0, 1].map(|axis| self.gradient[axis] + sign * other.gradient[axis]);
        Self { ticks: self.ticks + Ticks::from(sign) * other.ticks, gradient, fraction, trace }
    }
}

impl Length for ExactLength<'_> {
    fn from_ticks(ticks: Ticks) -> Self {
        Self { ticks, gradient: [0; 2], fraction: None, trace: None }
    }

    fn estimate(&self) -> Ticks {
        let near = self.trace.map_or([0; 2], |trace| trace.near);
        self.ticks
            + Ticks::from(self.gradient[0]) * near[0]
            + Ticks::from(self.gradient[1]) * near[1]
    }
}

impl Add for ExactLength<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, 1)
    }
}

impl Sub for ExactLength<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, -1)
    }
}

impl Ord for ExactLength<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let (ticks, gradient) =
            (self.ticks - other.ticks, [0, 1].map(|i| self.gradient[i] - other.gradient[i]));
        match self.trace.or(other.trace) {
            Some(trace) if gradient != [0; 2] => trace.compare(ticks, gradient),
            Some(trace) if self.fraction != other.fraction => (trace.fraction(self.fraction)
                + Rational::from(ticks))
            .cmp(&trace.fraction(other.fraction)),
            _ => ticks.cmp(&0),
        }
    }
}

impl PartialOrd for ExactLength<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for ExactLength<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for ExactLength<'_> {}

/// A coordinate, affine in the symbolic site.
#[derive(Clone)]
pub(super) struct ExactCoordinate<'a> {
    pub(super) value: Affine,
    trace: Option<&'a ExactTrace>,
}

impl Amount<Rational> for ExactCoordinate<'_> {
    fn fixed(constant: Rational) -> Self {
        Self { value: Affine::level(constant), trace: None }
    }

    fn is_below(&self, other: &Self) -> bool {
        let (a, b) = (&self.value, &other.value);
        let Some(trace) = self.trace.or(other.trace).filter(|_| a.normal != b.normal) else {
            return a.constant < b.constant;
        };
        let rise = (other.clone() - self.clone()).value;
        let is_below = is_positive(&rise, &trace.site);
        trace.halves.borrow_mut().push(if is_below { rise } else { rise.flipped() });
        is_below
    }

    fn estimate(&self) -> f64 {
        self.trace
            .map_or(self.value.constant.clone(), |trace| self.value.value(&trace.site))
            .to_f64()
    }
}

impl ExactCoordinate<'_> {
    fn combine(self, other: Self, operation: fn(Rational, Rational) -> Rational) -> Self {
        let term = |a, b: Rational| if b.is_zero() { a } else { operation(a, b) };
        let (a, b) = (self.value, other.value);
        let ([ax, ay], [bx, by]) = (a.normal, b.normal);
        let normal = [term(ax, bx), term(ay, by)];
        let value = Affine { constant: term(a.constant, b.constant), normal };
        Self { value, trace: self.trace.or(other.trace) }
    }
}

impl Add for ExactCoordinate<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, Add::add)
    }
}

impl Sub for ExactCoordinate<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, Sub::sub)
    }
}

impl Mul<Rational> for ExactCoordinate<'_> {
    type Output = Self;

    fn mul(self, factor: Rational) -> Self {
        Self { value: self.value.scaled(&factor), ..self }
    }
}
