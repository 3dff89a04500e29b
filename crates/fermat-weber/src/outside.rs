//! Measures the demand that lies outside a region, or on its islets, and says so.

use fw_geom::{Demand, Point, Polygon, Region};
use fw_io::{Outside, PlaneLayers};
use fw_solve::Distance;

use crate::coordinates::Coordinates;
use crate::text::{count, rounded, significant};
use crate::warning::{Warning, WarningKind};

/// Parts that no site serves are left out while together they hold less of the demand than this.
const ISLETS: f64 = 0.01;

/// Above this share, the likely cause is no longer a ragged edge.
const MUCH: f64 = 0.5;

/// The demand in each part of a region, if that matters.
pub(crate) struct Masses(Option<Vec<f64>>);

impl Masses {
    pub(crate) fn new(layers: &PlaneLayers, distance: Distance) -> Self {
        let (region, demand) = (layers.region.region(), layers.demand.as_ref());
        let has_parts = distance == Distance::Geodesic && region.polygons().len() > 1;
        Self((has_parts || layers.outside.is_some() && demand.is_some()).then(|| match demand {
            Some(demand) => demand.by_part(region),
            None => region.polygons().iter().map(Polygon::area).collect(),
        }))
    }

    /// A warning if some demand lies outside the region.
    pub(crate) fn outside(
        &self,
        layers: &PlaneLayers,
        distance: Distance,
        coordinates: &Coordinates,
    ) -> Option<Warning> {
        let (outside, inside) = (layers.outside.as_ref()?, self.0.as_ref()?.iter().sum::<f64>());
        let share = 1.0 - inside / (layers.demand.as_ref()?.total() + outside.dropped);
        // Edges that were one are a hair apart once they are bent.
        let least = if layers.is_bent { 1e-5 } else { 1e-10 };
        (share > least || outside.stray.is_some()).then(|| match distance {
            Distance::Geodesic => left_out(share, outside, coordinates),
            _ => {
                let message = format!(
                    "{}% of the demand lies outside the region, and counts all the same; --clip \
                     leaves it out",
                    rounded(100.0 * share, 4)
                );
                Warning::new(WarningKind::DemandNotClipped, message)
            }
        })
    }

    /// For each part, whether it stays: it has one of some sites, or it is no islet. `None` if all
    /// do, or if so many `new` sites are too few for the rest, which the solver then says of them all.
    pub(crate) fn kept(&self, region: &Region, sites: &[Point], new: usize) -> Option<Vec<bool>> {
        let masses = self.0.as_ref().filter(|masses| masses.len() > 1)?;
        let sites = sites.iter().try_fold(Demand::new(), |all, &site| all.with_point(site, 1.0));
        let sites = sites.ok()?.by_part(region);
        let mut unserved: Vec<usize> = (0..masses.len()).filter(|&i| sites[i] == 0.0).collect();
        unserved.sort_by(|&a, &b| masses[a].total_cmp(&masses[b]));
        let (mut kept, mut room) = (vec![true; masses.len()], ISLETS * masses.iter().sum::<f64>());
        for &part in &unserved {
            room -= masses[part];
            kept[part] = room <= 0.0;
        }
        let needed = unserved.iter().filter(|&&part| kept[part]).count();
        (kept.contains(&false) && needed <= new).then_some(kept)
    }

    /// A warning if the parts that are not kept have any demand.
    pub(crate) fn islets(&self, kept: &[bool]) -> Option<Warning> {
        let masses = self.0.as_ref()?;
        let lost = || masses.iter().zip(kept).filter(|own| !own.1 && *own.0 > 0.0).map(|own| own.0);
        let share = lost().sum::<f64>() / masses.iter().sum::<f64>();
        let message = format!(
            "{} that no site serves, with {}% of the demand, left out; --bridges joins parts",
            count(lost().count(), "small part", "small parts"),
            significant(100.0 * share, 2, f64::floor),
        );
        (share > 0.0).then(|| Warning::new(WarningKind::IsletsLeftOut, message))
    }
}

/// The warning for demand that no path reaches.
pub(crate) fn left_out(share: f64, outside: &Outside, coordinates: &Coordinates) -> Warning {
    let least = if outside.is_unmeasured { "at least " } else { "" };
    let share_text = rounded(100.0 * share.max(0.0), 4);
    let mut message =
        format!("{least}{share_text}% of the demand lies outside the region, and is left out");
    if let Some((place, distance)) = &outside.stray {
        let distance = coordinates.length(*distance);
        message += &format!(
            "; the first such point, {place}, is {distance} away, and --snap DISTANCE moves those \
             that are near into the region"
        );
    }
    if share > MUCH {
        message += ". If the files cover different ground, --clip says that this is meant; if \
                    they should not, check their coordinate systems, and name a missing one with --crs";
    }
    Warning::new(WarningKind::DemandOutside, message)
}
