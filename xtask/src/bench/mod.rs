//! `cargo xtask bench`: growth with size, what jobs cost, and races against other programs.

mod against;
mod costs;
mod inputs;
mod peers;
mod program;
mod resources;
mod shapes;
mod turns;

use std::path::PathBuf;
use std::process::Command;

use self::program::{Fw, Maps};
use crate::{Outcome, cargo_command, root};

pub(crate) fn run(args: &[&str]) -> Outcome {
    match args {
        ["--peers", rest @ ..] => on_corpus(rest, race),
        ["--costs", rest @ ..] => on_corpus(rest, costs::print),
        ["--against", old, rest @ ..] => {
            on_corpus(rest, |fw, maps| against::print(&Fw::at(old), fw, maps))
        }
        _ if args.iter().all(|arg| *arg == "--quick" || !arg.starts_with('-')) => growth(args),
        _ => Err(crate::USAGE.into()),
    }
}

/// The arguments may name the folder of maps, and then a program in place of this checkout's.
fn on_corpus(args: &[&str], measure: impl FnOnce(&Fw, &Maps) -> Outcome) -> Outcome {
    if args.len() > 2 {
        return Err(crate::USAGE.into());
    }
    let folder = args.first().map(PathBuf::from).or(std::env::var_os("FW_CORPUS").map(Into::into));
    let maps = Maps::new(&folder.unwrap_or(root().join("../shared/corpus")))?;
    measure(&args.get(1).map_or_else(Fw::build, |program| Ok(Fw::at(program)))?, &maps)
}

/// Where the plots and the Python environment go.
fn folder() -> PathBuf {
    root().join("target/bench")
}

fn succeed(command: &mut Command) -> Outcome {
    let name = command.get_program().to_string_lossy().into_owned();
    let status = command.status().map_err(|error| format!("cannot run {name}: {error}"))?;
    status.success().then_some(()).ok_or(format!("{name} failed").into())
}

fn growth(args: &[&str]) -> Outcome {
    let run = [
        "bench",
        "--profile=release",
        "--package=fw-benches",
        "--features=count",
        "--bench=growth",
        "--",
    ];
    succeed(cargo_command().args(run).arg(folder()).args(args))
}

fn race(fw: &Fw, maps: &Maps) -> Outcome {
    let peers = peers::Peers::install()?;
    peers.compare(fw, maps)?;
    resources::print(fw, &peers, maps)
}
