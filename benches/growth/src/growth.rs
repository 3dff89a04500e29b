//! Runs the subjects, and reports on them.

use std::io::{self, Write};
use std::path::Path;

use crate::fit::exponent;
use crate::meter::Curve;
use crate::plot::{draw, label};
use crate::{Effort, GrowthError, Subject};

/// Each subject, with a curve for each of its families.
pub struct Growth<'a>(Vec<(&'a Subject<'a>, Vec<Curve>)>);

/// Runs the subjects, and writes a Markdown table of fitted exponents, row by row.
///
/// # Errors
/// The first failure of a subject, or of the writer.
pub fn measure<'a>(
    subjects: &'a [Subject<'a>],
    effort: Effort,
    table: &mut dyn Write,
) -> Result<Growth<'a>, GrowthError> {
    writeln!(
        table,
        "| Subject | Paper | Claim | Family | Sizes | Operations | Time | Memory | Largest |"
    )?;
    writeln!(table, "|---|---|---|---|---|--:|--:|--:|--:|")?;
    let mut results = vec![];
    for subject in subjects {
        let mut curves = vec![];
        for family in &subject.families {
            let read = |&step: &usize| {
                family.read(step, effort).map_err(|source| GrowthError::Run {
                    subject: subject.name,
                    family: family.name,
                    step,
                    source,
                })
            };
            let readings =
                family.ladder.steps(effort).iter().map(read).collect::<Result<_, _>>()?;
            let curve = Curve { family: family.name, readings };
            write_row(table, subject, &curve, curves.is_empty())?;
            curves.push(curve);
        }
        results.push((subject, curves));
    }
    Ok(Growth(results))
}

fn write_row(
    table: &mut dyn Write,
    subject: &Subject,
    curve: &Curve,
    is_first: bool,
) -> io::Result<()> {
    let [name, paper, claim] = [subject.name, subject.paper, subject.claim.text]
        .map(|text| if is_first { text } else { "" });
    let Some((first, last)) = curve.readings.first().zip(curve.readings.last()) else {
        return Ok(());
    };
    writeln!(
        table,
        "| {name} | {paper} | {claim} | {} | {} to {} | {:.2} | {:.2} | {:.2} | {:.3} s, {:.1} MB |",
        curve.family,
        label(first.size),
        label(last.size),
        exponent(&curve.points(|reading| reading.operations)),
        exponent(&curve.points(|reading| reading.seconds)),
        exponent(&curve.points(|reading| reading.bytes)),
        last.seconds,
        last.bytes / 1e6,
    )
}

impl Growth<'_> {
    /// Holds the counts against the claims. Clocks are too noisy to fail on.
    ///
    /// # Errors
    /// Where counts grow faster, or there are none.
    pub fn check(&self) -> Result<(), GrowthError> {
        let mut faults = vec![];
        for (subject, curves) in &self.0 {
            for curve in curves {
                if let Err(fault) = subject.claim.check(&curve.points(|reading| reading.operations))
                {
                    faults.push(format!("{}, {}: {fault}", subject.name, curve.family));
                }
            }
        }
        if faults.is_empty() { Ok(()) } else { Err(GrowthError::Claims(faults)) }
    }

    /// Draws `operations.svg`, `time.svg` and `memory.svg` in a folder.
    ///
    /// # Errors
    /// If they cannot be written.
    pub fn plot(&self, folder: &Path) -> Result<(), GrowthError> {
        std::fs::create_dir_all(folder)?;
        let plots = || {
            draw(&folder.join("operations.svg"), None, &self.0, |r| r.operations)?;
            draw(&folder.join("time.svg"), Some("seconds"), &self.0, |r| r.seconds)?;
            draw(&folder.join("memory.svg"), Some("bytes"), &self.0, |r| r.bytes)
        };
        Ok(plots().map_err(io::Error::other)?)
    }
}
