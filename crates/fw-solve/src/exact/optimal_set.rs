//! The optimal set as points, segments and polygons, and which of them touch.

use fw_geom::exact::{Affine, Algebraic, ExactConvex};
use fw_geom::{Bounds, Point};
use petgraph::unionfind::UnionFind;

use super::spot::Spot;

pub(super) struct Solution {
    pub(super) mean: Algebraic,
    pub(super) elements: Vec<Element>,
}

/// A convex part of the optimal set.
pub(super) struct Element {
    pub(super) corners: Vec<[Algebraic; 2]>,
    /// The corners again, if they lie in one number field each.
    spots: Vec<Spot>,
    shape: Shape,
    bounds: Bounds,
}

enum Shape {
    Point,
    /// On the line where the function has this value.
    Segment(Box<Affine>, Algebraic),
    Area(Vec<Affine>),
}

impl Element {
    fn new(corners: Vec<[Algebraic; 2]>, spots: Vec<Spot>, shape: Shape) -> Self {
        let bounds =
            Bounds::around(corners.iter().map(|[x, y]| Point::new(x.to_f64(), y.to_f64())));
        Self { corners, spots, shape, bounds }
    }

    fn of(spots: Vec<Spot>, shape: Shape) -> Self {
        Self::new(spots.iter().map(Spot::coordinates).collect(), spots, shape)
    }

    /// A point that no segment or area passes through.
    pub(super) fn isolated(point: [Algebraic; 2]) -> Self {
        Self::new(vec![point], vec![], Shape::Point)
    }

    pub(super) fn spot(spot: Spot) -> Self {
        Self::of(vec![spot], Shape::Point)
    }

    /// `line` is constant along the segment.
    pub(super) fn segment(ends: [Spot; 2], line: Affine) -> Self {
        let level = ends[0].value(&line);
        Self::of(ends.into(), Shape::Segment(Box::new(line), level))
    }

    pub(super) fn area(polygon: &ExactConvex) -> Self {
        let sides = polygon.edges().map(|(a, b)| Affine::left_of(a, b)).collect();
        Self::of(polygon.corners().iter().map(Spot::rational).collect(), Shape::Area(sides))
    }

    fn holds_a_corner_of(&self, other: &Self) -> bool {
        let mut corners = other.corners.iter().zip(&other.spots);
        match (&self.shape, &self.corners[..]) {
            (Shape::Segment(line, level), [a, b]) => corners.any(|(corner, spot)| {
                a.min(b) <= corner && corner <= a.max(b) && spot.value(line) == *level
            }),
            (Shape::Area(sides), _) => {
                corners.any(|(_, spot)| sides.iter().all(|side| spot.sign(side).is_ge()))
            }
            _ => other.corners.contains(&self.corners[0]),
        }
    }
}

impl Solution {
    /// The connected components. Cells are closed, so where two elements meet, one has a corner.
    pub(super) fn optima(&self) -> Vec<Vec<&Element>> {
        let mut sets = UnionFind::new(self.elements.len());
        for (i, a) in self.elements.iter().enumerate() {
            for (j, b) in
                self.elements[..i].iter().enumerate().filter(|(_, b)| a.bounds.meets(b.bounds))
            {
                if !sets.equiv(i, j) && (a.holds_a_corner_of(b) || b.holds_a_corner_of(a)) {
                    sets.union(i, j);
                }
            }
        }
        let mut optima = vec![vec![]; self.elements.len()];
        sets.into_labeling()
            .into_iter()
            .zip(&self.elements)
            .for_each(|(label, element)| optima[label].push(element));
        optima.retain(|optimum| !optimum.is_empty());
        optima
    }
}
