//! Demand as convex pieces, and an index that sums them.
//!
//! A [`Demand`](crate::Demand) is a list of [`DemandPiece`]s. A solver cuts them by a region's
//! trapezoids and puts them in a [`DemandIndex`], where the [`Moments`] of a whole box integrate
//! any linear function in one step, and its [`Expansion`] Euclidean distance from afar. Many points,
//! cells and parts of polygons stay a [`PackedDemand`], of a few dozen bytes each.

mod area;
mod band;
mod cells;
mod clipping;
mod coarse;
pub(crate) mod error;
mod expansion;
mod index;
mod mapped;
mod members;
mod node;
mod packed;
mod packing;
mod piece;
mod samples;
mod share;
mod sieve;
mod sorter;
pub(crate) mod stated;

pub use expansion::Expansion;
pub use index::{DemandGroup, DemandIndex};
pub use node::{Content, DemandId, DemandNode, NodeId};
pub use packing::{PackedDemand, Unpacked};
pub use piece::{DemandPiece, Moments};
pub use share::{Share, ShareSum};
pub use sorter::Grouping;
