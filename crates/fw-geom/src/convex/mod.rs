//! Convex polygons, and cutting them by lines.
//!
//! A [`Convex`] is in doubles. A list of [`Corner`]s also keeps the direction of each edge, so that
//! its corners may be fractions, or move with a site.

mod clip;
mod directed;
mod polygon;

pub(crate) use clip::clip;
pub use directed::{Corner, PolygonStack, convex, directed};
pub use polygon::{Convex, HalfPlane};
