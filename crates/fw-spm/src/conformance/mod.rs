//! Checks that a path finder or a map builder keeps its contract.

mod case;
mod finders;
mod maps;

pub use finders::{Nonconformance, check_finder};
pub use maps::{MapNonconformance, Mismatch, check_map, check_map_in};
