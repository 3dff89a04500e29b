//! The workspace's chores. `cargo xtask` lists them.

mod bench;
mod circles;
mod expression;
mod geometry;
mod install;
mod reference;
mod replay;
mod source;
mod surface;
mod tidy;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use serde_json::Value;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const USAGE: &str = "usage:
  cargo xtask bench [--quick] [WORD]
                                 measure the growth of each algorithm, or of those with WORD in the name
  cargo xtask bench --peers [FOLDER]
                                 race the grid method on the maps in FOLDER, and measure memory and threads
  cargo xtask bench --costs [FOLDER [PROGRAM]]
                                 time each kind of job against the plain median, on each of those maps
  cargo xtask bench --against OLD [FOLDER [PROGRAM]]
                                 time two programs side by side: the plain median, ten sites, hard shapes
  cargo xtask tidy               check the layers, module docs, file sizes, circles and hidden items
  cargo xtask circles [CHECKOUT] find the files of a crate that import each other
  cargo xtask surface [--hidden] [CHECKOUT]
                                 count each crate's lines, public and hidden items, or list the hidden
  cargo xtask install            install from git and from packages, and run the results
  cargo xtask replay [PROGRAM]   check that fw still answers the released program's calls as it did
  cargo xtask record PROGRAM     record those answers, from the released program
  cargo xtask reference FOLDER   check fw against cases.json, corpus/ and jobs/ in FOLDER";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["bench", ref rest @ ..] => bench::run(rest),
        ["install"] => install::run(),
        ["tidy"] => tidy::run(),
        ["circles"] => circles::run(&root()),
        ["circles", checkout] => circles::run(Path::new(checkout)),
        ["surface", ref rest @ ..] => surface::run(rest),
        ["reference", folder] => reference::run(Path::new(folder)),
        ["record", program] => replay::record(Path::new(program)),
        ["replay"] => build_fw().and_then(|program| replay::replay(&program)),
        ["replay", program] => replay::replay(Path::new(program)),
        _ => Err(USAGE.into()),
    };
    outcome
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn root() -> PathBuf {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    own.parent().unwrap_or(own).to_owned()
}

fn cargo_command() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root());
    command
}

/// Runs cargo in the workspace and returns its standard output.
fn cargo(args: &[&str]) -> Outcome<Vec<u8>> {
    let output = cargo_command().args(args).stderr(std::process::Stdio::inherit()).output()?;
    output
        .status
        .success()
        .then_some(output.stdout)
        .ok_or(format!("cargo {} failed", args[0]).into())
}

/// Builds the program for release, and returns its path.
fn build_fw() -> Outcome<PathBuf> {
    let messages = cargo(&[
        "build",
        "--release",
        "--package=fw-cli",
        "--message-format=json-render-diagnostics",
    ])?;
    let messages = serde_json::Deserializer::from_slice(&messages).into_iter::<Value>().flatten();
    let program =
        messages.filter_map(|message| message["executable"].as_str().map(PathBuf::from)).last();
    Ok(program.ok_or("cargo built no program")?)
}
