//! Recognises a file's format by its content, and reads it.

pub(crate) mod archive;
mod choice;
mod faults;
mod features;
mod flatgeobuf;
pub(crate) mod geojson;
mod geopackage;
mod grid;
mod kml;
mod parquet;
mod plain;
pub(crate) mod shape;
mod sidecars;
mod table;
mod tiff;
mod wkb;
mod wkt;
mod workbook;

use crate::contents::Contents;
use crate::purpose::Purpose;
use crate::signature::Signature;
use crate::{Document, ReadError, limits};
use archive::Archive;
use faults::UNPACK;

pub(crate) fn read(bytes: &[u8], purpose: Purpose) -> Result<Contents, ReadError> {
    limits::check(bytes.len(), limits::BYTES, "bytes")?;
    if Signature::of(bytes).is_some() {
        return read_document(&bytes.to_vec().into(), purpose);
    }
    let mut contents = Contents::new(purpose);
    plain::read(bytes, &mut contents)?;
    Ok(contents)
}

pub(crate) fn read_document(
    document: &Document,
    mut purpose: Purpose,
) -> Result<Contents, ReadError> {
    purpose.layer = document.layer().map(str::to_owned).or(purpose.layer);
    let mut contents = Contents::new(purpose);
    read_within(document, &mut contents, 0)?;
    Ok(contents)
}

/// Reads a file that was packed so many times.
fn read_within(document: &Document, contents: &mut Contents, depth: u8) -> Result<(), ReadError> {
    if depth > 3 {
        return Err(ReadError::Unsupported { format: "packed many times over", remedy: UNPACK });
    }
    let unpacked = |inner: &Document, contents: &mut _| read_within(inner, contents, depth + 1);
    let bytes = document.bytes().unwrap_or_default();
    match document.signature() {
        Some(Signature::Gzip) => return unpacked(&document.gunzipped()?, contents),
        Some(Signature::Zip) => match Archive::open(document)? {
            archive if archive.has(workbook::MAIN) => workbook::read(document, archive, contents)?,
            archive if archive.is_kmz() => archive.read_kmz(contents)?,
            archive => return archive.read(contents, &unpacked),
        },
        Some(Signature::Sqlite) => geopackage::read(document, contents)?,
        Some(Signature::FlatGeobuf) => flatgeobuf::read(document, contents)?,
        Some(Signature::Parquet) => parquet::read(document, contents)?,
        Some(Signature::Shapefile) => {
            choice::expect_none(&contents.purpose)?;
            let sidecars = shape::SIDECARS.map(|own| document.sidecar(own).map(<[u8]>::to_vec));
            return shape::read(bytes, sidecars, contents);
        }
        Some(Signature::Tiff) => tiff::read(document, contents)?,
        None => {
            limits::check(bytes.len(), limits::BYTES, "bytes")?;
            plain::read(&sidecars::recoded(bytes, document)?, contents)?;
        }
    }
    sidecars::name_system(document, contents);
    Ok(())
}

/// Whether text begins as GeoJSON or WKT.
pub(crate) fn is_geometry(text: &str) -> bool {
    geojson::begins(text) || wkt::begins(text)
}
