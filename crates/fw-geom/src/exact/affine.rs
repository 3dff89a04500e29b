//! Exact affine functions, and the convex polygons that they cut out.

use std::cmp::Ordering;

use super::{ExactPoint, Rational};
use crate::decomposition::Outline;
use crate::decomposition::{Decomposition, EdgeId, TrapezoidId};
use crate::slab::Slope;

/// The function `constant + x·X + y·Y`. As a half-plane, it is where that is not negative.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Affine {
    /// The value at the origin.
    pub constant: Rational,
    /// The slope along x.
    pub x: Rational,
    /// The slope along y.
    pub y: Rational,
}

impl Affine {
    /// Positive to the left of `a → b`.
    pub fn left_of(a: &ExactPoint, b: &ExactPoint) -> Self {
        let (x, y) = (&a.y - &b.y, &b.x - &a.x);
        Self { constant: -(&x * &a.x + &y * &a.y), x, y }
    }

    /// The value at a point.
    pub fn at(&self, point: &ExactPoint) -> Rational {
        let terms =
            [(&self.x, &point.x), (&self.y, &point.y)].into_iter().filter(|term| !term.0.is_zero());
        terms.fold(self.constant.clone(), |sum, (slope, value)| sum + slope * value)
    }

    /// The function times a number.
    pub fn scaled(&self, factor: &Rational) -> Self {
        let [constant, x, y] = [&self.constant, &self.x, &self.y]
            .map(|term| if term.is_zero() { Rational::default() } else { term * factor });
        Self { constant, x, y }
    }

    /// Its negative.
    pub fn flipped(&self) -> Self {
        Self { constant: -&self.constant, x: -&self.x, y: -&self.y }
    }

    /// The positive multiple whose first slope that is not 0 is ±1. It must not be constant.
    pub fn normalised(&self) -> Self {
        self.scaled(&(Rational::from(1) / if self.x.is_zero() { &self.y } else { &self.x }.abs()))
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
        self.edges().all(|(a, b)| Affine::left_of(a, b).at(point).sign().is_ge())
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
            { rounded }.find(|point| sides.iter().all(|side| side.at(point).sign().is_gt()));
        inside.unwrap_or(centre)
    }

    /// The parts with area in the half-plane and outside it.
    pub fn split(self, half: &Affine) -> [Option<Self>; 2] {
        let values: Vec<Rational> = self.corners.iter().map(|corner| half.at(corner)).collect();
        let has = |sign: Ordering| values.iter().any(|value| value.sign() == sign);
        if !has(Ordering::Less) {
            return [Some(self), None];
        } else if !has(Ordering::Greater) {
            return [None, Some(self)];
        }
        let (mut inside, mut outside) = (vec![], vec![]);
        for (index, (a, b)) in self.edges().enumerate() {
            let (u, v) = (&values[index], &values[(index + 1) % values.len()]);
            inside.extend(u.sign().is_ge().then(|| a.clone()));
            outside.extend(u.sign().is_le().then(|| a.clone()));
            if !u.is_zero() && u.sign() == v.sign().reverse() {
                let cut = a.towards(b, &(u / (u - v)));
                inside.push(cut.clone());
                outside.push(cut);
            }
        }
        [inside, outside].map(|corners| Some(Self { corners }))
    }

    /// The part with area in all the half-planes.
    pub fn clipped<'a>(self, halves: impl IntoIterator<Item = &'a Affine>) -> Option<Self> {
        halves.into_iter().try_fold(self, |polygon, half| polygon.split(half).into_iter().next()?)
    }
}

impl Outline {
    /// An edge that is not vertical, as the constant and slope of its height.
    pub fn exact_line(&self, edge: EdgeId) -> [Rational; 2] {
        let [a, b] = self.span(edge).map(ExactPoint::of);
        let slope = (&b.y - &a.y) / (&b.x - &a.x);
        [a.y - &slope * a.x, slope]
    }
}

impl Decomposition {
    /// A trapezoid's corners, anticlockwise from the south-west.
    pub fn exact_corners(&self, trapezoid: TrapezoidId) -> [ExactPoint; 4] {
        let trapezoid = self.trapezoid(trapezoid);
        let [floor, ceiling] =
            [trapezoid.floor, trapezoid.ceiling].map(|edge| self.outline().exact_line(edge));
        let [west, east] = trapezoid.shape.walls().map(Rational::of);
        [(&floor, &west), (&floor, &east), (&ceiling, &east), (&ceiling, &west)]
            .map(|([constant, slope], x)| ExactPoint::new(x.clone(), constant + slope * x))
    }
}
