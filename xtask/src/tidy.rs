//! Checks the shape of the workspace. It also runs as a test.

use std::fs;
use std::path::Path;

use serde::Deserialize;

use crate::source::Crate;
use crate::{Outcome, cargo, circles, root, surface};

/// Each crate, with the others that it may use.
const LAYERS: [(&str, &[&str]); 13] = [
    ("fw-geom", &[]),
    ("fw-spm", &["fw-geom"]),
    ("fw-arrangement", &["fw-geom", "fw-spm", "fw-visibility"]),
    ("fw-solve", &["fw-geom", "fw-spm", "fw-visibility", "fw-arrangement"]),
    ("fw-kmedian", &["fw-geom", "fw-spm", "fw-visibility", "fw-solve"]),
    ("fw-io", &["fw-geom"]),
    ("fw-visibility", &["fw-geom", "fw-spm"]),
    ("fermat-weber", &["fw-geom", "fw-spm", "fw-arrangement", "fw-solve", "fw-kmedian", "fw-io"]),
    ("fw-cli", &["fermat-weber"]),
    // Its brute forces must not lean on what they check.
    (TESTKIT, &["fw-geom"]),
    ("fw-growth", &["fw-geom", "fw-spm", TESTKIT]),
    (
        "fw-benches",
        &["fw-growth", "fw-geom", "fw-spm", "fw-arrangement", "fw-solve", "fw-kmedian", "fw-io"],
    ),
    ("xtask", &[]),
];

const TESTKIT: &str = "fw-testkit";

/// A longer file has probably taken on a second job.
const MAX_LINES: usize = 500;

/// In all crates together. What else they share must be designed and documented.
const MAX_HIDDEN: usize = 9;

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    dependencies: Vec<Dependency>,
}

#[derive(Deserialize)]
struct Dependency {
    name: String,
    kind: Option<String>,
}

pub(crate) fn run() -> Outcome {
    let metadata = cargo(&["metadata", "--no-deps", "--format-version=1"])?;
    let mut faults = layer_faults(&serde_json::from_slice::<Metadata>(&metadata)?.packages);
    for folder in ["crates", "benches", "xtask"] {
        file_faults(&root().join(folder), &mut faults)?;
    }
    let crates = Crate::all(&root())?;
    faults.extend(circles::faults(&crates));
    let hidden = surface::hidden(&crates);
    if hidden.len() > MAX_HIDDEN {
        let list = hidden.join("\n    ");
        faults.push(format!("{} items are hidden, over {MAX_HIDDEN}:\n    {list}", hidden.len()));
    }
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
}

fn layer_faults(packages: &[Package]) -> Vec<String> {
    let layer = |name: &str| LAYERS.iter().find(|layer| layer.0 == name).map(|layer| layer.1);
    let mut faults = vec![];
    for Package { name, dependencies } in packages {
        let Some(allowed) = layer(name) else {
            faults.push(format!("{name} has no place in the layers"));
            continue;
        };
        for Dependency { name: used, kind } in dependencies {
            let is_for_tests = used == TESTKIT && kind.as_deref() == Some("dev");
            if layer(used).is_some() && !allowed.contains(&used.as_str()) && !is_for_tests {
                faults.push(format!("{name} must not depend on {used}"));
            }
        }
    }
    faults
}

fn file_faults(path: &Path, faults: &mut Vec<String>) -> Outcome {
    if path.is_dir() {
        fs::read_dir(path)?.try_for_each(|entry| file_faults(&entry?.path(), faults))?;
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        let text = fs::read_to_string(path)?;
        if !text.starts_with("//! ") {
            faults.push(format!("{} does not begin by saying what it is for", path.display()));
        }
        if text.lines().count() > MAX_LINES {
            faults.push(format!("{} is longer than {MAX_LINES} lines", path.display()));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_workspace_is_tidy() {
        run().unwrap_or_else(|faults| panic!("{faults}"));
    }

    #[test]
    fn a_dependency_that_points_the_wrong_way_is_a_fault() {
        let faults = |name: &str, used: &str, kind: Option<&str>| {
            let dependencies = vec![Dependency { name: used.into(), kind: kind.map(Into::into) }];
            layer_faults(&[Package { name: name.into(), dependencies }])
        };
        assert_eq!(faults("fw-spm", "fw-solve", None), ["fw-spm must not depend on fw-solve"]);
        assert_eq!(faults("fw-io", "fw-spm", Some("dev")).len(), 1);
        assert_eq!(faults("fw-solve", TESTKIT, None).len(), 1);
        assert_eq!(faults("fw-new", "serde", None).len(), 1);
        assert!(faults("fw-solve", "fw-spm", None).is_empty());
    }
}
