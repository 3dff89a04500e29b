//! Keeps count of the features, for a summary.

use super::feature::FeatureReport;
use crate::error::{Error, ErrorKind};
use crate::report::Report;
use crate::request::Observer;
use crate::text::count;
use crate::warning::{Event, Warning, WarningKind};

/// Of some features that follow each other.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) features: usize,
    failed: usize,
    /// With its feature's number.
    first_error: Option<(usize, String)>,
    warned: usize,
    first_warning: Option<(usize, String)>,
    distortion: f64,
}

impl Tally {
    pub(super) fn of(report: &FeatureReport<impl Report>) -> Self {
        let coordinates = report.report().ok().map(|own| own.asked().0.coordinates());
        Self {
            features: 1,
            failed: report.report().is_err().into(),
            first_error: report.report().err().map(|error| (1, error.to_string())),
            warned: (!report.warnings().is_empty()).into(),
            first_warning: report.warnings().first().map(|warning| (1, warning.to_string())),
            distortion: coordinates.and_then(|own| own.distortion()).unwrap_or(0.0),
        }
    }

    pub(super) fn add(&mut self, next: Self) {
        let later = |(at, words)| (self.features + at, words);
        self.first_error = self.first_error.take().or(next.first_error.map(later));
        self.first_warning = self.first_warning.take().or(next.first_warning.map(later));
        self.features += next.features;
        self.failed += next.failed;
        self.warned += next.warned;
        self.distortion = self.distortion.max(next.distortion);
    }

    /// Refuses an input of which no feature is solved.
    pub(super) fn check(&self, name: &str, one: &str) -> Result<(), Error> {
        if self.failed < self.features {
            return Ok(());
        }
        let (errors, first) = (count(self.failed, "error", "errors"), first(&self.first_error));
        let message = format!("{name}: no {one} is solved, with {errors}{first}");
        Err(Error::new(ErrorKind::Input, message))
    }

    pub(super) fn tell(&self, observer: &Observer, name: &str, many: &str, is_lon_lat: bool) {
        let Self { features, failed, warned, distortion, .. } = *self;
        if is_lon_lat {
            observer.tell(Event::Note(&format!(
                "read as degrees (else pass --planar), each solved in metres (distortion up to {distortion:.1e})"
            )));
        }
        let warn = |kind, message| observer.tell(Event::Warning(&Warning::new(kind, message)));
        if warned > 0 {
            let first = first(&self.first_warning);
            let message = format!("{name}: {warned} of {features} {many} have `warnings`{first}");
            warn(WarningKind::FeaturesWarned, message);
        }
        if failed > 0 {
            let first = first(&self.first_error);
            let message = format!("{name}: {failed} of {features} {many} have an error{first}");
            warn(WarningKind::FeaturesFailed, message);
        }
    }
}

fn first(found: &Option<(usize, String)>) -> String {
    let words = |(line, words): &(usize, String)| {
        format!("; the first is on line {line} of the output: {words}")
    };
    found.as_ref().map_or(String::new(), words)
}
