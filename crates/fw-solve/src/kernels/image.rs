//! Searches a large problem of two slanted directions in its image, where the metric is L1.
//!
//! Creases then run along the trapezoids' walls or straight across them, and far fewer are cut.

use fw_geom::{Metric, Point};

use crate::driver::{Clock, Outcome};
use crate::median::Found;
use crate::parts::shear::{Shear, turns};
use crate::parts::{Gauge, Instance, Objective, Places};
use crate::{Distance, Optimum, bounds, search};

/// With fewer trapezoids, a search is quick anyway, and its sites keep their last digits.
const LARGE: usize = 64;
/// Polygons of demand come as upright trapezoids. In the image they lean, and each may then be cut by
/// very many walls.
const MOST_POLYGONS: usize = 4096;

/// What the search in the image finds, in the user's coordinates; unless there is no faithful image,
/// or an optimum is flat.
/// The clock is scaled to the objective's gauge.
pub(super) fn solve(objective: &Objective, gap: f64, clock: Clock) -> Option<Found> {
    let (instance, gauge, feasible) =
        (objective.instance(), objective.gauge(), objective.instance().feasible());
    let (region, (demand, within)) = (instance.region(), instance.stated_parts()?);
    let fits = objective.may_fold()
        && !gauge.is_l1()
        && instance.distance() == Distance::Geodesic
        && !feasible.has_thin()
        && !bounds::PointMaps::suit(objective)
        && region.vertical().trapezoids().len() >= LARGE
        && demand.is_none_or(|demand| demand.polygon_count() <= MOST_POLYGONS);
    let shear = fits.then(|| Shear::new(region, &gauge.norm)).flatten()?;
    let (image, demand) = (shear.region(region)?, demand.map(|demand| shear.demand(demand)));
    let within = within.map_or(Some(None), |within| shear.region(within).map(Some))?;
    let places = Places { polygons: within.as_ref(), ..Places::default() };
    let own = Instance::new(&image, demand.as_ref(), places, Distance::Geodesic, false).ok()?;
    // Rounding may have moved a point of demand over the boundary.
    if demand.is_some() && (own.mass() - instance.mass()).abs() > 1e-13 * instance.mass() {
        return None;
    }
    let in_l1 = Objective::new(&own, Gauge::polygonal(&Metric::l1()), objective.finder()?);
    let mut moved = shear.rounding(region, own.graph().reach(), turns(&image));
    if demand.is_some() {
        moved += shear.condition() * in_l1.corridors()?.rounding();
    }
    let bound = bounds::choose(&in_l1, &clock).ok()?;
    let Found { point, optima, outcome } = search::solve(&own, &*bound, gap, clock).ok()?;
    let place = |image: Point| {
        let point = shear.origin(image);
        let sides = feasible.sides(point, instance.resolution().max(region.tolerance()));
        feasible
            .place(sides.first().map_or_else(|| feasible.nearest(point), |side| (side[0], point)))
    };
    let lower_bound = (outcome.lower_bound - moved * gauge.unit).max(0.0);
    // Rounding blurs the ties that make an optimum flat, so only the region itself shows its shape.
    let back = |optimum: &Optimum| match *optimum {
        Optimum::Point(point) => Some(Optimum::Point(place(point))),
        _ => None,
    };
    let optima = optima.iter().map(back).collect::<Option<_>>()?;
    Some(Found { point: place(point), optima, outcome: Outcome { lower_bound, ..outcome } })
}
