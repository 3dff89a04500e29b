//! Measures how each algorithm's cost grows, and fails where it grows faster than we claim.
//!
//! `cargo xtask bench` runs it, as `growth FOLDER [--quick] [WORD]`.

#![allow(clippy::print_stdout, clippy::print_stderr, reason = "this is a program")]

mod subjects;
mod tenfold;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

use fw_growth::{Effort, measure};

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, subject, family, size] = &args[..]
        && flag == tenfold::FLAG
    {
        return tenfold::run_one(subject, family, size);
    }
    let effort = if args.iter().any(|arg| arg == "--quick") { Effort::Quick } else { Effort::Full };
    let mut words = args.iter().filter(|arg| !arg.starts_with("--")).map(String::as_str);
    let (folder, word) = (words.next().unwrap_or("."), words.next().unwrap_or(""));
    run(Path::new(folder), effort, word)
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(folder: &Path, effort: Effort, word: &str) -> Result<(), Box<dyn Error>> {
    let mut subjects = subjects::all();
    subjects.retain(|subject| subject.name.to_lowercase().contains(&word.to_lowercase()));
    if subjects.is_empty() {
        return Err(format!("no subject's name has {word:?} in it").into());
    }
    let growth = measure(&subjects, effort, &mut std::io::stdout())?;
    if effort == Effort::Full {
        tenfold::print(&subjects)?;
    }
    growth.plot(folder)?;
    eprintln!("The plots are in {}.", folder.display());
    Ok(growth.check()?)
}
