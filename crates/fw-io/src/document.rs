//! A file that is ready to be read, in memory or where it lies.

use std::io::{Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use crate::{ReadError, Source};

/// A file, with the layer, sheet or band that is meant. Clones share their bytes.
#[derive(Clone, Debug)]
pub struct Document {
    bytes: Shared,
}

/// Not `Arc<[u8]>`, which would copy them.
#[derive(Clone, Debug)]
struct Shared(Arc<Vec<u8>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

pub(crate) trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

impl Document {
    /// The file at a path.
    ///
    /// # Errors
    /// As [`Source::open`] and [`Source::into_bytes`].
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        Source::open(path)?.into_bytes().map(Self::from)
    }

    /// Its bytes, if they are in memory.
    pub fn bytes(&self) -> Option<&[u8]> {
        Some(self.bytes.as_ref())
    }

    /// A reader of its own, at the first byte.
    pub(crate) fn reader(&self) -> Result<Box<dyn Seekable>, ReadError> {
        Ok(Box::new(Cursor::new(self.bytes.clone())))
    }
}

impl From<Vec<u8>> for Document {
    fn from(bytes: Vec<u8>) -> Self {
        Self { bytes: Shared(Arc::new(bytes)) }
    }
}
