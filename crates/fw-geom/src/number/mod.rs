//! The numbers over which geometry is written once: doubles, fractions, and functions of a site.

mod scalar;
mod sum;

pub(crate) use scalar::left;
pub use scalar::{Amount, Linear, Scalar, dot, estimate, minus};
pub use sum::Sum;
