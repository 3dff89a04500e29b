//! What it takes to write a shortest-path map of your own, for [`Request::map`](crate::Request::map).
//!
//! It is given the region in the plane, so in metres for a request in longitude and latitude.

pub use fw_geom::{Bounds, Norm, Orientation, Region, orientation};
pub use fw_spm::{CellMap, MapBuilder, MapSource, PreparedMap, Root, RootId};
