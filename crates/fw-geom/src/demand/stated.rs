//! Demand: where it is, and how much.

use super::error::{DemandError, checked, checked_point};
use super::{DemandPiece, samples};
use crate::decomposition::Frame;
use crate::number::Linear;
use crate::{Point, Region};

/// A sum of even densities on regions, interpolated samples and weighted points.
///
/// ```
/// use fw_geom::{Demand, Point, Polygon, Region};
///
/// let town = Region::new([Polygon::new([(0.0, 0.0), (4.0, 0.0), (4.0, 2.0), (0.0, 2.0)])])?;
/// let demand = Demand::new().with_density(&town, 100.0)?.with_point(Point::new(1.0, 1.0), 250.0)?;
/// assert_eq!(demand.total(), 1050.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Demand {
    /// Each in coordinates from a point near it, which keeps it precise.
    pieces: Vec<(Point, DemandPiece<f64>)>,
}

impl Demand {
    /// No demand yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Density 1 on a region.
    pub fn even(region: &Region) -> Self {
        Self::new().spread(region, 1.0)
    }

    /// Adds so much demand in all, spread evenly over a region.
    ///
    /// # Errors
    /// Unless the weight is a number from 0 to 1e50.
    pub fn with_weight(self, region: &Region, weight: f64) -> Result<Self, DemandError> {
        Ok(self.spread(region, checked(weight)? / region.area()))
    }

    /// Adds so much demand for each unit of a region's area.
    ///
    /// # Errors
    /// Unless the density is a number from 0 to 1e50.
    pub fn with_density(self, region: &Region, density: f64) -> Result<Self, DemandError> {
        Ok(self.spread(region, checked(density)?))
    }

    /// Adds demand at one point.
    ///
    /// # Errors
    /// Unless the weight is a number from 0 to 1e50, and the point is finite.
    pub fn with_point(mut self, at: Point, weight: f64) -> Result<Self, DemandError> {
        let (at, weight) = (checked_point(at)?, checked(weight)?);
        self.pieces.extend((weight > 0.0).then(|| (at, DemandPiece::point([0.0; 2], weight))));
        Ok(self)
    }

    /// Adds a density that is linear on the Delaunay triangles of the samples, and 0 outside them.
    ///
    /// # Errors
    /// As [`with_point`](Self::with_point), or if the samples span no triangle or disagree.
    pub fn with_samples(
        mut self,
        samples: impl IntoIterator<Item = (Point, f64)>,
    ) -> Result<Self, DemandError> {
        let samples =
            samples.into_iter().map(|(at, value)| Ok((checked_point(at)?, checked(value)?)));
        let (origin, triangles) = samples::triangles(samples.collect::<Result<_, DemandError>>()?)?;
        self.pieces.extend(triangles.into_iter().map(|triangle| (origin, triangle)));
        Ok(self)
    }

    /// The sum of two demands.
    #[must_use]
    pub fn plus(mut self, other: Self) -> Self {
        self.pieces.extend(other.pieces);
        self
    }

    /// How much demand there is.
    pub fn total(&self) -> f64 {
        let masses = self.pieces.iter().map(|(_, piece)| piece.moments().mass);
        masses.collect::<crate::number::Sum>().total()
    }

    fn spread(mut self, region: &Region, density: f64) -> Self {
        let (origin, decomposition) = (region.frame().world(Point::default()), region.vertical());
        let piece = |trapezoid| DemandPiece {
            corners: decomposition.polygon(trapezoid),
            density: Linear::level(density),
        };
        let pieces = decomposition.ids().filter(|_| density > 0.0).map(piece);
        self.pieces.extend(pieces.filter(|p| p.corners.len() > 2).map(|piece| (origin, piece)));
        self
    }

    /// The pieces in a region's local coordinates, or else in the user's.
    pub fn pieces(&self, frame: Option<Frame>) -> impl Iterator<Item = DemandPiece<f64>> {
        self.pieces.iter().map(move |(origin, piece)| {
            let Some(frame) = frame else { return piece.moved(&(*origin).into(), &1.0) };
            let mut moved = piece.moved(&frame.local(*origin).into(), &1.0);
            // Far from the region, the shift rounds the corners. A small piece then keeps its mass,
            // so that its demand only moves by that rounding.
            let world = |[x, y]: [f64; 2]| Point::new(origin.x + x, origin.y + y);
            if !piece.corners.iter().all(|corner| frame.is_exact_at(world(corner.at))) {
                let factor = piece.moments().mass / moved.moments().mass;
                if (0.5..=2.0).contains(&factor) {
                    let Linear { constant, normal } = moved.density;
                    let normal = normal.map(|slope| slope * factor);
                    moved.density = Linear { constant: constant * factor, normal };
                }
            }
            moved
        })
    }
}
