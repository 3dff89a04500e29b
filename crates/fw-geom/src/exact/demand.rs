//! Demand in fractions.

use super::{ExactPoint, ExactRegion, Rational};
use crate::DemandError;
use crate::demand::DemandPiece;
use crate::demand::error::{checked, checked_point};
use crate::number::Linear;

/// A [`Demand`](crate::Demand) of even densities and weighted points, in fractions.
#[derive(Clone, Debug, Default)]
pub struct ExactDemand {
    pieces: Vec<DemandPiece<Rational>>,
}

impl ExactDemand {
    /// No demand yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds so much demand in all, spread evenly over a region.
    ///
    /// # Errors
    /// Unless the weight is from 0 to 1e50.
    pub fn with_weight(self, region: &ExactRegion, weight: Rational) -> Result<Self, DemandError> {
        Ok(self.spread(region, in_range(weight)? / region.area()))
    }

    /// Adds so much demand for each unit of a region's area.
    ///
    /// # Errors
    /// Unless the density is from 0 to 1e50.
    pub fn with_density(
        self,
        region: &ExactRegion,
        density: Rational,
    ) -> Result<Self, DemandError> {
        Ok(self.spread(region, in_range(density)?))
    }

    /// Adds demand at one point.
    ///
    /// # Errors
    /// Unless the weight is from 0 to 1e50, and the point within the range of coordinates.
    pub fn with_point(mut self, at: ExactPoint, weight: Rational) -> Result<Self, DemandError> {
        checked_point(at.to_point())?;
        let weight = Some(in_range(weight)?).filter(|weight| !weight.is_zero());
        self.pieces.extend(weight.map(|weight| DemandPiece::point([at.x, at.y], weight)));
        Ok(self)
    }

    /// The sum of two demands.
    #[must_use]
    pub fn plus(mut self, other: Self) -> Self {
        self.pieces.extend(other.pieces);
        self
    }

    /// How much demand there is.
    pub fn total(&self) -> Rational {
        self.pieces.iter().map(|piece| piece.moments().mass).sum()
    }

    /// Density 1 on a region.
    pub fn even(region: &ExactRegion) -> Self {
        Self::new().spread(region, 1.into())
    }

    fn spread(mut self, region: &ExactRegion, density: Rational) -> Self {
        let (decomposition, unit) = (region.grid().vertical(), region.unit());
        let ExactPoint { x, y } = region.to_world(&ExactPoint::default());
        let (origin, on_grid) = ([x, y], Linear::level(&density * unit * unit));
        let piece = |trapezoid| DemandPiece {
            corners: decomposition.polygon(trapezoid),
            density: on_grid.clone(),
        };
        let trapezoids = decomposition.ids().filter(|_| !density.is_zero());
        self.pieces.extend(trapezoids.map(|trapezoid| piece(trapezoid).moved(&origin, unit)));
        self
    }

    /// The pieces on a region's grid, or else in the user's coordinates.
    pub fn pieces(
        &self,
        region: Option<&ExactRegion>,
    ) -> impl Iterator<Item = DemandPiece<Rational>> {
        let ExactPoint { x, y } =
            region.map(|region| region.to_grid(&ExactPoint::default())).unwrap_or_default();
        let (shift, scale) =
            ([x, y], region.map_or(1.into(), |region| Rational::from(1) / region.unit()));
        self.pieces.iter().map(move |piece| piece.moved(&shift, &scale))
    }
}

fn in_range(amount: Rational) -> Result<Rational, DemandError> {
    match amount.sign().is_lt() {
        true => Err(DemandError::Negative { amount: amount.to_f64() }),
        false => checked(amount.to_f64()).map(|_| amount),
    }
}
