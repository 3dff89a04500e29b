//! What the visitors of one text share.

use serde::de::Error;

use crate::ReadError;
use crate::contents::Contents;

pub(super) struct State<'c> {
    pub(super) contents: &'c mut Contents,
    /// What ended the parsing, which serde's own error cannot carry.
    pub(super) fatal: Option<ReadError>,
}

impl State<'_> {
    #[inline]
    pub(super) fn check<E: Error>(&mut self, outcome: Result<(), ReadError>) -> Result<(), E> {
        outcome.map_err(|error| {
            self.fatal = Some(error);
            E::custom("")
        })
    }

    /// Counts a vertex.
    #[inline]
    pub(super) fn count<E: Error>(&mut self) -> Result<(), E> {
        let counted = self.contents.count(1);
        self.check(counted)
    }
}
