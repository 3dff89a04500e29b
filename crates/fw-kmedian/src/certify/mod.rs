//! A lower bound for several sites, by branch and bound over tuples of boxes.

mod bound;
mod boxes;
mod demand;
mod distance_bound;
mod tuples;

pub(crate) use tuples::prove;
