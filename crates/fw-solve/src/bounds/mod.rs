//! The two lower bounds of the search for one site.
//!
//! Landmarks need only maps from points, which neighbouring nodes share and which fold. They are
//! sharp in L1 alone. Tangent planes are sharp in any norm, at the price of a map for each sector.

mod landmark;
mod landmark_cache;
mod overlay;
mod plane;
mod point_maps;
mod settle;
mod tangent;

pub(crate) use landmark::LandmarkBound;
pub(crate) use tangent::TangentBound;
