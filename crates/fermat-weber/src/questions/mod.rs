//! One module for each question, with its report.

pub(crate) mod arrangement;
pub(crate) mod each;
pub(crate) mod eval;
pub(crate) mod kmedian;
pub(crate) mod median;
#[cfg(feature = "formats")]
pub(crate) mod reduce;
pub(crate) mod spm;
