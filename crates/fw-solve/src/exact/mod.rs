//! Exact answers: means as fractions, and optima as algebraic numbers.
//!
//! Inside, coordinates and distances are in steps of the region's grid.

mod answer;
mod candidates;
mod instance;
mod optimal_set;
mod problem;
mod report;
mod spot;
mod stationary;
mod straight;
mod tree;

pub use answer::{ExactMedian, ExactSite};
pub use problem::ExactProblem;
