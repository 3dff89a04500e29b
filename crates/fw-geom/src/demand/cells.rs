//! The cells of rasters, which share their corners.

use std::sync::Arc;

use super::node::around;
use crate::{Bounds, Point};

/// A convex quadrilateral with an even density.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    /// Two opposite sides, each by the first of two consecutive corners. The cell is left of the
    /// first side.
    pub(super) sides: [u32; 2],
    pub(super) total: f64,
}

/// About 32 bytes for each cell. Clones share them.
#[derive(Clone, Debug, Default)]
pub(super) struct Cells {
    pub(super) corners: Arc<Vec<Point>>,
    pub(super) list: Arc<Vec<Cell>>,
}

impl Cells {
    /// A cell's corners, anticlockwise.
    #[inline]
    pub(super) fn corners(&self, cell: &Cell) -> [Point; 4] {
        quadrilateral(&self.corners, cell.sides)
    }

    /// The box around a cell. Corners are finite, so plain comparisons do.
    #[inline]
    pub(super) fn bounds(&self, cell: &Cell) -> Bounds {
        let [a, b, c, d] = self.corners(cell);
        let [min, max] = around([[b.x, b.y], [c.x, c.y], [d.x, d.y]].iter(), &[a.x, a.y]);
        Bounds { min: min.into(), max: max.into() }
    }

    pub(super) fn append(&mut self, other: Self) {
        if self.list.is_empty() {
            *self = other;
        } else if !other.list.is_empty() {
            let shift = self.corners.len() as u32;
            let moved = |cell: &Cell| Cell { sides: cell.sides.map(|side| side + shift), ..*cell };
            extend(Arc::make_mut(&mut self.list), other.list.iter().map(moved));
            extend(Arc::make_mut(&mut self.corners), other.corners.iter().copied());
        }
    }
}

#[inline]
pub(super) fn quadrilateral(corners: &[Point], sides: [u32; 2]) -> [Point; 4] {
    let [near, far] = [sides[0] as usize, sides[1] as usize];
    [corners[near], corners[near + 1], corners[far + 1], corners[far]]
}

/// Twice the area of a triangle, if it runs anticlockwise.
#[inline]
pub(super) fn twice_area(a: Point, b: Point, c: Point) -> f64 {
    (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)
}

/// Grows by an eighth, since doubling would claim hundreds of megabytes that are never used.
fn extend<T>(list: &mut Vec<T>, more: impl ExactSizeIterator<Item = T>) {
    if list.capacity() - list.len() < more.len() {
        list.reserve_exact(more.len().max(list.len() / 8));
    }
    list.extend(more);
}
