//! The trapezoidal decomposition of a region, on which every map is built.
//!
//! Vertical chords through the vertices cut a region into trapezoids. A stretch of wall that two of
//! them share is a *door*. All coordinates here are local: see [`Frame`].
//!
//! ```text
//!     +-----+-------+-----+
//!     |     :   2   :     |      Four trapezoids around a hole,
//!     |  0  +-------+  3  |      and four doors (:).
//!     |     | hole  |     |
//!     |     +-------+     |
//!     |     :   1   :     |
//!     +-----+-------+-----+
//! ```

mod boxes;
mod clearance;
mod frame;
mod graph;
mod locate;
mod outline;
mod polygons;

pub(crate) use clearance::{Clearance, Place};
pub use frame::Frame;
pub use graph::{Decomposition, Door, DoorId, Heading, LinkedTrapezoid, TrapezoidId};
pub use locate::Side;
pub use outline::{EdgeId, Outline};
