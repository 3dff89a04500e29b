//! From arguments to what the library is asked.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fermat_weber::{Event, Input, Request, Search};

use crate::args::{Common, Effort, Statement};
use crate::failure::Failure;
use crate::paths::check_paths;
use crate::printing::note;
use crate::progress::Progress;

/// The input at a path, where `-` is standard input.
pub(crate) fn input(path: &Path) -> Input {
    if path == Path::new("-") { Input::stdin() } else { Input::file(path) }
}

/// Checks the paths and reads the files, so that no status line disturbs what is typed.
pub(crate) fn load(
    common: &Common,
    statement: Option<&Statement>,
    out: Option<&PathBuf>,
) -> Result<(Request, Progress), Failure> {
    let others = statement.iter().flat_map(|own| own.demand.iter().chain(&own.feasible));
    check_paths([&common.file].into_iter().chain(others), common.svg.iter().chain(out))?;
    let mut request = Request::new(input(&common.file).load()?);
    if let Some(statement) = statement {
        for path in &statement.demand {
            request = request.demand(input(path).load()?);
        }
        if let Some(path) = &statement.feasible {
            request = request.feasible(input(path).load()?);
        }
        request = stated(request, statement);
    }
    let progress = Progress::start("reading the region");
    Ok((read_as(request, common, &progress), progress))
}

pub(crate) fn stated(request: Request, statement: &Statement) -> Request {
    let request = request.distance(statement.distance.into()).metric(statement.metric.clone());
    let request = statement.weight.iter().fold(request, Request::weight);
    statement.density.iter().fold(request, Request::density)
}

/// The request with how to read its files, and with its warnings going to standard error.
pub(crate) fn read_as(request: Request, common: &Common, progress: &Progress) -> Request {
    let line = progress.line();
    request
        .planar(common.planar)
        .lonlat(common.lonlat)
        .repair(common.repair)
        .largest_part(common.largest_part)
        .on_event(move |event| match event {
            Event::Warning(warning) => line.suspend(|| note("warning", warning.message())),
            Event::Note(text) => line.suspend(|| note("note", text)),
            _ => {}
        })
}

pub(crate) fn on_threads(request: Request, effort: &Effort) -> Request {
    effort.threads.map(usize::from).into_iter().fold(request, Request::threads)
}

/// Runs a search that Ctrl-C ends. A second one, or one afterwards, ends the program.
pub(crate) fn search<T>(effort: &Effort, gap: Option<f64>, run: impl FnOnce(Search) -> T) -> T {
    let flag = Arc::new(AtomicBool::new(false));
    let seen = Arc::clone(&flag);
    let handler = ctrlc::set_handler(move || {
        if seen.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
    if let Err(error) = handler {
        note("warning", &format!("Ctrl-C will not return the best site so far: {error}"));
    }
    let search = gap.into_iter().fold(Search::new().interrupt(Arc::clone(&flag)), Search::gap);
    let answer = run(effort.time_limit.into_iter().fold(search, Search::time_limit));
    flag.store(true, Ordering::Relaxed);
    answer
}
