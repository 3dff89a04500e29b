//! What becomes of one feature.

use std::sync::Arc;

use fw_io::{Entry, Feature, Geometry, ReadError};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use crate::coordinates::Located;
use crate::error::{Error, ErrorKind};
use crate::problem::Problem;
use crate::questions::median::{Answer, MedianReport};
use crate::request::Settings;
use crate::search::Search;
use crate::warning::{Warning, WarningKind};

/// The median of one feature, or why it has none.
#[derive(Debug)]
pub struct FeatureReport {
    entry: Entry,
    median: Result<MedianReport, Error>,
    warnings: Vec<Warning>,
    share: Option<f64>,
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a Value>,
    properties: &'a Map<String, Value>,
    #[serde(flatten)]
    answer: Option<Located<'a, Answer<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<&'a str>,
}

impl FeatureReport {
    pub(super) fn solve(
        entry: Entry,
        share: Option<f64>,
        settings: &Arc<Settings>,
        search: &Search,
    ) -> Self {
        let region = entry.region().map_err(|error| match error {
            ReadError::NoPolygon { .. } => {
                Error::new(ErrorKind::Input, "the feature has no polygon")
            }
            _ => Error::read(error),
        });
        let notices = region.iter().flat_map(|region| region.typed_notices().iter());
        let warnings =
            notices.map(|(kind, text)| Warning::new(WarningKind::Reading(kind), text)).collect();
        let median = region.and_then(|region| Problem::of_feature(region, settings).median(search));
        Self { entry, median, warnings, share }
    }

    /// A GeoJSON feature's `id`.
    pub fn id(&self) -> Option<&Value> {
        self.entry.id()
    }

    /// The feature's fields, in their order. Those of a CSV file are all text.
    pub fn properties(&self) -> &Map<String, Value> {
        self.entry.properties()
    }

    /// Its median.
    ///
    /// # Errors
    /// If the feature has no valid region, or as [`Problem::median`].
    pub fn median(&self) -> Result<&MedianReport, &Error> {
        self.median.as_ref()
    }

    /// What reading the feature gave cause for.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Its share of the input, for a progress bar, unless the input's length is unknown.
    pub fn share(&self) -> Option<f64> {
        self.share
    }

    /// Its site as a GeoJSON feature.
    pub(super) fn feature(&self) -> Feature {
        let site = self.median().ok().map(|median| Geometry::point(median.site().point()));
        let feature = self.id().cloned().into_iter().fold(Feature::new(site), Feature::with_id);
        let own = self.properties().iter();
        let feature = own.fold(feature, |feature, (name, value)| feature.with(name, value.clone()));
        // The prefix keeps them apart from the feature's own.
        match self.median() {
            Ok(median) => feature
                .with("fw_mean", median.mean())
                .with("fw_lower_bound", median.lower_bound())
                .with("fw_status", median.status().name()),
            Err(error) => feature.with("fw_error", error.to_string()),
        }
    }
}

impl Serialize for FeatureReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let median = self.median().ok();
        let line = Line {
            id: self.id(),
            properties: self.properties(),
            answer: median.map(|median| median.problem().coordinates().with(median.answer())),
            error: self.median().err().map(ToString::to_string),
            warnings: self.warnings.iter().map(Warning::message).collect(),
        };
        line.serialize(serializer)
    }
}
