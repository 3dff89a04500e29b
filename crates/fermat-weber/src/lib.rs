//! Where in a region one or several sites have the least mean distance to its demand, with proven
//! bounds.
//!
//! A [`Request`] states a problem, from files or from geometries in memory, in the plane or in
//! longitude and latitude. [`Request::prepare`] reads it once, and the [`Problem`] then answers any
//! number of questions, each with a report.
//!
//! ```
//! use fermat_weber::{KMedian, Polygon, Request, Search, Status};
//!
//! let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)])
//!     .with_hole([(3.0, 4.0), (7.0, 3.0), (6.0, 7.0)]);
//! let problem = Request::new(yard).prepare()?;
//!
//! let median = problem.median(&Search::new())?;
//! assert_eq!(median.status(), Status::WithinGap);
//! assert!((median.mean() - 5.871_218_62).abs() < 1e-8);
//! assert!(problem.eval([(5.0, 2.0)])?.mean() >= median.lower_bound());
//! assert!(problem.kmedian(&KMedian::new(3), &Search::new())?.mean() < median.mean());
//! # Ok::<(), fermat_weber::Error>(())
//! ```
//!
//! Sites go in and come out in the region's own coordinates. Serde writes a report as the JSON of
//! the `fw` program, and `Display` as its text. Messages name an option by the program's flag, so
//! `--largest-part` is [`Request::largest_part`].
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `formats` | yes | reading and writing files, solids, and the reduction from Planar 3SAT |
//! | `pictures` | yes | reports as SVG |
//! | `gmp` | no | faster exact numbers, on GMP |
#![cfg_attr(
    not(all(feature = "formats", feature = "pictures")),
    allow(dead_code, reason = "some of what is shared serves only a feature")
)]

mod coordinates;
mod error;
mod exact;
mod features;
#[cfg(feature = "formats")]
mod files;
mod given;
mod input;
pub mod map;
mod optimum;
mod outside;
mod problem;
mod questions;
mod reading;
mod report;
mod request;
mod search;
mod service;
mod site;
mod stated;
#[cfg(feature = "pictures")]
mod svg;
mod text;
mod warning;

pub use coordinates::Coordinates;
pub use error::{Error, ErrorKind};
pub use fw_geom::exact::{Algebraic, Integer, Rational};
pub use fw_geom::{Metric, MetricError, Point, Polygon};
pub use fw_io::{Layer, NoticeKind};
pub use fw_solve::{Distance, ExactMedian, ExactSite, Method, Status};
pub use input::Input;
pub use optimum::Optimum;
pub use problem::Problem;
pub use questions::arrangement::ArrangementReport;
pub use questions::each::{Each, FeatureReport};
pub use questions::eval::EvalReport;
pub use questions::kmedian::{KMedian, KMedianReport};
pub use questions::median::MedianReport;
pub use questions::spm::{MapReport, PathReport};
pub use report::Report;
pub use request::Request;
pub use search::{Progress, Search};
pub use service::{Before, Served, Service};
pub use site::Site;
pub use warning::{Event, Warning, WarningKind};
#[cfg(feature = "formats")]
pub use {
    files::write_file,
    fw_io::limits,
    fw_kmedian::reduction::Corridors,
    questions::reduce::{Reduce, ReduceReport},
};
