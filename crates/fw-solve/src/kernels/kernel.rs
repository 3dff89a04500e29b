//! What a kernel provides, and the answers that follow from that.

use fw_geom::Point;
use fw_geom::convex::Convex;
use fw_spm::MapError;
use fw_spm::wavelets::Departure;

use super::image;
use crate::driver::{Clock, Outcome};
use crate::median::Found;
use crate::parts::{Node, Objective, Position, best_sides};
use crate::search;
use crate::service::survey;
use crate::{Median, Method, Optimum, Sample, Service, SolveError, Status, bounds, sample};

/// One way to compute an objective. Points are local, and lengths in its gauge's norm.
pub(crate) trait Kernel: Sync {
    fn objective(&self) -> &Objective<'_>;

    /// The mean distance to the nearest of some points.
    fn mean(&self, sites: &[Position]) -> Result<f64, MapError>;

    /// The mean and the greatest distance from one site, if it has a quicker way to them
    /// than a [`survey`].
    fn mean_and_max(&self, _site: Position) -> Result<Option<[f64; 2]>, MapError> {
        Ok(None)
    }

    /// The limit from within where sites may stand; `None` on a crease.
    fn gradient(&self, site: Position) -> Result<Option<[f64; 2]>, MapError>;

    /// The answer of a direct method, if one fits. It is asked only if sites may stand anywhere.
    fn direct(&self, gap: f64) -> Result<Option<Median>, SolveError>;
}

/// The answers, in the user's coordinates and lengths.
impl dyn Kernel + '_ {
    /// The side that each of some new sites, and then of some fixed ones, stands on.
    fn positions(&self, sites: &[Point], fixed: &[Point]) -> Result<Vec<Position>, SolveError> {
        let instance = self.objective().instance();
        match sites.len() + fixed.len() {
            0 => return Err(SolveError::NoSites),
            sites if sites > Departure::SITES => {
                return Err(SolveError::TooManySites { sites, limit: Departure::SITES });
            }
            1 => instance.check_single()?,
            _ => {}
        }
        let sides = sites.iter().map(|&site| instance.sides(site));
        let sides = sides.chain(fixed.iter().map(|&site| instance.fixed_sides(site)));
        let best = best_sides(&sides.collect::<Result<Vec<_>, _>>()?, |chosen| self.mean(chosen))?;
        instance.check_served(&best).map(|()| best)
    }

    /// Whether one site that may stand somewhere serves all demand.
    fn check_single(&self) -> Result<(), SolveError> {
        let instance = self.objective().instance();
        instance.check_single()?;
        if instance.single_pieces().next().is_none() { instance.check_served(&[]) } else { Ok(()) }
    }

    pub(crate) fn mean_at(&self, sites: &[Point], fixed: &[Point]) -> Result<f64, SolveError> {
        Ok(self.mean(&self.positions(sites, fixed)?)? * self.objective().gauge().unit)
    }

    pub(crate) fn service_at(
        &self,
        sites: &[Point],
        fixed: &[Point],
        within: Option<f64>,
    ) -> Result<Service, SolveError> {
        if let Some(within) = within.filter(|within| within.is_nan() || *within < 0.0) {
            return Err(SolveError::InvalidWithin { within });
        }
        let (objective, positions) = (self.objective(), self.positions(sites, fixed)?);
        let unit = objective.gauge().unit;
        if let (&[site], None) = (&positions[..], within)
            && let Some([mean, max]) = self.mean_and_max(site)?
        {
            return Ok(Service::single(objective.instance().mass(), mean * unit, max * unit));
        }
        Ok(survey(objective, &positions, within.map(|within| within / unit))?.scaled(1.0, unit))
    }

    pub(crate) fn gradient_at(&self, site: Point) -> Result<Option<[f64; 2]>, SolveError> {
        let gradient = self.gradient(self.positions(&[site], &[])?[0])?;
        Ok(gradient.map(|slopes| slopes.map(|slope| slope * self.objective().gauge().unit)))
    }

    pub(crate) fn median(&self, gap: f64, mut clock: Clock) -> Result<Median, SolveError> {
        let (instance, gauge) = (self.objective().instance(), self.objective().gauge());
        self.check_single()?;
        if instance.feasible().is_whole()
            && let Some(median) = self.direct(gap)?
        {
            return Ok(median);
        }
        // Any answer takes one mean. If that uses up the time, it is the answer.
        if clock.is_limited() {
            let feasible = instance.feasible();
            let whole = Node::new(feasible, instance.single_pieces().collect());
            let point = feasible.place(whole.middle(feasible, &mut Convex::default()));
            let mean = clock.pace(|| self.mean_at(&[point], &[]))?;
            if let cut_short @ Some(_) = clock.stop() {
                let outcome = Outcome { lower_bound: 0.0, cut_short };
                let found = Found { point, optima: vec![Optimum::Point(point)], outcome };
                return Ok(found.finish(mean, Method::BranchAndBound, gap));
            }
        }
        let finish = |found: Found| {
            let mean = self.mean_at(&[found.point], &[]);
            mean.map(|mean| found.finish(mean, Method::BranchAndBound, gap))
        };
        let clock = clock.scaled(gauge.unit, gauge.shrink);
        // An ill-conditioned image leaves a gap that the search in the region itself can close.
        let in_image = image::solve(self.objective(), gap, clock).map(finish).and_then(Result::ok);
        if let Some(median) = in_image.filter(|median| median.status != Status::PrecisionLimit) {
            return Ok(median);
        }
        let bound = bounds::choose(self.objective(), &clock)?;
        let mut median = finish(search::solve(instance, &*bound, gauge.rest_of(gap), clock)?)?;
        // Every candidate was measured, or shown to be worse in spite of rounding.
        let is_settled = match median.status {
            Status::PrecisionLimit => median.optima.len() == 1,
            status => status == Status::WithinGap,
        };
        if is_settled && instance.feasible().is_discrete() && gauge.shrink == 1.0 {
            median.status = Status::Optimal;
        }
        Ok(median)
    }

    pub(crate) fn sample(&self, squares: usize) -> Result<Vec<Sample>, SolveError> {
        self.check_single()?;
        let objective = self.objective();
        let mean = |site| match objective.corridors() {
            // So many maps pay for folding.
            Some(_) => objective.mean(&[site]),
            None => self.mean(&[site]),
        };
        let mut samples = sample::grid(objective.instance(), squares, mean)?;
        samples.iter_mut().for_each(|sample| sample.mean *= self.objective().gauge().unit);
        Ok(samples)
    }
}
