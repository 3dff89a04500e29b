//! Reads the files of one problem, converts them to one system, and brings them into one plane.

mod assembly;
mod nearness;
mod plane;
mod reprojection;
mod shared;
mod sites;
mod stack;

pub use plane::{Candidates, PlaneLayers, Rules};
pub use reprojection::Reprojection;
pub use shared::SharedLayers;
pub use sites::{Listed, SiteReader};
pub use stack::{Layers, Role};
