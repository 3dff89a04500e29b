//! The paper's direct methods, for even demand and sites anywhere in the region.

mod chains;
pub(crate) mod farthest;
mod profile;
mod sheared;
pub(crate) mod straight;
mod tree;

pub(crate) use profile::Profiles;
pub(crate) use sheared::Sheared;
pub(crate) use tree::Trees;
