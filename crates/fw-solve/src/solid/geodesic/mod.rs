//! Geodesic distance in a solid whose faces are all axis-parallel.

mod building;
mod cell;
mod field;
mod grid;
mod node;
mod search;

pub(super) use building::Building;
use field::{Field, Site};
pub(super) use search::solve;
