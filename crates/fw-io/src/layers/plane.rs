//! The layers of one problem in one plane, and the rules that bring them there.

use std::sync::Arc;

use fw_geom::{Point, Region};

use super::{Listed, Reprojection};
use crate::demand::Outside;
use crate::precision::Precision;
use crate::reader::Input;

/// The layers of one problem, in one plane.
#[non_exhaustive]
pub struct PlaneLayers<R: Precision = Region> {
    /// The region, without its obstacles and with its bridges.
    pub region: Input<R>,
    /// The sum of all demand, unless it is even on the region.
    pub demand: Option<R::Demand>,
    /// The feasible polygons, if there are any.
    pub feasible: Option<Input<R>>,
    /// The feasible lines.
    pub lines: Vec<Vec<Point>>,
    /// The only points where new sites may stand, if there are such.
    pub candidates: Option<Candidates>,
    /// What is known of demand outside the region; `None` if there can be none.
    pub outside: Option<Outside>,
    /// Some layer was converted or projected, so edges that were one may be a hair apart.
    pub is_bent: bool,
    /// How near a point must be to move into the region, where paths stay within it.
    pub snap: Option<f64>,
    /// Where a projected system is solved by way of degrees.
    pub reprojection: Option<Arc<Reprojection>>,
}

/// Points where sites may stand.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Candidates {
    /// In the plane.
    pub points: Vec<Point>,
    /// Each as its file has it, and whether it was moved into the region.
    pub listed: Vec<(Listed, bool)>,
}

/// How layers are brought into the plane.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Rules {
    /// Paths stay within the region, so nothing outside it counts.
    pub is_geodesic: bool,
    /// Demand outside the region is left out in any case.
    pub clip: bool,
    /// With `is_geodesic`, a point this near the region moves into it. The default is
    /// [`SNAP`](Self::SNAP) of the region's longer side.
    pub snap: Option<f64>,
    /// A projected region is solved in true local metres, as degrees are.
    pub reproject: bool,
}

impl Rules {
    /// Enough for coordinates that were rounded to seven digits or so.
    pub const SNAP: f64 = 1e-6;
}
