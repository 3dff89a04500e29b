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
//! demand *folds* into a distribution of mass along that port. This holds for any demand, and for
//! any polygonal norm, since such a norm is a sum of distances along lines: its *lanes*.
//!
//! An [`Overlay`] of several maps bounds the mean for a whole polygon of sites.

mod blocks;
mod contest;
mod flood;
mod fold;
mod graph;
mod halves;
mod integrator;
mod lanes;
mod load;
mod local;
mod member;
mod overlay;
mod partition;
mod queue;
mod search;
mod section;
mod sections;
mod sites;
mod spread;
mod trace;
mod wave;

pub use contest::Portion;
pub use graph::{CorridorGraph, Overlay};
pub use trace::Visit;
pub use wave::Traced;
