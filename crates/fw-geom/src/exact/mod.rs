//! Exact numbers, and regions whose coordinates are the decimals as written.
//!
//! ```
//! use fw_geom::Polygon;
//! use fw_geom::exact::{Algebraic, ExactPoint, ExactRegion, Rational};
//!
//! // As doubles, (0.3, 0.1) misses the edge from (0, 0) to (3, 1).
//! let region = ExactRegion::new([Polygon::new([(0.0, 0.0), (3.0, 0.0), (3.0, 1.0)])])?;
//! assert!(region.contains(&ExactPoint::new("0.3".parse()?, "1/10".parse()?)));
//!
//! let roots = Algebraic::roots(&[-31, 36, 4].map(Rational::from)).unwrap();
//! assert_eq!(roots[1].to_string(), "2√7 − 9/2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Numbers run on dashu, or on GMP with the feature `gmp`.

mod affine;
mod algebraic;
mod backend;
mod closed_form;
mod demand;
mod factor;
mod isolate;
mod point;
mod polynomial;
mod rational;
mod region;

pub use affine::{Affine, ExactConvex};
pub use algebraic::Algebraic;
pub use backend::{Integer, Rational};
pub use demand::ExactDemand;
pub use point::ExactPoint;
pub use polynomial::Polynomial;
pub use rational::ParseRationalError;
pub use region::ExactRegion;
