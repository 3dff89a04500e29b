//! A solid as convex pieces, which the solvers integrate over.

use std::array::from_fn;

pub use super::block::{Block, Tree};
pub use super::error::show;
pub use super::triangle::shadow;
use super::{Solid, simplex};

/// What the pieces of a solid are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    /// The boundary in three dimensions, anticlockwise from outside.
    Triangle,
    /// Simplices that do not overlap.
    Simplex,
    /// Boxes that do not overlap, each as its least and greatest corner.
    Box,
}

/// A convex set within a solid. The pieces together hold all of its boundary.
#[derive(Clone, Debug)]
pub struct Piece<const D: usize> {
    /// See [`PieceKind`].
    pub corners: Vec<[f64; D]>,
    /// For a triangle, the signed volume of the column under it.
    pub volume: f64,
    /// The face or member that it comes from.
    pub source: usize,
}

impl<const D: usize> Piece<D> {
    /// The least box around it.
    pub fn bounds(&self) -> Block<D> {
        Block::around(self.corners.iter().copied())
    }

    /// The corners of a [`PieceKind::Triangle`].
    pub fn triangle(&self) -> [[f64; 3]; 3] {
        from_fn(|corner| from_fn(|k| self.corners[corner][k]))
    }
}

impl<const D: usize> Solid<D> {
    /// What its pieces are.
    pub fn kind(&self) -> PieceKind {
        self.kind
    }

    /// The pieces that its integrals are sums over.
    pub fn pieces(&self) -> &[Piece<D>] {
        &self.pieces
    }

    /// A point whose subtraction is exact within the bounds, and leaves coordinates of at most
    /// twice the extent (Sterbenz).
    pub fn origin(&self) -> [f64; D] {
        from_fn(|k| match (self.bounds.min[k], self.bounds.max[k]) {
            (min, max) if min > 0.0 && max <= 2.0 * min => min,
            (min, max) if max < 0.0 && min >= 2.0 * max => max,
            _ => 0.0,
        })
    }

    /// How far rounding can move a point off the boundary.
    pub fn tolerance(&self) -> f64 {
        let Block { min, max } = self.bounds;
        let on_axis = |k: usize| min[k].abs().max(max[k].abs()) + 8.0 * (max[k] - min[k]);
        f64::EPSILON * (0..D).map(on_axis).sum::<f64>()
    }

    /// The pieces within rounding of a finite point.
    pub fn pieces_at(&self, point: [f64; D]) -> Vec<usize> {
        let reach = self.tolerance();
        let around = Block { min: point.map(|x| x - reach), max: point.map(|x| x + reach) };
        let mut near = self.tree.meeting(&around);
        if self.kind != PieceKind::Box {
            near.retain(|&k| simplex::distance(&self.pieces[k].corners, point) <= reach);
        }
        near
    }

    /// Whether the point is in the solid or within rounding of it.
    pub fn admits(&self, point: [f64; D]) -> bool {
        point.iter().all(|x| x.is_finite())
            && (self.contains(point) || !self.pieces_at(point).is_empty())
    }
}
