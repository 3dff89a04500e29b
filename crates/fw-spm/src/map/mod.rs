//! The shortest-path map of one source, as section 2 of Fekete, Mitchell and Beurer defines it.

mod bisectors;
mod patches;
mod roots;
mod subdivision;

use fw_geom::decomposition::Side;
use fw_geom::{Point, Region};

use crate::cones::ConeField;
use crate::error::sides;
use crate::graph::DoorGraph;
use crate::{DoorSearch, MapError, PathFinder};
use roots::{Root, Tree};
pub use subdivision::{Bisector, Cell, Subdivision, Vertex};

/// The L1 geodesic shortest paths from one point to all others.
///
/// A point's *root* is the last vertex on its path, or the source. Where several would do, it is
/// the nearest, so a root always sees its points. Of roots equally near, the one that differs less
/// in y wins.
#[derive(Debug)]
pub struct ShortestPathMap<'a> {
    source: Point,
    tree: Tree<'a>,
}

impl<'a> ShortestPathMap<'a> {
    /// The map from any point of a connected region, its boundary included.
    ///
    /// A source on a pinch stands on the side from which the mean distance is least.
    ///
    /// # Errors
    /// If the region has separate parts, or the source is not in it.
    pub fn new(region: &'a Region, source: Point) -> Result<Self, MapError> {
        Self::with_finder(region, source, &DoorSearch)
    }

    /// As [`new`](Self::new), with distances from another algorithm.
    ///
    /// # Errors
    /// As `new`, or if the finder leaves a bend out.
    pub fn with_finder(
        region: &'a Region,
        source: Point,
        finder: &impl PathFinder,
    ) -> Result<Self, MapError> {
        let graph = DoorGraph::new(region)?;
        let (source, sides) = settle(region, source)?;
        let field = |side: &Side| {
            ConeField::with_finder(&graph, &[graph.source(side.trapezoids[0], side.point)], finder)
        };
        let mut best = (&sides[0], field(&sides[0])?);
        for side in &sides[1..] {
            let field = field(side)?;
            if field.mean(&graph) < best.1.mean(&graph) {
                best = (side, field);
            }
        }
        Ok(Self { source, tree: Tree::new(graph, best.0, best.1) })
    }

    /// The source, moved into the region if rounding had left it just outside.
    pub fn source(&self) -> Point {
        self.source
    }

    /// The mean distance from the source over the region.
    pub fn mean_distance(&self) -> f64 {
        self.tree.field.mean(&self.tree.graph)
    }

    /// The length of a shortest path to a point; at a pinch, to its nearer side.
    ///
    /// # Errors
    /// If the point is not in the region.
    pub fn distance(&self, to: Point) -> Result<f64, MapError> {
        Ok(self.tree.graph.scale().real(self.target(to)?.distance))
    }

    /// A shortest path: the source, the roots on the way, and the point. Each leg lies in the
    /// region.
    ///
    /// # Errors
    /// If the point is not in the region.
    pub fn path(&self, to: Point) -> Result<Vec<Point>, MapError> {
        let target = self.target(to)?;
        let roots = std::iter::successors(Some(&target), |root| self.tree.predecessor(root));
        let mut path: Vec<Point> = roots.map(|root| self.tree.world(root.point)).collect();
        if path.len() == 1 {
            path.push(self.source);
        }
        path.reverse();
        Ok(path)
    }

    /// Every vertex of the region. A pinch appears once for each of its sides.
    pub fn vertices(&self) -> Vec<Vertex> {
        let corners = &self.tree.roots()[..self.tree.source_id().index()];
        corners.iter().map(|root| Vertex::new(&self.tree, root)).collect()
    }

    /// The cells, and the bisectors between them.
    pub fn subdivision(&self) -> Subdivision {
        Subdivision::new(&self.tree)
    }

    fn target(&self, to: Point) -> Result<Root, MapError> {
        let (_, sides) = settle(self.tree.graph.region(), to)?;
        let reached = sides.iter().map(|side| self.tree.reach(side.trapezoids[0], side.point));
        reached.min_by_key(|root| root.distance).ok_or(MapError::Unreached { point: to })
    }
}

/// A point of the region with its sides. If rounding had left it just outside, it moves in, unless
/// that would choose between the sides of a hairline obstacle.
fn settle(region: &Region, point: Point) -> Result<(Point, Vec<Side>), MapError> {
    let given = sides(region, point)?;
    match region.nearest(point) {
        inside
            if inside != point
                && given.len() == 1
                && inside.l1_distance(point) <= 4.0 * region.tolerance() =>
        {
            Ok((inside, sides(region, inside)?))
        }
        _ => Ok((point, given)),
    }
}
