//! The convex cells on which the mean L1 geodesic distance is one cubic in the site.
//!
//! ```
//! use fw_arrangement::CubicCell;
//! use fw_geom::{Point, Polygon, Region};
//!
//! let square = Region::new([Polygon::new([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])])?;
//! let cell = CubicCell::around(&square, Point::new(0.25, 0.5))?;
//!
//! // On the whole square, f = x² - x + y² - y + 1.
//! assert_eq!(cell.corners().len(), 4);
//! assert!((cell.cubic().value(Point::new(1.0, 1.0)) - 1.0).abs() < 1e-15);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`CubicCell`] is one cell in floating point. [`Arrangement`] has them all, exactly, and refines
//! the [`Overlay`] of watersheds and chords.
//!
//! The overlay in Lemma 9 of Fekete, Mitchell and Beurer (2005) is too coarse for this, and with
//! holes the cubic has mixed terms that their Lemma 4 denies. So a cell is found by building the
//! shortest-path map with a symbolic site. Every quantity is then affine in the site, and every
//! comparison a half-plane; in their intersection the map keeps its form.

mod cell;
mod cubic;
pub mod exact;
mod symbolic;
mod weighted;

pub use cell::CubicCell;
pub use cubic::Cubic;
pub use exact::arrangement::{Arrangement, Cell};
pub use exact::cubic::ExactCubic;
pub use exact::error::ArrangementError;
pub use exact::overlay::{Face, Overlay, Segment, SegmentKind};

/// One cell at a time in floating point, in local coordinates, as branch and bound needs it.
///
/// Each costs one map with a symbolic site, and comes with a bound on its rounding error.
pub mod local {
    pub use crate::cell::LocalCubic;
    pub use crate::weighted::Weighted;
}
