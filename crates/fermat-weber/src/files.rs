//! Writes files whole or not at all.

use std::io;
use std::path::Path;

use crate::error::{Error, ErrorKind};

/// Gives a file new contents, such as a report's GeoJSON. If that fails, it keeps its old ones.
///
/// A device or pipe is written to directly, and a pipe whose reader has gone is no error.
///
/// # Errors
/// Whatever else the file system reports.
pub fn write_file(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    let path = path.as_ref();
    written(path, fw_io::replace_file(path, contents.as_ref()))
}

pub(crate) fn written(path: &Path, outcome: io::Result<()>) -> Result<(), Error> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let error = Error::caused(ErrorKind::System, error, "");
            Err(error.within(format_args!("cannot write {}", path.display())))
        }
        _ => Ok(()),
    }
}
