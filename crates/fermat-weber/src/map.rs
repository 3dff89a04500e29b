//! What it takes to write a shortest-path map of your own, for [`Request::map`](crate::Request::map).
//!
//! It is given the region in the plane, so in metres for a request in longitude and latitude.

pub use fw_geom::convex::{Convex, HalfPlane};
pub use fw_geom::{Bounds, Norm, Orientation, Region, orientation};
pub use fw_spm::{
    CellMap, MapBuilder, MapNonconformance, MapSource, Mismatch, PreparedMap, Root, RootId,
    built_in_searches, check_map, check_map_in,
};
