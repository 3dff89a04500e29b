//! Validated polygonal regions, exact predicates, trapezoids and closed-form L1 integrals.
//!
//! ```
//! use fw_geom::{Point, Polygon, Region};
//!
//! let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)])
//!     .with_hole([(4.0, 4.0), (6.0, 4.0), (6.0, 6.0), (4.0, 6.0)]);
//! let region = Region::new([yard])?;
//!
//! assert_eq!(region.area(), 96.0);
//! assert!(region.contains(Point::new(4.0, 5.0)));
//! assert!(!region.contains(Point::new(5.0, 5.0)));
//! assert_eq!(region.trapezoids().count(), 4);
//! # Ok::<(), fw_geom::RegionError>(())
//! ```
//!
//! Each coordinate's double is taken as the truth. Topology comes from exact predicates.

pub mod convex;
pub mod count;
pub mod decomposition;
pub mod demand;
mod error;
pub mod exact;
pub mod index;
mod metric;
mod norm;
pub mod number;
mod overlay;
mod point;
mod polygon;
mod predicates;
mod region;
mod repair;
pub mod rounding;
pub mod slab;
pub mod solid;
mod sweep;
mod trapezoid;
mod union;

pub use demand::error::DemandError;
pub use demand::stated::Demand;
pub use error::{RegionError, RingId};
pub use metric::{Metric, MetricError};
pub use norm::Norm;
pub use point::{Bounds, Point};
pub use polygon::Polygon;
pub use predicates::{MAX_COORDINATE, MIN_COORDINATE, Orientation, orientation};
pub use region::Region;
pub use trapezoid::{Trapezoid, triangle_mean_distance};
pub use union::merge_rings;
