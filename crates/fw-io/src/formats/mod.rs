//! Recognises a file's format by its content, and reads it.

pub(crate) mod archive;
mod faults;
pub(crate) mod geojson;
mod plain;
pub(crate) mod shape;
mod table;
mod wkb;
mod wkt;

use crate::contents::Contents;
use crate::purpose::Purpose;
use crate::{Document, ReadError, limits};

pub(crate) fn read(bytes: &[u8], purpose: Purpose) -> Result<Contents, ReadError> {
    limits::check(bytes.len(), limits::BYTES, "bytes")?;
    let mut contents = Contents::new(purpose);
    if archive::begins(bytes) {
        archive::read(bytes, &mut contents)?;
    } else {
        plain::read(bytes, &mut contents)?;
    }
    Ok(contents)
}

pub(crate) fn read_document(document: &Document, purpose: Purpose) -> Result<Contents, ReadError> {
    read(document.bytes().unwrap_or_default(), purpose)
}

/// Whether text begins as GeoJSON or WKT.
pub(crate) fn is_geometry(text: &str) -> bool {
    geojson::begins(text) || wkt::begins(text)
}
