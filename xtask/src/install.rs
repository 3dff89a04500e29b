//! Checks that the crates install and work outside the checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::{Outcome, root};

/// A room with a block in it, and its least mean, which is 7 all around the block.
const REGION: (&str, f64) = ("POLYGON((0 0,14 0,14 10,0 10,0 0),(4 4,4 6,10 6,10 4,4 4))", 7.0);

pub(crate) fn run() -> Outcome {
    let scratch = tempfile::tempdir()?;
    let scratch = scratch.path();
    let repository = snapshot(scratch)?;

    let url = format!("file://{}", repository.display());
    install(
        &scratch.join("from-git"),
        cargo(scratch).args(["install", "--locked", "--git", &url, "fw-cli"]),
    )?;

    // The packages stand in for a registry.
    let packages = unpacked(&repository, scratch)?;
    let patches = packages.iter().flat_map(|(name, folder)| {
        ["--config".to_owned(), format!("patch.crates-io.{name}.path={folder:?}")]
    });
    let patches: Vec<String> = patches.collect();
    let program =
        packages.iter().find(|package| package.0 == "fw-cli").ok_or("fw-cli is not packaged")?;
    let mut command = cargo(scratch);
    install(
        &scratch.join("from-packages"),
        command.args(["install", "--path"]).arg(&program.1).args(&patches),
    )?;

    example(&scratch.join("example"), &patches)?;
    println!("fw installs from git and from packages, and the README's example runs");
    Ok(())
}

/// Cargo as a user has it, but without optimising, and keeping dependencies between runs.
fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(folder).env("CARGO_TARGET_DIR", target()).env("CARGO_INCREMENTAL", "0");
    command.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
    command
}

fn target() -> PathBuf {
    root().join("target/install")
}

fn output(command: &mut Command) -> Outcome<String> {
    let output =
        command.stderr(Stdio::inherit()).output().map_err(|e| format!("{command:?}: {e}"))?;
    if !output.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// A repository of the working tree, so that changes are checked before they are committed.
fn snapshot(scratch: &Path) -> Outcome<PathBuf> {
    let (source, repository) = (root(), scratch.join("repository"));
    let mut list = Command::new("git");
    list.current_dir(&source).args([
        "ls-files",
        "-z",
        "--cached",
        "--others",
        "--exclude-standard",
    ]);
    for file in output(&mut list)?.split('\0').filter(|file| source.join(file).is_file()) {
        let copy = repository.join(file);
        fs::create_dir_all(copy.parent().unwrap_or(&repository))?;
        fs::copy(source.join(file), copy)?;
    }
    let identity =
        ["-c", "user.name=xtask", "-c", "user.email=xtask@localhost", "-c", "commit.gpgsign=false"];
    for args in
        [&["init", "--quiet"][..], &["add", "--all"], &["commit", "--quiet", "--message=Snapshot"]]
    {
        let mut git = Command::new("git");
        // Within a git hook, these would point it at the checkout.
        git.env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE").env_remove("GIT_WORK_TREE");
        output(git.current_dir(&repository).args(identity).args(args))?;
    }
    Ok(repository)
}

/// The name and folder of each crate that `cargo package` makes.
fn unpacked(repository: &Path, scratch: &Path) -> Outcome<Vec<(String, PathBuf)>> {
    // Installing them is the verification.
    let (made, folder) = (scratch.join("packaging"), scratch.join("packages"));
    output(
        cargo(repository)
            // The growth harness needs the test kit, which is not published.
            .args(["package", "--workspace", "--exclude", "fw-growth"])
            .args(["--locked", "--no-verify", "--target-dir"])
            .arg(&made),
    )?;
    fs::create_dir(&folder)?;
    let mut packages = vec![];
    for entry in fs::read_dir(made.join("package"))? {
        let path = entry?.path();
        let Some(stem) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".crate"))
        else {
            continue;
        };
        // With today's dates, so that no earlier build looks fresh.
        output(Command::new("tar").arg("-xmzf").arg(&path).current_dir(&folder))?;
        let name = stem.strip_suffix(concat!("-", env!("CARGO_PKG_VERSION"))).unwrap_or(stem);
        packages.push((name.to_owned(), folder.join(stem)));
    }
    Ok(packages)
}

/// Installs into a folder, and has the program there find a median and draw it.
fn install(folder: &Path, command: &mut Command) -> Outcome {
    output(command.arg("--debug").arg("--root").arg(folder))?;
    fs::write(folder.join("region.wkt"), REGION.0)?;
    let mut fw = Command::new(folder.join("bin/fw"));
    fw.current_dir(folder).args(["median", "region.wkt", "--json", "--svg", "median.svg"]);
    let answer: Value = serde_json::from_str(&output(&mut fw)?)?;
    let is_right = answer["mean"].as_f64().is_some_and(|mean| (mean / REGION.1 - 1.0).abs() < 1e-9);
    let is_drawn = fs::read_to_string(folder.join("median.svg"))?.contains("<circle");
    (is_right && is_drawn).then_some(()).ok_or(format!("{fw:?} gave {answer}").into())
}

/// Runs the README's Rust in a new crate that depends only on `fermat-weber`.
fn example(folder: &Path, patches: &[String]) -> Outcome {
    let readme = fs::read_to_string(root().join("README.md"))?;
    let code = readme.split_once("```rust").and_then(|(_, rest)| rest.split_once("```"));
    let code = code.ok_or("the README has no Rust example")?.0;
    fs::create_dir_all(folder.join("src"))?;
    let main = format!("fn main() -> Result<(), Box<dyn std::error::Error>> {{{code}Ok(())\n}}\n");
    fs::write(folder.join("src/main.rs"), main)?;
    let package = "[package]\nname = \"example\"\nedition = \"2024\"\n";
    let dependencies =
        concat!("[dependencies]\nfermat-weber = \"", env!("CARGO_PKG_VERSION"), "\"\n");
    fs::write(folder.join("Cargo.toml"), format!("{package}{dependencies}"))?;

    let printed = output(cargo(folder).arg("run").args(patches))?;
    let number_after =
        |word: &str| printed.split_once(word)?.1.split(',').next()?.trim().parse::<f64>().ok();
    match (number_after("mean"), number_after("at least")) {
        (Some(mean), Some(bound)) if (mean * (1.0 - 1e-9)..=mean).contains(&bound) => Ok(()),
        _ => Err(format!("the README's example printed {printed:?}").into()),
    }
}
