//! Finds the data set that is meant in a zip archive.

use std::collections::HashSet;
use std::io::{self, Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::choice::{Holds, fitting};
use super::faults::{CONVERT, UNPACK};
use super::kml::{self, Link};
use crate::contents::Contents;
use crate::document::Seekable;
use crate::purpose::{Purpose, Wants};
use crate::signature::Signature;
use crate::text::quoted;
use crate::unpack::{peek, whole};
use crate::{Document, NoticeKind, ReadError, limits};

/// The extensions of what an archive may be for, most likely first.
const RANKS: [&[&str]; 4] = [
    &["shp"],
    &["geojson", "geojsonl", "geojsons", "ndjson", "jsonl", "wkt", "wkb"],
    &["gpkg", "fgb", "parquet", "geoparquet", "tif", "tiff", "kml", "kmz"],
    &["json", "csv", "tsv", "xlsx"],
];

/// The file by which an archive is known as a KMZ.
const KMZ_MAIN: &str = "doc.kml";

const UNZIPPED: &str = "bytes when unzipped";

/// So many bytes are read only to see which files fit a role.
const SURVEY: u64 = 1 << 26;

/// Reads a file of an archive.
pub(super) type ReadFile<'a> = &'a dyn Fn(&Document, &mut Contents) -> Result<(), ReadError>;

pub(super) struct Archive {
    zip: ZipArchive<Box<dyn Seekable>>,
    files: Vec<File>,
}

#[derive(Clone)]
struct File {
    index: usize,
    path: String,
}

impl File {
    fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    /// Its path without the extension, and the extension in lower case. `.gz` does not count.
    fn split(&self) -> (&str, String) {
        let path = self.path.strip_suffix(".gz").unwrap_or(&self.path);
        let halves = path.rsplit_once('.').filter(|(_, extension)| !extension.contains('/'));
        halves.map_or((path, String::new()), |(stem, own)| (stem, own.to_ascii_lowercase()))
    }

    fn rank(&self) -> Option<usize> {
        let extension = self.split().1;
        RANKS.iter().position(|rank| rank.contains(&&extension[..]))
    }

    /// Whether a user may mean it: by its path or name, or by either without the extension.
    fn is_called(&self, layer: &str) -> bool {
        let stem = self.rank().map(|_| self.split().0);
        let names = [Some(&self.path[..]), Some(self.name()), stem];
        let mut names = names.into_iter().chain([stem.and_then(|own| own.rsplit('/').next())]);
        names.any(|name| name.is_some_and(|name| name.to_lowercase() == layer.to_lowercase()))
    }
}

fn fault(cause: impl ToString) -> ReadError {
    ReadError::malformed("zip archive", None, cause.to_string())
}

impl Archive {
    pub(super) fn open(document: &Document) -> Result<Self, ReadError> {
        let zip = ZipArchive::new(document.reader()?).map_err(fault)?;
        let paths = zip.file_names().map(|name| name.unwrap_or_default().replace('\\', "/"));
        let files = paths.enumerate().map(|(index, path)| File { index, path });
        // macOS adds a hidden twin of each file.
        let files = files.filter(|own| !own.name().is_empty() && !own.name().starts_with('.'));
        Ok(Self { files: files.collect(), zip })
    }

    pub(super) fn has(&self, path: &str) -> bool {
        self.files.iter().any(|file| file.path.eq_ignore_ascii_case(path))
    }

    pub(super) fn is_kmz(&self) -> bool {
        self.has(KMZ_MAIN) && self.files.iter().all(|own| own.rank().is_none_or(|rank| rank > 1))
    }

    /// Looks at each file with one of some extensions.
    pub(super) fn for_each(
        &mut self,
        extensions: &[&str],
        mut look: impl FnMut(&str, &mut dyn Read) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let mut files = self.files.iter().filter(|own| extensions.contains(&&own.split().1[..]));
        files.try_for_each(|own| look(&own.path, &mut self.zip.by_index(own.index).map_err(fault)?))
    }

    /// Reads a KMZ: its main file, and those of its others that links lead to.
    pub(super) fn read_kmz(mut self, contents: &mut Contents) -> Result<(), ReadError> {
        let (mut seen, mut total) = (HashSet::new(), 0);
        let mut follow = |link: &str| {
            let path = link.trim_start_matches(['.', '/']).replace("%20", " ");
            let exact = self.files.iter().find(|own| own.path.eq_ignore_ascii_case(&path));
            // A link counts from the folder of the file that has it.
            let tail = format!("/{path}");
            let found = exact.or_else(|| self.files.iter().find(|own| own.path.ends_with(&tail)));
            match found.filter(|own| own.split().1 == "kml").map(|own| own.index) {
                None => Ok(Link::Lost),
                Some(index) if !seen.insert(index) => Ok(Link::Seen),
                Some(index) => {
                    let bytes = self.unpack(index, |own| whole(own, None, UNZIPPED))?;
                    total += bytes.len();
                    limits::check(total, limits::BYTES, UNZIPPED).map(|()| Link::File(bytes))
                }
            }
        };
        let Link::File(main) = follow(KMZ_MAIN)? else { return Err(ReadError::Empty) };
        kml::read(&main, &mut follow, contents)
    }

    /// Reads the data set that the purpose names, or the one that fits it.
    pub(super) fn read(mut self, contents: &mut Contents, read: ReadFile) -> Result<(), ReadError> {
        let named = contents.purpose.layer.as_deref().and_then(|layer| self.named(layer));
        let file = match named {
            Some((files, inner)) => {
                contents.purpose.layer = inner;
                self.choose(files, contents, read)?
            }
            None => {
                let files = self.data_sets()?;
                let has_layers = |file: &File| file.rank() == Some(2) || file.split().1 == "xlsx";
                match contents.purpose.layer.clone() {
                    // The layer may be one of the only file's.
                    Some(layer) if files.iter().filter(|file| has_layers(file)).count() != 1 => {
                        return Err(ReadError::UnknownLayer { layer, layers: names(&files) });
                    }
                    Some(_) => files.into_iter().find(has_layers).ok_or(ReadError::Empty)?,
                    None => self.choose(files, contents, read)?,
                }
            }
        };
        read(&self.document(&file)?, contents)
    }

    /// The files that `NAME` or `NAME:LAYER` may mean, and the layer.
    fn named(&self, layer: &str) -> Option<(Vec<File>, Option<String>)> {
        let halves = layer.split_once(':').map(|(name, inner)| (name, Some(inner.to_owned())));
        [(layer, None)].into_iter().chain(halves).find_map(|(name, inner)| {
            let exact = self.files.iter().find(|file| file.path == name);
            let called = || self.files.iter().filter(|own| own.is_called(name)).cloned().collect();
            let files: Vec<_> = exact.map_or_else(called, |file| vec![file.clone()]);
            (!files.is_empty()).then_some((files, inner))
        })
    }

    fn data_sets(&self) -> Result<Vec<File>, ReadError> {
        let unsupported = |format, remedy| Err(ReadError::Unsupported { format, remedy });
        let ranked: Vec<_> = self.files.iter().filter(|f| f.rank().is_some()).cloned().collect();
        match &self.files[..] {
            _ if !ranked.is_empty() => Ok(ranked),
            _ if ["xl/workbook.bin", "content.xml"].iter().any(|own| self.has(own)) => {
                unsupported("a spreadsheet", "save it as CSV or xlsx")
            }
            files if files.iter().any(|file| file.split().1 == "gdbtable") => {
                unsupported("a file geodatabase", CONVERT)
            }
            [] => Err(ReadError::Empty),
            [only] => Ok(vec![only.clone()]),
            files => {
                let shown = files.iter().take(8).map(|file| quoted(file.name()));
                let shown: Vec<_> = shown.chain((files.len() > 8).then(|| "…".into())).collect();
                Err(fault(format!(
                    "it holds no .shp or other data file, only {}",
                    shown.join(", ")
                )))
            }
        }
    }

    /// The only file that fits, of the likeliest format in which one does.
    fn choose(
        &mut self,
        mut files: Vec<File>,
        contents: &mut Contents,
        read: ReadFile,
    ) -> Result<File, ReadError> {
        files.sort_by_key(File::rank);
        if files.len() > 1 {
            let mut budget = SURVEY;
            let holds: Vec<_> = files.iter().map(|f| self.survey(f, &mut budget, read)).collect();
            let (found, wanted) = fitting(&holds, contents.purpose.wants);
            if found.is_empty() && files[0].rank() == files[1].rank() {
                return Err(ReadError::NoFittingLayer { wanted, layers: names(&files) });
            }
            // If none fits, the likeliest one will say what is wrong with it.
            files = found
                .iter()
                .chain(found.is_empty().then_some(&0))
                .map(|&i| files[i].clone())
                .collect();
        }
        match &files[..] {
            [] => return Err(ReadError::Empty),
            [_] => {}
            [first, second, ..] if first.rank() == second.rank() => {
                return Err(ReadError::SeveralLayers { layers: names(&files) });
            }
            [first, others @ ..] => {
                // Downloads often hold one data set in several formats.
                let other = others.iter().find(|other| other.split().0 != first.split().0);
                let notice = other.map(|other| {
                    let [first, other] = [first, other].map(|file| quoted(file.name()));
                    format!("of several data sets, {first} is used; FILE:LAYER names another, such as {other}")
                });
                contents.notices.add(NoticeKind::ChosenLayer, notice);
            }
        }
        Ok(files.swap_remove(0))
    }

    /// What a file holds, as far as it is cheap to tell.
    fn survey(&mut self, file: &File, budget: &mut u64, read: ReadFile) -> Holds {
        let Ok(stream) = self.zip.by_index(file.index) else { return Holds::ANYTHING };
        let size = stream.size();
        let mut header = vec![];
        let _ = stream.take(33).read_to_end(&mut header);
        match (Signature::of(&header), header.get(32)) {
            (Some(Signature::Tiff), _) => return Holds::RASTER,
            (Some(Signature::Shapefile), Some(1 | 11 | 21 | 8 | 18 | 28)) => return Holds::POINTS,
            (Some(Signature::Shapefile), Some(3 | 13 | 23)) => return Holds::LINES,
            (Some(Signature::Shapefile), Some(5 | 15 | 25)) => return Holds::POLYGONS,
            _ if size > *budget || file.rank() == Some(0) => return Holds::ANYTHING,
            // What is packed again may be far larger than it seems.
            (Some(Signature::Gzip | Signature::Zip), _) => *budget /= 4,
            _ => {}
        }
        *budget = budget.saturating_sub(size.max(1 << 16));
        let mut trial = Contents::new(Purpose { wants: Wants::Demand, ..Purpose::default() });
        match self.document(file).and_then(|document| read(&document, &mut trial)) {
            Ok(()) => Holds::of(&trial),
            Err(ReadError::SeveralLayers { .. }) => Holds::ANYTHING,
            // A file of the last rank may be no data at all, but a description of it.
            Err(_) if file.rank() == Some(RANKS.len() - 1) => Holds::NOTHING,
            Err(_) => Holds::ANYTHING,
        }
    }

    /// A file, with those that go with it.
    fn document(&mut self, file: &File) -> Result<Document, ReadError> {
        let mut document = self.unpack(file.index, |stream| Document::store(stream, UNZIPPED))?;
        let (stem, extension) = file.split();
        if document.signature() == Some(Signature::Zip) && !["kmz", "xlsx"].contains(&&*extension) {
            let format = "a zip archive within another";
            return Err(ReadError::Unsupported { format, remedy: UNPACK });
        }
        document.gather(|extension| {
            let wanted = format!("{stem}.{extension}");
            let found = self.files.iter().find(|own| own.path.eq_ignore_ascii_case(&wanted));
            let index = found.map(|own| own.index).filter(|&index| index != file.index);
            index.map(|index| self.unpack(index, |own| whole(own, None, UNZIPPED))).transpose()
        })?;
        Ok(document)
    }

    fn unpack<T>(
        &mut self,
        index: usize,
        keep: impl FnOnce(&mut dyn Read) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let file = self.zip.by_index(index).map_err(fault)?;
        let size = file.size();
        // The size is only a claim, so nothing is reserved for it, and nothing read far past it.
        let mut file = file.take(size.saturating_add(1));
        let (start, mut stream) = peek(&mut file).map_err(fault)?;
        let stays_on_disk = Signature::of(&start).is_some_and(Signature::stays_on_disk);
        let limit = if stays_on_disk { limits::BYTES_UNPACKED } else { limits::BYTES as u64 };
        limits::check_large(size, limit, UNZIPPED)?;
        let kept = keep(&mut stream).map_err(|error| match error {
            ReadError::Unreadable { cause } => fault(cause),
            other => other,
        })?;
        drop(stream);
        if file.limit() == 1 { Ok(kept) } else { Err(fault("a file's size is not as stated")) }
    }
}

/// What the files are called, with their folders only where those tell them apart.
fn names(files: &[File]) -> Vec<String> {
    let distinct: HashSet<_> = files.iter().map(File::name).collect();
    let name = |file: &File| {
        if distinct.len() == files.len() { file.name().into() } else { file.path.clone() }
    };
    files.iter().map(name).collect()
}

/// An archive of one data set's files, by their extensions, without compression.
pub(crate) fn pack<'a>(files: impl Iterator<Item = (&'a str, &'a [u8])>) -> io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(vec![]));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (extension, bytes) in files {
        archive.start_file(format!("data.{extension}"), stored)?;
        archive.write_all(bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
