//! The shortest-path map of one source, as section 2 of Fekete, Mitchell and Beurer defines it.

mod bisectors;
mod patches;
mod roots;
mod subdivision;

use std::sync::OnceLock;

use fw_geom::decomposition::{Side, TrapezoidId};
use fw_geom::{Point, Region};

use crate::cones::ConeField;
use crate::error::sides;
use crate::graph::DoorGraph;
use crate::length::Ticks;
use crate::{DoorSearch, MapError, PathFinder};
use roots::Root;
pub use subdivision::{Bisector, Cell, Subdivision};

/// The L1 geodesic shortest paths from one point to all others.
///
/// A point's *root* is the last vertex on its path, or the source. Where several would do, it is
/// the nearest, so a root always sees its points. Of roots equally near, the one that differs less
/// in y wins.
#[derive(Debug)]
pub struct ShortestPathMap<'a> {
    graph: DoorGraph<'a>,
    source: Point,
    source_trapezoid: TrapezoidId,
    /// The source in local coordinates, on the side that it took.
    start: Point,
    field: ConeField<Ticks>,
    /// The corners, then the source.
    roots: OnceLock<Vec<Root>>,
}

/// A vertex of the region, as the map reaches it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    point: Point,
    distance: f64,
    predecessor: Option<Point>,
}

impl Vertex {
    /// Where it is.
    pub fn point(&self) -> Point {
        self.point
    }

    /// Its distance from the source.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The root before it on its path; `None` at the source.
    pub fn predecessor(&self) -> Option<Point> {
        self.predecessor
    }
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
        let field =
            |side: &Side| finder.field(&graph, &[graph.source(side.trapezoids[0], side.point)]);
        let mut best = (&sides[0], field(&sides[0])?);
        for side in &sides[1..] {
            let field = field(side)?;
            if field.mean(&graph) < best.1.mean(&graph) {
                best = (side, field);
            }
        }
        let (source_trapezoid, start, field) = (best.0.trapezoids[0], best.0.point, best.1);
        Ok(Self { graph, source, source_trapezoid, start, field, roots: OnceLock::new() })
    }

    /// The source, moved into the region if rounding had left it just outside.
    pub fn source(&self) -> Point {
        self.source
    }

    /// The mean distance from the source over the region.
    pub fn mean_distance(&self) -> f64 {
        self.field.mean(&self.graph)
    }

    /// The length of a shortest path to a point; at a pinch, to its nearer side.
    ///
    /// # Errors
    /// If the point is not in the region.
    pub fn distance(&self, to: Point) -> Result<f64, MapError> {
        Ok(self.graph.scale().real(self.target(to)?.distance))
    }

    /// A shortest path: the source, the roots on the way, and the point. Each leg lies in the region.
    ///
    /// # Errors
    /// If the point is not in the region.
    pub fn path(&self, to: Point) -> Result<Vec<Point>, MapError> {
        let target = self.target(to)?;
        let roots = std::iter::successors(Some(&target), |root| self.predecessor(root));
        let mut path: Vec<Point> = roots.map(|root| self.world(root.point)).collect();
        if path.len() == 1 {
            path.push(self.source);
        }
        path.reverse();
        Ok(path)
    }

    /// Every vertex of the region. A pinch appears once for each of its sides.
    pub fn vertices(&self) -> Vec<Vertex> {
        self.roots()[..self.source_id() as usize].iter().map(|root| self.vertex(root)).collect()
    }

    /// The cells, and the bisectors between them.
    pub fn subdivision(&self) -> Subdivision {
        Subdivision::new(self)
    }

    fn vertex(&self, root: &Root) -> Vertex {
        Vertex {
            point: self.world(root.point),
            distance: self.graph.scale().real(root.distance),
            predecessor: self.predecessor(root).map(|root| self.world(root.point)),
        }
    }

    fn target(&self, to: Point) -> Result<Root, MapError> {
        let (_, sides) = settle(self.graph.region(), to)?;
        let reached = sides.iter().map(|side| self.reach(side.trapezoids[0], side.point));
        reached.min_by_key(|root| root.distance).ok_or(MapError::Unreached { point: to })
    }

    fn world(&self, local: Point) -> Point {
        self.graph.region().frame().world(local)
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
