//! What the reports of `median`, `eval` and `kmedian` have in common.

use fw_geom::Point;
use fw_io::Feature;
use serde::Serialize;
use serde_json::Value;

use crate::error::Error;
use crate::problem::Problem;
use crate::warning::Warning;

/// The report of `median`, `eval` or `kmedian`, which can be asked of
/// [each feature or group](crate::Each).
pub trait Report: Send + Parts {}

impl<T: Send + Parts> Report for T {}

/// Out of reach of other crates, so that only ours are reports.
pub trait Parts {
    /// Whether a feature that is solved on its own is written as one point.
    const IS_ONE_SITE: bool = false;

    fn asked(&self) -> (&Problem, &[Warning]);

    /// The JSON fields of the answer itself.
    fn answer(&self) -> impl Serialize;

    fn features(&self) -> Result<Vec<Feature>, Error>;

    /// That one point, and its fields.
    fn one_site(&self) -> Option<(Point, [(&'static str, Value); 3])> {
        None
    }
}
