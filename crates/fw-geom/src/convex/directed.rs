//! Convex polygons whose edges keep their directions while their corners move.

use std::cmp::Ordering;
use std::ops::Range;

use super::{Convex, clip};
use crate::number::{Amount, Linear, Scalar, dot, estimate, left, minus};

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
    values: Vec<(R, Ordering)>,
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
        match self.signs(polygon.clone(), by) {
            (false, _) => [None, Some(polygon)],
            (true, false) => [Some(polygon), None],
            (true, true) => [true, false].map(|flip| Some(self.part(polygon.clone(), by, flip))),
        }
    }

    /// The first of those parts alone.
    #[inline]
    pub(crate) fn below(
        &mut self,
        polygon: Range<usize>,
        by: &Linear<R, S>,
    ) -> Option<Range<usize>> {
        match self.signs(polygon.clone(), by) {
            (false, _) => None,
            (true, false) => Some(polygon),
            (true, true) => Some(self.part(polygon, by, true)),
        }
    }

    /// Notes the value at each corner, and says whether any is negative, and any positive.
    #[inline]
    fn signs(&mut self, polygon: Range<usize>, by: &Linear<R, S>) -> (bool, bool) {
        let zero = R::fixed(S::of(0.0));
        let (mut has_negative, mut has_positive) = (false, false);
        crate::count::count(polygon.len());
        self.values.clear();
        for corner in &self.corners[polygon] {
            let value = by.at(&corner.at);
            let sign = match value.is_below(&zero) {
                true => Ordering::Less,
                false => zero.is_below(&value).cmp(&false),
            };
            has_negative |= sign.is_lt();
            has_positive |= sign.is_gt();
            self.values.push((value, sign));
        }
        (has_negative, has_positive)
    }

    fn part(&mut self, polygon: Range<usize>, by: &Linear<R, S>, flip: bool) -> Range<usize> {
        let values = &self.values;
        clip(
            &mut self.corners,
            polygon,
            |index, _| if flip { values[index].1.reverse() } else { values[index].1 },
            |index, from, to| Corner {
                at: crossing(from, &to.at, &values[index].0, by),
                along: from.along.clone(),
            },
            |corner| corner.along = left(&by.normal),
        )
    }
}

/// Where the function, which has `value` at the start of an edge, is 0 on it.
///
/// The step is `value` times a fixed number, so the crossing is affine in the site too.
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
