//! Where a file's bytes come from, as a stream.

use std::fmt;
use std::io::{Cursor, Read};
use std::path::Path;

use crate::document::{main_file, open_file};
use crate::formats::{self, archive, shape};
use crate::signature::Signature;
use crate::unpack::{Unpacked, peek, whole};
use crate::{Document, Entries, ReadError, Reader};

/// A file or stream that is yet to be read. It is unpacked if it is gzip.
pub struct Source {
    pub(crate) stream: Box<dyn Read + Send>,
    pub(crate) length: Option<u64>,
}

impl Source {
    /// A stream, such as standard input.
    pub fn new(stream: impl Read + Send + 'static) -> Self {
        Self { stream: Box::new(Unpacked::new(stream)), length: None }
    }

    /// A file. A shapefile, named by any of its files, comes as one zip archive of them all.
    ///
    /// A [`Document`] also knows of layers, and of a `.prj` beside other formats.
    ///
    /// # Errors
    /// If a file cannot be opened, or a shapefile is past the limit on size.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let (file, length) = open_file(&main_file(path))?;
        let (start, stream) = peek(file).map_err(ReadError::unreadable)?;
        match Signature::of(&start) {
            Some(Signature::Gzip) => Ok(Self::new(stream)),
            Some(Signature::Shapefile) if length.is_some() => {
                let document = Document::open(path)?;
                let others = shape::SIDECARS.map(|own| (own, document.sidecar(own)));
                let files = [("shp", document.bytes())].into_iter().chain(others);
                let packed = archive::pack(files.filter_map(|(own, bytes)| Some((own, bytes?))));
                Ok(Self::new(Cursor::new(packed.map_err(ReadError::unreadable)?)))
            }
            _ => Ok(Self { stream: Box::new(stream), length }),
        }
    }

    /// All the bytes.
    ///
    /// # Errors
    /// If reading fails, or passes [`limits::BYTES`](crate::limits::BYTES).
    pub fn into_bytes(self) -> Result<Vec<u8>, ReadError> {
        whole(self.stream, self.length, "bytes")
    }
}

impl Reader {
    /// As [`read_each`](Self::read_each), for a file of any format or one layer of it.
    ///
    /// # Errors
    /// If the file as a whole is malformed or past a limit.
    pub fn each_in(&self, document: &Document) -> Result<Entries, ReadError> {
        if document.is_lines() {
            return self.read_each(Source::new(document.reader()?));
        }
        Entries::new(self, &mut formats::read_document(document, self.purpose_for_each())?)
    }
}

impl Document {
    /// Whether it is newline-delimited GeoJSON, of which a broken line spoils no other.
    fn is_lines(&self) -> bool {
        let start = self.bytes().map(|bytes| &bytes[..bytes.len().min(1 << 24)]);
        let is_lines = |start| formats::geojson::is_lines(&crate::text::decode(start));
        self.layer().is_none() && self.sidecar("prj").is_none() && start.is_some_and(is_lines)
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("length", &self.length).finish_non_exhaustive()
    }
}
