//! What all steps of a search share.

use fw_arrangement::local::LocalCubic;
use fw_geom::convex::Convex;
use fw_spm::MapError;

use super::generic::heading_into;
use super::{Levels, LowerBound, Measured, Scales};
use crate::driver::Clock;
use crate::parts::maps::Around;
use crate::parts::{FeasibleSet, Instance, Site, segment};

pub(super) struct Context<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(super) bound: &'a dyn LowerBound,
    pub(super) clock: &'a Clock<'a>,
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
        mut within: Convex,
        heading: [f64; 2],
    ) -> Result<Option<LocalCubic>, MapError> {
        if self.clock.is_over() {
            return Ok(None);
        }
        let (position, step) = (self.feasible().position(site), self.levels.resolution);
        if !self.feasible().is_thin(site.0) {
            return self.bound.cell(Around { site: position, within, heading });
        }
        // A line may run along a crease, so its cell is cut from one with area beside it.
        let bounds = within.bounds().including(site.1);
        let room = self.feasible().room(site.0, bounds.grown(bounds.size() / 8.0 + 64.0 * step));
        let heading = heading_into(&room, site.1);
        let mut cell = self.bound.cell(Around { site: position, within: room, heading })?;
        if let Some(cell) = &mut cell {
            segment::clip_to_polygon(&mut within, &cell.polygon.grown(step / 4.0));
            let is_lost = within.is_empty() || cell.polygon.is_empty();
            cell.polygon = if is_lost { Convex::new([site.1]) } else { within };
            cell.error += step;
        }
        Ok(cell)
    }
}
