//! The exact overlay and cells. Inside, coordinates are those of the region's grid.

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
