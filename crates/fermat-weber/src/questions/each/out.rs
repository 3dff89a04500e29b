//! The GeoJSON file that gets a point for each feature.

#[cfg(feature = "formats")]
use std::path::PathBuf;

use fw_io::Feature;
#[cfg(feature = "formats")]
use fw_io::{FeatureWriter, Replacement};

use crate::error::Error;
#[cfg(feature = "formats")]
use crate::files::written;

/// Writes nothing unless it was opened, or once a pipe has lost its reader.
#[derive(Debug, Default)]
pub(super) struct Out {
    #[cfg(feature = "formats")]
    file: Option<(PathBuf, FeatureWriter<Replacement>)>,
}

#[cfg(feature = "formats")]
impl Out {
    pub(super) fn open(path: PathBuf, crs: Option<&str>) -> Result<Self, Error> {
        match Replacement::new(&path).and_then(|file| FeatureWriter::new(file, crs)) {
            Ok(writer) => Ok(Self { file: Some((path, writer)) }),
            Err(error) => written(&path, Err(error)).map(|()| Self::default()),
        }
    }

    /// Its path, while it is written to.
    pub(super) fn name(&self) -> Option<String> {
        self.file.as_ref().map(|(path, _)| path.display().to_string())
    }

    pub(super) fn write(&mut self, feature: &Feature) -> Result<(), Error> {
        if let Some((path, writer)) = &mut self.file
            && let Err(error) = writer.write(feature)
        {
            written(path, Err(error))?;
            self.file = None;
        }
        Ok(())
    }

    pub(super) fn commit(self) -> Result<(), Error> {
        let Some((path, writer)) = self.file else { return Ok(()) };
        written(&path, writer.finish().and_then(Replacement::commit))
    }
}

#[cfg(not(feature = "formats"))]
impl Out {
    pub(super) fn name(&self) -> Option<String> {
        None
    }

    pub(super) fn write(&mut self, _: &Feature) -> Result<(), Error> {
        Ok(())
    }

    pub(super) fn commit(self) -> Result<(), Error> {
        Ok(())
    }
}
