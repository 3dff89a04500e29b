//! The `fw` program: arguments and printing. All else is in the crate `fermat-weber`.

mod args;
mod commands;
mod failure;
mod lines;
mod paths;
mod printing;
mod progress;
mod request;
mod values;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Median(args) => commands::median(&args),
        Command::Eval(args) => commands::eval(&args),
        Command::Reduce(args) => commands::reduce(&args),
        Command::Kmedian(args) => commands::kmedian(&args),
        Command::Spm(args) => commands::spm(&args),
        Command::Arrangement(common) => commands::arrangement(&common),
        Command::Completions { shell } => commands::completions(shell),
    };
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    let (message, status) = failure.into_parts();
    printing::note("error", &message);
    status
}
