//! Nodes the layers of a problem against each other, in degrees.
//!
//! An edge that is straight in degrees is curved in the plane, where chords stand in for it. A
//! vertex on the edge would miss those chords, and one beside it could change sides. So each edge
//! is first split at the vertices on it, and opposite those beside it. The result depends only on
//! the edge and the nodes, so layers that share a stretch of edge get the same chords.

use fw_geom::{Bounds, Orientation, Point, orientation};

use super::segment::Segment;
use crate::boxes::{BoxTree, Boxed};

/// Points this many degrees apart differ only by rounding: 8 ε · (360 + 90), or 0.1 µm.
pub(super) const ROUNDING: f64 = 1e-12;

/// When a vertex counts as on an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Touch {
    /// Decimals that meet on a slanted edge seldom do so as doubles.
    WithinRounding,
    Exactly,
}

impl Boxed for Point {
    fn bounds(&self) -> Bounds {
        Bounds::at(*self)
    }
}

/// The vertices and points of all layers.
#[derive(Debug)]
pub(super) struct Nodes(BoxTree<Point>);

impl Nodes {
    pub(super) fn new(points: Vec<Point>) -> Self {
        Self(BoxTree::new(points))
    }

    /// The nearest node, if there is one within `reach`.
    pub(super) fn nearest(&self, point: Point, reach: f64) -> Option<Point> {
        let near = self.around(point, reach).into_iter();
        near.min_by(|a, b| a.l1_distance(point).total_cmp(&b.l1_distance(point)))
    }

    /// The one node that stands for all those at a point, if there are any.
    pub(super) fn at(&self, point: Point, touch: Touch) -> Option<Point> {
        let reach = if touch == Touch::Exactly { 0.0 } else { ROUNDING };
        self.around(point, reach).into_iter().min_by(Point::lexicographic)
    }

    fn around(&self, point: Point, reach: f64) -> Vec<Point> {
        let (query, mut found) = (Bounds::at(point).grown(reach), vec![]);
        self.0.visit(|bounds| bounds.meets(query), |&node| found.push(node));
        found
    }

    /// The nodes within about `reach` of an edge, other than its ends.
    fn beside(&self, edge: Segment, reach: f64) -> Vec<Point> {
        let (query, mut found) = (edge.bounds().grown(reach), vec![]);
        // The box of a long slanted edge holds far more than is near it.
        let is_near = |bounds: Bounds| {
            bounds.meets(query) && edge.locate(bounds.centre()).1.abs() <= reach + bounds.size()
        };
        self.0.visit(is_near, |&node| {
            found.extend((node != edge.0 && node != edge.1).then_some(node))
        });
        found
    }

    /// The starts of some edges, once they are split wherever a node is on or beside them. No chord
    /// strays more than `reach` from its edge.
    pub(super) fn split(
        &self,
        edges: impl Iterator<Item = Segment>,
        touch: Touch,
        reach: impl Fn(Segment) -> f64,
    ) -> Vec<Point> {
        let reach = |edge| reach(edge) + 2.0 * ROUNDING;
        let standing = |point| self.at(point, touch).unwrap_or(point);
        let mut points = Vec::with_capacity(edges.size_hint().0);
        for edge in edges {
            if self.beside(edge, reach(edge)).is_empty() {
                points.push(edge.0);
                continue;
            }
            let edge = Segment(standing(edge.0), standing(edge.1));
            let mut stops = edge.either_way(|edge| self.stops(edge, touch));
            stops.insert(0, edge.0);
            for (&from, &to) in stops.iter().zip(stops[1..].iter().chain([&edge.1])) {
                points.push(from);
                points.extend(Segment(from, to).either_way(|part| self.feet(part, reach(part))));
            }
        }
        points
    }

    /// The nodes on an edge, in order and without its ends.
    fn stops(&self, edge: Segment, touch: Touch) -> Vec<Point> {
        let is_on = |&node: &Point| match touch {
            Touch::WithinRounding => is_within_rounding(edge, node),
            Touch::Exactly => {
                edge.bounds().clamp(node) == node
                    && orientation(edge.0, edge.1, node) == Orientation::Collinear
            }
        };
        let on = self.beside(edge, ROUNDING).into_iter().filter(is_on);
        let mut stops: Vec<Point> = on.filter_map(|node| self.at(node, touch)).collect();
        stops.retain(|&stop| stop != edge.0 && stop != edge.1);
        stops.sort_by(|a, b| a.l1_distance(edge.0).total_cmp(&b.l1_distance(edge.0)));
        stops.dedup();
        stops
    }

    /// The points of an edge opposite the nodes beside it, in order. There a chord ends on the
    /// true curve, so the node keeps its side.
    fn feet(&self, edge: Segment, reach: f64) -> Vec<Point> {
        let off = self.beside(edge, reach).into_iter().filter(|&n| !is_within_rounding(edge, n));
        let mut feet: Vec<Point> = off.map(|node| edge.foot(node)).collect();
        let is_apart = |a: Point, b: Point| a.l1_distance(b) > 4.0 * ROUNDING;
        feet.retain(|&foot| is_apart(foot, edge.0) && is_apart(foot, edge.1));
        feet.sort_by(|a, b| a.l1_distance(edge.0).total_cmp(&b.l1_distance(edge.0)));
        feet.dedup_by(|a, b| !is_apart(*a, *b));
        feet
    }
}

fn is_within_rounding(edge: Segment, point: Point) -> bool {
    edge.foot(point).l1_distance(point) <= ROUNDING
}

/// Where the edges of two layers cross, other than at a vertex.
pub(super) fn crossings(first: impl Iterator<Item = Segment>, second: Vec<Segment>) -> Vec<Point> {
    let (tree, mut found) = (BoxTree::new(second), vec![]);
    for edge in first {
        let query = edge.bounds();
        tree.visit(|bounds| bounds.meets(query), |&other| found.extend(crossing(edge, other)));
    }
    found
}

fn crossing(edge: Segment, other: Segment) -> Option<Point> {
    let parts = |line: Segment, ends: Segment| {
        orientation(line.0, line.1, ends.0) != orientation(line.0, line.1, ends.1)
            && !is_within_rounding(line, ends.0)
            && !is_within_rounding(line, ends.1)
    };
    if !parts(edge, other) || !parts(other, edge) {
        return None;
    }
    let [before, after] = [edge.0, edge.1].map(|end| other.locate(end).1.abs());
    // Clamping keeps the coordinate of a parallel or a meridian exact.
    Some(other.bounds().clamp(edge.at(before / (before + after)))).filter(|p| p.is_finite())
}
