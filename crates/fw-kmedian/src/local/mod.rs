//! Local search: swaps on samples of the demand give many starts, and the true mean decides.

mod descent;
mod discrete;
mod mend;
mod samples;
mod search;
mod starts;
mod swaps;
mod table;

pub(crate) use mend::{mended, prepare};
pub(crate) use search::{polish, search, spread};
