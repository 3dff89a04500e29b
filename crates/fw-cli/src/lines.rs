//! A line of JSON for each feature or group.

use std::ops::ControlFlow;
use std::path::PathBuf;

use fermat_weber::{Each, Error, FeatureReport, Problem, Report, Request, Search};

use crate::args::Statement;
use crate::failure::Failure;
use crate::printing::{json, print_more};
use crate::progress::Progress;

pub(crate) fn are_wanted(statement: &Statement) -> bool {
    statement.each || statement.group.is_some()
}

pub(crate) fn open(
    request: Request,
    statement: &Statement,
    out: Option<&PathBuf>,
) -> Result<Each, Error> {
    let each = match &statement.group {
        Some(field) => request.group(field)?,
        None => request.each()?,
    };
    out.into_iter().try_fold(each, |each, path| each.out(path))
}

/// Asks each one question, and prints the answers as they come.
pub(crate) fn print<R: Report>(
    each: Each,
    search: &Search,
    progress: &Progress,
    ask: impl Fn(&Problem) -> Result<R, Error> + Sync,
) -> Result<(), Failure> {
    progress.stage("solving");
    let render = |report: FeatureReport<R>| {
        report.share().into_iter().for_each(|share| progress.advance(share));
        (json(&report), report.report().is_err())
    };
    let (mut done, mut failed) = (0, 0);
    let deliver = |batch: Vec<(Result<String, Failure>, bool)>| {
        done += batch.len();
        failed += batch.iter().filter(|(_, has_failed)| *has_failed).count();
        let lines: String = batch.into_iter().map(|(line, _)| line).collect::<Result<_, _>>()?;
        let is_read = progress.pause(|| print_more(&lines))?;
        progress.stage(format!("{done} so far, {failed} with an error"));
        Ok(if is_read { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    };
    each.stream(search, ask, render, deliver)
}
