//! Finds the one shapefile or other data file in a zip archive.

use std::io::{self, Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::faults::CONVERT;
use super::{plain, shape};
use crate::contents::Contents;
use crate::text::quoted;
use crate::{ReadError, limits};

/// The extensions of what an archive may be for, most likely first.
const RANKS: [&[&str]; 3] = [
    &["shp"],
    &["geojson", "geojsonl", "geojsons", "ndjson", "jsonl", "wkt", "wkb"],
    &["json", "csv", "tsv"],
];

pub(super) fn begins(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

fn fault(cause: impl ToString) -> ReadError {
    ReadError::malformed("zip archive", None, cause.to_string())
}

pub(super) fn read(bytes: &[u8], contents: &mut Contents) -> Result<(), ReadError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(fault)?;
    let names = archive.file_names().map(|name| name.unwrap_or_default().replace('\\', "/"));
    // macOS adds a hidden twin of each file.
    let is_data = |(_, name): &(usize, String)| {
        !name.ends_with('/') && !name.rsplit('/').next().unwrap_or_default().starts_with('.')
    };
    let files: Vec<_> = names.enumerate().filter(is_data).collect();
    let (index, name) = choose(&files)?;

    let mut total = 0usize;
    let mut unpack = |index: usize| {
        let file = archive.by_index(index).map_err(fault)?;
        let size = usize::try_from(file.size()).unwrap_or(usize::MAX);
        total = total.saturating_add(size);
        limits::check(total, limits::BYTES, "bytes when unzipped")?;
        // The size is only a claim, so nothing is reserved for it, and nothing read far past it.
        let mut bytes = vec![];
        file.take(size as u64 + 1).read_to_end(&mut bytes).map_err(fault)?;
        if bytes.len() == size { Ok(bytes) } else { Err(fault("a file's size is not as stated")) }
    };
    let main = unpack(*index)?;
    if !shape::begins(&main) {
        return plain::read(&main, contents);
    }
    let stem = name.rsplit_once('.').map_or(&name[..], |(stem, _)| stem);
    let mut sidecars: [Option<Vec<u8>>; 4] = Default::default();
    for (extension, slot) in shape::SIDECARS.iter().zip(&mut sidecars) {
        let wanted = format!("{stem}.{extension}");
        let file = files.iter().find(|file| file.1.eq_ignore_ascii_case(&wanted));
        *slot = file.map(|file| unpack(file.0)).transpose()?;
    }
    shape::read(&main, sidecars, contents)
}

fn choose(files: &[(usize, String)]) -> Result<&(usize, String), ReadError> {
    let with = |extensions: &[&str]| -> Vec<_> {
        let is_listed =
            |own: &str| extensions.iter().any(|listed| own.eq_ignore_ascii_case(listed));
        files.iter().filter(|file| file.1.rsplit('.').next().is_some_and(is_listed)).collect()
    };
    let list = |files: &[&(usize, String)]| {
        let names =
            files.iter().take(8).map(|file| quoted(file.1.rsplit('/').next().unwrap_or_default()));
        names.chain((files.len() > 8).then(|| "…".into())).collect::<Vec<_>>().join(", ")
    };
    let unsupported = |format, remedy| Err(ReadError::Unsupported { format, remedy });
    let found = RANKS.iter().map(|rank| with(rank)).find(|found| !found.is_empty());
    match (found.as_deref(), files) {
        (Some(&[only]), _) => Ok(only),
        (Some(several), _) => Err(fault(format!(
            "it holds several data sets, {}; unzip it and name one",
            list(several)
        ))),
        _ if files.iter().any(|file| ["xl/workbook.xml", "content.xml"].contains(&&file.1[..])) => {
            unsupported("a spreadsheet", "save it as CSV")
        }
        _ if !with(&["kml"]).is_empty() => unsupported("KMZ", CONVERT),
        _ if !with(&["gdbtable"]).is_empty() => unsupported("a file geodatabase", CONVERT),
        (_, []) => Err(ReadError::Empty),
        (_, [only]) => Ok(only),
        _ => {
            let all: Vec<_> = files.iter().collect();
            Err(fault(format!("it holds no .shp or other data file, only {}", list(&all))))
        }
    }
}

/// An archive of one data set's files, by their extensions, without compression.
pub(crate) fn pack(files: Vec<(&str, Vec<u8>)>) -> io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(vec![]));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (extension, bytes) in files {
        archive.start_file(format!("data.{extension}"), stored)?;
        archive.write_all(&bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
