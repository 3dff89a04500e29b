//! The numbers over which geometry is written once: doubles, fractions, and functions of a site.
//!
//! A [`Scalar`] is a double or a fraction. An [`Amount`] may also move with a site, and note how it
//! is compared; running a map on those finds the cell of sites for which the map keeps its form.

mod scalar;
mod sum;

pub use scalar::{Amount, Linear, Scalar, dot, estimate, minus};
pub(crate) use scalar::{Sealed, left};
pub use sum::Sum;
