//! Demand: where it is, and how much.

use super::{DemandPiece, samples};
use crate::decomposition::Frame;
use crate::number::Linear;
use crate::{MAX_COORDINATE, Point, Region};

/// Times a coordinate cubed, this stays far from overflow.
const MAX_AMOUNT: f64 = 1e50;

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

/// Numbers that describe no demand.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what the fields mean")]
pub enum DemandError {
    /// A weight or a density is below 0.
    #[error("the demand {amount} is negative")]
    #[non_exhaustive]
    Negative { amount: f64 },
    /// A weight or a density is NaN or too large.
    #[error("the demand {amount:e} is not a number from 0 to {MAX_AMOUNT:e}")]
    #[non_exhaustive]
    OutOfRange { amount: f64 },
    /// A coordinate is not finite, or is too large.
    #[error("the point {at} is not finite, or lies beyond {MAX_COORDINATE:e}")]
    #[non_exhaustive]
    FarPoint { at: Point },
    /// The samples span no triangle.
    #[error("a density needs three samples that are not on one line, which these {samples} lack")]
    #[non_exhaustive]
    FlatSamples { samples: usize },
    /// Samples at one point disagree.
    #[error("two samples at {at} give different densities")]
    #[non_exhaustive]
    TwoSamples { at: Point },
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

    /// The demand pieces in a region's local coordinates, or else in the user's.
    pub fn pieces(&self, frame: Option<Frame>) -> impl Iterator<Item = DemandPiece<f64>> {
        let shift = move |origin| frame.map_or(origin, |frame| frame.local(origin)).into();
        self.pieces.iter().map(move |(origin, piece)| piece.moved(&shift(*origin), &1.0))
    }
}

pub(crate) fn checked(amount: f64) -> Result<f64, DemandError> {
    match amount {
        0.0..=MAX_AMOUNT => Ok(amount),
        ..0.0 => Err(DemandError::Negative { amount }),
        _ => Err(DemandError::OutOfRange { amount }),
    }
}

pub(crate) fn checked_point(at: Point) -> Result<Point, DemandError> {
    let is_near = at.x.abs() <= MAX_COORDINATE && at.y.abs() <= MAX_COORDINATE;
    is_near.then_some(at).ok_or(DemandError::FarPoint { at })
}
