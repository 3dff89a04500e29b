//! Where a region, demand or a feasible set comes from.

use std::fmt;
#[cfg(feature = "formats")]
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fw_geom::Polygon;
use fw_io::{Data, Entries, Layer, Reader};
#[cfg(feature = "formats")]
use fw_io::{Document, ReadError, Source};

use crate::error::Error;

/// A file, or geometries in memory. Clones share their contents.
///
/// A file's content decides its format: GeoJSON, GeoPackage, a shapefile, FlatGeobuf, GeoParquet,
/// KML, WKT, WKB, CSV, xlsx, GeoTIFF or a mesh, plain or packed with gzip or zip.
/// A [`Layer`] or a [`Polygon`] converts into one.
#[derive(Clone)]
pub struct Input {
    name: Option<String>,
    origin: Origin,
    #[cfg(feature = "formats")]
    file: File,
}

/// What is known of a file, also once it is loaded.
#[cfg(feature = "formats")]
#[derive(Clone, Default)]
struct File {
    path: Option<PathBuf>,
    layer: Option<String>,
}

#[derive(Clone)]
enum Origin {
    Held(Held),
    #[cfg(feature = "formats")]
    File(PathBuf),
    #[cfg(feature = "formats")]
    StandardInput,
}

#[derive(Clone)]
enum Held {
    Layer(Arc<Layer>),
    #[cfg(feature = "formats")]
    Document(Document),
}

/// An input in memory.
pub(crate) struct Loaded {
    pub(crate) name: String,
    held: Held,
}

impl Input {
    /// Gives it another name in messages.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    fn new(name: Option<String>, origin: Origin) -> Self {
        Self {
            name,
            origin,
            #[cfg(feature = "formats")]
            file: File::default(),
        }
    }

    /// `role` stands in for a name that it does not have.
    pub(crate) fn loaded(self, role: &str) -> Result<Loaded, Error> {
        let name = self.name.unwrap_or_else(|| role.into());
        match self.origin {
            Origin::Held(held @ Held::Layer(_)) => Ok(Loaded { name, held }),
            #[cfg(feature = "formats")]
            other => match other.document(self.file.layer) {
                Ok(document) => Ok(Loaded { name, held: Held::Document(document) }),
                Err(error) => Err(Error::reading(&name, error)),
            },
        }
    }

    /// Its name, and its features one by one. A file is read as they are taken, if its format allows.
    pub(crate) fn entries(self, reader: &Reader) -> Result<(String, Entries), Error> {
        let name = self.name.unwrap_or_else(|| "the features".into());
        let entries = match self.origin {
            Origin::Held(Held::Layer(layer)) => reader.each_of(&layer),
            #[cfg(feature = "formats")]
            other => other.entries(self.file.layer, reader),
        };
        entries.map_err(|error| Error::reading(&name, error)).map(|entries| (name, entries))
    }
}

#[cfg(feature = "formats")]
impl Input {
    /// A file, which is read when the request is. Any file of a shapefile stands for all.
    ///
    /// `FILE:LAYER` names a [layer](Self::layer), unless a file of that whole name exists.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        let file = File { path: Some(Document::locate(&path).0), layer: None };
        Self { file, ..Self::new(Some(path.display().to_string()), Origin::File(path)) }
    }

    /// Standard input, which can be read only once.
    pub fn stdin() -> Self {
        Self::new(Some("standard input".into()), Origin::StandardInput)
    }

    /// A file's contents.
    pub fn bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(None, Origin::Held(Held::Document(bytes.into().into())))
    }

    /// Takes one layer of a GeoPackage or zip, one sheet of a workbook, or one band of a raster.
    /// Without this, the only one that fits the role is taken.
    #[must_use]
    pub fn layer(mut self, name: impl Into<String>) -> Self {
        self.file.layer = Some(name.into());
        self
    }

    /// The file that it comes from, without any `:LAYER`.
    pub fn path(&self) -> Option<&Path> {
        self.file.path.as_deref()
    }

    /// That file and those that go with it, such as a `.prj`. No output should replace one.
    pub fn files(&self) -> Vec<PathBuf> {
        self.path().map(Document::files).unwrap_or_default()
    }

    /// Reads a file into memory now, so that several requests can share it. One of a format that is
    /// read in pieces, such as a GeoPackage, stays where it is.
    ///
    /// # Errors
    /// If it cannot be read, or is past the [limit](crate::limits::BYTES).
    pub fn load(self) -> Result<Self, Error> {
        let (name, file) = (self.name.clone(), self.file.clone());
        Ok(Self { name, file, origin: Origin::Held(self.loaded("the input")?.held) })
    }

    /// Its name and bytes, for what is no geometry.
    pub(crate) fn into_bytes(self) -> Result<(String, Vec<u8>), Error> {
        let loaded = self.loaded("the input")?;
        match loaded.bytes().map(<[u8]>::to_vec) {
            Some(bytes) => Ok((loaded.name, bytes)),
            None => Err(Error::options("expected a file of text").within(loaded.name)),
        }
    }
}

#[cfg(feature = "formats")]
impl Origin {
    fn document(self, layer: Option<String>) -> Result<Document, ReadError> {
        let document = match self {
            Self::File(path) => Document::open(&path)?,
            Self::StandardInput => Document::read(std::io::stdin().lock())?,
            Self::Held(Held::Document(document)) => document,
            Self::Held(Held::Layer(_)) => return Err(ReadError::Empty),
        };
        Ok(layer.into_iter().fold(document, Document::with_layer))
    }

    fn entries(self, layer: Option<String>, reader: &Reader) -> Result<Entries, ReadError> {
        match (self, layer) {
            (Self::StandardInput, None) => reader.read_each(Source::new(std::io::stdin())),
            (Self::File(path), None) if Document::is_stream(&path) => {
                reader.read_each(Source::open(&path)?)
            }
            (other, layer) => reader.each_in(&other.document(layer)?),
        }
    }
}

impl Loaded {
    pub(crate) fn data(&self) -> Data<'_> {
        match &self.held {
            Held::Layer(layer) => Data::Layer(layer),
            #[cfg(feature = "formats")]
            Held::Document(document) => Data::Document(document),
        }
    }

    /// Its bytes, if they are a mesh.
    pub(crate) fn mesh(&self) -> Option<&[u8]> {
        #[cfg(feature = "formats")]
        return self.bytes().filter(|bytes| fw_io::mesh::is_mesh(bytes));
        #[cfg(not(feature = "formats"))]
        None
    }

    #[cfg(feature = "formats")]
    fn bytes(&self) -> Option<&[u8]> {
        match &self.held {
            Held::Document(document) => document.bytes(),
            Held::Layer(_) => None,
        }
    }
}

impl From<Layer> for Input {
    fn from(layer: Layer) -> Self {
        Self::new(None, Origin::Held(Held::Layer(Arc::new(layer))))
    }
}

impl From<Polygon> for Input {
    fn from(polygon: Polygon) -> Self {
        Layer::from_iter([polygon]).into()
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}
