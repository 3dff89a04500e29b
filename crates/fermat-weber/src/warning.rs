//! What the user should know besides the answer.

use std::fmt;

use fw_io::NoticeKind;
use serde::{Serialize, Serializer};

/// Something that may make an answer another than the user had in mind.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Warning {
    kind: WarningKind,
    message: String,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// How an input was read.
    Reading(NoticeKind),
    /// Some demand lies where no path reaches, and is left out.
    DemandOutside,
    /// Some demand lies outside the region, and counts in a straight line.
    DemandNotClipped,
    /// Small parts of the region that no site serves are left out.
    IsletsLeftOut,
    /// An exact search was cut short, so its answer is in floating point.
    NotExact,
    /// The reduction's coordinates do not fit in doubles.
    BeyondDoubles,
    /// Some features that were solved one by one have warnings.
    FeaturesWarned,
    /// Some features that were solved one by one have an error.
    FeaturesFailed,
}

/// What [`Request::on_event`](crate::Request::on_event) is told, as soon as it is known.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A warning, which the reports also list.
    Warning(&'a Warning),
    /// How longitude and latitude are taken to the plane, in words.
    Note(&'a str),
}

impl Warning {
    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// Its words, which may change from one release to the next.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn new(kind: WarningKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// A notice about the input of this name.
    pub(crate) fn reading(name: &str, (kind, notice): (NoticeKind, &str)) -> Self {
        let advice = match kind {
            NoticeKind::TakenAsPlanar => "; --lonlat or --planar says which they are",
            NoticeKind::CandidatesOutside => "; --snap DISTANCE moves those that are near into it",
            _ => "",
        };
        let colon = if name.is_empty() { "" } else { ": " };
        Self::new(WarningKind::Reading(kind), format!("{name}{colon}{notice}{advice}"))
    }
}

impl WarningKind {
    /// The name in snake case, such as `demand_outside`, which no release changes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reading(kind) => kind.name(),
            Self::DemandOutside => "demand_outside",
            Self::DemandNotClipped => "demand_not_clipped",
            Self::IsletsLeftOut => "islets_left_out",
            Self::NotExact => "not_exact",
            Self::BeyondDoubles => "beyond_doubles",
            Self::FeaturesWarned => "features_warned",
            Self::FeaturesFailed => "features_failed",
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Serialize for WarningKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// A JSON answer with its warnings, if it has any.
#[derive(Serialize)]
pub(crate) struct Warned<'a, T> {
    #[serde(flatten)]
    pub(crate) answer: T,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub(crate) warnings: &'a [Warning],
}
