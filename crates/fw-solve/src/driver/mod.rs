//! The loop that every branch and bound runs in: its queue, limits, progress and status.
//!
//! A search for one site, for one in a solid, or for a tuple of sites says how to bound and divide
//! its nodes, by [`Branching`]. [`run`] does the rest.

mod cache;
mod clock;
mod queue;
mod run;

pub use crate::status::relative_gap;
pub use cache::Cache;
pub use clock::Clock;
pub use queue::Queue;
pub use run::{Branching, Outcome, run};
