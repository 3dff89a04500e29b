//! How much a file may hold. Past a limit, reading ends with [`ReadError::Limit`].
//!
//! Coordinates are limited by [`fw_geom::MIN_COORDINATE`] and [`fw_geom::MAX_COORDINATE`].

use crate::ReadError;

/// Bytes in a file that is read whole, packed or unpacked, and in all files of a shapefile.
pub const BYTES: usize = 1 << 30;

/// Bytes in a file that is read where it lies: GeoPackage, GeoTIFF, FlatGeobuf, Parquet or zip.
pub const BYTES_ON_DISK: u64 = 1 << 38;

/// Bytes in such a file that comes from gzip, zip or a pipe, and so goes to a temporary one.
pub const BYTES_UNPACKED: u64 = 1 << 32;

/// Bytes of one piece of a file that is read in pieces: a feature, the pages of Parquet that hold
/// one row, or a table's cells as text. Also those of a KML file.
pub const PIECE: usize = 1 << 29;

/// Layers or sheets in a file.
pub const LAYERS: usize = 10_000;

/// Fields in a layer.
pub const FIELDS: usize = 20_000;

/// Vertices and points in a file.
pub const VERTICES: usize = 20_000_000;

/// Features or rows in a file.
pub const FEATURES: usize = 5_000_000;

/// Cells with demand that are read of a raster.
pub const CELLS: usize = 20_000_000;

/// Their corners. Neighbours share them, so this limits cells that are scattered.
pub const CELL_CORNERS: usize = 32_000_000;

/// Numbers in the strips or tiles of a raster that a window meets.
pub const RASTER_WINDOW: u64 = 4_000_000_000;

/// Numbers in one row of a raster's strip or tile.
pub const RASTER_ROW: usize = 1 << 22;

/// Brackets, collections or elements within each other. The parsers recurse this deep.
pub const NESTING: usize = 64;

#[inline]
pub(crate) fn check(count: usize, limit: usize, what: &'static str) -> Result<(), ReadError> {
    if count <= limit { Ok(()) } else { Err(ReadError::Limit { what, limit }) }
}

/// The same for a size in bytes, which need not fit in memory.
pub(crate) fn check_large(size: u64, limit: u64, what: &'static str) -> Result<(), ReadError> {
    let shown = usize::try_from(limit).unwrap_or(usize::MAX);
    if size <= limit { Ok(()) } else { Err(ReadError::Limit { what, limit: shown }) }
}

/// At most how long a text is in UTF-8, where a letter of a code page may take three bytes.
pub(crate) fn decoded_length(bytes: &[u8]) -> usize {
    let may_grow = bytes.len() > PIECE / 3 && str::from_utf8(bytes).is_err();
    bytes.len()
        + if may_grow { 2 * bytes.iter().filter(|byte| !byte.is_ascii()).count() } else { 0 }
}
