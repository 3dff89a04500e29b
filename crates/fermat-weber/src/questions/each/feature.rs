//! What becomes of one feature or group.

use std::sync::Arc;

use fw_io::{Entry, Feature, Geometry, Role, SharedLayers};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use crate::error::Error;
use crate::problem::Problem;
use crate::questions::median::MedianReport;
use crate::reading::Reading;
use crate::report::Report;
use crate::request::{Observer, Settings};
use crate::warning::Warning;

/// What all features or groups share.
#[derive(Debug)]
pub(super) struct Common {
    pub(super) layers: SharedLayers,
    /// Of the other inputs.
    pub(super) names: Vec<(Role, String)>,
    pub(super) settings: Arc<Settings>,
    pub(super) is_grouped: bool,
}

/// The report on one feature or group, or why it has none.
#[derive(Debug)]
pub struct FeatureReport<R = MedianReport> {
    entry: Entry,
    is_group: bool,
    report: Result<R, Error>,
    share: Option<f64>,
}

#[derive(Serialize)]
struct Line<'a, T> {
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    properties: Option<&'a Map<String, Value>>,
    #[serde(flatten)]
    answer: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<Listed<'a>>,
}

/// A feature's line has only the words.
#[derive(Serialize)]
#[serde(untagged)]
enum Listed<'a> {
    Whole(&'a Warning),
    Words(&'a str),
}

impl Common {
    fn problem(&self, entry: &Entry) -> Result<Problem, Error> {
        let (settings, names) = (&self.settings, self.names.clone());
        let mut reading = Reading { settings, observer: Observer::DEAF, names, warnings: vec![] };
        let layers = self.layers.around(entry, settings.snap);
        let (layers, notices) = layers.map_err(|error| reading.error(Role::Region, error))?;
        reading.hear(Role::Region, &notices);
        Problem::of_part(layers, reading, settings)
    }
}

impl<R: Report> FeatureReport<R> {
    pub(super) fn solve(
        (entry, share): (Entry, Option<f64>),
        common: &Common,
        ask: impl FnOnce(&Problem) -> Result<R, Error>,
    ) -> Self {
        let report = common.problem(&entry).and_then(|problem| ask(&problem));
        Self { entry, is_group: common.is_grouped, report, share }
    }

    /// A GeoJSON feature's `id`.
    pub fn id(&self) -> Option<&Value> {
        self.entry.id()
    }

    /// The feature's fields, in their order. Those of a table are all text.
    pub fn properties(&self) -> &Map<String, Value> {
        self.entry.properties()
    }

    /// A group's value.
    pub fn group(&self) -> Option<&Value> {
        self.properties().values().next().filter(|_| self.is_group)
    }

    /// Its report.
    ///
    /// # Errors
    /// If it has no valid region or no demand, or as the question that was asked.
    pub fn report(&self) -> Result<&R, &Error> {
        self.report.as_ref()
    }

    /// The warnings of its report.
    pub fn warnings(&self) -> &[Warning] {
        self.report().map_or(&[], |report| report.asked().1)
    }

    /// Its share of the input, for a progress bar, unless the input's length is unknown.
    pub fn share(&self) -> Option<f64> {
        self.share
    }

    /// What an output file gets. A prefix keeps our fields apart from a feature's own.
    pub(super) fn features(&self) -> Vec<Feature> {
        let marked = |feature: Feature| match self.group() {
            Some(value) => feature.with("group", value.clone()),
            None => {
                let feature = self.id().cloned().into_iter().fold(feature, Feature::with_id);
                let prefix = if R::IS_ONE_SITE { "" } else { "feature_" };
                self.properties().iter().fold(feature, |feature, (name, value)| {
                    feature.with(&format!("{prefix}{name}"), value.clone())
                })
            }
        };
        let report = self.report().map_err(Clone::clone);
        if let Some((site, fields)) =
            report.iter().find_map(|own| own.one_site()).filter(|_| !self.is_group)
        {
            let own = marked(Feature::new(Geometry::point(site)));
            return vec![fields.into_iter().fold(own, |own, (name, value)| own.with(name, value))];
        }
        match report.and_then(R::features) {
            Ok(all) => all.into_iter().map(marked).collect(),
            Err(_) if self.is_group => vec![],
            Err(error) => vec![marked(Feature::new(None)).with("fw_error", error.to_string())],
        }
    }
}

impl<R: Report> Serialize for FeatureReport<R> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let listed =
            |own| if self.is_group { Listed::Whole(own) } else { Listed::Words(own.message()) };
        let line = Line {
            group: self.group(),
            id: self.id(),
            properties: Some(self.properties()).filter(|_| !self.is_group),
            answer: self.report().ok().map(|own| own.asked().0.coordinates().with(own.answer())),
            error: self.report().err().map(ToString::to_string),
            warnings: self.warnings().iter().map(listed).collect(),
        };
        line.serialize(serializer)
    }
}
