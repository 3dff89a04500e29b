//! The one site with the least mean distance.

use std::fmt;
use std::time::Instant;

use fw_geom::Point;
use fw_io::{Feature, Geometry};
use fw_solve::solid::SolidMedian;
use fw_solve::{ExactMedian, Median, Method, Status};
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::kmedian::{KMedian, KMedianReport};
use crate::error::Error;
use crate::given::Given;
use crate::optimum::Optimum;
use crate::problem::Problem;
use crate::report::Parts;
use crate::search::Search;
use crate::service::Service;
use crate::site::Site;
use crate::stated::Stated;
use crate::text::{self, count};
use crate::warning::{Warning, WarningKind};
use crate::{exact, features};

/// How many optima the report for a person lists.
const LISTED: usize = 8;

/// Beside fixed sites, a Euclidean bound takes more directions the closer it is, and soon minutes.
const EUCLIDEAN_GAP: f64 = 1e-2;

/// The best site, a bound that no site beats, and every optimum that ties.
#[derive(Clone, Debug)]
pub struct MedianReport {
    problem: Problem,
    found: Found,
    service: Option<Service>,
    /// With fixed sites, the same as a k-median, which has their service areas.
    beside: Option<Box<KMedianReport>>,
    warnings: Vec<Warning>,
}

/// An answer in the user's coordinates.
#[derive(Clone, Debug)]
struct Found {
    site: Site,
    mean: f64,
    lower_bound: f64,
    gap: f64,
    status: Status,
    method: Method,
    optima: Vec<Optimum>,
    /// The same in the plane, unless it is in a solid or beside fixed sites.
    in_plane: Option<Median>,
}

#[derive(Serialize)]
struct Answer<'a> {
    point: &'a Site,
    mean: f64,
    lower_bound: f64,
    gap: f64,
    status: &'static str,
    method: &'static str,
    optima: &'a [Optimum],
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<exact::Answer>,
    #[serde(flatten)]
    service: Option<&'a Service>,
}

impl Problem {
    /// Finds the site with the least mean distance.
    ///
    /// The default gap is 1e-9; 1e-3 for Euclidean paths, and 1e-4 for paths in a solid.
    ///
    /// # Errors
    /// If the gap is invalid, or the problem is not well stated: no demand or no feasible site,
    /// mixed distance without a feasible set, or geodesic distance in separate parts, unless all but
    /// one hold under 1% of the demand together. Those are left out, with a warning.
    pub fn median(&self, search: &Search) -> Result<MedianReport, Error> {
        let start = Instant::now();
        if search.is_by_arrangement && !self.0.settings.exact {
            return Err(Error::options("--method arrangement needs --exact"));
        }
        self.0.threads.run(|| {
            let problem = self.serving(&[], 1)?;
            let mut warnings = problem.all_warnings(&[])?;
            let options = search.options(start);
            let planar = |median: Result<Median, _>| match median {
                Ok(median) => Ok(Found::in_plane(median, &problem)),
                Err::<_, fw_solve::SolveError>(error) => Err(self.coordinates().error(error)),
            };
            let found = match problem.stated() {
                Stated::Plane(own) => planar(own.with_dependent(|_, own| own.median(&options)))?,
                Stated::Exact(own) => {
                    planar(own.with_dependent(|_, own| match search.is_by_arrangement {
                        true => own.median_by_arrangement(&options),
                        false => own.median(&options),
                    }))?
                }
                Stated::Solid(own) => {
                    let median = own.with_dependent(|_, own| own.median(&options));
                    Found::in_solid(&median.map_err(Error::in_solid)?)
                }
            };
            if self.0.settings.exact && found.exact().is_none() {
                let message = "the search ended early, so this answer is in floating point";
                let warning = Warning::new(WarningKind::NotExact, message);
                self.tell(&warning);
                warnings.push(warning);
            }
            let service = found.in_plane.as_ref().map(|median| {
                let new = Given { sites: vec![found.site.clone()], points: vec![median.point()] };
                problem.service([&new, &Given::default()], false, None)
            });
            Ok(MedianReport {
                service: service.transpose()?,
                problem,
                found,
                beside: None,
                warnings,
            })
        })
    }

    /// Finds the one site that lowers the mean most, beside sites that exist already.
    ///
    /// That is a [certified](KMedian::certify) k-median, with its default gap, or 1e-2 for
    /// Euclidean distance. Ties are not listed. In a region of several parts, geodesic distance gets a
    /// local optimum and the bound 0.
    ///
    /// # Errors
    /// As [`kmedian`](Self::kmedian).
    pub fn median_with_fixed(
        &self,
        fixed: impl IntoIterator<Item = impl Into<Site>>,
        search: &Search,
    ) -> Result<MedianReport, Error> {
        let mut fixed = fixed.into_iter().peekable();
        if fixed.peek().is_none() {
            return self.median(search);
        } else if self.0.settings.exact {
            return Err(Error::options("for a median, --exact does not go with --fixed"));
        }
        let search = search.or_gap(self.0.settings.metric.is_euclidean().then_some(EUCLIDEAN_GAP));
        let question = KMedian::new(1).fixed(fixed);
        let report = match self.kmedian(&question.clone().certify(true), &search) {
            Err(error) if error.is_uncertifiable() => self.kmedian(&question, &search),
            report => report,
        }?;
        let site = report.new_sites()[0].clone();
        let found = Found {
            optima: vec![Optimum::at(&site)],
            site,
            mean: report.mean(),
            lower_bound: report.lower_bound().unwrap_or(0.0),
            gap: report.gap().unwrap_or(1.0),
            status: report.status(),
            method: Method::BranchAndBound,
            in_plane: None,
        };
        let (problem, warnings) = (report.problem().clone(), report.warnings().into());
        let service = Some(report.service().clone());
        Ok(MedianReport { problem, found, service, beside: Some(report.into()), warnings })
    }
}

impl Found {
    fn in_plane(median: Median, problem: &Problem) -> Self {
        let site = problem.new_site(median.point());
        let optimum = |one: &fw_solve::Optimum| match one {
            fw_solve::Optimum::Point(point) if *point == median.point() => Optimum::at(&site),
            fw_solve::Optimum::Point(point) => Optimum::at(problem.new_site(*point)),
            other => Optimum::of(other, problem.coordinates()),
        };
        Self {
            optima: median.optima().iter().map(optimum).collect(),
            site,
            mean: median.mean(),
            lower_bound: median.lower_bound(),
            gap: median.gap(),
            status: median.status(),
            method: median.method(),
            in_plane: Some(median),
        }
    }

    fn in_solid(median: &SolidMedian) -> Self {
        Self {
            site: median.point().into(),
            mean: median.mean(),
            lower_bound: median.lower_bound(),
            gap: median.gap(),
            status: median.status(),
            method: median.method(),
            optima: median.optima().iter().copied().map(Optimum::at).collect(),
            in_plane: None,
        }
    }

    fn exact(&self) -> Option<&ExactMedian> {
        self.in_plane.as_ref().and_then(Median::exact)
    }
}

impl MedianReport {
    /// The best site found. A site may stand there.
    pub fn site(&self) -> &Site {
        &self.found.site
    }

    /// The mean distance from the site, as [`Problem::eval`] gives it.
    pub fn mean(&self) -> f64 {
        self.found.mean
    }

    /// No feasible site has a lower mean. Rounding is allowed for.
    pub fn lower_bound(&self) -> f64 {
        self.found.lower_bound
    }

    /// (mean - lower bound) / mean, or 0 where the mean is 0.
    pub fn gap(&self) -> f64 {
        self.found.gap
    }

    /// What is proved of the answer.
    pub fn status(&self) -> Status {
        self.found.status
    }

    /// The solver that found it.
    pub fn method(&self) -> Method {
        self.found.method
    }

    /// Each separate optimum once, from west to east. Means within the gap count as tied.
    ///
    /// A search that was cut short lists only its best site.
    pub fn optima(&self) -> &[Optimum] {
        &self.found.optima
    }

    /// The answer to an [exact](crate::Request::exact) request, unless its search was cut short.
    pub fn exact(&self) -> Option<&ExactMedian> {
        self.found.exact()
    }

    /// Whom the site serves and how well, unless the region is a solid.
    pub fn service(&self) -> Option<&Service> {
        self.service.as_ref()
    }

    /// The problem that it answers.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What the user should know, the problem's own warnings first.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A GeoJSON FeatureCollection, whose features' `kind` is `site`, `service_area`, or `optimum`
    /// for a tie.
    ///
    /// # Errors
    /// For a solid.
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

    /// A picture of the mean as a heat map, with the optima on it and uneven demand beside it.
    ///
    /// It takes many more means, on a grid that is coarser for a larger region, and coarser still
    /// after a search that was cut short.
    ///
    /// # Errors
    /// For a solid.
    #[cfg(feature = "pictures")]
    pub fn svg(&self) -> Result<String, Error> {
        use crate::svg::{heat, scene::Scene};
        if let Some(beside) = &self.beside {
            return beside.svg();
        }
        let (prepared, scene) = (&self.problem.0, Scene::of(&self.problem)?);
        if let Some(median) = self.found.in_plane.as_ref().filter(|_| scene.is_thin()) {
            let site = median.point();
            return Ok(crate::svg::sites::draw(&scene.around([site]), &[site], self.mean()));
        }
        let hurry = matches!(self.status(), Status::TimeLimit | Status::Interrupted);
        let squares = heat::squares(&scene, hurry);
        let samples = prepared.threads.run(|| match self.problem.stated() {
            Stated::Plane(own) => own.with_dependent(|_, own| own.sample(squares)),
            Stated::Exact(own) => own.with_dependent(|_, own| own.sample(squares)),
            Stated::Solid(_) => Ok(vec![]),
        });
        let samples = samples.map_err(|error| prepared.coordinates.error(error))?;
        Ok(self.found.in_plane.iter().map(|median| heat::draw(&scene, median, &samples)).collect())
    }
}

impl Parts for MedianReport {
    const IS_ONE_SITE: bool = true;

    fn asked(&self) -> (&Problem, &[Warning]) {
        (&self.problem, &self.warnings)
    }

    fn answer(&self) -> impl Serialize {
        Answer {
            point: self.site(),
            mean: self.mean(),
            lower_bound: self.lower_bound(),
            gap: self.gap(),
            status: self.status().name(),
            method: self.method().name(),
            optima: self.optima(),
            exact: self.exact().map(Into::into),
            service: self.service(),
        }
    }

    fn features(&self) -> Result<Vec<Feature>, Error> {
        self.problem.require_plane("--out")?;
        if let Some(beside) = &self.beside {
            return beside.features();
        }
        let proof = [
            ("mean", self.mean().into()),
            ("lower_bound", self.lower_bound().into()),
            ("status", self.status().name().into()),
        ];
        let site = self.service().into_iter().flat_map(Service::sites);
        let area = Feature::new(Geometry::polygons(&self.problem.given_outline()));
        let ties = self.optima().iter().filter(|optimum| optimum.site() != Some(self.site()));
        let ties = ties.map(|optimum| Feature::new(optimum.geometry()).with("kind", "optimum"));
        let site = site.map(|own| own.point_feature(1, &proof));
        Ok(site.chain([area.with("kind", "service_area")]).chain(ties).collect())
    }

    fn one_site(&self) -> Option<(Point, [(&'static str, Value); 3])> {
        let fields = [
            ("fw_mean", self.mean().into()),
            ("fw_lower_bound", self.lower_bound().into()),
            ("fw_status", self.status().name().into()),
        ];
        Some((self.site().point(), fields))
    }
}

impl Serialize for MedianReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.problem.serialize(self.answer(), &self.warnings, serializer)
    }
}

impl fmt::Display for MedianReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (problem, decimals) = (&self.problem, self.problem.decimals());
        let name = self.site().name().map_or(String::new(), |name| text::name(&name) + " at ");
        let mut rows = vec![("site", format!("{name}{}", self.site().rounded(decimals)))];
        match self.service() {
            Some(service) => rows.extend(service.rows(problem, self.mean())),
            None => rows.push(problem.mean_row(self.mean())),
        }
        rows.push(problem.bound_row(self.lower_bound(), self.gap()));
        rows.push(("status", text::verdict(self.status(), self.method())));
        if let Some(answer) = self.exact() {
            let numbers = [
                ("exact x", answer.site().x()),
                ("exact y", answer.site().y()),
                ("exact mean", answer.mean()),
            ];
            rows.extend(numbers.map(|(label, number)| (label, exact::text(number))));
        }
        let optima = self.optima();
        let is_tied = match self.found.in_plane {
            Some(_) => optima != [Optimum::at(self.site())],
            None => optima.len() > 1,
        };
        if is_tied {
            rows.push(("ties", count(optima.len(), "optimum", "separate optima")));
            rows.extend(
                optima
                    .iter()
                    .take(LISTED)
                    .map(|optimum| ("", optimum.rounded(decimals).to_string())),
            );
            rows.extend((optima.len() > LISTED).then(|| ("", "and more; --json lists all".into())));
        }
        problem.table(f, rows)?;
        self.beside.iter().try_for_each(|beside| beside.service().table(f, problem, "new"))
    }
}
