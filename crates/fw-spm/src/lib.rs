//! L1 geodesic shortest-path maps: distances, paths, cells, bisectors and watersheds.
//!
//! ```
//! use fw_geom::{Point, Polygon, Region};
//! use fw_spm::ShortestPathMap;
//!
//! let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)])
//!     .with_hole([(4.0, 2.0), (6.0, 2.0), (6.0, 7.0), (4.0, 7.0)]);
//! let region = Region::new([yard])?;
//! let map = ShortestPathMap::new(&region, Point::new(1.0, 5.0))?;
//!
//! // Over the top of the hole: 8 across, 2 up and 2 down.
//! assert_eq!(map.distance(Point::new(9.0, 5.0))?, 12.0);
//! assert_eq!(map.path(Point::new(9.0, 5.0))?[1], Point::new(4.0, 7.0));
//! // Behind the hole, the ways over and under it meet.
//! assert!(map.subdivision().bisectors().iter().any(|bisector| bisector.is_watershed()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Another algorithm can take the place of the built-in ones: a [`MapBuilder`] gives whole maps, and
//! a [`PathFinder`] only the distances between bends. [`check_map`] and [`check_finder`] test them.

mod builder;
pub mod cones;
mod conformance;
mod corners;
pub mod corridors;
mod error;
mod finder;
pub mod graph;
mod labels;
mod length;
mod map;
mod searches;
pub mod wavelets;

pub use builder::{CellMap, MapBuilder, MapSource, PreparedMap, Root, RootId};
pub use conformance::{
    MapNonconformance, Mismatch, Nonconformance, check_finder, check_map, check_map_in,
};
pub use error::{BuilderError, MapError, MapFault};
pub use finder::{Bends, DoorSearch, PathFinder};
pub use length::Length;
pub use map::{Bisector, Cell, ShortestPathMap, Subdivision, Vertex};
pub use searches::built_in_searches;
