//! Why the input is no solid, and where.

/// The largest magnitude of a solid's coordinate. An integral in space multiplies four lengths,
/// which stays far from overflow.
pub const MAX_COORDINATE: f64 = 1e50;

/// The smallest magnitude of a coordinate other than 0. Below it, the predicates that triangulate a
/// face could underflow.
pub const MIN_COORDINATE: f64 = 1e-42;

/// Input that bounds no solid. Fields count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what the fields mean")]
pub enum SolidError {
    /// There is no face, no member or no dimension.
    #[error("the solid is empty")]
    Empty,
    /// A coordinate is infinite or not a number.
    #[error("{place} has the coordinate {value}, which is not finite")]
    #[non_exhaustive]
    NotFinite { place: Place, value: f64 },
    /// A coordinate is too large or too small for exact predicates.
    #[error(
        "{place} has the coordinate {value:e}; a magnitude must be 0 or from {MIN_COORDINATE:e} \
         to {MAX_COORDINATE:e}"
    )]
    #[non_exhaustive]
    OutOfRange { place: Place, value: f64 },
    /// A face names a vertex that is not there.
    #[error("face {} names vertex {}, but there are {vertices}", face + 1, *index as u128 + 1)]
    #[non_exhaustive]
    NoSuchVertex { face: usize, index: usize, vertices: usize },
    /// A face has fewer than three corners, or a simplex has not one more than the dimension.
    #[error("{place} has {found} corners and needs {needed}")]
    #[non_exhaustive]
    Corners { place: Place, found: usize, needed: usize },
    /// A face is not a polygon.
    #[error("the outline of face {} crosses itself", face + 1)]
    #[non_exhaustive]
    TwistedFace { face: usize },
    /// An odd number of faces meet at an edge.
    #[error(
        "the mesh is not closed: the edge from {} to {} of face {} {}",
        show(from), show(to), face + 1,
        if *faces == 1 { "meets no other face".into() } else { format!("lies on {faces} faces") }
    )]
    #[non_exhaustive]
    NotClosed { face: usize, from: [f64; 3], to: [f64; 3], faces: usize },
    /// Two faces pass through each other.
    #[error(
        "faces {} and {} cross near {}; merge overlapping shells with a Boolean union",
        faces[0] + 1, faces[1] + 1, show(near)
    )]
    #[non_exhaustive]
    Crossing { faces: [usize; 2], near: [f64; 3] },
    /// Faces lie on each other, and not as a wall with the solid on both sides.
    #[error(
        "face {} overlaps another near {}; remove doubled faces, and merge overlapping shells \
         with a Boolean union",
        face + 1, show(near)
    )]
    #[non_exhaustive]
    Overlap { face: usize, near: [f64; 3] },
    /// The whole mesh is flat, or too thin for doubles to measure.
    #[error("the mesh has no volume: it is flat, or as thin as rounding")]
    ZeroVolume,
    /// A simplex is flat, or a box does not rise from its first corner to its second on each axis.
    #[error("member {} has no volume", member + 1)]
    #[non_exhaustive]
    FlatMember { member: usize },
    /// Two simplices have inner points in common.
    #[error("simplices {} and {} overlap", members[0] + 1, members[1] + 1)]
    #[non_exhaustive]
    MembersOverlap { members: [usize; 2] },
    /// The volume is beyond the range of doubles.
    #[error("the volume is too large or too small to compute with; change the unit of length")]
    VolumeOutOfRange,
}

impl SolidError {
    /// The vertex, face or member that the message names first.
    pub fn place(&self) -> Option<Place> {
        match *self {
            Self::NotFinite { place, .. }
            | Self::OutOfRange { place, .. }
            | Self::Corners { place, .. } => Some(place),
            Self::NoSuchVertex { face, .. }
            | Self::TwistedFace { face }
            | Self::NotClosed { face, .. }
            | Self::Crossing { faces: [face, _], .. }
            | Self::Overlap { face, .. } => Some(Place::Face(face)),
            Self::FlatMember { member } | Self::MembersOverlap { members: [member, _] } => {
                Some(Place::Member(member))
            }
            Self::Empty | Self::ZeroVolume | Self::VolumeOutOfRange => None,
        }
    }
}

/// An item of the input, by its index. It is displayed counting from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A vertex of a mesh.
    Vertex(usize),
    /// A face of a mesh.
    Face(usize),
    /// A simplex or box of a union.
    Member(usize),
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Vertex(index) => write!(f, "vertex {}", index + 1),
            Self::Face(index) => write!(f, "face {}", index + 1),
            Self::Member(index) => write!(f, "member {}", index + 1),
        }
    }
}

/// A point as messages write it.
pub fn show(point: &[f64]) -> String {
    format!("({})", point.iter().map(f64::to_string).collect::<Vec<_>>().join(", "))
}

/// The point without negative zeros, if its coordinates are in range.
pub(super) fn checked<const D: usize>(
    point: [f64; D],
    place: Place,
) -> Result<[f64; D], SolidError> {
    for value in point {
        if !value.is_finite() {
            return Err(SolidError::NotFinite { place, value });
        } else if value != 0.0 && !(MIN_COORDINATE..=MAX_COORDINATE).contains(&value.abs()) {
            return Err(SolidError::OutOfRange { place, value });
        }
    }
    Ok(point.map(|value| value + 0.0))
}
