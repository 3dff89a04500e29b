//! One function for each command. The answer comes first, so that a file that cannot be written
//! does not lose it.

use std::path::PathBuf;

use clap::CommandFactory;
use clap_complete::Shell;
use fermat_weber::{Error, KMedian, Problem, Reduce, Request, Search, write_file};

use crate::args::{Cli, Common, EvalArgs, KMedianArgs, MedianArgs, MethodArg, ReduceArgs, SpmArgs};
use crate::failure::Failure;
use crate::lines;
use crate::paths::check_paths;
use crate::printing::{note, print, print_report};
use crate::progress::Progress;
use crate::request::{Call, input, load, on_threads, read_sites, search};

pub(crate) fn median(args: &MedianArgs) -> Result<(), Failure> {
    let (common, out) = (&args.common, args.out.as_ref());
    let Call { request, progress, sites: [_, fixed] } =
        load(common, Some(&args.statement), &[], out)?;
    let request = on_threads(request, &args.effort).exact(args.exact);
    if lines::are_wanted(&args.statement) {
        let each = lines::open(request, &args.statement, out)?;
        let fixed = read_sites(fixed, |input| each.sites(input))?;
        return search(&args.effort, args.gap, |search| {
            lines::print(each, &search, &progress, |own| own.median_with_fixed(&fixed, &search))
        });
    }
    let problem = request.prepare()?;
    check_outputs(&problem, common, out)?;
    let fixed = read_sites(fixed, |input| problem.sites(input))?;
    progress.stage("solving");
    let report = search(&args.effort, args.gap, |search| {
        let search = search.by_arrangement(args.method == Some(MethodArg::Arrangement));
        problem.median_with_fixed(fixed, &search.on_progress(progress.observer()))
    })?;
    progress.pause(|| print_report(&report, common.json))?;
    out.into_iter().try_for_each(|path| report.write(path))?;
    draw(common.svg.as_ref(), &progress, || report.svg())
}

pub(crate) fn eval(args: &EvalArgs) -> Result<(), Failure> {
    let (common, out) = (&args.common, args.out.as_ref());
    let Call { request, progress, sites } = load(common, Some(&args.statement), &args.at, out)?;
    let request = args.gap.into_iter().fold(request, Request::path_gap).exact(args.exact);
    if lines::are_wanted(&args.statement) {
        let each = lines::open(request, &args.statement, out)?;
        let [at, fixed] = sites.map(|own| read_sites(own, |input| each.sites(input)));
        let (at, fixed) = (at?, fixed?);
        return lines::print(each, &Search::new(), &progress, |own| {
            own.eval_with_fixed(&at, &fixed)
        });
    }
    let problem = request.prepare()?;
    check_outputs(&problem, common, out)?;
    let [at, fixed] = sites.map(|own| read_sites(own, |input| problem.sites(input)));
    progress.stage("integrating");
    let report = problem.eval_with_fixed(at?, fixed?)?;
    progress.pause(|| print_report(&report, common.json))?;
    out.into_iter().try_for_each(|path| report.write(path))?;
    draw(common.svg.as_ref(), &progress, || report.svg())
}

pub(crate) fn kmedian(args: &KMedianArgs) -> Result<(), Failure> {
    let (common, out) = (&args.common, args.out.as_ref());
    let Call { request, progress, sites: [_, fixed] } =
        load(common, Some(&args.statement), &[], out)?;
    let request = on_threads(request, &args.effort);
    let question = KMedian::new(args.k).seed(args.seed).certify(args.certify);
    let question = question.service_areas(out.is_some() || common.svg.is_some());
    if lines::are_wanted(&args.statement) {
        let each = lines::open(request, &args.statement, out)?;
        let question = question.fixed(read_sites(fixed, |input| each.sites(input))?);
        return search(&args.effort, args.gap, |search| {
            lines::print(each, &search, &progress, |own| own.kmedian(&question, &search))
        });
    }
    let problem = request.prepare()?;
    let question = question.fixed(read_sites(fixed, |input| problem.sites(input))?);
    progress.stage("solving");
    let report = search(&args.effort, args.gap, |search| {
        problem.kmedian(&question, &search.on_progress(progress.observer()))
    })?;
    progress.pause(|| print_report(&report, common.json))?;
    out.into_iter().try_for_each(|path| report.write(path))?;
    draw(common.svg.as_ref(), &progress, || report.svg())
}

pub(crate) fn spm(args: &SpmArgs) -> Result<(), Failure> {
    let Call { request, progress, .. } = load(&args.common, None, &[], None)?;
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
    let Call { request, progress, .. } = load(common, None, &[], None)?;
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

fn draw(
    path: Option<&PathBuf>,
    progress: &Progress,
    picture: impl FnOnce() -> Result<String, Error>,
) -> Result<(), Failure> {
    let Some(path) = path else { return Ok(()) };
    progress.stage("drawing");
    Ok(write_file(path, picture()?)?)
}
