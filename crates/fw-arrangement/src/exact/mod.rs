//! Exact means and cubic cells, one convex piece at a time, for solvers that need only some.
//!
//! Coordinates are those of the region's [grid](fw_geom::exact::ExactRegion::grid), and so are
//! means.

pub(crate) mod arrangement;
pub(crate) mod cells;
pub(crate) mod cubic;
pub(crate) mod error;
mod integrand;
pub(crate) mod mean;
pub(crate) mod overlay;
mod planar;
mod segments;
mod trace;
pub(crate) mod weighted;

pub use cells::{CellBuilder, CubicPatch};
pub use mean::{geodesic_mean, straight_mean};
pub use weighted::ExactWeighted;
