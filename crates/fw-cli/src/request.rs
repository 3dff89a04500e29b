//! From arguments to what the library is asked.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fermat_weber::{Error, Event, Input, Request, Search, Site};

use crate::args::{Common, Effort, Statement};
use crate::failure::Failure;
use crate::paths::check_paths;
use crate::printing::note;
use crate::progress::Progress;
use crate::values::Sites;

/// The input at a path, where `-` is standard input.
pub(crate) fn input(path: &Path) -> Input {
    if path == Path::new("-") { Input::stdin() } else { Input::file(path) }
}

/// A call's request, and its status line.
pub(crate) struct Call {
    pub(crate) request: Request,
    pub(crate) progress: Progress,
    /// The sites of `--at`, and those of `--fixed`.
    pub(crate) sites: [Vec<Listed>; 2],
}

/// A site, or a file of them that waits for the region's system.
pub(crate) enum Listed {
    One(Site),
    File(Input),
}

/// The sites in their order.
pub(crate) fn read_sites(
    all: Vec<Listed>,
    read: impl Fn(Input) -> Result<Vec<Site>, Error>,
) -> Result<Vec<Site>, Error> {
    let sites = |listed| match listed {
        Listed::One(site) => Ok(vec![site]),
        Listed::File(input) => read(input),
    };
    Ok(all.into_iter().map(sites).collect::<Result<Vec<_>, _>>()?.concat())
}

/// Checks the paths and reads the files, so that no status line disturbs what is typed.
pub(crate) fn load(
    common: &Common,
    statement: Option<&Statement>,
    at: &[Sites],
    out: Option<&PathBuf>,
) -> Result<Call, Failure> {
    type Add = fn(Request, Input) -> Request;
    let mut others: Vec<(Option<&PathBuf>, Add)> = vec![
        (common.obstacles.as_ref(), Request::obstacles),
        (common.bridges.as_ref(), Request::bridges),
    ];
    if let Some(own) = statement {
        others.extend(own.demand.iter().map(|path| (Some(path), Request::demand as Add)));
        others.push((own.feasible.as_ref(), Request::feasible));
        others.push((own.candidates.as_ref(), Request::candidates));
    }
    let sites = [at, statement.map_or(&[], |own| &own.fixed)];
    let site_files = sites.into_iter().flatten().filter_map(|own| match own {
        Sites::File(path) => Some(path),
        Sites::One(_) => None,
    });
    let inputs = others.iter().filter_map(|other| other.0).chain(site_files);
    check_paths([&common.file].into_iter().chain(inputs), common.svg.iter().chain(out))?;

    // Features that are solved one by one may come in a stream without end.
    let (region, is_streamed) = (input(&common.file), statement.is_some_and(|own| own.each));
    let mut request = Request::new(if is_streamed { region } else { region.load()? });
    for (path, add) in others.into_iter().filter_map(|(path, add)| Some((path?, add))) {
        request = add(request, input(path).load()?);
    }
    let listed = |own: &Sites| match own {
        Sites::One(site) => Ok(Listed::One(site.clone())),
        Sites::File(path) => input(path).load().map(Listed::File),
    };
    let [at, fixed] = sites.map(|own| own.iter().map(listed).collect::<Result<Vec<_>, Error>>());
    let (sites, progress) = ([at?, fixed?], Progress::start("reading the files"));
    let request = read_as(statement.into_iter().fold(request, stated), common, &progress);
    Ok(Call { request, progress, sites })
}

fn stated(request: Request, own: &Statement) -> Request {
    let request = own.distance.map(Into::into).into_iter().fold(request, Request::distance);
    let request = own.weight.iter().fold(request, Request::weight);
    let request = own.density.iter().fold(request, Request::density);
    let request = own.nodata.into_iter().fold(request, Request::nodata);
    let request = own.within.into_iter().fold(request, Request::within);
    request.metric(own.metric.clone()).missing_as_zero(own.missing.is_some()).clip(own.clip)
}

/// The request with how to read its files, and with its warnings going to standard error.
fn read_as(request: Request, common: &Common, progress: &Progress) -> Request {
    let line = progress.line();
    let request = common.only.iter().fold(request, |request, own| request.only(&own.0, &own.1));
    let request = common.crs.iter().fold(request, Request::crs);
    let request = common.snap.into_iter().fold(request, Request::snap);
    request
        .planar(common.planar)
        .lonlat(common.lonlat)
        .reproject(common.reproject)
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
