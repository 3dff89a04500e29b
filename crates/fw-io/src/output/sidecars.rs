//! The files beside a CSV that tell a GIS its system and its columns' types.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::crs::{self, Likeness};
use crate::{Replacement, Space, text};

/// Files of these kinds have no system but that of a `.prj`.
const OWNERS: [&str; 9] = ["shp", "wkt", "wkb", "tsv", "txt", "xlsx", "asc", "tif", "csv.gz"];

/// These may have one of their own.
const SHARERS: [&str; 7] = ["geojson", "json", "geojsonl", "geojson.gz", "gpkg", "fgb", "parquet"];

#[derive(Debug, Default)]
pub(super) struct Sidecars {
    /// `None` for a pipe or device, which has nothing beside it.
    types: Option<PathBuf>,
    system: Option<(PathBuf, Change)>,
}

#[derive(Debug)]
enum Change {
    Write(String),
    /// One from an earlier answer would be taken for this one's.
    Remove,
}

impl Sidecars {
    /// A `.prj` that another file may rely on is never made, changed or removed.
    pub(super) fn new(path: &Path, space: &Space) -> io::Result<Self> {
        if fs::metadata(path).is_ok_and(|about| !about.is_file()) {
            return Ok(Self::default());
        }
        let beside = |extension: &str| {
            let paths = [extension.to_owned(), extension.to_uppercase()]
                .map(|own| path.with_extension(own));
            paths.into_iter().find(|own| own.is_file())
        };
        let (existing, definition) = (beside("prj"), space.name().and_then(crs::wkt));
        let owner = OWNERS.into_iter().find_map(beside);
        let change = match &existing {
            None => definition.filter(|_| owner.is_none()).map(Change::Write),
            Some(existing) if names(existing, space) => None,
            Some(existing) => {
                // One that has a .csvt was written for the CSV.
                let sharer =
                    || SHARERS.into_iter().find_map(beside).filter(|_| beside("csvt").is_none());
                if let Some(other) = owner.or_else(sharer) {
                    return Err(io::Error::other(format!(
                        "{}, which goes with {}, would give it another coordinate system; choose \
                         another name",
                        existing.display(),
                        other.display()
                    )));
                }
                Some(definition.map_or(Change::Remove, Change::Write))
            }
        };
        let system =
            change.map(|own| (existing.unwrap_or_else(|| path.with_extension("prj")), own));
        Ok(Self { types: Some(path.with_extension("csvt")), system })
    }

    /// All files are written before any takes its place.
    pub(super) fn commit_with(self, main: Replacement, types: &str) -> io::Result<()> {
        let written = |path: &Path, text: &str| {
            let mut file = Replacement::new(path)?;
            file.write_all(text.as_bytes()).and_then(|()| file.flush()).map(|()| file)
        };
        let mut files = vec![main];
        files.extend(self.types.map(|path| written(&path, types)).transpose()?);
        if let Some((path, Change::Write(definition))) = &self.system {
            files.push(written(path, definition)?);
        }
        files.into_iter().try_for_each(Replacement::commit)?;
        match self.system {
            Some((path, Change::Remove)) => fs::remove_file(path),
            _ => Ok(()),
        }
    }
}

/// Whether a `.prj` names this system.
fn names(path: &Path, space: &Space) -> bool {
    let own = fs::read(path).ok().and_then(|bytes| crs::name_of(&text::decode(&bytes)));
    own.zip(space.name()).is_some_and(|(own, name)| crs::likeness(&own, name) == Likeness::Same)
}
