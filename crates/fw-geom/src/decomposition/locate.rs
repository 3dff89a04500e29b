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
        let tree = self.tree.get_or_init(|| {
            let margin = rounding::height(self.bounds().magnitude().y);
            BoxTree::new(self.trapezoids().iter().map(|t| t.shape.bounds().grown(margin)).collect())
        });
        let mut found = vec![];
        tree.search(query, &mut |position| found.push(TrapezoidId::new(position)));
        found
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
