//! A problem, and the questions that can be asked of it.

use std::sync::{Arc, OnceLock};

use fw_geom::{Demand, Metric, Point, Region};
use fw_spm::{DoorSearch, MapBuilder, PathFinder};

use crate::driver::Clock;
use crate::kernels::{self, Kernel};
use crate::parts::maps::Swapped;
use crate::parts::{Gauge, Instance, Objective, Places, once};
use crate::{Distance, Median, Options, Sample, Service, SolveError};

/// A region, its demand, where sites may stand, and how distance is measured. The options combine.
///
/// It keeps what it prepares, so ask one problem many questions.
///
/// ```
/// use fw_solve::{Demand, Metric, Options, Point, Polygon, Problem, Region};
///
/// let square = |x: f64, y: f64, side: f64| {
///     Region::new([Polygon::new([(x, y), (x + side, y), (x + side, y + side), (x, y + side)])])
/// };
/// let (town, plot) = (square(0.0, 0.0, 10.0)?, square(7.0, 7.0, 2.0)?);
/// let demand = Demand::new().with_weight(&town, 900.0)?.with_point(Point::new(1.0, 2.0), 400.0)?;
/// let problem = Problem::new(&town).demand(&demand).feasible(&plot).metric(Metric::directions([0.0, 60.0, 120.0])?);
/// assert_eq!(problem.median(&Options::new())?.point(), Point::new(7.0, 7.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Problem<'a, F = DoorSearch> {
    setting: Setting<'a>,
    finder: F,
    instance: OnceLock<Result<Instance<'a>, SolveError>>,
}

#[derive(Debug)]
struct Setting<'a> {
    region: &'a Region,
    demand: Option<&'a Demand>,
    places: Places<'a>,
    metric: Metric,
    distance: Distance,
    swapped: Option<Swapped>,
}

impl<'a> Problem<'a> {
    /// Even demand, geodesic L1 distance, and sites anywhere in the region.
    pub fn new(region: &'a Region) -> Self {
        let (demand, places, metric, distance, swapped) = Default::default();
        let setting = Setting { region, demand, places, metric, distance, swapped };
        Self::of(setting, DoorSearch::default())
    }
}

impl<'a, F: PathFinder> Problem<'a, F> {
    fn of(setting: Setting<'a>, finder: F) -> Self {
        let setting = Setting { swapped: setting.swapped.map(Swapped::unprepared), ..setting };
        Self { setting, finder, instance: OnceLock::new() }
    }

    /// Chooses which way demand travels.
    #[must_use]
    pub fn distance(self, distance: Distance) -> Self {
        Self::of(Setting { distance, ..self.setting }, self.finder)
    }

    /// Chooses how a straight step is measured.
    #[must_use]
    pub fn metric(self, metric: Metric) -> Self {
        Self::of(Setting { metric, ..self.setting }, self.finder)
    }

    /// Replaces the even demand. Under geodesic distance, what lies outside the region is
    /// [left out](Self::demand_left_out).
    #[must_use]
    pub fn demand(self, demand: &'a Demand) -> Self {
        Self::of(Setting { demand: Some(demand), ..self.setting }, self.finder)
    }

    /// Lets sites stand only here; under geodesic distance, in the area that it shares with the
    /// region.
    #[must_use]
    pub fn feasible(self, feasible: &'a Region) -> Self {
        let places = Places { polygons: Some(feasible), ..self.setting.places };
        Self::of(Setting { places, ..self.setting }, self.finder)
    }

    /// Lets sites stand only on these lines, such as roads, and in any [`feasible`](Self::feasible)
    /// polygons. An empty list changes nothing.
    ///
    /// Under geodesic distance, what lies outside the region is dropped; the boundary is not outside.
    /// In a straight line all of them count. Mixed distance takes no lines.
    #[must_use]
    pub fn feasible_lines(self, lines: &'a [Vec<Point>]) -> Self {
        let places = Places { lines, ..self.setting.places };
        Self::of(Setting { places, ..self.setting }, self.finder)
    }

    /// Lets sites stand only on these points: those that lie in the feasible polygons or on the
    /// feasible lines, if there are any, and under geodesic distance in the region.
    ///
    /// A site that is found is one of them, bit for bit.
    ///
    /// ```
    /// use fw_solve::{Options, Point, Polygon, Problem, Region, Status};
    ///
    /// let town = Region::new([Polygon::new([(0.0, 0.0), (9.0, 0.0), (9.0, 9.0), (0.0, 9.0)])])?;
    /// let lots = [Point::new(1.1, 2.0), Point::new(6.3, 4.0), Point::new(20.0, 4.5)];
    /// let median = Problem::new(&town).candidates(&lots).median(&Options::new())?;
    /// assert_eq!((median.point(), median.status()), (lots[1], Status::Optimal));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn candidates(self, candidates: &'a [Point]) -> Self {
        let places = Places { candidates: Some(candidates), ..self.setting.places };
        Self::of(Setting { places, ..self.setting }, self.finder)
    }

    /// Takes the distances between bends from another algorithm, in place of any [`map`](Self::map).
    pub fn path_finder<G: PathFinder>(self, finder: G) -> Problem<'a, G> {
        Problem::of(Setting { swapped: None, ..self.setting }, finder)
    }

    /// Takes every shortest-path map from another algorithm, so that no built-in search runs.
    ///
    /// Bounds stay true. A site is then found to within the gap only, and a flat optimum takes many
    /// maps and is reported as one of its points.
    #[must_use]
    pub fn map(self, builder: Arc<dyn MapBuilder>) -> Self {
        Self::of(Setting { swapped: Some(Swapped::new(builder)), ..self.setting }, self.finder)
    }

    /// The share of the demand, from 0 to 1, that lies where no path reaches and so does not count.
    ///
    /// # Errors
    /// If the problem is not well stated: see [`median`](Self::median).
    pub fn demand_left_out(&self) -> Result<f64, SolveError> {
        if self.setting.demand.is_none() { Ok(0.0) } else { Ok(self.instance()?.left_out()) }
    }

    /// The mean distance from the demand to the nearest of the sites, in closed form. For Euclidean
    /// paths it is an upper bound, within [the metric's gap](Metric::euclidean).
    ///
    /// A site within rounding of the boundary counts as on it. One on a pinch stands on the better
    /// side for all demand.
    ///
    /// # Errors
    /// If there is no site, one is where no site may stand, or the problem is not well stated; or
    /// under geodesic distance, if a part of the region has demand and no site.
    pub fn mean(&self, sites: &[Point]) -> Result<f64, SolveError> {
        self.mean_with_fixed(sites, &[])
    }

    /// As [`mean`](Self::mean), beside sites that exist already. Those need not be feasible, so on a
    /// pinch they may take a side that the feasible set does not reach. Unless distance is geodesic,
    /// they may lie anywhere.
    ///
    /// # Errors
    /// As `mean`, or if a fixed site is outside the region under geodesic distance.
    pub fn mean_with_fixed(&self, sites: &[Point], fixed: &[Point]) -> Result<f64, SolveError> {
        self.kernel(1.0)?.mean_at(sites, fixed)
    }

    /// What each of some new and fixed sites serves, in closed form, and all of them together.
    ///
    /// Sites are taken as [`mean_with_fixed`](Self::mean_with_fixed) takes them, and either list may
    /// be empty. Demand that is equally near to several goes to the first. With `within`, it also
    /// gives the share of the demand that is at most so far from its site.
    ///
    /// ```
    /// use fw_solve::{Point, Polygon, Problem, Region};
    ///
    /// let square = Region::new([Polygon::new([(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0)])])?;
    /// let service = Problem::new(&square).service(&[Point::new(1.0, 1.0)], &[], Some(1.0))?;
    /// assert_eq!((service.demand(), service.max(), service.within()), (4.0, 2.0, Some(0.5)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As `mean_with_fixed`, or if `within` is negative.
    pub fn service(
        &self,
        sites: &[Point],
        fixed: &[Point],
        within: Option<f64>,
    ) -> Result<Service, SolveError> {
        self.kernel(1.0)?.service_at(sites, fixed, within)
    }

    /// The gradient of the mean for one site (Lemmas 2 and 3), or `None` on a crease.
    ///
    /// On the boundary it is the limit from within where sites may stand.
    ///
    /// # Errors
    /// As [`mean`](Self::mean).
    pub fn gradient(&self, site: Point) -> Result<Option<[f64; 2]>, SolveError> {
        self.kernel(1.0)?.gradient_at(site)
    }

    /// The site with the least mean, by the [`Method`](crate::Method) that fits.
    ///
    /// Runs on the current rayon pool. Unless it is cut short, the answer is the same on any number
    /// of threads. For Euclidean paths the default gap is the metric's, and a smaller one also
    /// makes the mean finer than [`mean`](Self::mean) gives it.
    ///
    /// # Errors
    /// If the gap is invalid, or the problem is not well stated: no demand or no feasible site,
    /// mixed distance without a feasible set, or geodesic distance to demand in separate parts.
    pub fn median(&self, options: &Options) -> Result<Median, SolveError> {
        let clock = Clock::start(options);
        let gap = options.gap_or(self.path_gap().unwrap_or(Options::DEFAULT_GAP))?;
        self.kernel(gap)?.median(gap, clock)
    }

    /// The mean at one site in each square of a grid that meets where sites may stand, for pictures.
    ///
    /// The grid has `squares` along its longer side, at least 1 and at most 4,096.
    ///
    /// # Errors
    /// If the problem is not well stated.
    pub fn sample(&self, squares: usize) -> Result<Vec<Sample>, SolveError> {
        self.kernel(1.0)?.sample(squares)
    }

    /// The region.
    pub fn region(&self) -> &'a Region {
        self.setting.region
    }

    /// The gap of a mean, where Euclidean paths give it one.
    pub fn path_gap(&self) -> Option<f64> {
        self.setting.metric.euclidean_gap().filter(|_| self.setting.distance != Distance::Straight)
    }

    /// For a point of the region, the nearest where a site may stand.
    ///
    /// # Errors
    /// If the point is not in the region, or the problem is not well stated.
    pub fn nearest_site(&self, point: Point) -> Result<Point, SolveError> {
        match self.instance()?.sides(point) {
            Err(SolveError::Infeasible { nearest, .. }) => Ok(nearest),
            other => other.map(|_| point),
        }
    }

    /// The problem's [parts](crate::parts), for other solvers. Euclidean paths are measured to
    /// within `gap`, if that is finer than the metric's own.
    ///
    /// # Errors
    /// If the problem is not well stated, or a swapped map cannot be prepared.
    pub fn objective(&self, gap: f64) -> Result<Objective<'_>, SolveError> {
        let finer = self.path_gap().and_then(|own| Metric::euclidean_within(own.min(gap)).ok());
        let metric = finer.as_ref().unwrap_or(&self.setting.metric);
        let gauge = Gauge::new(metric, self.setting.distance);
        let objective = Objective::new(self.instance()?, gauge, &self.finder);
        Ok(match &self.setting.swapped {
            Some(swapped) => objective.swapped(swapped, metric)?,
            None => objective,
        })
    }

    fn kernel(&self, gap: f64) -> Result<Box<dyn Kernel + '_>, SolveError> {
        self.objective(gap).map(kernels::choose)
    }

    fn instance(&self) -> Result<&Instance<'a>, SolveError> {
        let Setting { region, demand, places, ref metric, distance, .. } = self.setting;
        let is_round = metric.is_euclidean() && distance == Distance::Straight;
        let build = || Instance::new(region, demand, places, distance, is_round);
        once(&self.instance, build).as_ref().map_err(Clone::clone)
    }
}
