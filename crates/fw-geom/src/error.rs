//! Why polygons are not a region, and where.

use std::fmt;

use crate::{MAX_COORDINATE, MIN_COORDINATE, Point};

/// One ring of the input. Indices count from 0; messages count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RingId {
    pub(crate) polygon: usize,
    pub(crate) ring: usize,
}

impl RingId {
    /// The index of the ring's polygon.
    pub fn polygon(self) -> usize {
        self.polygon
    }

    /// The index among that polygon's holes, or `None` for its outer ring.
    pub fn hole(self) -> Option<usize> {
        self.ring.checked_sub(1)
    }
}

impl fmt::Display for RingId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.ring {
            0 => write!(f, "the outer boundary of polygon {}", self.polygon + 1),
            hole => write!(f, "hole {hole} of polygon {}", self.polygon + 1),
        }
    }
}

/// A breach of the OGC validity rules or of the coordinate range.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what the fields mean")]
pub enum RegionError {
    /// No polygon was given.
    #[error("there is no polygon")]
    Empty,
    /// More vertices than 32-bit indices can address.
    #[error("the region has {vertices} vertices; the limit is {limit}")]
    #[non_exhaustive]
    TooLarge { vertices: usize, limit: usize },
    /// A coordinate is infinite or NaN.
    #[error("point {} of {ring} is not finite: {at}", index + 1)]
    #[non_exhaustive]
    NotFinite { ring: RingId, index: usize, at: Point },
    /// A coordinate is too large or too small for exact predicates.
    #[error(
        "point {} of {ring} is out of range: {at}; a coordinate must be 0 or have a magnitude \
         from {MIN_COORDINATE:e} to {MAX_COORDINATE:e}", index + 1
    )]
    #[non_exhaustive]
    OutOfRange { ring: RingId, index: usize, at: Point },
    /// A ring has no points.
    #[error("{ring} has zero area: it has no points")]
    #[non_exhaustive]
    EmptyRing { ring: RingId },
    /// A ring's points lie on one line.
    #[error("{ring} has zero area: its points, starting at {at}, are collinear")]
    #[non_exhaustive]
    ZeroArea { ring: RingId, at: Point },
    /// Exact mode cannot put all vertices on one grid of 2⁵³ steps.
    #[error(
        "the coordinates, such as {at}, have too many digits for exact mode: about 15 may lie \
         between the region's extent and the last decimal place; round them"
    )]
    #[non_exhaustive]
    TooPrecise { at: Point },
    /// Exact mode cannot merge polygons whose edges cross between grid points.
    #[error(
        "edges of two polygons cross near {at}, which exact mode cannot hold; merge them first"
    )]
    #[non_exhaustive]
    InexactUnion { at: Point },
    /// The region is so thin that rounding would change its area by a thousandth or more.
    #[error("the region at {at} is too thin: its area is zero up to rounding")]
    #[non_exhaustive]
    TooThin { at: Point },
    /// Two rings cross, or one crosses itself.
    #[error("{ring} crosses {} at {at}", name(*other, *ring))]
    #[non_exhaustive]
    Crossing { ring: RingId, other: RingId, at: Point },
    /// Two edges share a stretch, as in a spike of zero width.
    #[error("{ring} intersects {} along an edge from {at}", name(*other, *ring))]
    #[non_exhaustive]
    SharedEdge { ring: RingId, other: RingId, at: Point },
    /// A ring passes a point twice.
    #[error("{ring} intersects itself at {at}, where it touches without crossing")]
    #[non_exhaustive]
    SelfTouch { ring: RingId, at: Point },
    /// A hole is not in the interior of its polygon.
    #[error("{ring}, at {at}, lies outside its outer boundary or inside another hole")]
    #[non_exhaustive]
    StrayHole { ring: RingId, at: Point },
    /// One polygon lies inside another.
    #[error("{ring}, at {at}, lies inside another polygon")]
    #[non_exhaustive]
    NestedPolygon { ring: RingId, at: Point },
    /// Rings that touch cut a polygon's interior in two.
    #[error("{ring} touches {other} at {at}, which cuts the interior into separate parts")]
    #[non_exhaustive]
    CutInterior { ring: RingId, other: RingId, at: Point },
}

fn name(other: RingId, ring: RingId) -> String {
    if other == ring { "itself".to_owned() } else { other.to_string() }
}

impl RegionError {
    /// The same fault, placed in other coordinates.
    pub fn moved(mut self, motion: impl Fn(Point) -> Point) -> Self {
        match &mut self {
            Self::Empty | Self::TooLarge { .. } | Self::EmptyRing { .. } => {}
            Self::NotFinite { at, .. }
            | Self::OutOfRange { at, .. }
            | Self::ZeroArea { at, .. }
            | Self::TooPrecise { at }
            | Self::InexactUnion { at }
            | Self::TooThin { at }
            | Self::Crossing { at, .. }
            | Self::SharedEdge { at, .. }
            | Self::SelfTouch { at, .. }
            | Self::StrayHole { at, .. }
            | Self::NestedPolygon { at, .. }
            | Self::CutInterior { at, .. } => *at = motion(*at),
        }
        self
    }

    /// The ring at fault, if the error concerns one.
    pub fn ring(&self) -> Option<RingId> {
        match *self {
            Self::Empty | Self::TooLarge { .. } | Self::TooThin { .. } => None,
            Self::TooPrecise { .. } | Self::InexactUnion { .. } => None,
            Self::NotFinite { ring, .. }
            | Self::OutOfRange { ring, .. }
            | Self::EmptyRing { ring }
            | Self::ZeroArea { ring, .. }
            | Self::Crossing { ring, .. }
            | Self::SharedEdge { ring, .. }
            | Self::SelfTouch { ring, .. }
            | Self::StrayHole { ring, .. }
            | Self::NestedPolygon { ring, .. }
            | Self::CutInterior { ring, .. } => Some(ring),
        }
    }
}
