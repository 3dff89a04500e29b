//! Exact affine functions, and the convex polygons that they cut out.

use std::cmp::Ordering;

use super::{ExactPoint, Rational};
use crate::convex::clip;
use crate::decomposition::{Decomposition, TrapezoidId};
use crate::number::Linear;

/// A linear function in fractions. As a half-plane, it is where it is not negative.
pub type Affine = Linear<Rational>;

/// Most slopes are 0 or ±1 and fractions are dear, so these borrow, and skip the zeros.
impl Affine {
    /// Positive to the left of `a → b`.
    pub fn left_of(a: &ExactPoint, b: &ExactPoint) -> Self {
        let (x, y) = (&a.y - &b.y, &b.x - &a.x);
        Self { constant: -(&x * &a.x + &y * &a.y), normal: [x, y] }
    }

    /// The value at a point.
    pub fn value(&self, point: &ExactPoint) -> Rational {
        let terms = self.normal.iter().zip([&point.x, &point.y]).filter(|term| !term.0.is_zero());
        terms.fold(self.constant.clone(), |sum, (slope, value)| sum + slope * value)
    }

    /// The function times a number.
    pub fn scaled(&self, factor: &Rational) -> Self {
        self.each(|term| if term.is_zero() { Rational::default() } else { term * factor })
    }

    /// Its negative.
    pub fn flipped(&self) -> Self {
        self.each(|term| -term)
    }

    /// The positive multiple whose first slope that is not 0 is ±1. It must not be constant.
    pub fn normalised(&self) -> Self {
        let [x, y] = &self.normal;
        self.scaled(&(Rational::from(1) / if x.is_zero() { y } else { x }.abs()))
    }

    fn each(&self, change: impl Fn(&Rational) -> Rational) -> Self {
        Self { constant: change(&self.constant), normal: self.normal.each_ref().map(change) }
    }
}

/// A convex polygon with area, anticlockwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExactConvex {
    corners: Vec<ExactPoint>,
}

impl ExactConvex {
    /// The polygon with these corners, of which neighbours may be equal.
    pub fn new(corners: impl IntoIterator<Item = ExactPoint>) -> Self {
        let mut corners: Vec<ExactPoint> = corners.into_iter().collect();
        corners.dedup();
        if corners.first() == corners.last() {
            corners.pop();
        }
        Self { corners }
    }

    /// The corners.
    pub fn corners(&self) -> &[ExactPoint] {
        &self.corners
    }

    /// The edges.
    pub fn edges(&self) -> impl Iterator<Item = (&ExactPoint, &ExactPoint)> {
        self.corners.iter().zip(self.corners.iter().cycle().skip(1))
    }

    /// Whether the closed polygon holds the point.
    pub fn contains(&self, point: &ExactPoint) -> bool {
        self.edges().all(|(a, b)| Affine::left_of(a, b).value(point).sign().is_ge())
    }

    /// A point strictly inside, with short fractions.
    pub fn inner_point(&self) -> ExactPoint {
        let count = Rational::from(self.corners.len() as i64);
        let mean = |axis: fn(&ExactPoint) -> &Rational| {
            self.corners.iter().map(axis).cloned().sum::<Rational>() / &count
        };
        let centre = ExactPoint::new(mean(|p| &p.x), mean(|p| &p.y));
        let sides: Vec<Affine> = self.edges().map(|(a, b)| Affine::left_of(a, b)).collect();
        let rounded = [3, 12, 30].into_iter().map(|bits| {
            let step = Rational::power_of_two(-bits);
            let round = |value: &Rational| Rational::from((value / &step).floor()) * &step;
            ExactPoint::new(round(&centre.x), round(&centre.y))
        });
        let inside =
            { rounded }.find(|point| sides.iter().all(|side| side.value(point).sign().is_gt()));
        inside.unwrap_or(centre)
    }

    /// The parts with area in the half-plane and outside it.
    pub fn split(self, half: &Affine) -> [Option<Self>; 2] {
        let values: Vec<Rational> = self.corners.iter().map(|corner| half.value(corner)).collect();
        let has = |sign: Ordering| values.iter().any(|value| value.sign() == sign);
        if !has(Ordering::Less) {
            return [Some(self), None];
        } else if !has(Ordering::Greater) {
            return [None, Some(self)];
        }
        // Both parts have the same two crossings, and each takes a division.
        let (mut corners, mut cuts) = (self.corners, vec![None; values.len()]);
        [false, true].map(|flip| {
            let side = |at: usize, _: &_| match flip {
                true => values[at].sign().reverse(),
                false => values[at].sign(),
            };
            let crossing = |at: usize, a: &ExactPoint, b: &_| {
                let (u, v) = (&values[at], &values[(at + 1) % values.len()]);
                cuts[at].get_or_insert_with(|| a.towards(b, &(u / (u - v)))).clone()
            };
            let part = clip(&mut corners, 0..values.len(), side, crossing, |_| {});
            Some(Self { corners: corners.split_off(part.start) })
        })
    }

    /// The part with area in all the half-planes.
    pub fn clipped<'a>(self, halves: impl IntoIterator<Item = &'a Affine>) -> Option<Self> {
        halves.into_iter().try_fold(self, |polygon, half| polygon.split(half).into_iter().next()?)
    }
}

impl Decomposition {
    /// A trapezoid's [`corners`](Self::corners) as exact points.
    pub fn exact_corners(&self, trapezoid: TrapezoidId) -> [ExactPoint; 4] {
        self.corners(trapezoid).map(|[x, y]| ExactPoint::new(x, y))
    }
}
