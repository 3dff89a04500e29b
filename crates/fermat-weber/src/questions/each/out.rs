//! The file that gets the features of many answers, one by one.

#[cfg(feature = "formats")]
use std::path::PathBuf;

use fw_io::Feature;
#[cfg(feature = "formats")]
use fw_io::{FeatureFile, Space};

use crate::error::Error;
#[cfg(feature = "formats")]
use crate::{features, files::written};

/// Writes nothing unless it was opened, or once a pipe has lost its reader.
#[derive(Debug, Default)]
pub(crate) struct Out {
    #[cfg(feature = "formats")]
    file: Option<(PathBuf, FeatureFile)>,
}

#[cfg(feature = "formats")]
impl Out {
    pub(crate) fn open(path: PathBuf, space: Space) -> Result<Self, Error> {
        match FeatureFile::create(&path, space, features::SITES) {
            Ok(writer) => Ok(Self { file: Some((path, writer)) }),
            Err(error) => written(&path, Err(error)).map(|()| Self::default()),
        }
    }

    /// Its path, while it is written to.
    pub(crate) fn name(&self) -> Option<String> {
        self.file.as_ref().map(|(path, _)| path.display().to_string())
    }

    pub(crate) fn write(&mut self, feature: &Feature) -> Result<(), Error> {
        if let Some((path, writer)) = &mut self.file
            && let Err(error) = writer.write(features::layer(feature), feature)
        {
            written(path, Err(error))?;
            self.file = None;
        }
        Ok(())
    }

    pub(crate) fn commit(self) -> Result<(), Error> {
        let Some((path, writer)) = self.file else { return Ok(()) };
        written(&path, writer.commit())
    }
}

#[cfg(not(feature = "formats"))]
impl Out {
    pub(crate) fn name(&self) -> Option<String> {
        None
    }

    pub(crate) fn write(&mut self, _: &Feature) -> Result<(), Error> {
        Ok(())
    }

    pub(crate) fn commit(self) -> Result<(), Error> {
        Ok(())
    }
}
