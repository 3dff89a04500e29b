//! Where a region, demand or a feasible set comes from.

use std::fmt;
#[cfg(feature = "formats")]
use std::path::PathBuf;
use std::sync::Arc;

use fw_geom::Polygon;
#[cfg(feature = "formats")]
use fw_io::Source;
use fw_io::{Data, Entries, Layer, Reader};

use crate::error::Error;

/// A file, or geometries in memory. Clones share their contents.
///
/// A file's content decides its format: GeoJSON, a shapefile, WKT, WKB or CSV, plain or zipped, or
/// a mesh. A [`Layer`] or a [`Polygon`] converts into one.
#[derive(Clone)]
pub struct Input {
    name: Option<String>,
    origin: Origin,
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
    /// Not `Arc<[u8]>`, which would copy them.
    #[cfg(feature = "formats")]
    Bytes(Arc<Vec<u8>>),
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

    /// `role` stands in for a name that it does not have.
    pub(crate) fn loaded(self, role: &str) -> Result<Loaded, Error> {
        let name = self.name.unwrap_or_else(|| role.into());
        match self.origin {
            Origin::Held(held) => Ok(Loaded { name, held }),
            #[cfg(feature = "formats")]
            other => match other.open().and_then(Source::into_bytes) {
                Ok(bytes) => Ok(Loaded { name, held: Held::Bytes(Arc::new(bytes)) }),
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
            other => other.open().and_then(|source| reader.read_each(source)),
        };
        entries.map_err(|error| Error::reading(&name, error)).map(|entries| (name, entries))
    }
}

#[cfg(feature = "formats")]
impl Input {
    /// A file, which is read when the request is. Any file of a shapefile stands for all.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self { name: Some(path.display().to_string()), origin: Origin::File(path) }
    }

    /// Standard input, which can be read only once.
    pub fn stdin() -> Self {
        Self { name: Some("standard input".into()), origin: Origin::StandardInput }
    }

    /// A file's contents.
    pub fn bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: None, origin: Origin::Held(Held::Bytes(Arc::new(bytes.into()))) }
    }

    /// Reads a file into memory now, so that several requests can share it.
    ///
    /// # Errors
    /// If it cannot be read, or is past the [limit](crate::limits::BYTES).
    pub fn load(self) -> Result<Self, Error> {
        let name = self.name.clone();
        Ok(Self { name, origin: Origin::Held(self.loaded("the input")?.held) })
    }

    /// Its name and bytes, for what is no geometry.
    pub(crate) fn into_bytes(self) -> Result<(String, Arc<Vec<u8>>), Error> {
        match self.loaded("the input")? {
            Loaded { name, held: Held::Bytes(bytes) } => Ok((name, bytes)),
            Loaded { name, .. } => Err(Error::options("expected a file").within(name)),
        }
    }
}

#[cfg(feature = "formats")]
impl Origin {
    fn open(self) -> Result<Source, fw_io::ReadError> {
        match self {
            Self::File(path) => Source::open(&path),
            Self::StandardInput => Ok(Source::new(std::io::stdin())),
            Self::Held(Held::Bytes(bytes)) => {
                Ok(Source::new(std::io::Cursor::new(Arc::unwrap_or_clone(bytes))))
            }
            Self::Held(Held::Layer(_)) => Err(fw_io::ReadError::Empty),
        }
    }
}

impl Loaded {
    pub(crate) fn data(&self) -> Data<'_> {
        match &self.held {
            Held::Layer(layer) => Data::Layer(layer),
            #[cfg(feature = "formats")]
            Held::Bytes(bytes) => Data::Bytes(bytes),
        }
    }

    /// Its bytes, if they are a mesh.
    pub(crate) fn mesh(&self) -> Option<&[u8]> {
        match &self.held {
            #[cfg(feature = "formats")]
            Held::Bytes(bytes) if fw_io::mesh::is_mesh(bytes) => Some(bytes),
            _ => None,
        }
    }
}

impl From<Layer> for Input {
    fn from(layer: Layer) -> Self {
        Self { name: None, origin: Origin::Held(Held::Layer(Arc::new(layer))) }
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
