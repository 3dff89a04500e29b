//! Why a map cannot be built or asked.

use std::error::Error;
use std::fmt;
use std::ops::Deref;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use fw_geom::decomposition::Side;
use fw_geom::{Metric, Point, Region};

/// How many parts a message names.
const NAMED_PARTS: usize = 5;

/// A point or region that has no shortest-path map.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MapError {
    /// No path joins the parts of the region.
    #[error("the region has {} separate parts, with no path between them: {}", parts.len(), list(parts))]
    #[non_exhaustive]
    SeparateParts {
        /// A vertex of each part, in the order of [`Region::polygons`].
        parts: Vec<Point>,
    },
    /// A point lies outside the region by more than rounding.
    #[error("{point} is outside the region, whose nearest point is {nearest}")]
    #[non_exhaustive]
    Outside {
        /// The point as given.
        point: Point,
        /// The region's nearest point.
        nearest: Point,
    },
    /// A coordinate is infinite or NaN.
    #[error("the point {point} is not finite")]
    #[non_exhaustive]
    NotFinite {
        /// The point as given.
        point: Point,
    },
    /// In exact mode, a path has more steps of the coordinates' last decimal place than 64 bits hold.
    #[error(
        "the region's paths are too long for exact mode at this many decimals; round the coordinates"
    )]
    PathsTooLong,
    /// A [`PathFinder`](crate::PathFinder) that knows only L1 was given another metric.
    #[error("the path finder takes only the L1 metric")]
    OnlyL1,
    /// A [`PathFinder`](crate::PathFinder) left a bend without a distance.
    #[error("the path finder gave no distance for the vertex at {point}")]
    #[non_exhaustive]
    Unreached {
        /// The bend.
        point: Point,
    },
    /// A [`MapBuilder`](crate::MapBuilder) was given a metric that it does not take.
    #[error("the map builder does not take {metric} distance")]
    #[non_exhaustive]
    MetricNotTaken {
        /// The metric as it was asked for.
        metric: Metric,
    },
    /// A [`MapBuilder`](crate::MapBuilder) failed. Its own error is the [`source`](Error::source).
    #[error("the map builder failed: {0}")]
    Builder(#[source] BuilderError),
    /// A [`MapBuilder`](crate::MapBuilder) gave something that is no shortest-path map.
    #[error("the map builder's answer is wrong at {point}: {fault}")]
    #[non_exhaustive]
    Malformed {
        /// What is wrong.
        fault: MapFault,
        /// Where; for a number that is out of range, the nearest root that is sound.
        point: Point,
    },
    /// Doubles are too coarse to put the region, or a source inside it, to a
    /// [`MapBuilder`](crate::MapBuilder).
    #[error("near {point}, the region is too fine for a map builder")]
    #[non_exhaustive]
    TooFine {
        /// Where.
        point: Point,
    },
}

/// What is wrong with a [`CellMap`](crate::CellMap).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says it")]
pub enum MapFault {
    #[error("the map is for other sources")]
    OtherSources,
    #[error("a root or a cell names a root that is not in the map")]
    NoSuchRoot,
    #[error("a root's predecessors lead to no source")]
    Cycle,
    #[error("a coordinate is not finite, or is out of range")]
    OutOfRange,
    #[error("a root's distance is not its predecessor's plus the step between them")]
    WrongDistance,
    #[error("no cell covers the point")]
    Uncovered,
    #[error("two cells cover the point")]
    CoveredTwice,
    #[error("the distance jumps from one cell to the next")]
    Jump,
    #[error("no cell's root leads into this part of the region")]
    HiddenRoot,
}

/// A [`MapBuilder`](crate::MapBuilder)'s own error, which it dereferences to. Only clones are equal.
// It is shared and never changed, so a panic cannot leave it half written.
#[derive(Clone)]
pub struct BuilderError(Arc<AssertUnwindSafe<Box<dyn Error + Send + Sync>>>);

impl From<Box<dyn Error + Send + Sync>> for BuilderError {
    fn from(error: Box<dyn Error + Send + Sync>) -> Self {
        Self(Arc::new(AssertUnwindSafe(error)))
    }
}

impl Deref for BuilderError {
    type Target = dyn Error + Send + Sync;

    fn deref(&self) -> &Self::Target {
        &*self.0.0
    }
}

impl PartialEq for BuilderError {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for BuilderError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, f)
    }
}

impl fmt::Display for BuilderError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&**self, f)
    }
}

impl MapError {
    /// The same error, placed in other coordinates.
    pub fn moved(self, motion: impl Fn(Point) -> Point) -> Self {
        match self {
            Self::SeparateParts { parts } => {
                Self::SeparateParts { parts: parts.into_iter().map(motion).collect() }
            }
            Self::Outside { point, nearest } => {
                Self::Outside { point: motion(point), nearest: motion(nearest) }
            }
            Self::Unreached { point } => Self::Unreached { point: motion(point) },
            Self::Malformed { fault, point } => Self::Malformed { fault, point: motion(point) },
            Self::TooFine { point } => Self::TooFine { point: motion(point) },
            Self::NotFinite { .. }
            | Self::PathsTooLong
            | Self::OnlyL1
            | Self::MetricNotTaken { .. }
            | Self::Builder(_) => self,
        }
    }

    pub(crate) fn malformed(fault: MapFault, point: Point) -> Self {
        Self::Malformed { fault, point }
    }

    /// [`Outside`](Self::Outside), for callers that locate points themselves.
    pub fn outside(point: Point, nearest: Point) -> Self {
        Self::Outside { point, nearest }
    }

    /// [`NotFinite`](Self::NotFinite), for callers that check points themselves.
    pub fn not_finite(point: Point) -> Self {
        Self::NotFinite { point }
    }
}

fn list(parts: &[Point]) -> String {
    let named = parts.iter().zip(1..=NAMED_PARTS).map(|(at, part)| format!("part {part} at {at}"));
    let more =
        (parts.len() > NAMED_PARTS).then(|| format!("and {} more", parts.len() - NAMED_PARTS));
    named.chain(more).collect::<Vec<_>>().join(", ")
}

/// The sides of a point of the region: at least one.
pub fn sides(region: &Region, point: Point) -> Result<Vec<Side>, MapError> {
    if !point.is_finite() {
        return Err(MapError::NotFinite { point });
    }
    match region.sides(point) {
        sides if sides.is_empty() => {
            Err(MapError::Outside { point, nearest: region.nearest(point) })
        }
        sides => Ok(sides),
    }
}
