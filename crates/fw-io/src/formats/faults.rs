//! What the formats say when they cannot go on.

use crate::ReadError;

pub(super) const CONVERT: &str = "convert it to GeoJSON, as `ogr2ogr out.geojson FILE` does";
pub(super) const UNPACK: &str = "unpack it first";

/// Why some geometries are refused.
pub(super) const ARCS: &str =
    "a ring has arcs; give it straight edges, as `ogr2ogr -nlt CONVERT_TO_LINEAR` does";
pub(super) const SURFACE: &str = "it is a surface in space; convert it to polygons";

/// Why a geometry cannot be read.
pub(super) enum Stop {
    /// A fault at a byte offset.
    At(usize, String),
    /// Nothing more of the file can be read.
    Fatal(ReadError),
}

impl From<ReadError> for Stop {
    fn from(error: ReadError) -> Self {
        Self::Fatal(error)
    }
}
