//! Runs one call of the program, and gathers what a script could see of it.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use serde::Deserialize;
use serde_json::{Value, json};

use super::promise::Promise;
use crate::{Outcome, root};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Call {
    /// Parted by spaces. The call runs in a new folder, which holds the files of `examples/`.
    pub(super) args: String,
    /// More files for that folder, by name.
    #[serde(default)]
    files: BTreeMap<String, String>,
    #[serde(default)]
    stdin: String,
    /// Whether standard output is `/dev/full`.
    #[serde(default)]
    has_full_disk: bool,
    /// Words that it must print, on either stream. All other prose may change.
    #[serde(default)]
    says: Vec<String>,
    #[serde(default)]
    pub(super) promise: Promise,
}

impl Call {
    /// The exit status, the standard output, and each file that is new or changed.
    pub(super) fn run(&self, program: &Path) -> Outcome<Value> {
        let mut inputs = contents(&root().join("examples"))?;
        inputs.extend(self.files.iter().map(|(name, text)| (name.clone(), text.clone().into())));
        let folder = tempfile::tempdir()?;
        for (name, bytes) in &inputs {
            fs::write(folder.path().join(name), bytes)?;
        }
        let mut stdin = tempfile::tempfile()?;
        stdin.write_all(self.stdin.as_bytes())?;
        stdin.rewind()?;

        let mut command = Command::new(program);
        command.args(self.args.split_whitespace()).current_dir(&folder).stdin(stdin);
        if self.has_full_disk {
            command.stdout(fs::File::options().write(true).open("/dev/full")?);
        }
        let output = command.output().map_err(|error| format!("{}: {error}", program.display()))?;
        let [stdout, stderr] = [&output.stdout, &output.stderr].map(|s| String::from_utf8_lossy(s));
        let is_said = |word: &&String| stdout.contains(*word) || stderr.contains(*word);
        if let Some(word) = self.says.iter().find(|word| !is_said(word)) {
            return Err(format!("it does not say {word:?}; {}: {stderr}", output.status).into());
        }

        let mut files = serde_json::Map::new();
        for (name, bytes) in contents(folder.path())? {
            if inputs.get(&name) != Some(&bytes) {
                files.insert(name, written(&String::from_utf8_lossy(&bytes)));
            }
        }
        let lines: Result<Value, _> = stdout.lines().map(serde_json::from_str::<Value>).collect();
        let stdout = lines.unwrap_or("prose".into());
        Ok(json!({ "exit": output.status.code(), "stdout": stdout, "files": files }))
    }
}

fn contents(folder: &Path) -> Outcome<BTreeMap<String, Vec<u8>>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_file() {
            files.insert(entry.file_name().to_string_lossy().into(), fs::read(entry.path())?);
        }
    }
    Ok(files)
}

/// JSON by its fields, a picture only as being one, and other text as it is.
fn written(text: &str) -> Value {
    let is_picture = text.contains("<svg") && text.trim_end().ends_with("</svg>");
    serde_json::from_str(text).unwrap_or(if is_picture { "a picture" } else { text }.into())
}
