//! Why numbers describe no demand.

use crate::{MAX_COORDINATE, Point};

/// Times a coordinate cubed, this stays far from overflow.
const MAX_AMOUNT: f64 = 1e50;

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
