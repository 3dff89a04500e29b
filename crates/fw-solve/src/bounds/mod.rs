//! The lower bounds of the search for one site: planes below the mean, which cut its nodes down.
//!
//! Where maps fold, the sloped fields of a node give many planes. Elsewhere, each plane takes the
//! map of a site and one for each sector.

mod cutting;
mod plane;
mod point_maps;
mod settle;
mod sloped;
mod tangent;

use fw_spm::MapError;

pub(crate) use self::point_maps::PointMaps;
use crate::driver::Clock;
use crate::parts::Objective;
use crate::search::LowerBound;

/// The quickest bound for an objective.
pub(crate) fn choose<'a>(
    objective: &'a Objective<'a>,
    clock: &Clock,
) -> Result<Box<dyn LowerBound + 'a>, MapError> {
    let point_maps = PointMaps::new(objective, clock)?;
    Ok(match objective.corridors().filter(|_| point_maps.is_none()) {
        Some(corridors) => Box::new(sloped::SlopedBound::new(objective, corridors)),
        None => Box::new(tangent::TangentBound::new(objective, point_maps)?),
    })
}
