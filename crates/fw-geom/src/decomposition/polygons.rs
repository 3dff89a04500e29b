//! The trapezoids as convex polygons in any [`Scalar`], and what they cut from another polygon.

use super::{Decomposition, EdgeId, TrapezoidId};
use crate::convex::{Corner, PolygonStack};
use crate::number::{Linear, Scalar, dot, estimate, left, minus};
use crate::{Bounds, rounding};

impl Decomposition {
    /// A trapezoid's corners, anticlockwise from the south-west. In fractions they are exact.
    pub fn corners<S: Scalar>(&self, trapezoid: TrapezoidId) -> [[S; 2]; 4] {
        let trapezoid = self.trapezoid(trapezoid);
        if !S::EXACT {
            return trapezoid.shape.corners().map(|p| [S::of(p.x), S::of(p.y)]);
        }
        let [floor, ceiling] = [trapezoid.floor, trapezoid.ceiling].map(|e| self.line::<S>(e));
        let [west, east] = trapezoid.shape.walls().map(S::of);
        [(&floor, &west), (&floor, &east), (&ceiling, &east), (&ceiling, &west)]
            .map(|([constant, slope], x)| [x.clone(), constant.clone() + slope.clone() * x.clone()])
    }

    /// An edge that is not vertical, as the constant and slope of its height.
    pub fn line<S: Scalar>(&self, edge: EdgeId) -> [S; 2] {
        let [a, b] = self.ends::<S>(edge);
        let ([run, rise], [x, y]) = (minus(&b, &a), a);
        let slope = rise / run;
        [y - slope.clone() * x, slope]
    }

    fn ends<S: Scalar>(&self, edge: EdgeId) -> [[S; 2]; 2] {
        self.outline().edge(edge).map(|end| [S::of(end.x), S::of(end.y)])
    }

    /// A trapezoid as a polygon: a triangle, if one wall is a point.
    pub fn polygon<S: Scalar>(&self, trapezoid: TrapezoidId) -> Vec<Corner<S>> {
        let (points, trapezoid) = (self.corners::<S>(trapezoid), self.trapezoid(trapezoid));
        let [floor, ceiling] =
            [trapezoid.floor, trapezoid.ceiling].map(|e| self.ends(e)).map(|[a, b]| minus(&b, &a));
        let up = || [S::of(0.0), S::of(1.0)];
        let edges = [floor, up(), ceiling, up()].into_iter().enumerate();
        let edges = edges.filter(|(i, _)| points[*i] != points[(i + 1) % 4]);
        edges.map(|(i, along)| Corner { at: points[i].clone(), along }).collect()
    }

    /// The parts with area that the trapezoids cut from a polygon, in the order of the trapezoids.
    pub fn cut<S: Scalar>(&self, corners: &[Corner<S>]) -> Vec<(TrapezoidId, Vec<Corner<S>>)> {
        let bounds = Bounds::around(corners.iter().map(|corner| estimate(&corner.at)));
        let (mut polygons, mut parts) = (PolygonStack::default(), vec![]);
        self.each_near(bounds.grown(rounding::position(bounds.magnitude())), |id| {
            parts.extend(self.part(id, corners, &mut polygons).map(|part| (id, part)));
        });
        parts
    }

    /// One such part. The stack is cleared, and only lends its room.
    pub(crate) fn part<S: Scalar>(
        &self,
        id: TrapezoidId,
        corners: &[Corner<S>],
        polygons: &mut PolygonStack<S>,
    ) -> Option<Vec<Corner<S>>> {
        let trapezoid = self.trapezoid(id);
        let [west, east] = trapezoid.shape.walls();
        let wall = |x: f64, sign: f64| Linear {
            constant: S::of(sign * x),
            normal: [S::of(-sign), S::of(0.0)],
        };
        let outside = |edge| {
            let [a, b] = self.ends::<S>(edge);
            let mut normal = left(&minus(&a, &b));
            if normal[0] == S::of(0.0) {
                // With a unit normal, the cut along a level edge is at exactly its height.
                normal[1] = S::of(normal[1].estimate().signum());
            }
            Linear { constant: -dot(&normal, &a), normal }
        };
        let (floor, ceiling) = (outside(trapezoid.floor), outside(trapezoid.ceiling));
        polygons.corners.clear();
        let whole = polygons.push(corners.iter().cloned());
        let kept = [wall(west, 1.0), wall(east, -1.0), floor, ceiling]
            .iter()
            .try_fold(whole, |polygon, beyond| polygons.below(polygon, beyond))?;
        Some(polygons.corners[kept].to_vec())
    }
}
