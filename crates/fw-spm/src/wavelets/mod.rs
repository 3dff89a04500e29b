//! Distances in any polygonal norm, over any demand.
//!
//! Beyond a door, the length of the best path through one sequence of doors is convex: the greatest
//! of one linear function for each sector of a fan. Such a *wavelet* is what a cone is for L1. It
//! crosses a trapezoid unchanged, and a door only raises the constants of the sectors that miss it.

mod bends;
mod domain;
mod door;
mod field;
mod lengths;
mod search;
mod split;
mod swapped;

pub use domain::Domain;
pub use field::{Departure, Leg, WaveletField, WaveletSource};
pub(crate) use lengths::lengths;
pub use split::{Part, Splitter};
pub use swapped::SwappedMap;
