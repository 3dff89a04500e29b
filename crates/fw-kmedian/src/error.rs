//! Why sites cannot be placed.

use fw_solve::{MapError, Point, SolveError};

/// A request that cannot be answered as it is put.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what the fields mean")]
pub enum KMedianError {
    /// The problem is not well stated, or the gap is invalid.
    #[error(transparent)]
    Problem(#[from] SolveError),
    /// k is 0.
    #[error("k is 0, so there is no site to place")]
    NoSites,
    /// k, with the fixed sites, is above [`KMedian::MAX_SITES`](crate::KMedian::MAX_SITES).
    #[error("{sites} sites are too many; the limit is {limit}")]
    #[non_exhaustive]
    TooManySites { sites: usize, limit: usize },
    /// k is above [`KMedian::MAX_CERTIFIED`](crate::KMedian::MAX_CERTIFIED).
    #[error(
        "{sites} sites are too many to certify; the limit is {limit}, and only up to about 3 reach the gap"
    )]
    #[non_exhaustive]
    TooManyToCertify { sites: usize, limit: usize },
    /// k is above the number of separate places among the candidates that count.
    #[error(
        "{sites} sites need as many candidates, and only {candidates} lie where a site may stand, each place counted once"
    )]
    #[non_exhaustive]
    TooFewCandidates { sites: usize, candidates: usize },
    /// Under geodesic distance, k is below the number of parts that need a new site.
    #[error(
        "{parts} of the region's separate parts have demand and no site, and k is only {sites}; one is at {point}"
    )]
    #[non_exhaustive]
    TooFewSites { sites: usize, parts: usize, point: Point },
    /// Several sites are to be certified under geodesic distance in a region of several parts.
    #[error(
        "several sites cannot be certified in a region of {parts} separate parts; certify each part by itself"
    )]
    #[non_exhaustive]
    CertifyInParts { parts: usize },
    /// A fixed site, counted from 0, is out of range, or under geodesic distance outside the region.
    #[error("fixed site {}: {cause}", index + 1)]
    #[non_exhaustive]
    Fixed { index: usize, cause: SolveError },
}

impl KMedianError {
    /// The same error, placed in other coordinates.
    #[must_use]
    pub fn moved(self, motion: impl Fn(Point) -> Point) -> Self {
        match self {
            Self::Problem(error) => Self::Problem(error.moved(motion)),
            Self::Fixed { index, cause } => Self::Fixed { index, cause: cause.moved(motion) },
            Self::TooFewSites { sites, parts, point } => {
                Self::TooFewSites { sites, parts, point: motion(point) }
            }
            other => other,
        }
    }
}

impl From<MapError> for KMedianError {
    fn from(error: MapError) -> Self {
        Self::Problem(error.into())
    }
}
