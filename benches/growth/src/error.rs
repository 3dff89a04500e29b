//! Why a measurement failed.

use std::error::Error;
use std::io;

/// Why one run failed.
pub type Failure = Box<dyn Error + Send + Sync>;

/// A measurement that could not be taken or written, or that breaks a claim.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GrowthError {
    /// A subject failed on one input.
    #[error("{subject}, {family}, step {step}: {source}")]
    #[non_exhaustive]
    #[allow(missing_docs, reason = "the message shows what the fields mean")]
    Run { subject: &'static str, family: &'static str, step: usize, source: Failure },
    /// Claims do not hold. There is a line for each subject and family.
    #[error("{}", .0.join("\n"))]
    Claims(Vec<String>),
    /// The table or a plot could not be written.
    #[error(transparent)]
    Output(#[from] io::Error),
}
