//! Checks the paths of a call before anything is read.

use std::fs;
use std::path::{Path, PathBuf};

use fermat_weber::Input;

use crate::failure::Failure;

/// Checks that the outputs can be written and overwrite nothing needed.
pub(crate) fn check_paths<'a>(
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    outputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    let inputs: Vec<_> = inputs.into_iter().collect();
    if inputs.iter().filter(|path| path.as_os_str() == "-").count() > 1 {
        return Err(Failure::Input("only one file can come from standard input".into()));
    }
    let files = inputs.into_iter().flat_map(|path| Input::file(path).files());
    let mut taken: Vec<PathBuf> = files.flat_map(fs::canonicalize).collect();
    for path in outputs {
        let target = resolve(path)?;
        if taken.contains(&target) && (target.is_file() || !target.exists()) {
            return Err(Failure::Input(format!(
                "{} is already an input or another output",
                path.display()
            )));
        }
        taken.push(target);
    }
    Ok(())
}

/// The full path of an output file, whose folder must exist.
fn resolve(path: &Path) -> Result<PathBuf, Failure> {
    let refuse = |cause: &str| Failure::Input(format!("cannot write {}: {cause}", path.display()));
    if path == Path::new("-") {
        return Err(refuse("standard output is for the answer; name a file"));
    }
    let name =
        path.file_name().filter(|_| !path.is_dir()).ok_or_else(|| refuse("it is a folder"))?;
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let folder = fs::canonicalize(folder).ok().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| refuse("its folder does not exist"))?;
    Ok(fs::canonicalize(path).unwrap_or_else(|_| folder.join(name)))
}
