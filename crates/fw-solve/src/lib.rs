//! The point of a region that minimises the mean L1 distance to all of it, with a proven bound.
//!
//! ```
//! use fw_solve::{Options, Point, Polygon, Problem, Region, Status};
//!
//! let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)])
//!     .with_hole([(3.0, 4.0), (7.0, 3.0), (6.0, 7.0)]);
//! let region = Region::new([yard])?;
//! let problem = Problem::new(&region);
//! let median = problem.median(&Options::new())?;
//!
//! assert_eq!(median.status(), Status::WithinGap);
//! assert!((median.mean() - 5.871_218_62).abs() < 1e-8);
//! assert!(median.lower_bound() <= problem.mean(&[Point::new(5.0, 2.0)])?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`ExactProblem`] gives the same answers as fractions and algebraic numbers.
//!
//! Lemmas and theorems are those of Fekete, Mitchell and Beurer, *On the Continuous Fermat-Weber
//! Problem*, Operations Research 53 (2005).

mod bounds;
mod direct;
pub mod driver;
mod error;
mod exact;
mod flats;
mod kernels;
mod median;
mod options;
pub mod parts;
mod problem;
mod sample;
mod search;
mod service;
pub mod solid;
mod status;

pub use error::SolveError;
pub use exact::{ExactMedian, ExactProblem, ExactSite};
pub use fw_arrangement::ArrangementError;
pub use fw_geom::exact::{Algebraic, ExactDemand, ExactPoint, ExactRegion, Integer, Rational};
pub use fw_geom::{
    Bounds, Demand, DemandError, Metric, MetricError, Point, Polygon, Region, RegionError,
};
pub use fw_spm::{DoorSearch, MapBuilder, MapError, PathFinder};
pub use median::{Median, Method, Optimum};
pub use options::{Options, Progress};
pub use parts::gauge::Distance;
pub use problem::Problem;
pub use sample::Sample;
pub use service::{Served, Service};
pub use status::Status;
