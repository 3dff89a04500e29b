//! Why a command ends without an answer, and with which exit status.

use std::process::ExitCode;

pub(crate) enum Failure {
    /// A wrong call or bad input.
    Input(String),
    Other(String),
}

impl Failure {
    pub(crate) fn into_parts(self) -> (String, ExitCode) {
        match self {
            Self::Input(message) => (message, ExitCode::from(2)),
            Self::Other(message) => (message, ExitCode::FAILURE),
        }
    }
}

impl From<fermat_weber::Error> for Failure {
    fn from(error: fermat_weber::Error) -> Self {
        let message = error.to_string();
        if error.is_bad_request() { Self::Input(message) } else { Self::Other(message) }
    }
}
