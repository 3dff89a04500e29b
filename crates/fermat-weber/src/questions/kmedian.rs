//! Several sites, so that the mean distance to the nearest is low.

use std::fmt;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use fw_geom::{Point, Polygon};
use fw_io::{Feature, Geometry};
use fw_kmedian::{KMedianError, Placement};
use fw_solve::Status;
use serde::{Serialize, Serializer};

use crate::coordinates::Coordinates;
use crate::error::Error;
use crate::given::Given;
use crate::problem::Problem;
use crate::report::Parts;
use crate::search::Search;
use crate::service::Service;
use crate::site::Site;
use crate::warning::Warning;
use crate::{features, text};

/// The outlines of the final sites are given this much of the time that a first guess's took.
const OUTLINE_MARGIN: f64 = 1.25;

/// A question for k new sites.
#[derive(Clone, Debug)]
pub struct KMedian {
    k: usize,
    fixed: Vec<Site>,
    seed: u64,
    certify: bool,
    with_areas: bool,
}

/// Sites, what each serves, and what is proved of them.
///
/// Demand that is equally near to several sites goes to the first, and the new sites come first.
#[derive(Clone, Debug)]
pub struct KMedianReport {
    problem: Problem,
    placement: Placement,
    /// The new ones, then the fixed ones.
    sites: Vec<Site>,
    /// In the plane.
    fixed: Vec<Point>,
    service: Service,
    areas: OnceLock<Areas>,
    warnings: Vec<Warning>,
}

/// The service areas in the plane, and in the user's coordinates.
#[derive(Clone, Debug)]
struct Areas {
    in_plane: Vec<Vec<Polygon>>,
    given: Vec<Vec<Polygon>>,
}

#[derive(Serialize)]
struct Answer<'a> {
    points: &'a [Site],
    mean: f64,
    shares: &'a [f64],
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gap: Option<f64>,
    #[serde(flatten)]
    service: &'a Service,
}

impl KMedian {
    /// The most sites, new and fixed together.
    pub const MAX_SITES: usize = fw_kmedian::KMedian::MAX_SITES;

    /// A local search for `k` sites, with seed 0.
    pub fn new(k: usize) -> Self {
        Self { k, fixed: vec![], seed: 0, certify: false, with_areas: false }
    }

    /// Adds sites that exist already and stay put. Under geodesic distance they are in the region.
    #[must_use]
    pub fn fixed(mut self, sites: impl IntoIterator<Item = impl Into<Site>>) -> Self {
        self.fixed.extend(sites.into_iter().map(Into::into));
        self
    }

    /// Chooses the search's random numbers. One seed gives one answer.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Also proves a lower bound, by default to a gap of 1e-4, or 1e-3 for Euclidean paths.
    ///
    /// The work grows exponentially with k, so beyond 3 set a time limit.
    #[must_use]
    pub fn certify(self, certify: bool) -> Self {
        Self { certify, ..self }
    }

    /// Outlines the service areas at once, and within the search's time limit. Without this, a
    /// report outlines them when they are first asked for.
    #[must_use]
    pub fn service_areas(self, with_areas: bool) -> Self {
        Self { with_areas, ..self }
    }
}

impl Problem {
    /// Places several sites.
    ///
    /// # Errors
    /// If k is 0 or too large, a fixed site is outside, or the problem is exact or in a solid; or
    /// as [`median`](Self::median).
    pub fn kmedian(&self, question: &KMedian, search: &Search) -> Result<KMedianReport, Error> {
        let start = Instant::now();
        let Some(limit) = search.limit().filter(|_| question.with_areas) else {
            return Ok(self.search(question, search, start)?.outlined(question.with_areas)?.0);
        };
        // Outlines cannot be cut short, and cost about the same for any sites. So those of a first
        // guess show how much time to leave, and stand if no more is left.
        let guess = self.search(question, &search.clone().time_limit(Duration::ZERO), start)?;
        let (guess, taken) = guess.outlined(true)?;
        match limit.checked_sub(taken.mul_f64(OUTLINE_MARGIN)) {
            Some(limit) if start.elapsed() < limit && guess.status() == Status::TimeLimit => {
                let search = search.clone().time_limit(limit);
                Ok(self.search(question, &search, start)?.outlined(true)?.0)
            }
            _ => Ok(guess),
        }
    }

    fn search(
        &self,
        question: &KMedian,
        search: &Search,
        start: Instant,
    ) -> Result<KMedianReport, Error> {
        self.in_plane()?;
        self.0.threads.run(|| {
            let fixed = self.given(&question.fixed, "--fixed")?;
            let problem = self.serving(&fixed.points, question.k)?;
            let (warnings, before) = (problem.all_warnings(&fixed.sites)?, problem.before(&fixed)?);
            let solver = fw_kmedian::KMedian::new(question.k).fixed(fixed.points.iter().copied());
            let solver = solver.seed(question.seed).certify(question.certify);
            let plane = problem.in_plane()?;
            let placement =
                plane.with_dependent(|_, own| solver.solve(own, &search.options(start)));
            let placement = placement.map_err(|error| placed(error, self.coordinates()))?;

            let new = problem.found(placement.points());
            let service = problem.service([&new, &fixed], false, before)?;
            let Given { sites, points: fixed } = fixed;
            let (sites, areas) = ([new.sites, sites].concat(), OnceLock::new());
            Ok(KMedianReport { problem, placement, sites, fixed, service, areas, warnings })
        })
    }
}

fn placed(error: KMedianError, coordinates: &Coordinates) -> Error {
    match error {
        KMedianError::Problem(error) => coordinates.error(error),
        other => Error::placing(other.moved(|point| coordinates.point_out(point))),
    }
}

impl KMedianReport {
    /// The new sites, from west to east.
    pub fn new_sites(&self) -> &[Site] {
        &self.sites[..self.placement.points().len()]
    }

    /// The new sites, then the fixed ones in their order.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The mean distance to the nearest site, new or fixed.
    pub fn mean(&self) -> f64 {
        self.placement.mean()
    }

    /// The share of the demand that each of the [`sites`](Self::sites) serves.
    pub fn shares(&self) -> &[f64] {
        self.placement.shares()
    }

    /// If certified, a mean that no choice of the new sites beats. Rounding is allowed for.
    pub fn lower_bound(&self) -> Option<f64> {
        self.placement.lower_bound()
    }

    /// If certified, (mean - lower bound) / mean, or 0 where the mean is 0.
    pub fn gap(&self) -> Option<f64> {
        self.placement.gap()
    }

    /// [`Status::LocalOptimum`] unless it is certified or was cut short.
    pub fn status(&self) -> Status {
        self.placement.status()
    }

    /// Whom each site serves and how well, and how well the fixed ones did alone.
    pub fn service(&self) -> &Service {
        &self.service
    }

    /// The problem that it answers.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What the user should know, the problem's own warnings first.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The part of the region that each of the [`sites`](Self::sites) serves, which may be empty.
    ///
    /// # Errors
    /// If the shortest-path map that outlines them fails.
    pub fn service_areas(&self) -> Result<&[Vec<Polygon>], Error> {
        Ok(&self.areas()?.given)
    }

    /// A GeoJSON FeatureCollection, whose features' `kind` is `site` or `service_area`.
    ///
    /// # Errors
    /// As [`service_areas`](Self::service_areas).
    pub fn geojson(&self) -> Result<impl Serialize + use<>, Error> {
        Ok(features::collection(self.features()?, self.problem.coordinates()))
    }

    /// Replaces a file with those features: a GeoPackage or CSV if its name ends so, else GeoJSON.
    ///
    /// # Errors
    /// As [`geojson`](Self::geojson), or if the file cannot be written.
    #[cfg(feature = "formats")]
    pub fn write(&self, path: impl AsRef<std::path::Path>) -> Result<(), Error> {
        features::write(path.as_ref(), self.features()?, self.problem.coordinates())
    }

    /// A picture of the sites and their service areas.
    ///
    /// # Errors
    /// As [`service_areas`](Self::service_areas).
    #[cfg(feature = "pictures")]
    pub fn svg(&self) -> Result<String, Error> {
        let scene = crate::svg::scene::Scene::of(&self.problem)?
            .around(self.placement.points().iter().copied());
        Ok(crate::svg::areas::draw(&scene, &self.placement, &self.fixed, &self.areas()?.in_plane))
    }

    /// The report with its service areas, if they are wanted, and how long they took.
    fn outlined(self, is_wanted: bool) -> Result<(Self, Duration), Error> {
        let start = Instant::now();
        is_wanted.then(|| self.areas()).transpose()?;
        Ok((self, start.elapsed()))
    }

    fn areas(&self) -> Result<&Areas, Error> {
        // Outlining runs on rayon, whose waiting threads may come back here, so it holds no lock.
        if let Some(areas) = self.areas.get() {
            return Ok(areas);
        }
        let plane = self.problem.in_plane()?;
        let outline = || plane.with_dependent(|_, problem| self.placement.service_areas(problem));
        let (found, coordinates) =
            (self.problem.0.threads.run(outline), self.problem.coordinates());
        let in_plane = found.map_err(|error| placed(error, coordinates))?;
        let given = in_plane.iter().map(|area| coordinates.polygons_out(area)).collect();
        Ok(self.areas.get_or_init(|| Areas { in_plane, given }))
    }
}

impl Parts for KMedianReport {
    fn asked(&self) -> (&Problem, &[Warning]) {
        (&self.problem, &self.warnings)
    }

    fn answer(&self) -> impl Serialize {
        Answer {
            points: self.new_sites(),
            mean: self.mean(),
            shares: self.shares(),
            status: self.status().name(),
            lower_bound: self.lower_bound(),
            gap: self.gap(),
            service: &self.service,
        }
    }

    fn features(&self) -> Result<Vec<Feature>, Error> {
        let all = || self.service.sites().iter().zip(1..);
        let areas = all().zip(self.service_areas()?).filter(|own| !own.1.is_empty());
        let areas = areas.map(|((own, number), area)| {
            own.feature(("service_area", Geometry::polygons(area)), number, &[])
        });
        Ok(all().map(|(own, number)| own.point_feature(number, &[])).chain(areas).collect())
    }
}

impl Serialize for KMedianReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.problem.serialize(self.answer(), &self.warnings, serializer)
    }
}

impl fmt::Display for KMedianReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = self.service.rows(&self.problem, self.mean());
        let bound = self.lower_bound().zip(self.gap());
        rows.extend(bound.map(|(low, gap)| self.problem.bound_row(low, gap)));
        let status = text::outcome(self.status());
        self.problem.table(f, rows.into_iter().chain([("status", status.into())]))?;
        self.service.table(f, &self.problem, "new")
    }
}
