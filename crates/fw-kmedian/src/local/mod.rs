//! Local search: swaps on samples of the demand give many starts, and the true mean decides.

mod descent;
mod samples;
mod search;
mod swaps;
mod table;

pub(crate) use search::{polish, search, spread};
