//! Every allowance for rounding, each with its derivation.
//!
//! A solver lowers its bound by these, so that the bound holds for the exact problem. They count
//! operations to first order: each result is off by at most u = ε/2 = 2⁻⁵³ of its size. The ranges
//! of the coordinates rule out underflow, and [`least_measure`] keeps higher orders negligible.
//! This is not interval arithmetic. The tests named `rounding` compare it with exact arithmetic.
//!
//! | Letter | Argument | Bounds |
//! |---|---|---|
//! | X, Y | `magnitude` | \|x\| and \|y\| of every point |
//! | R | `reach` | every distance, in a norm that is at most L1 |
//! | S | `size` | R + X + Y, and so the constant of every linear piece of a distance |
//!
//! The counts belong to fw's own formulas, so a later release may give other values.

mod demand;
mod expansion;
mod means;
mod points;
mod solids;

pub use demand::*;
pub use expansion::*;
pub use means::*;
pub use points::*;
pub use solids::*;
