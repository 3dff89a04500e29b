//! Branch and bound over where one site may stand, with any [`LowerBound`].

mod branching;
mod context;
mod cover;
mod examine;
mod generic;
mod levels;
mod lower_bound;
mod minimise;
mod optima;
mod polish;

pub(crate) use branching::{Survivors, solve, survivors};
pub(crate) use generic::{GENERIC, heading_into};
pub(crate) use levels::Levels;
pub(crate) use lower_bound::{Appraisal, LowerBound, Measured, Scales};
