//! Maps that cost by a region's holes and by the trapezoids where paths meet, not by its vertices.
//!
//! A [`CorridorGraph`] groups the trapezoids into *sections*, joined by doors that are called
//! *ports*. A *junction* is one trapezoid with many ports. A *corridor* is a tree of trapezoids
//! with at most two: a passage with its small dead ends.
//!
//! ```text
//!          +---+               +----+
//!     +----+   +---------------+    P     A corridor with its doors (:), and a junction.
//!     P    :   :     :    :    P    |     P marks the ports.
//!     +--------------+    +----+    P
//!                    +----+    +----+
//! ```
//!
//! A search crosses a corridor in one step. Where paths enter a corridor by one port only, its
//! demand *folds* into a distribution of mass along that port. The result is a [`FoldedField`]; an
//! [`Overlay`] of some bounds the mean for a whole box of sites.

mod build;
mod field;
mod fold;
mod graph;
mod local;
mod member;
mod overlay;
mod partition;
mod profile;
mod search;
mod transfer;

pub use field::FoldedField;
pub use graph::CorridorGraph;
pub use local::Local;
pub use overlay::{LANDMARKS, Overlay};
