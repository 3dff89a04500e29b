//! The one site with the least mean distance.

use std::fmt;
use std::time::Instant;

use fw_io::{Feature, FeatureCollection, Geometry};
use fw_solve::solid::SolidMedian;
use fw_solve::{ExactMedian, Median, Method, Status};
use serde::{Serialize, Serializer};

use crate::coordinates::Coordinates;
use crate::error::Error;
use crate::exact;
use crate::optimum::Optimum;
use crate::problem::Problem;
use crate::search::Search;
use crate::site::Site;
use crate::stated::Stated;
use crate::text::{self, count};
use crate::warning::{Warning, WarningKind};

/// How many optima the report for a person lists.
const LISTED: usize = 8;

/// The best site, a bound that no site beats, and every optimum that ties.
#[derive(Clone, Debug)]
pub struct MedianReport {
    problem: Problem,
    found: Found,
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
    /// The same in the plane, unless it is in a solid.
    in_plane: Option<Median>,
}

#[derive(Serialize)]
pub(super) struct Answer<'a> {
    point: &'a Site,
    mean: f64,
    lower_bound: f64,
    gap: f64,
    status: &'static str,
    method: &'static str,
    optima: &'a [Optimum],
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<exact::Answer>,
}

impl Problem {
    /// Finds the site with the least mean distance.
    ///
    /// The default gap is 1e-9; 1e-3 for Euclidean paths, and 1e-4 for paths in a solid.
    ///
    /// # Errors
    /// If the gap is invalid, or the problem is not well stated: no demand or no feasible site,
    /// mixed distance without a feasible set, or geodesic distance in separate parts.
    pub fn median(&self, search: &Search) -> Result<MedianReport, Error> {
        let (start, coordinates) = (Instant::now(), self.coordinates());
        if search.is_by_arrangement && !self.0.settings.exact {
            return Err(Error::options("--method arrangement needs --exact"));
        }
        self.0.threads.run(|| {
            let mut warnings = self.lay_out()?;
            let options = search.options(start);
            let planar = |median: Result<Median, _>| match median {
                Ok(median) => Ok(Found::in_plane(median, coordinates)),
                Err::<_, fw_solve::SolveError>(error) => Err(coordinates.error(error)),
            };
            let found = match &self.0.stated {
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
            Ok(MedianReport { problem: self.clone(), found, warnings })
        })
    }
}

impl Found {
    fn in_plane(median: Median, coordinates: &Coordinates) -> Self {
        let site = Site::from(coordinates.site_out(median.point()));
        let optimum = |one: &fw_solve::Optimum| match one {
            fw_solve::Optimum::Point(point) if *point == median.point() => Optimum::at(&site),
            other => Optimum::of(other, coordinates),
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
        self.problem.require_plane("--out")?;
        let coordinates = self.problem.coordinates();
        let site = Feature::new(Geometry::point(self.site().point()))
            .with("kind", "site")
            .with("mean", self.mean())
            .with("lower_bound", self.lower_bound())
            .with("status", self.status().name());
        let area = match coordinates.degrees() {
            Some(region) => Geometry::polygons(region.polygons()),
            None => Geometry::polygons(&self.problem.0.stated.outline().0),
        };
        let area = Feature::new(area).with("kind", "service_area");
        let ties = self.optima().iter().filter(|optimum| optimum.site() != Some(self.site()));
        let ties = ties.map(|optimum| Feature::new(optimum.geometry()).with("kind", "optimum"));
        Ok(FeatureCollection::new([site, area].into_iter().chain(ties), coordinates.crs()))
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
        let (prepared, scene) = (&self.problem.0, Scene::of(&self.problem)?);
        let hurry = matches!(self.status(), Status::TimeLimit | Status::Interrupted);
        let squares = heat::squares(&scene, hurry);
        let samples = prepared.threads.run(|| match &prepared.stated {
            Stated::Plane(own) => own.with_dependent(|_, own| own.sample(squares)),
            Stated::Exact(own) => own.with_dependent(|_, own| own.sample(squares)),
            Stated::Solid(_) => Ok(vec![]),
        });
        let samples = samples.map_err(|error| prepared.coordinates.error(error))?;
        Ok(self.found.in_plane.iter().map(|median| heat::draw(&scene, median, &samples)).collect())
    }

    pub(super) fn answer(&self) -> Answer<'_> {
        Answer {
            point: self.site(),
            mean: self.mean(),
            lower_bound: self.lower_bound(),
            gap: self.gap(),
            status: self.status().name(),
            method: self.method().name(),
            optima: self.optima(),
            exact: self.exact().map(Into::into),
        }
    }
}

impl Serialize for MedianReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.problem.serialize(self.answer(), &self.warnings, serializer)
    }
}

impl fmt::Display for MedianReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = vec![
            ("site", self.site().to_string()),
            self.problem.mean_row(self.mean()),
            text::bound_row(self.lower_bound(), self.gap()),
            ("status", text::verdict(self.status(), self.method())),
        ];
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
            rows.extend(optima.iter().take(LISTED).map(|optimum| ("", optimum.to_string())));
            rows.extend((optima.len() > LISTED).then(|| ("", "and more; --json lists all".into())));
        }
        self.problem.table(f, rows)
    }
}
