//! L1 distance fields, as lower envelopes of cones in each trapezoid.
//!
//! Along a door, the distance by one way is a *cone* d + |y − a|. Crossing a trapezoid raises it,
//! and a door moves its apex a into the opening, so a few numbers stand for all paths that way. A
//! [`ConeField`] holds the cones that enter each trapezoid, and cuts it into linear pieces.
//!
//! Lengths are whole [ticks](crate::graph::Ticks), so equal paths tie exactly.

mod cone;
mod envelope;
mod field;
mod monotone;
mod search;
mod view;

pub use cone::ConeSource;
pub(crate) use cone::{Cone, along, prune};
pub use envelope::{Strips, straight_mean};
pub use field::ConeField;
pub(crate) use monotone::{in_order, spread};
pub(crate) use search::search;
pub(crate) use view::View;
