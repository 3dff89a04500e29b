//! Why a problem has no answer.

use fw_arrangement::ArrangementError;
use fw_geom::{MAX_COORDINATE, Point};
use fw_spm::MapError;

/// A problem or a question that cannot be answered as it is put.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A site is not in the region, or one site is to serve separate parts by geodesic distance.
    #[error(transparent)]
    Map(#[from] MapError),
    /// The region is too large for the arrangement.
    #[error(transparent)]
    Arrangement(ArrangementError),
    /// The arrangement was asked for with straight-line distance.
    #[error("the arrangement is a method for geodesic distance")]
    NotGeodesic,
    /// The arrangement was asked for with another demand, metric or feasible set.
    #[error("the arrangement is a method for even demand and L1, with no feasible set")]
    NotUniform,
    /// Exact arithmetic was asked for in a metric whose lengths are not fractions.
    #[error(
        "exact mode needs a unit ball with rational corners, and a step at unit speed in a slanted \
         direction, or on a circle, has none"
    )]
    IrrationalMetric,
    /// The demand adds up to 0.
    #[error("there is no demand: every weight and density is 0")]
    NoDemand,
    /// Under geodesic distance, none of the demand lies in the region.
    #[error("all demand lies outside the region, where no path reaches it")]
    DemandOutside,
    /// Under geodesic distance, the feasible set shares no area with the region.
    #[error("the feasible set is empty within the region: they share no area")]
    NothingFeasible,
    /// Mixed distance is defined by a feasible set, and none was given.
    #[error("mixed distance needs a feasible set")]
    MixedNeedsFeasible,
    /// Mixed distance jumps where a line leaves the polygons, so the mean need have no least value.
    #[error("mixed distance needs a feasible set of polygons alone, with no lines")]
    MixedWithLines,
    /// Under geodesic distance, neither the feasible lines nor any feasible polygons meet the region.
    #[error("the feasible set is empty within the region: none of its lines meets the region")]
    LinesOutside,
    /// No candidate lies where a site may stand.
    #[error("no candidate lies where a site may stand, of {given} given")]
    #[non_exhaustive]
    NoCandidates {
        /// How many there are.
        given: usize,
    },
    /// Under geodesic distance, some demand has no site in its part of the region.
    #[error(
        "{parts} of the region's separate parts {} demand and no site; {} at {point}",
        if *parts == 1 { "has" } else { "have" },
        if *parts == 1 { "it is" } else { "one is" }
    )]
    #[non_exhaustive]
    Unserved {
        /// How many such parts there are.
        parts: usize,
        /// Where one of them has demand.
        point: Point,
    },
    /// A site is not in the feasible set.
    #[error("{point} is outside the feasible set, whose nearest point is {nearest}")]
    #[non_exhaustive]
    Infeasible {
        /// The point as given.
        point: Point,
        /// The nearest point where a site may stand.
        nearest: Point,
    },
    /// The list of sites is empty.
    #[error("there is no site to measure the distance to")]
    NoSites,
    /// There are more sites than a map can tell apart.
    #[error("there are {sites} sites; the limit is {limit}")]
    #[non_exhaustive]
    TooManySites {
        /// How many were given.
        sites: usize,
        /// How many may be.
        limit: usize,
    },
    /// The region's trapezoids cut the cells of demand into more pieces than memory holds.
    #[error(
        "the region's vertices cut the cells of demand into about {pieces} pieces; the limit is {limit}"
    )]
    #[non_exhaustive]
    TooManyPieces {
        /// An estimate of their number.
        pieces: usize,
        /// How many there may be.
        limit: usize,
    },
    /// The gap is not a number from 0 up to 1.
    #[error("the gap must be at least 0 and less than 1, not {gap}")]
    #[non_exhaustive]
    InvalidGap {
        /// The gap as given.
        gap: f64,
    },
    /// The distance within which demand is counted is negative or not a number.
    #[error("the distance within which demand counts as near must be at least 0, not {within}")]
    #[non_exhaustive]
    InvalidWithin {
        /// The distance as given.
        within: f64,
    },
    /// A place for a site is so far away that distances from it would overflow.
    #[error("{point} is out of range: no coordinate may exceed {MAX_COORDINATE:e}")]
    #[non_exhaustive]
    OutOfRange {
        /// The point as given.
        point: Point,
    },
    /// So many sites stand on pinches that not every choice of their sides can be tried.
    #[error("{sites} sites stand where rings touch, too many to try each side; move some off")]
    #[non_exhaustive]
    TooManyPinches {
        /// How many sites stand on a pinch.
        sites: usize,
    },
}

impl SolveError {
    /// [`Infeasible`](Self::Infeasible), for callers that locate points themselves.
    pub fn infeasible(point: Point, nearest: Point) -> Self {
        Self::Infeasible { point, nearest }
    }

    /// [`Unserved`](Self::Unserved), for callers that place sites themselves.
    pub fn unserved(parts: usize, point: Point) -> Self {
        Self::Unserved { parts, point }
    }

    /// The point, if distances from it can be measured.
    pub(crate) fn in_range(point: Point) -> Result<Point, Self> {
        match point.x.abs().max(point.y.abs()) {
            _ if !point.is_finite() => Err(MapError::not_finite(point).into()),
            size if size > MAX_COORDINATE => Err(Self::OutOfRange { point }),
            _ => Ok(point),
        }
    }

    /// The same error, placed in other coordinates.
    pub fn moved(self, motion: impl Fn(Point) -> Point) -> Self {
        match self {
            Self::Map(error) => Self::Map(error.moved(motion)),
            Self::Infeasible { point, nearest } => {
                Self::Infeasible { point: motion(point), nearest: motion(nearest) }
            }
            Self::Unserved { parts, point } => Self::Unserved { parts, point: motion(point) },
            other => other,
        }
    }
}

impl From<ArrangementError> for SolveError {
    fn from(error: ArrangementError) -> Self {
        match error {
            ArrangementError::Map(error) => Self::Map(error),
            other => Self::Arrangement(other),
        }
    }
}
