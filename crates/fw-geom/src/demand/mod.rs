//! Demand as convex pieces, and an index that sums them.

mod index;
mod piece;
mod samples;
pub(crate) mod stated;

pub use index::{Content, DemandGroup, DemandId, DemandIndex, DemandNode, NodeId};
pub use piece::{DemandPiece, Moments};
