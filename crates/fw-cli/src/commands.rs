//! One function for each command. The answer comes first, so that a file that cannot be written
//! does not lose it.

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::CommandFactory;
use clap_complete::Shell;
use fermat_weber::{Error, FeatureReport, KMedian, Problem, Reduce, Request, write_file};
use serde::Serialize;

use crate::args::{Cli, Common, EvalArgs, KMedianArgs, MedianArgs, MethodArg, ReduceArgs, SpmArgs};
use crate::failure::Failure;
use crate::paths::check_paths;
use crate::printing::{json, note, print, print_more, print_report};
use crate::progress::Progress;
use crate::request::{input, load, on_threads, read_as, search, stated};

pub(crate) fn median(args: &MedianArgs) -> Result<(), Failure> {
    let (request, progress) = load(&args.common, Some(&args.statement), args.out.as_ref())?;
    let problem = on_threads(request, &args.effort).exact(args.exact).prepare()?;
    check_outputs(&problem, &args.common, args.out.as_ref())?;
    progress.stage("solving");
    let report = search(&args.effort, args.gap, |search| {
        let search = search.by_arrangement(args.method == Some(MethodArg::Arrangement));
        problem.median(&search.on_progress(progress.observer()))
    })?;
    progress.pause(|| print_report(&report, args.common.json))?;
    write_geojson(args.out.as_ref(), || report.geojson())?;
    draw(args.common.svg.as_ref(), &progress, || report.svg())
}

pub(crate) fn each(args: &MedianArgs) -> Result<(), Failure> {
    check_paths([&args.common.file], &args.out)?;
    let progress = Progress::start("reading the features");
    let request = stated(Request::new(input(&args.common.file)), &args.statement);
    let each = on_threads(read_as(request, &args.common, &progress), &args.effort).each()?;
    let each = args.out.iter().try_fold(each, |each, path| each.out(path))?;
    progress.stage("solving");
    let render = |report: FeatureReport| {
        report.share().into_iter().for_each(|share| progress.advance(share));
        (json(&report), report.median().is_err())
    };
    let (mut features, mut failed) = (0, 0);
    let deliver = |batch: Vec<(Result<String, Failure>, bool)>| {
        features += batch.len();
        failed += batch.iter().filter(|(_, has_failed)| *has_failed).count();
        let lines: String = batch.into_iter().map(|(line, _)| line).collect::<Result<_, _>>()?;
        let is_read = progress.pause(|| print_more(&lines))?;
        progress.stage(format!("{features} features so far, {failed} with an error"));
        Ok(if is_read { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    };
    search(&args.effort, args.gap, |search| each.stream(&search, render, deliver))
}

pub(crate) fn eval(args: &EvalArgs) -> Result<(), Failure> {
    let (request, progress) = load(&args.common, Some(&args.statement), None)?;
    let problem =
        args.gap.into_iter().fold(request, Request::path_gap).exact(args.exact).prepare()?;
    check_outputs(&problem, &args.common, None)?;
    progress.stage("integrating");
    let report = problem.eval_with_fixed(&args.at, &args.fixed)?;
    progress.pause(|| print_report(&report, args.common.json))?;
    draw(args.common.svg.as_ref(), &progress, || report.svg())
}

pub(crate) fn kmedian(args: &KMedianArgs) -> Result<(), Failure> {
    let (request, progress) = load(&args.common, Some(&args.statement), args.out.as_ref())?;
    let problem = on_threads(request, &args.effort).prepare()?;
    let question = KMedian::new(args.k).fixed(&args.fixed).seed(args.seed).certify(args.certify);
    let question = question.service_areas(args.out.is_some() || args.common.svg.is_some());
    progress.stage("solving");
    let report = search(&args.effort, args.gap, |search| {
        problem.kmedian(&question, &search.on_progress(progress.observer()))
    })?;
    progress.pause(|| print_report(&report, args.common.json))?;
    write_geojson(args.out.as_ref(), || report.geojson())?;
    draw(args.common.svg.as_ref(), &progress, || report.svg())
}

pub(crate) fn spm(args: &SpmArgs) -> Result<(), Failure> {
    let (request, progress) = load(&args.common, None, None)?;
    let (problem, svg) = (request.prepare()?, args.common.svg.as_ref());
    progress.stage("building the map");
    if let Some(to) = &args.to {
        let report = problem.path(&args.at, to)?;
        progress.pause(|| print_report(&report, args.common.json))?;
        draw(svg, &progress, || report.svg())
    } else {
        let report = problem.spm(&args.at)?;
        progress.pause(|| print_report(&report, args.common.json))?;
        draw(svg, &progress, || report.svg())
    }
}

pub(crate) fn arrangement(common: &Common) -> Result<(), Failure> {
    let (request, progress) = load(common, None, None)?;
    progress.stage("building the arrangement");
    let report = request.arrangement()?;
    progress.pause(|| print_report(&report, common.json))?;
    draw(common.svg.as_ref(), &progress, || Ok(report.svg()))
}

/// Here the files are the answer, so they come first.
pub(crate) fn reduce(args: &ReduceArgs) -> Result<(), Failure> {
    check_paths([&args.formula].into_iter().chain(&args.sites), args.out.iter().chain(&args.svg))?;
    let mut request = Reduce::new(input(&args.formula).load()?).corridors(args.corridors.into());
    if let Some(path) = &args.sites {
        request = request.sites(input(path).load()?);
    } else if let Some(literals) = &args.assignment {
        request = request.assignment(literals.0.iter().copied());
    }
    let progress = Progress::start("laying out the formula");
    let report = args.max_squares.into_iter().fold(request, Reduce::max_squares).run()?;
    if let Some(path) = &args.out {
        progress.stage("writing the polygon");
        write_file(path, report.wkt())?;
    }
    draw(args.svg.as_ref(), &progress, || Ok(report.svg()))?;
    drop(progress);
    report.warnings().iter().for_each(|warning| note("warning", warning.message()));
    print_report(&report, args.json)
}

pub(crate) fn completions(shell: Shell) -> Result<(), Failure> {
    // Written straight to a closed pipe, the generator would panic.
    let mut script = vec![];
    clap_complete::generate(shell, &mut Cli::command(), "fw", &mut script);
    print(&String::from_utf8_lossy(&script))
}

/// Refuses, before the search, the files that a solid does not have.
fn check_outputs(problem: &Problem, common: &Common, out: Option<&PathBuf>) -> Result<(), Error> {
    let flags = [common.svg.as_ref().map(|_| "--svg"), out.map(|_| "--out")];
    flags.into_iter().flatten().try_for_each(|flag| problem.require_plane(flag))
}

fn write_geojson<T: Serialize>(
    path: Option<&PathBuf>,
    features: impl FnOnce() -> Result<T, Error>,
) -> Result<(), Failure> {
    let Some(path) = path else { return Ok(()) };
    Ok(write_file(path, json(&features()?)?)?)
}

fn draw(
    path: Option<&PathBuf>,
    progress: &Progress,
    picture: impl FnOnce() -> Result<String, Error>,
) -> Result<(), Failure> {
    let Some(path) = path else { return Ok(()) };
    progress.stage("drawing");
    Ok(write_file(path, picture()?)?)
}
