//! What goes wrong, in words that name the flag to try.

use std::fmt;
use std::sync::Arc;

use fw_geom::{DemandError, RegionError};
use fw_io::ReadError;
use fw_kmedian::KMedianError;
use fw_solve::solid::SolidSolveError;
use fw_solve::{ArrangementError, SolveError};
use fw_spm::MapError;

use crate::text::number;

const PARTS: &str = ". Each part with demand needs a site, and `fw kmedian` places several. Or else --bridges joins parts, --largest-part keeps the largest, and --distance straight crosses between them";

/// Why there is no answer. Its message names the cause, the place, and any option that mends it.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    cause: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An input cannot be opened or read.
    Unreadable,
    /// An input is malformed, invalid, past a limit, or in another coordinate system.
    Input,
    /// An option is out of range, or does not go with the others or with the input.
    Options,
    /// A given site is not a point where one may stand.
    Site,
    /// The problem has no answer as it is stated, or is too large for the method.
    Problem,
    /// A [map of your own](crate::Request::map) failed, or gave what is no shortest-path map.
    Map,
    /// The interrupt flag ended a run that has no partial answer.
    Interrupted,
    /// The system refused a file to write, or threads.
    System,
}

impl Error {
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether the request is at fault, so that the same one would fail again.
    pub fn is_bad_request(&self) -> bool {
        !matches!(self.kind, ErrorKind::Map | ErrorKind::Interrupted | ErrorKind::System)
    }

    /// The error that a [map of your own](crate::Request::map) returned, to downcast.
    pub fn map_error(&self) -> Option<&(dyn std::error::Error + Send + Sync + 'static)> {
        match self.cause.as_deref()?.downcast_ref()? {
            SolveError::Map(MapError::Builder(own)) => Some(&**own),
            _ => None,
        }
    }

    /// Whether sites could be placed, and only not certified.
    pub(crate) fn is_uncertifiable(&self) -> bool {
        let cause = self.cause.as_deref().and_then(|cause| cause.downcast_ref());
        matches!(cause, Some(KMedianError::CertifyInParts { .. }))
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), cause: None }
    }

    pub(crate) fn options(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Options, message)
    }

    /// A lower layer's error in its own words, followed by advice.
    pub(crate) fn caused(
        kind: ErrorKind,
        cause: impl std::error::Error + Send + Sync + 'static,
        advice: &str,
    ) -> Self {
        Self { kind, message: format!("{cause}{advice}"), cause: Some(Arc::new(cause)) }
    }

    /// The same error, with where it arose before its message.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// The same error, with advice after its message.
    pub(crate) fn advising(self, advice: &str) -> Self {
        Self { message: format!("{}. {advice}", self.message), ..self }
    }

    /// A fault in the input of this name.
    pub(crate) fn reading(name: &str, error: ReadError) -> Self {
        match Self::read(error) {
            error if error.kind == ErrorKind::Unreadable => {
                error.within(format_args!("cannot read {name}"))
            }
            error => error.within(name),
        }
    }

    pub(crate) fn read(error: ReadError) -> Self {
        let is_unreadable = matches!(error, ReadError::Unreadable { .. });
        let kind = if is_unreadable { ErrorKind::Unreadable } else { ErrorKind::Input };
        let advice = match marker(&error) {
            Some(value) => format!(". If it stands for no data, pass --nodata {}", number(value)),
            None => advice(&error).into(),
        };
        Self::caused(kind, error, &advice)
    }

    /// A given site that has no place in the plane.
    pub(crate) fn read_site(error: ReadError) -> Self {
        Self::caused(ErrorKind::Site, error, ". Sites are in the region's system, longitude first")
    }

    pub(crate) fn solving(error: impl Into<SolveError>) -> Self {
        let error = error.into();
        let (kind, advice) = match error {
            SolveError::Map(MapError::SeparateParts { .. }) | SolveError::Unserved { .. } => {
                (ErrorKind::Problem, PARTS)
            }
            SolveError::TooManyPieces { .. } => (
                ErrorKind::Problem,
                ". Sum the cells into larger ones, simplify the region, or pass --distance straight",
            ),
            SolveError::Arrangement(_) => (
                ErrorKind::Problem,
                ". Without --method, the default exact method takes large regions",
            ),
            _ => (kind_of(&error), ""),
        };
        Self::caused(kind, error, advice)
    }

    pub(crate) fn placing(error: KMedianError) -> Self {
        let (kind, advice) = match error {
            KMedianError::Fixed { .. } => (ErrorKind::Site, ""),
            KMedianError::TooFewSites { .. } => (ErrorKind::Problem, PARTS),
            _ => (ErrorKind::Options, ""),
        };
        Self::caused(kind, error, advice)
    }

    pub(crate) fn in_solid(error: SolidSolveError) -> Self {
        use SolidSolveError::{GridTooLarge, Outside, Request, SeparateParts, SlantedFace};
        let (kind, advice) = match &error {
            SlantedFace { .. } | SeparateParts { .. } | GridTooLarge { .. } => {
                (ErrorKind::Problem, ". --distance straight takes any solid")
            }
            Outside { .. } => (ErrorKind::Site, ""),
            Request(error) => (kind_of(error), ""),
            _ => (ErrorKind::Problem, ""),
        };
        Self::caused(kind, error, advice)
    }

    pub(crate) fn arranging(error: ArrangementError) -> Self {
        let advice = match error {
            ArrangementError::TooLarge { .. } => {
                ". `fw median --exact` finds the optimum without it"
            }
            _ => "",
        };
        Self::caused(ErrorKind::Problem, error, advice)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The source is the typed error of the crate that found the fault. The message includes its words.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.cause.as_deref().map(|cause| cause as _)
    }
}

fn kind_of(error: &SolveError) -> ErrorKind {
    match error {
        SolveError::Map(MapError::Outside { .. } | MapError::NotFinite { .. })
        | SolveError::Infeasible { .. }
        | SolveError::OutOfRange { .. }
        | SolveError::NoSites => ErrorKind::Site,
        SolveError::Map(MapError::Builder(_) | MapError::Malformed { .. }) => ErrorKind::Map,
        SolveError::InvalidGap { .. }
        | SolveError::Map(MapError::MetricNotTaken { .. })
        | SolveError::MixedNeedsFeasible
        | SolveError::MixedWithLines
        | SolveError::NotGeodesic
        | SolveError::NotUniform
        | SolveError::IrrationalMetric => ErrorKind::Options,
        _ => ErrorKind::Problem,
    }
}

/// A value that is refused, and may stand for no data.
fn marker(error: &ReadError) -> Option<f64> {
    use DemandError::{Negative, OutOfRange};
    match *error {
        ReadError::NoDataValue { value, .. } => Some(value),
        ReadError::Demand {
            cause: Negative { amount, .. } | OutOfRange { amount, .. }, ..
        } => Some(amount),
        _ => None,
    }
}

fn advice(error: &ReadError) -> &'static str {
    use RegionError::{Crossing, CutInterior, NestedPolygon, SelfTouch, SharedEdge, StrayHole};
    match error {
        ReadError::LongitudeLatitude { .. } => {
            ", which exact mode cannot project. Project the file first, or pass --planar if the numbers are plane coordinates"
        }
        ReadError::NoPolygon { points: 1.., .. } => {
            ". A file of points alone is its own demand, and takes no other with --demand"
        }
        ReadError::MissingValue { .. } => ". --missing zero takes that as no demand",
        ReadError::TooFar { .. } => {
            ". Longitude comes before latitude; --clip leaves out the demand outside the region"
        }
        ReadError::OutOfReach { .. } => {
            ". Its file may name the wrong system, or have x and y swapped"
        }
        ReadError::UnweightedMix { place: None, .. } => ". Name that field with --weight",
        ReadError::OtherSystem { .. } => {
            ". Convert one to the other's system, as ogr2ogr -t_srs does. If the region's was misjudged, pass --planar or --lonlat"
        }
        ReadError::Pole { .. } | ReadError::TooWide { .. } | ReadError::NotDegrees { .. } => {
            ". If the numbers are not degrees, pass --planar"
        }
        ReadError::Invalid {
            cause:
                Crossing { .. }
                | SharedEdge { .. }
                | SelfTouch { .. }
                | StrayHole { .. }
                | NestedPolygon { .. }
                | CutInterior { .. },
            ..
        } => ". --repair mends such faults",
        ReadError::Invalid { cause, .. }
            if matches!(cause, RegionError::ZeroArea { .. } | RegionError::EmptyRing { .. })
                && cause.ring().is_some_and(|ring| ring.hole().is_some()) =>
        {
            ". --repair leaves it out"
        }
        _ => "",
    }
}
