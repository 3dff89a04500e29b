//! What all steps of a search share.

use fw_arrangement::local::LocalCubic;
use fw_geom::convex::Convex;
use fw_spm::MapError;

use super::{Levels, LowerBound, Measured, Scales};
use crate::driver::Clock;
use crate::parts::maps::Around;
use crate::parts::{Creases, FeasibleSet, Instance, Site};

pub(super) struct Context<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(super) bound: &'a dyn LowerBound,
    pub(super) clock: &'a Clock<'a>,
    pub(super) creases: &'a Creases,
    pub(super) scales: Scales,
    pub(super) levels: Levels,
}

impl<'a> Context<'a> {
    pub(super) fn feasible(&self) -> &'a FeasibleSet<'a> {
        self.instance.feasible()
    }

    pub(super) fn measure(&self, site @ (piece, point): Site) -> Result<Measured, MapError> {
        Ok(Measured { piece, point, mean: self.bound.mean(self.feasible().position(site))? })
    }

    /// As [`LowerBound::cell`], unless time is up: a cell costs several maps.
    pub(super) fn cell(
        &self,
        site: Site,
        within: Convex,
        heading: [f64; 2],
    ) -> Result<Option<LocalCubic>, MapError> {
        if self.clock.is_over() {
            return Ok(None);
        }
        self.bound.cell(Around { site: self.feasible().position(site), within, heading })
    }
}
