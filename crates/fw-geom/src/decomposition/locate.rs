//! Finds the trapezoids at or near a point.

use super::boxes::BoxTree;
use super::{Decomposition, Heading, TrapezoidId};
use crate::convex::Convex;
use crate::{Bounds, Point, rounding};

/// The trapezoids around a point that doors connect there. A pinch has several sides.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Side {
    /// The point, in local coordinates, moved onto the first trapezoid if it lay just outside.
    pub point: Point,
    /// Never empty.
    pub trapezoids: Vec<TrapezoidId>,
}

impl Decomposition {
    /// A superset of the trapezoids that meet the box, in order.
    pub fn trapezoids_near(&self, query: Bounds) -> Vec<TrapezoidId> {
        let mut found = vec![];
        self.each_near(query, |trapezoid| found.push(trapezoid));
        found
    }

    /// Visits the same.
    pub(crate) fn each_near(&self, query: Bounds, mut visit: impl FnMut(TrapezoidId)) {
        let tree = self.tree.get_or_init(|| {
            let margin = rounding::height(self.bounds().magnitude().y);
            BoxTree::new(self.trapezoids().iter().map(|t| t.shape.bounds().grown(margin)).collect())
        });
        tree.search(query, &mut |position| visit(TrapezoidId::new(position)));
    }

    /// The first trapezoid that holds a point, exactly.
    pub(crate) fn holder(&self, point: Point) -> Option<TrapezoidId> {
        let mut found = None;
        self.each_near(Bounds::at(point), |trapezoid| {
            found = found.or_else(|| self.holds(trapezoid, point).then_some(trapezoid));
        });
        found
    }

    /// Whether a polygon is no wider than `width`, and lies along the boundary or beyond it. Such
    /// is what rounding cuts from one that only touches the region.
    pub fn is_sliver_at_boundary(&self, shape: &Convex, width: f64) -> bool {
        // By its centre: where two steep edges cross, rounding can slide a corner far along them,
        // past the vertex at which the boundary turns away.
        shape.area() <= width * shape.bounds().size()
            && (self.is_near_boundary(shape.centre(), 4.0 * width)
                || self.holder(shape.centre()).is_none())
    }

    /// The sides of a point in the region, or else of one within `tolerance` of it.
    pub fn sides(&self, point: Point, tolerance: f64) -> Vec<Side> {
        let mut trapezoids = self.trapezoids_near(Bounds::at(point).grown(tolerance));
        let outline = |trapezoid| Convex::new(self.trapezoid(trapezoid).shape.corners());
        let is_inside = trapezoids.iter().any(|&trapezoid| self.holds(trapezoid, point));
        if is_inside {
            trapezoids.retain(|&trapezoid| self.holds(trapezoid, point));
        } else {
            trapezoids.retain(|&trapezoid| {
                tolerance > 0.0 && outline(trapezoid).distance(point) <= tolerance
            });
        }
        let side = |mut trapezoids: Vec<TrapezoidId>| {
            if is_inside {
                return Side { point, trapezoids };
            }
            trapezoids.sort_by(|&a, &b| {
                outline(a).distance(point).total_cmp(&outline(b).distance(point))
            });
            Side { point: outline(trapezoids[0]).nearest(point), trapezoids }
        };
        self.connected(trapezoids).into_iter().map(side).collect()
    }

    /// Whether the boundary is within `tolerance` of a point.
    pub fn is_near_boundary(&self, point: Point, tolerance: f64) -> bool {
        let is_near = |a: Point, b: Point| point.project(a, b).l1_distance(point) <= tolerance;
        self.trapezoids_near(Bounds::at(point).grown(tolerance)).into_iter().any(|index| {
            let trapezoid = self.trapezoid(index);
            let [sw, se, ne, nw] = trapezoid.shape.corners();
            let is_shut = |wall| {
                let mut doors = trapezoid.doors(wall).map(|door| self.door(door));
                !doors.any(|door| door.low + tolerance < point.y && point.y < door.high - tolerance)
            };
            let mut edges =
                [trapezoid.floor, trapezoid.ceiling].map(|e| self.outline().edge(e)).into_iter();
            edges.any(|[a, b]| is_near(a, b))
                || (is_near(sw, nw) && is_shut(Heading::West))
                || (is_near(se, ne) && is_shut(Heading::East))
        })
    }

    /// The groups that doors connect among some trapezoids, which are in order.
    pub fn connected(&self, mut trapezoids: Vec<TrapezoidId>) -> Vec<Vec<TrapezoidId>> {
        let mut groups = vec![];
        while let Some(first) = trapezoids.pop() {
            let mut group = vec![first];
            let mut visited = 0;
            while let Some(&trapezoid) = group.get(visited) {
                visited += 1;
                for (door, heading) in self.trapezoid(trapezoid).exits() {
                    if let Ok(index) = trapezoids.binary_search(&self.beyond(door, heading)) {
                        group.push(trapezoids.remove(index));
                    }
                }
            }
            groups.push(group);
        }
        groups
    }
}
