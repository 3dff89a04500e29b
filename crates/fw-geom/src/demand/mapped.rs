//! Demand under a linear map.

use std::sync::Arc;

use super::DemandPiece;
use super::cells::Cells;
use super::stated::{Demand, localised};
use crate::Point;
use crate::convex::Corner;
use crate::decomposition::Frame;
use crate::number::{Linear, dot};

impl Demand {
    /// How many convex polygons it has, besides its points and cells.
    pub fn polygon_count(&self) -> usize {
        self.pieces.len()
    }

    /// The same demand, with each point taken to a frame's local coordinates and then through the
    /// matrix with these rows. The determinant must be positive.
    #[must_use]
    pub fn mapped(&self, frame: Frame, rows: [[f64; 2]; 2]) -> Self {
        let ([[a, b], [c, d]], image) = (rows, |at: [f64; 2]| rows.map(|row| dot(&row, &at)));
        let (determinant, point) =
            (a * d - b * c, |at: Point| Point::from(image(frame.local(at).into())));
        let piece = |piece: &(Point, DemandPiece<f64>)| {
            let DemandPiece { corners, density: Linear { constant, normal: [x, y] } } =
                localised(piece, frame);
            let corners =
                corners.iter().map(|own| Corner { at: image(own.at), along: image(own.along) });
            // The density thins as areas grow, and its slope goes through the inverse.
            let normal = [x * d - y * c, y * a - x * b].map(|slope| slope / determinant.powi(2));
            let density = Linear { constant: constant / determinant, normal };
            (Point::default(), DemandPiece { corners: corners.collect(), density })
        };
        let corners = Arc::new(self.cells.corners.iter().copied().map(point).collect());
        Self {
            pieces: self.pieces.iter().map(piece).collect(),
            points: self.points.iter().map(|&(at, weight)| (point(at), weight)).collect(),
            cells: Cells { corners, ..self.cells.clone() },
        }
    }
}
