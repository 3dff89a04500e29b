//! A file that is ready to be read, in memory or where it lies.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::{NamedTempFile, TempPath};

use crate::signature::{self, Signature};
use crate::unpack::{Gunzip, Unpacked, peek, whole};
use crate::{ReadError, limits};

/// The extensions of the files that go with a shapefile. The last two go with any text.
const SIDECARS: [&str; 4] = ["shx", "dbf", "prj", "cpg"];

/// A file, with the layer, sheet or band that is meant. Clones share their bytes.
///
/// GeoPackage, GeoTIFF, FlatGeobuf, Parquet and zip stay on disk, and only what is needed is read.
/// Any other file is held in memory, unpacked if it is gzip, with the `.prj` and others beside it.
#[derive(Clone)]
pub struct Document {
    store: Store,
    signature: Option<Signature>,
    layer: Option<String>,
    sidecars: Vec<(&'static str, Shared)>,
}

#[derive(Clone)]
enum Store {
    Memory(Shared),
    File(PathBuf),
    /// What a stream or an archive held.
    Temporary(Arc<TempPath>),
}

/// Not `Arc<[u8]>`, which would copy them.
#[derive(Clone)]
struct Shared(Arc<Vec<u8>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

pub(crate) trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

impl Document {
    /// The file at a path, or the layer of one that `FILE:LAYER` names. Any file of a shapefile
    /// stands for all.
    ///
    /// # Errors
    /// If a file cannot be read, or is past the [`limits`].
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let (path, layer) = Self::locate(path);
        let path = main_file(&path);
        let (file, length) = open_file(&path)?;
        let (start, stream) = peek(file).map_err(ReadError::unreadable)?;
        let mut document = match (Signature::of(&start), length) {
            (Some(signature), Some(length)) if signature.stays_on_disk() => {
                limits::check_large(length, limits::BYTES_ON_DISK, "bytes")?;
                let path = std::path::absolute(&path).map_err(ReadError::unreadable)?;
                Self::new(Store::File(path), &start)
            }
            (Some(Signature::Gzip), _) | (_, None) => Self::read(stream)?,
            _ => whole(stream, length, "bytes")?.into(),
        };
        document.gather(|extension| {
            let Some(path) = beside(&path, extension) else { return Ok(None) };
            let bytes = open_file(&path).and_then(|(file, length)| whole(file, length, "bytes"));
            bytes.map(Some).map_err(|error| match error {
                ReadError::Unreadable { cause } => {
                    ReadError::Unreadable { cause: format!("its .{extension} file: {cause}") }
                }
                other => other,
            })
        })?;
        Ok(Self { layer, ..document })
    }

    /// All of a stream, such as standard input. A large one of a format that stays on disk goes to
    /// a temporary file.
    ///
    /// # Errors
    /// If reading fails, or passes the [`limits`].
    pub fn read(stream: impl Read) -> Result<Self, ReadError> {
        let (start, stream) = peek(stream).map_err(ReadError::unreadable)?;
        match Signature::of(&start) {
            Some(Signature::Gzip) => Self::store(&mut Gunzip::new(stream), "bytes when unpacked"),
            _ => Self::store(&mut { stream }, "bytes"),
        }
    }

    /// The file and the layer that a path names. One that exists as it is written has no layer;
    /// else the file is the longest part before a colon that exists.
    pub fn locate(path: &Path) -> (PathBuf, Option<String>) {
        let split = |text: &str| {
            let halves = text.rmatch_indices(':').map(|(at, _)| (&text[..at], &text[at + 1..]));
            let is_drive = |file: &str| cfg!(windows) && file.len() == 1;
            halves
                .filter(|(file, layer)| !is_drive(file) && !layer.is_empty())
                .find(|(file, _)| fs::metadata(file).is_ok_and(|about| !about.is_dir()))
                .map(|(file, layer)| (file.into(), Some(layer.into())))
        };
        path.to_str().filter(|_| !path.exists()).and_then(split).unwrap_or((path.into(), None))
    }

    /// Every file that [`open`](Self::open) may read for a path: the one that it names, and those
    /// that go with that.
    pub fn files(path: &Path) -> Vec<PathBuf> {
        let main = main_file(&Self::locate(path).0);
        let others = SIDECARS.iter().filter_map(|extension| beside(&main, extension));
        [main.clone()].into_iter().chain(others).collect()
    }

    /// Whether a `Source` gives all that there is to know of a path, so that it can be read as a
    /// stream: it is a pipe or text, with no layer named and no file that goes with it.
    pub fn is_stream(path: &Path) -> bool {
        let is_text = || {
            let start = File::open(path).and_then(|file| peek(Unpacked::new(file)));
            start.is_ok_and(|(start, _)| Signature::of(&start).is_none())
        };
        fs::metadata(path).is_ok_and(|about| {
            let is_alone = || Self::files(path).len() == 1 || about.len() > limits::BYTES as u64;
            !about.is_file() || is_alone() && is_text()
        })
    }

    /// Means one layer of a GeoPackage or zip, one sheet of a workbook, or one band of a raster.
    #[must_use]
    pub fn with_layer(self, name: impl Into<String>) -> Self {
        Self { layer: Some(name.into()), ..self }
    }

    /// Its bytes, if they are in memory.
    pub fn bytes(&self) -> Option<&[u8]> {
        match &self.store {
            Store::Memory(bytes) => Some(bytes.as_ref()),
            _ => None,
        }
    }

    fn new(store: Store, start: &[u8]) -> Self {
        Self { store, signature: Signature::of(start), layer: None, sidecars: vec![] }
    }

    /// Keeps what a stream holds, as it is. `what` is counted against the limits.
    pub(crate) fn store(stream: &mut dyn Read, what: &'static str) -> Result<Self, ReadError> {
        /// No more than this is worth a temporary file.
        const SMALL: u64 = 1 << 25;
        let (start, mut stream) = peek(stream).map_err(ReadError::unreadable)?;
        if !Signature::of(&start).is_some_and(Signature::stays_on_disk) {
            return whole(stream, None, what).map(Self::from);
        }
        let first = whole(stream.by_ref().take(SMALL), None, what)?;
        if (first.len() as u64) < SMALL {
            return Ok(first.into());
        }
        let mut all = Cursor::new(first).chain(stream).take(limits::BYTES_UNPACKED + 1);
        let mut file = NamedTempFile::new().map_err(ReadError::unreadable)?;
        let length = io::copy(&mut all, file.as_file_mut());
        limits::check_large(length.map_err(ReadError::unreadable)?, limits::BYTES_UNPACKED, what)?;
        Ok(Self::new(Store::Temporary(Arc::new(file.into_temp_path())), &start))
    }

    /// Takes the files that go with this one, which `find` gives by their extensions.
    pub(crate) fn gather(
        &mut self,
        mut find: impl FnMut(&str) -> Result<Option<Vec<u8>>, ReadError>,
    ) -> Result<(), ReadError> {
        let is_shapefile = self.signature == Some(Signature::Shapefile);
        let mut total = self.bytes().filter(|_| is_shapefile).map_or(0, <[u8]>::len);
        for &extension in &SIDECARS[if is_shapefile { 0 } else { 2 }..] {
            let Some(bytes) = find(extension)? else { continue };
            total += bytes.len();
            limits::check(total, limits::BYTES, "bytes")?;
            self.sidecars.push((extension, Shared(Arc::new(bytes))));
        }
        Ok(())
    }

    /// What a gzip file holds, with the same layer and the same files beside it.
    pub(crate) fn gunzipped(&self) -> Result<Self, ReadError> {
        let Self { store, signature, .. } = Self::read(self.reader()?)?;
        Ok(Self { store, signature, ..self.clone() })
    }

    pub(crate) fn signature(&self) -> Option<Signature> {
        self.signature
    }

    pub(crate) fn layer(&self) -> Option<&str> {
        self.layer.as_deref()
    }

    /// The file with this extension that goes with it.
    pub(crate) fn sidecar(&self, extension: &str) -> Option<&[u8]> {
        self.sidecars.iter().find(|own| own.0 == extension).map(|own| own.1.as_ref())
    }

    /// Where it is, if it is on disk.
    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.store {
            Store::Memory(_) => None,
            Store::File(path) => Some(path),
            Store::Temporary(path) => Some(path),
        }
    }

    /// A reader of its own, at the first byte.
    pub(crate) fn reader(&self) -> Result<Box<dyn Seekable>, ReadError> {
        let open = |path: &Path| open_file(path).map(|(file, _)| BufReader::new(file));
        Ok(match &self.store {
            Store::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
            Store::File(path) => Box::new(open(path)?),
            Store::Temporary(path) => Box::new(open(path)?),
        })
    }
}

impl From<Vec<u8>> for Document {
    fn from(bytes: Vec<u8>) -> Self {
        let start = bytes[..bytes.len().min(signature::LENGTH)].to_vec();
        Self::new(Store::Memory(Shared(Arc::new(bytes))), &start)
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut own = f.debug_struct("Document");
        own.field("path", &self.path()).field("layer", &self.layer).finish_non_exhaustive()
    }
}

/// A file, and its length unless it is a pipe or device.
pub(crate) fn open_file(path: &Path) -> Result<(File, Option<u64>), ReadError> {
    let file = File::open(path).map_err(ReadError::unreadable)?;
    let length = file.metadata().ok().filter(fs::Metadata::is_file).map(|about| about.len());
    Ok((file, length))
}

/// The `.shp` that a file goes with, or else the file itself.
pub(crate) fn main_file(path: &Path) -> PathBuf {
    let is_sidecar = SIDECARS.iter().any(|extension| has_extension(path, extension));
    (is_sidecar && path.exists()).then(|| beside(path, "shp")).flatten().unwrap_or(path.into())
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The file with another extension, in either letter case. That of `a.csv.gz` is `a.prj`.
fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let unpacked = has_extension(path, "gz").then(|| path.with_extension(""));
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    let paths = spellings.map(|own| unpacked.as_deref().unwrap_or(path).with_extension(own));
    paths.into_iter().find(|other| other.is_file() && other != path)
}
