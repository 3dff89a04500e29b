//! A region's boundary as flat arrays, in local coordinates.

use std::cmp::Ordering;

use crate::decomposition::Frame;
use crate::index::Ids;
use crate::predicates::turn;
use crate::{Point, Polygon, RingId};

crate::typed_index! {
    /// An edge of an [`Outline`], and the vertex at which it starts.
    pub EdgeId
}

/// Every edge of a region, with the interior on its left.
#[derive(Clone, Debug)]
pub struct Outline {
    points: Vec<Point>,
    next: Vec<EdgeId>,
    previous: Vec<EdgeId>,
    ring_of: Vec<u32>,
    rings: Vec<RingId>,
}

impl Outline {
    /// `first` is the index that errors give to the first polygon.
    pub(crate) fn new(polygons: &[Polygon], frame: Frame, first: usize) -> Self {
        let mut outline =
            Self { points: vec![], next: vec![], previous: vec![], ring_of: vec![], rings: vec![] };
        for (index, polygon) in polygons.iter().enumerate() {
            for (ring, points) in polygon.rings().enumerate() {
                let (start, len) = (outline.points.len(), points.len());
                outline.points.extend(points.iter().map(|&p| frame.local(p)));
                outline.next.extend((start + 1..start + len).chain([start]).map(EdgeId::new));
                outline.previous.extend(
                    [start + len - 1].into_iter().chain(start..start + len - 1).map(EdgeId::new),
                );
                outline.ring_of.resize(outline.points.len(), outline.rings.len() as u32);
                outline.rings.push(RingId { polygon: first + index, ring });
            }
        }
        outline
    }

    /// The outline with the axes swapped. Rings reverse, so the interior stays on the left.
    pub(crate) fn transposed(&self) -> Self {
        Self {
            points: self.points.iter().map(|p| Point::new(p.y, p.x)).collect(),
            next: self.previous.clone(),
            previous: self.next.clone(),
            ring_of: self.ring_of.clone(),
            rings: self.rings.clone(),
        }
    }

    /// The vertices, ring after ring.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The index of every edge.
    pub fn edges(&self) -> Ids<EdgeId> {
        EdgeId::up_to(self.points.len())
    }

    /// The vertex, or edge, after this one on its ring.
    pub fn next(&self, vertex: EdgeId) -> EdgeId {
        self.next[vertex]
    }

    /// The vertex, or edge, before this one on its ring.
    pub fn previous(&self, vertex: EdgeId) -> EdgeId {
        self.previous[vertex]
    }

    /// An edge's ends, in ring order.
    #[inline]
    pub fn edge(&self, edge: EdgeId) -> [Point; 2] {
        [self.points[edge], self.points[self.next(edge)]]
    }

    /// Whether the ring runs along this edge in sweep order, so that the interior is above it.
    pub(crate) fn is_floor(&self, edge: EdgeId) -> bool {
        let [a, b] = self.edge(edge);
        (a.x, a.y) < (b.x, b.y)
    }

    /// An edge's ends, in sweep order.
    #[inline]
    pub fn span(&self, edge: EdgeId) -> [Point; 2] {
        let [a, b] = self.edge(edge);
        if (a.x, a.y) < (b.x, b.y) { [a, b] } else { [b, a] }
    }

    /// Exactly whether `point` is above (`Greater`), on or below the edge's line.
    pub fn side(&self, edge: EdgeId, point: Point) -> Ordering {
        let [a, b] = self.span(edge);
        turn(a, b, point)
    }

    /// The height at `x` of an edge that is not vertical; exact at its ends.
    #[inline]
    pub(crate) fn height(&self, edge: EdgeId, x: f64) -> f64 {
        let [a, b] = self.span(edge);
        let near = if x - a.x <= b.x - x { a } else { b };
        near.y + (x - near.x) * (b.y - a.y) / (b.x - a.x)
    }

    /// Exactly which of two edges that do not cross is higher at `x`. Neither is vertical.
    pub(crate) fn compare_at(&self, edge: EdgeId, other: EdgeId, x: f64) -> Ordering {
        if edge == other {
            return Ordering::Equal;
        }
        let (own, theirs) = (self.span(edge), self.span(other));
        if let Some(&end) = own.iter().find(|p| p.x == x) {
            self.side(other, end)
        } else if let Some(&end) = theirs.iter().find(|p| p.x == x) {
            self.side(edge, end).reverse()
        } else if own[0].x >= theirs[0].x {
            self.side(other, own[0]).then_with(|| self.side(other, own[1]))
        } else {
            self.side(edge, theirs[0]).then_with(|| self.side(edge, theirs[1])).reverse()
        }
    }

    pub(crate) fn ring_index(&self, edge: EdgeId) -> usize {
        self.ring_of[edge] as usize
    }

    pub(crate) fn ring(&self, edge: EdgeId) -> RingId {
        self.rings[self.ring_index(edge)]
    }

    pub(crate) fn ring_count(&self) -> usize {
        self.rings.len()
    }
}
