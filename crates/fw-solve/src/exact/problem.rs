//! The questions that can be asked in exact arithmetic.

use std::sync::OnceLock;

use fw_arrangement::Arrangement;
use fw_arrangement::exact::CubicPatch;
use fw_geom::decomposition::TrapezoidId;
use fw_geom::exact::{Affine, ExactConvex, ExactDemand, ExactPoint, ExactRegion, Rational};
use fw_geom::{Bounds, Metric, Point, rounding};
use fw_spm::{DoorSearch, MapError, PathFinder};
use rayon::prelude::*;

use super::instance::{ExactInstance, Integrand, Setting};
use super::optimal_set::Solution;
use super::{candidates, report, straight, tree};
use crate::bounds;
use crate::driver::Clock;
use crate::kernels::Kernel;
use crate::parts::{choices, once};
use crate::search::{Survivors, survivors};
use crate::{Distance, Median, Method, Options, Sample, Service, SolveError, Status};

/// A [`Problem`](crate::Problem) in exact arithmetic.
///
/// ```
/// use fw_solve::{ExactProblem, ExactRegion, Options, Polygon};
///
/// let triangle = ExactRegion::new([Polygon::new([(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)])])?;
/// let median = ExactProblem::new(&triangle).median(&Options::new())?;
/// assert_eq!(median.exact().unwrap().site().x().to_string(), "1 − √2/2");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct ExactProblem<'a, F = DoorSearch> {
    setting: Setting<'a>,
    finder: F,
    instance: OnceLock<Result<ExactInstance<'a>, SolveError>>,
}

impl<'a> ExactProblem<'a> {
    /// Even demand, geodesic L1 distance, and sites anywhere in the region.
    pub fn new(region: &'a ExactRegion) -> Self {
        let (demand, feasible, metric, distance) = Default::default();
        Self::of(Setting { region, demand, feasible, metric, distance }, DoorSearch::default())
    }
}

impl<'a, F: PathFinder> ExactProblem<'a, F> {
    fn of(setting: Setting<'a>, finder: F) -> Self {
        Self { setting, finder, instance: OnceLock::new() }
    }

    /// Chooses which way demand travels.
    #[must_use]
    pub fn distance(self, distance: Distance) -> Self {
        Self::of(Setting { distance, ..self.setting }, self.finder)
    }

    /// Chooses the metric: L1, or a [`unit_ball`](Metric::unit_ball). Any other is an error later.
    #[must_use]
    pub fn metric(self, metric: Metric) -> Self {
        Self::of(Setting { metric, ..self.setting }, self.finder)
    }

    /// As [`Problem::demand`](crate::Problem::demand).
    #[must_use]
    pub fn demand(self, demand: &'a ExactDemand) -> Self {
        Self::of(Setting { demand: Some(demand), ..self.setting }, self.finder)
    }

    /// As [`Problem::feasible`](crate::Problem::feasible).
    #[must_use]
    pub fn feasible(self, feasible: &'a ExactRegion) -> Self {
        Self::of(Setting { feasible: Some(feasible), ..self.setting }, self.finder)
    }

    /// Takes geodesic distances from another algorithm. It is given the region in whole numbers.
    pub fn path_finder<G: PathFinder>(self, finder: G) -> ExactProblem<'a, G> {
        ExactProblem::of(self.setting, finder)
    }

    /// As [`Problem::demand_left_out`](crate::Problem::demand_left_out), in floating point.
    ///
    /// # Errors
    /// As [`median`](Self::median).
    pub fn demand_left_out(&self) -> Result<f64, SolveError> {
        let left_out = |_| self.placed(|| Ok(self.instance()?.rough.left_out()));
        self.setting.demand.map_or(Ok(0.0), left_out)
    }

    /// The mean distance from the demand to the nearest of the sites.
    ///
    /// # Errors
    /// As [`median`](Self::median); or if there is no site, or one is outside by however little.
    pub fn mean(&self, sites: &[ExactPoint]) -> Result<Rational, SolveError> {
        let region = self.setting.regions().0;
        let points: Vec<ExactPoint> = sites.iter().map(|site| region.to_grid(site)).collect();
        let sides: Vec<_> =
            points.iter().map(|point| self.sides(point)).collect::<Result<_, _>>()?;
        let instance = self.placed(|| self.instance())?;
        let mean = |trapezoids: Vec<TrapezoidId>| {
            Ok(instance
                .mean(&self.finder, &trapezoids.into_iter().zip(&points).collect::<Vec<_>>())?)
        };
        let means: Vec<_> =
            self.placed(|| choices(&sides)?.filter(|_| !sites.is_empty()).map(mean).collect())?;
        Ok(means.into_iter().min().ok_or(SolveError::NoSites)? * region.unit())
    }

    /// As [`Problem::gradient`](crate::Problem::gradient), in floating point.
    ///
    /// # Errors
    /// As [`mean`](Self::mean).
    pub fn gradient(&self, site: &ExactPoint) -> Result<Option<[f64; 2]>, SolveError> {
        let point = self.setting.regions().0.to_grid(site);
        self.sides(&point)?;
        self.placed(|| self.kernel()?.gradient_at(point.to_point()))
    }

    /// As [`Problem::service`](crate::Problem::service), in floating point. A site within rounding
    /// of where sites may stand counts as there.
    ///
    /// # Errors
    /// As [`median`](Self::median); or if there is no site, one is outside, or `within` is negative.
    pub fn service(&self, sites: &[Point], within: Option<f64>) -> Result<Service, SolveError> {
        let (region, rough) = (self.setting.regions().0, &self.placed(|| self.instance())?.rough);
        let unit = region.unit().to_f64();
        let on_grid = |&site: &Point| {
            let point = region.to_grid(&ExactPoint::of(SolveError::in_range(site)?)).to_point();
            if rough.sides(point).is_ok() {
                return Ok(point);
            }
            // The user's doubles can be far coarser than the grid's.
            let nearest = rough.feasible().nearest(point).1;
            let is_near = region.rounded(nearest).l1_distance(site)
                <= rounding::position(Bounds::at(site).magnitude());
            Ok(if is_near { nearest } else { point })
        };
        let points: Vec<Point> = sites.iter().map(on_grid).collect::<Result<_, SolveError>>()?;
        // An invalid distance stays as the error should show it.
        let within = within.map(|within| if within > 0.0 { within / unit } else { within });
        let service = self.placed(|| self.kernel()?.service_at(&points, &[], within))?;
        // Laying demand on the grid keeps its total, but the grid's own area is in its own steps.
        Ok(service.scaled(if rough.is_even() { unit * unit } else { 1.0 }, unit))
    }

    /// The whole optimal set and its mean. Ties are exact, so the options' gap plays no part.
    ///
    /// Unless a direct method fits, branch and bound discards all but a few cells, which are then
    /// solved. If that is cut short, the answer is in floating point and [`Median::exact`] is `None`.
    ///
    /// # Errors
    /// If the problem is not well stated, as for [`Problem::median`](crate::Problem::median), or
    /// its metric is not rational.
    pub fn median(&self, options: &Options) -> Result<Median, SolveError> {
        let (region, clock) = (self.setting.region, Clock::start(options));
        self.placed(|| {
            let ExactInstance { integrand, rough, .. } = self.instance()?;
            match integrand {
                Integrand::Cones(_) if rough.feasible().is_whole() && rough.trees().is_some() => {
                    self.report(tree::solve(region), Method::TreeMedians, clock)
                }
                Integrand::Axes => self.report(
                    straight::solve(region, rough.profiles()),
                    Method::AxisMedians,
                    clock,
                ),
                _ => self.search(clock),
            }
        })
    }

    /// The same answer by Theorem 10: the best over every cell of the [`Arrangement`].
    ///
    /// # Errors
    /// If the region is too large for the arrangement or has separate parts, or if the problem is
    /// not the one that [`new`](Self::new) gives.
    pub fn median_by_arrangement(&self, options: &Options) -> Result<Median, SolveError> {
        let Setting { region, demand, feasible, ref metric, distance } = self.setting;
        if distance != Distance::Geodesic {
            return Err(SolveError::NotGeodesic);
        } else if demand.is_some() || feasible.is_some() || *metric != Metric::l1() {
            return Err(SolveError::NotUniform);
        }
        let clock = Clock::start(options);
        let arrangement = Arrangement::until(region, &self.finder, &|| clock.is_over())?;
        let solution = candidates::solve(&arrangement.into_patches(), &clock);
        self.report(solution, Method::Arrangement, clock)
    }

    /// As [`Problem::sample`](crate::Problem::sample), in floating point.
    ///
    /// # Errors
    /// As [`median`](Self::median).
    pub fn sample(&self, squares: usize) -> Result<Vec<Sample>, SolveError> {
        let region = self.setting.regions().0;
        let (unit, world) = (region.unit().to_f64(), |point| region.rounded(point));
        let moved = |Sample { square, site, mean }| Sample {
            square: Bounds { min: world(square.min), max: world(square.max) },
            site: world(site),
            mean: mean * unit,
        };
        Ok(self.placed(|| self.kernel()?.sample(squares))?.into_iter().map(moved).collect())
    }

    /// Branch and bound in doubles, and then exact cells on what it leaves.
    fn search(&self, clock: Clock) -> Result<Median, SolveError> {
        let (instance, kernel) = (self.instance()?, self.kernel()?);
        let (unit, step) =
            (kernel.objective().gauge().unit, self.setting.regions().0.unit().to_f64());
        let Survivors { fragments, ceiling, mut best } = survivors(
            &instance.rough,
            &*bounds::choose(kernel.objective(), &clock)?,
            clock.scaled(unit * step, 1.0),
        )?;
        let covers = fragments.into_par_iter().with_max_len(1).map(|(piece, bounds)| {
            let corners = ExactConvex::new(bounds.corners().map(ExactPoint::of));
            let sides: Vec<Affine> = corners.edges().map(|(a, b)| Affine::left_of(a, b)).collect();
            let cover = |part| instance.cover(&self.finder, (piece, part), &|| clock.is_over());
            instance.shape(piece).clipped(&sides).map_or(Ok(vec![]), cover)
        });
        let patches: Vec<CubicPatch> =
            covers.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
        // What was discarded lies above the ceiling, so an optimum below it is the optimum.
        let is_below = |solution: &Solution| solution.mean.to_f64() < ceiling * unit;
        let solution = candidates::solve(&patches, &clock).filter(is_below);
        match best.outcome.cut_short.or(clock.stop()).filter(|_| solution.is_none()) {
            None => self.report(solution, Method::BranchAndBound, clock),
            Some(status) => {
                let mean = kernel.mean_at(&[best.point], &[])?;
                best.outcome.lower_bound /= step;
                Ok(report::unproved(
                    &self.setting,
                    best.finish(mean, Method::BranchAndBound, 0.0),
                    status,
                ))
            }
        }
    }

    /// Without a solution, time is up or rounding has defeated the stage in doubles. The answer in
    /// doubles then stands in.
    fn report(
        &self,
        solution: Option<Solution>,
        method: Method,
        clock: Clock,
    ) -> Result<Median, SolveError> {
        if let Some(solution) = solution {
            return Ok(report::proved(&self.setting, solution, method));
        }
        let status = clock.stop().unwrap_or(Status::PrecisionLimit);
        // The arrangement's regions are so small that solving them in doubles takes no time.
        let options = Options::new();
        let clock =
            if method == Method::Arrangement { Clock::start(&options) } else { clock.silent() };
        Ok(report::unproved(
            &self.setting,
            self.kernel()?.median(Options::DEFAULT_GAP, clock)?,
            status,
        ))
    }

    /// A trapezoid on each side of a point in grid coordinates where a site may stand.
    fn sides(&self, point: &ExactPoint) -> Result<Vec<TrapezoidId>, SolveError> {
        let (region, grid) = (self.setting.regions().0, self.setting.regions().0.grid());
        let near = grid.bounds().grown(1e6 * grid.bounds().size()).clamp(point.to_point());
        let given = || region.to_world(point).to_point();
        if self.setting.feasible.is_none() && region.trapezoids_at(point).is_empty() {
            return Err(MapError::outside(given(), region.rounded(grid.nearest(near))).into());
        }
        let instance = self.placed(|| self.instance())?;
        let nearest = || region.rounded(instance.rough.feasible().nearest(near).1);
        let sides = Some(instance.sides(point)).filter(|sides| !sides.is_empty());
        sides.ok_or_else(|| SolveError::infeasible(given(), nearest()))
    }

    fn instance(&self) -> Result<&ExactInstance<'a>, SolveError> {
        once(&self.instance, || ExactInstance::new(&self.setting)).as_ref().map_err(Clone::clone)
    }

    fn kernel(&self) -> Result<Box<dyn Kernel + '_>, SolveError> {
        Ok(self.instance()?.kernel(&self.finder))
    }

    /// Puts the places in errors from the grid into the user's coordinates.
    fn placed<T>(&self, work: impl FnOnce() -> Result<T, SolveError>) -> Result<T, SolveError> {
        work().map_err(|error| error.moved(|point| self.setting.regions().0.rounded(point)))
    }
}
