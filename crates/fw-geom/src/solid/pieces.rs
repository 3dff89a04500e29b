//! A solid as convex pieces, which the solvers integrate over.
//!
//! [`Solid::pieces`](super::Solid::pieces) gives them. A [`Tree`] finds those near a [`Block`].

use std::array::from_fn;

pub use super::block::{Block, Tree};
pub use super::error::show;
pub use super::triangle::shadow;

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
#[non_exhaustive]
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
