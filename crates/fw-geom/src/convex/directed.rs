//! Polygons: convex polygons whose edges keep their directions while their corners move.

use std::ops::Range;

use crate::convex::Convex;
use crate::decomposition::{Decomposition, EdgeId, TrapezoidId};
use crate::number::{Amount, Linear, Scalar, dot, estimate, left, minus};
use crate::{Bounds, Point};

/// A corner of a polygon. They run anticlockwise.
#[derive(Clone, Copy, Debug)]
pub struct Corner<R, S = R> {
    /// Where it is.
    pub at: [R; 2],
    /// Parallel to the edge that leaves it.
    pub along: [S; 2],
}

/// The polygon with these corners.
pub fn directed<S: Scalar>(points: &[[S; 2]]) -> Vec<Corner<S>> {
    let edges = points.iter().zip(points.iter().cycle().skip(1));
    edges.map(|(a, b)| Corner { at: a.clone(), along: minus(b, a) }).collect()
}

/// The polygon in floating point, without its directions.
pub fn convex<R: Amount<S>, S>(corners: &[Corner<R, S>]) -> Convex {
    Convex::new(corners.iter().map(|corner| estimate(&corner.at)))
}

impl<S: Scalar> Corner<S> {
    /// The corner as one that could move.
    #[inline]
    pub fn lifted<R: Amount<S>>(&self) -> Corner<R, S> {
        Corner { at: self.at.clone().map(R::fixed), along: self.along.clone() }
    }

    /// The nearest doubles.
    pub fn rounded(&self) -> Corner<f64> {
        Corner { at: estimate(&self.at).into(), along: estimate(&self.along).into() }
    }
}

/// A stack of polygons, each a range of corners, so that cutting allocates nothing.
#[derive(Debug)]
pub struct PolygonStack<R, S = R> {
    /// Callers truncate it when they have finished with the parts of a polygon.
    pub corners: Vec<Corner<R, S>>,
    values: Vec<(R, i8)>,
}

impl<R, S> Default for PolygonStack<R, S> {
    fn default() -> Self {
        Self { corners: vec![], values: vec![] }
    }
}

impl<R: Amount<S>, S: Scalar> PolygonStack<R, S> {
    /// Adds a polygon.
    #[inline]
    pub fn push(&mut self, corners: impl IntoIterator<Item = Corner<R, S>>) -> Range<usize> {
        let start = self.corners.len();
        self.corners.extend(corners);
        start..self.corners.len()
    }

    /// The parts with area on which the function is negative, and on which it is not.
    #[inline]
    pub fn split(&mut self, polygon: Range<usize>, by: &Linear<R, S>) -> [Option<Range<usize>>; 2] {
        let zero = R::fixed(S::of(0.0));
        let (mut has_negative, mut has_positive) = (false, false);
        crate::count::count(polygon.len());
        self.values.clear();
        for corner in &self.corners[polygon.clone()] {
            let value = by.at(&corner.at);
            let sign = if value.is_below(&zero) { -1 } else { i8::from(zero.is_below(&value)) };
            has_negative |= sign < 0;
            has_positive |= sign > 0;
            self.values.push((value, sign));
        }
        match (has_negative, has_positive) {
            (false, _) => [None, Some(polygon)],
            (true, false) => [Some(polygon), None],
            (true, true) => [-1, 1].map(|side| Some(self.part(polygon.start, by, side))),
        }
    }

    fn part(&mut self, first: usize, by: &Linear<R, S>, side: i8) -> Range<usize> {
        let (start, count, seam) = (self.corners.len(), self.values.len(), left(&by.normal));
        for index in 0..count {
            let next = if index + 1 == count { 0 } else { index + 1 };
            let (here, there) = (self.values[index].1 * side, self.values[next].1 * side);
            if here >= 0 {
                let mut corner = self.corners[first + index].clone();
                if here == 0 && there < 0 {
                    corner.along = seam.clone();
                }
                self.corners.push(corner);
            }
            if here * there < 0 {
                let from = &self.corners[first + index];
                let at = crossing(from, &self.corners[first + next].at, &self.values[index].0, by);
                let along = if here > 0 { &seam } else { &from.along }.clone();
                self.corners.push(Corner { at, along });
            }
        }
        start..self.corners.len()
    }
}

/// Where the function, which has `value` at the start of an edge, is 0 on it.
#[inline]
fn crossing<R: Amount<S>, S: Scalar>(
    from: &Corner<R, S>,
    to: &[R; 2],
    value: &R,
    by: &Linear<R, S>,
) -> [R; 2] {
    let rate = dot(&by.normal, &from.along);
    let step = |axis: usize| {
        if by.normal[1 - axis] == S::of(0.0) {
            // An axis-parallel cut stays exactly on its line.
            by.constant.clone() * (S::of(-1.0) / by.normal[axis].clone())
        } else {
            from.at[axis].clone() - value.clone() * (from.along[axis].clone() / rate.clone())
        }
    };
    let at = [step(0), step(1)];
    if S::EXACT {
        return at;
    }
    // Along an edge that is parallel to the cut up to rounding, the step may go anywhere.
    let [a, b, cut] = [&from.at, to, &at].map(estimate);
    let length = a.l1_distance(b);
    match (cut.l1_distance(a) <= length, cut.l1_distance(b) <= length) {
        (true, true) => at,
        (false, true) => to.clone(),
        (false, false) if cut.l1_distance(b) < cut.l1_distance(a) => to.clone(),
        _ => from.at.clone(),
    }
}

impl Decomposition {
    /// A trapezoid as a polygon.
    pub fn polygon<S: Scalar>(&self, trapezoid: TrapezoidId) -> Vec<Corner<S>> {
        let edge = |edge| {
            let [a, b] = self.ends::<S>(edge);
            minus(&b, &a)
        };
        let up = || [S::of(0.0), S::of(1.0)];
        let along = [
            edge(self.trapezoid(trapezoid).floor),
            up(),
            edge(self.trapezoid(trapezoid).ceiling),
            up(),
        ];
        let points = S::corners(self, trapezoid);
        let corners =
            along.into_iter().enumerate().filter(|(i, _)| points[*i] != points[(i + 1) % 4]);
        corners.map(|(i, along)| Corner { at: points[i].clone(), along }).collect()
    }

    fn ends<S: Scalar>(&self, edge: EdgeId) -> [[S; 2]; 2] {
        self.outline().edge(edge).map(|end| [S::of(end.x), S::of(end.y)])
    }

    /// The parts with area that the trapezoids cut from a polygon, in the order of the trapezoids.
    pub fn cut<S: Scalar>(&self, corners: &[Corner<S>]) -> Vec<(TrapezoidId, Vec<Corner<S>>)> {
        let bounds = convex(corners).bounds();
        let Point { x, y } = bounds.magnitude();
        let near = self.trapezoids_near(Bounds::grown(bounds, 4.0 * f64::EPSILON * (x + y)));
        let mut polygons = PolygonStack::default();
        let part = |index: TrapezoidId| {
            let trapezoid = self.trapezoid(index);
            let [west, east] = trapezoid.shape.walls();
            let wall = |x: f64, sign: f64| Linear {
                constant: S::of(sign * x),
                normal: [S::of(-sign), S::of(0.0)],
            };
            let outside = |edge| {
                let [a, b] = self.ends::<S>(edge);
                let normal = left(&minus(&a, &b));
                Linear { constant: -dot(&normal, &a), normal }
            };
            let beyond = [
                wall(west, 1.0),
                wall(east, -1.0),
                outside(trapezoid.floor),
                outside(trapezoid.ceiling),
            ];
            polygons.corners.clear();
            let whole = polygons.push(corners.iter().cloned());
            let kept = beyond
                .iter()
                .try_fold(whole, |polygon, side| polygons.split(polygon, side)[0].clone())?;
            Some((index, polygons.corners[kept].to_vec()))
        };
        near.into_iter().filter_map(part).collect()
    }
}
