//! Keeps count of the features, for a summary.

use super::feature::FeatureReport;
use crate::error::{Error, ErrorKind};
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
    distortion: f64,
}

impl Tally {
    pub(super) fn of(report: &FeatureReport) -> Self {
        let coordinates = report.median().ok().map(|median| median.problem().coordinates());
        Self {
            features: 1,
            failed: report.median().is_err().into(),
            first_error: report.median().err().map(|error| (1, error.to_string())),
            warned: (!report.warnings().is_empty()).into(),
            distortion: coordinates.and_then(|own| own.distortion()).unwrap_or(0.0),
        }
    }

    pub(super) fn add(&mut self, next: Self) {
        if self.first_error.is_none() {
            self.first_error = next.first_error.map(|(at, error)| (self.features + at, error));
        }
        self.features += next.features;
        self.failed += next.failed;
        self.warned += next.warned;
        self.distortion = self.distortion.max(next.distortion);
    }

    /// Refuses an input of which no feature is solved.
    pub(super) fn check(&self, name: &str) -> Result<(), Error> {
        if self.failed < self.features {
            return Ok(());
        }
        let (errors, first) = (count(self.failed, "error", "errors"), self.first());
        let message = format!("{name}: no feature is solved, with {errors}{first}");
        Err(Error::new(ErrorKind::Input, message))
    }

    pub(super) fn tell(&self, observer: &Observer, name: &str, is_lon_lat: bool) {
        let Self { features, failed, warned, distortion, .. } = *self;
        if is_lon_lat {
            observer.tell(Event::Note(&format!(
                "{name}: longitude and latitude, solved in metres, each feature in its own Lambert \
                 azimuthal equal-area projection; the largest distortion is {distortion:.2e} of a \
                 length. If the numbers are plane coordinates, pass --planar"
            )));
        }
        let warn = |kind, message| observer.tell(Event::Warning(&Warning::new(kind, message)));
        if warned > 0 {
            let message = format!("{name}: {warned} of {features} features have `warnings`");
            warn(WarningKind::FeaturesWarned, message);
        }
        if failed > 0 {
            let first = self.first();
            let message = format!("{name}: {failed} of {features} features have an error{first}");
            warn(WarningKind::FeaturesFailed, message);
        }
    }

    fn first(&self) -> String {
        self.first_error.as_ref().map_or(String::new(), |(line, error)| {
            format!("; the first is on line {line} of the output: {error}")
        })
    }
}
