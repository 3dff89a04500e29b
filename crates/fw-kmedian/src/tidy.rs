//! Rounds off what descent leaves beside a round number, where that costs nothing.

use fw_geom::{Point, rounding};
use fw_solve::SolveError;
use fw_solve::driver::Clock;
use fw_solve::parts::{Share, Site};

use crate::task::Task;

/// Beside the region's size, a round number has so many digits.
const DIGITS: i32 = 5;
/// Descent ends about this near to a minimum, as a share of the region's size.
const NEAR: f64 = 1e-8;

/// The user's doubles for some sites, from west to east, with their shares.
pub(crate) type Placed = (Vec<Point>, Vec<Share>);

/// The sites as they are.
pub(crate) fn placed(task: &Task, sites: &[Site]) -> Result<Placed, SolveError> {
    let feasible = task.objective.instance().feasible();
    measure(task, sites.iter().map(|&site| feasible.place(site)).collect())
}

fn measure(task: &Task, mut points: Vec<Point>) -> Result<Placed, SolveError> {
    points.sort_by(Point::lexicographic);
    let shares = task.objective.shares(&task.positions(&points)?)?;
    Ok((points, shares))
}

/// The sites, rounded or as they are.
pub(crate) fn tidiest(task: &Task, sites: &[Site], clock: &Clock) -> Result<Placed, SolveError> {
    let plain = placed(task, sites)?;
    let (instance, size) =
        (task.objective.instance(), task.objective.instance().region().bounds().size());
    let decimals = DIGITS - 1 - size.log10().floor() as i32;
    let round = |value: f64| {
        let power = 10f64.powi(decimals.abs());
        let round = match decimals {
            0.. => (value * power).round() / power,
            _ => (value / power).round() * power,
        };
        if (round - value).abs() <= NEAR * size { round + 0.0 } else { value }
    };
    let tidy = |&point: &Point| {
        let near = Point::new(round(point.x), round(point.y));
        if instance.feasible().admits(near) { near } else { point }
    };
    let rounded: Vec<Point> = plain.0.iter().map(tidy).collect();
    if rounded == plain.0 || instance.feasible().is_discrete() || clock.is_over() {
        return Ok(plain);
    }
    let rounded = measure(task, rounded)?;
    let mean = |shares: &[Share]| shares.iter().map(|share| share.cost).sum::<f64>();
    let is_as_good = mean(&rounded.1) <= mean(&plain.1) * (1.0 + rounding::tie(8, 1.0));
    Ok(if is_as_good { rounded } else { plain })
}
