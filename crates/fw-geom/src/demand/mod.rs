//! Demand as convex pieces, and an index that sums them.
//!
//! A [`Demand`](crate::Demand) is a list of [`DemandPiece`]s. A solver cuts them by a region's
//! trapezoids and puts them in a [`DemandIndex`], where the [`Moments`] of a whole box integrate
//! any linear function in one step.

mod cells;
mod clipping;
pub(crate) mod error;
mod index;
mod piece;
mod samples;
mod sieve;
pub(crate) mod stated;

pub use index::{Content, DemandGroup, DemandId, DemandIndex, DemandNode, NodeId};
pub use piece::{DemandPiece, Moments};
