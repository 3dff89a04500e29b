//! L1 distance fields, as lower envelopes of cones in each trapezoid.
//!
//! Lengths are whole [ticks](crate::graph::Ticks), so equal paths tie exactly.

mod cone;
mod envelope;
mod field;
mod monotone;
mod search;
mod view;

pub use cone::ConeSource;
pub(crate) use cone::{Cone, along, is_dominated, prune};
pub use envelope::{Strips, straight_mean};
pub use field::ConeField;
pub(crate) use monotone::{in_order, spread};
pub(crate) use search::search;
pub use view::Majorant;
pub(crate) use view::View;
