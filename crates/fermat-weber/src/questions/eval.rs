//! The mean distance to the nearest of some given sites.

use std::fmt;

use fw_geom::Point;
use fw_geom::exact::{ExactPoint, Rational};
use fw_io::Feature;
use serde::{Serialize, Serializer};

use crate::error::Error;
use crate::given::Given;
use crate::problem::Problem;
use crate::report::Parts;
use crate::service::Service;
use crate::site::Site;
use crate::stated::{Exactly, InSolid, Stated};
use crate::text;
use crate::warning::Warning;
use crate::{exact, features};

/// The mean distance to the nearest of some sites.
#[derive(Clone, Debug)]
pub struct EvalReport {
    problem: Problem,
    value: Value,
    warnings: Vec<Warning>,
}

#[derive(Clone, Debug)]
struct Value {
    mean: f64,
    /// Absent for several sites, and `Some(None)` on a crease.
    gradient: Option<Option<Vec<f64>>>,
    exact: Option<Rational>,
    /// The sites in the plane.
    points: Vec<Point>,
    service: Option<Service>,
}

#[derive(Serialize)]
struct Answer<'a> {
    mean: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    gradient: &'a Option<Option<Vec<f64>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<String>,
    #[serde(flatten)]
    service: Option<&'a Service>,
}

impl Problem {
    /// Gives the mean distance from the demand to the nearest of the sites.
    ///
    /// It is a closed form, except along Euclidean paths, where it is an upper bound within the
    /// [path gap](crate::Request::path_gap). In a straight line, and with no feasible set, the sites
    /// may lie outside the region.
    ///
    /// # Errors
    /// If there is no site, one is where no site may stand, or the problem is not well stated.
    pub fn eval(
        &self,
        sites: impl IntoIterator<Item = impl Into<Site>>,
    ) -> Result<EvalReport, Error> {
        self.eval_with_fixed(sites, None::<Site>)
    }

    /// As [`eval`](Self::eval), beside sites that exist already, as [`kmedian`](Self::kmedian)
    /// takes them. Those need not be feasible, so on a pinch they may take any side.
    ///
    /// # Errors
    /// As `eval`; or if a fixed site is outside, or an exact problem has a feasible set.
    pub fn eval_with_fixed(
        &self,
        sites: impl IntoIterator<Item = impl Into<Site>>,
        fixed: impl IntoIterator<Item = impl Into<Site>>,
    ) -> Result<EvalReport, Error> {
        let mut sites: Vec<Site> = sites.into_iter().map(Into::into).collect();
        let new = sites.len();
        sites.extend(fixed.into_iter().map(Into::into));
        self.0.threads.run(|| {
            let (problem, value) = match self.stated() {
                Stated::Plane(_) => self.in_doubles(sites.split_at(new).into())?,
                Stated::Exact(own) => (self.clone(), self.exactly(own, &sites, new)?),
                Stated::Solid(own) => (self.clone(), in_solid(own, &sites)?),
            };
            Ok(EvalReport { warnings: problem.all_warnings(&sites)?, problem, value })
        })
    }

    /// The problem without the islets that have no site, and the value there.
    fn in_doubles(&self, [sites, fixed]: [&[Site]; 2]) -> Result<(Self, Value), Error> {
        let (mut new, fixed) = (self.given(sites, "--at")?, self.given(fixed, "--fixed")?);
        let problem = self.serving(&[&new.points[..], &fixed.points].concat(), 0)?;
        let plane = problem.in_plane()?;
        let is_outside = |&point: &Point| plane.borrow_owner().region().sides(point).is_empty();
        let are_free = problem.is_unconstrained()? && new.points.iter().any(is_outside);
        if !are_free {
            problem.make_feasible(&mut new)?;
        }
        let points = [&new.points[..], &fixed.points].concat();
        let (moving, staying) = points.split_at(if are_free { 0 } else { new.points.len() });
        let found = plane.with_dependent(|_, own| {
            let single = if staying.is_empty() { moving } else { &[] };
            Ok((own.mean_with_fixed(moving, staying)?, if_single(single, |&at| own.gradient(at))?))
        });
        let (mean, gradient) =
            found.map_err(|e: fw_solve::SolveError| self.coordinates().error(e))?;
        let service = problem.service([&new, &fixed], are_free, problem.before(&fixed)?)?;
        Ok((problem, Value { mean, gradient, exact: None, points, service: Some(service) }))
    }

    /// The sites after the first `new` are fixed.
    fn exactly(&self, own: &Exactly, all: &[Site], new: usize) -> Result<Value, Error> {
        if new < all.len() && own.borrow_owner().feasible.is_some() {
            return Err(Error::options("with a feasible set, --exact does not go with --fixed"));
        }
        let placed = |error| self.coordinates().error(error);
        own.with_dependent(|_, problem| {
            let sites = each(all, |site| site.exact("--at"))?;
            let mean = problem.mean(&sites).map_err(placed)?;
            let gradient = if_single(&sites, |at| problem.gradient(at)).map_err(placed)?;
            let [new, fixed] = [&all[..new], &all[new..]].map(Given::as_they_are);
            let service = Some(self.service([&new, &fixed], false, self.before(&fixed)?)?);
            let points = sites.iter().map(ExactPoint::to_point).collect();
            Ok(Value { mean: mean.to_f64(), gradient, exact: Some(mean), points, service })
        })
    }
}

fn in_solid(own: &InSolid, sites: &[Site]) -> Result<Value, Error> {
    own.with_dependent(|_, problem| {
        let sites = each(sites, Site::spatial)?;
        let mean = problem.mean(&sites).map_err(Error::in_solid)?;
        let gradient = if_single(&sites, |&at| problem.gradient(at)).map_err(Error::in_solid)?;
        Ok(Value { mean, gradient, exact: None, points: vec![], service: None })
    })
}

fn each<T>(sites: &[Site], place: impl Fn(&Site) -> Result<T, Error>) -> Result<Vec<T>, Error> {
    sites.iter().map(place).collect()
}

/// The gradient, if there is just one site.
fn if_single<T, E, const D: usize>(
    sites: &[T],
    gradient: impl FnOnce(&T) -> Result<Option<[f64; D]>, E>,
) -> Result<Option<Option<Vec<f64>>>, E> {
    let [site] = sites else { return Ok(None) };
    Ok(Some(gradient(site)?.map(Vec::from)))
}

impl EvalReport {
    /// The mean distance to the nearest site.
    pub fn mean(&self) -> f64 {
        self.value.mean
    }

    /// The mean's slope along each axis of the plane or solid, for a single site that is on no
    /// crease.
    pub fn gradient(&self) -> Option<&[f64]> {
        self.value.gradient.as_ref()?.as_deref()
    }

    /// The mean as a fraction, for an [exact](crate::Request::exact) request.
    pub fn exact(&self) -> Option<&Rational> {
        self.value.exact.as_ref()
    }

    /// Whom each site serves and how well, unless the region is a solid.
    pub fn service(&self) -> Option<&Service> {
        self.value.service.as_ref()
    }

    /// The problem that it answers.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What the user should know, the problem's own warnings first.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A GeoJSON FeatureCollection, whose features' `kind` is `site`.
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

    /// A picture of the sites in their region.
    ///
    /// # Errors
    /// For a solid.
    #[cfg(feature = "pictures")]
    pub fn svg(&self) -> Result<String, Error> {
        let scene =
            crate::svg::scene::Scene::of(&self.problem)?.around(self.value.points.iter().copied());
        Ok(crate::svg::sites::draw(&scene, &self.value.points, self.mean()))
    }
}

impl Parts for EvalReport {
    fn asked(&self) -> (&Problem, &[Warning]) {
        (&self.problem, &self.warnings)
    }

    fn answer(&self) -> impl Serialize {
        let (exact, gradient) = (self.exact().map(ToString::to_string), &self.value.gradient);
        Answer { mean: self.mean(), gradient, exact, service: self.service() }
    }

    fn features(&self) -> Result<Vec<Feature>, Error> {
        self.problem.require_plane("--out")?;
        let sites = self.service().into_iter().flat_map(Service::sites).zip(1..);
        Ok(sites.map(|(own, number)| own.point_feature(number, &[])).collect())
    }
}

impl Serialize for EvalReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.problem.serialize(self.answer(), &self.warnings, serializer)
    }
}

impl fmt::Display for EvalReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A slope is at most about 1, so what is smaller than this is rounding.
        let significant = |slope| text::number(text::to_decimals(slope, 6, f64::round));
        let fraction = self.exact().map(|mean| ("exactly", exact::text(&mean.clone().into())));
        let gradient = self.value.gradient.as_ref().map(|gradient| match gradient {
            Some(slopes) => {
                let slopes: Vec<String> = slopes.iter().map(|&slope| significant(slope)).collect();
                ("gradient", format!("({})", slopes.join(", ")))
            }
            None => ("gradient", "none: the site is on a crease".to_owned()),
        });
        let rows = match self.service() {
            Some(service) => service.rows(&self.problem, self.mean()),
            None => vec![self.problem.mean_row(self.mean())],
        };
        self.problem.table(f, rows.into_iter().chain(fraction).chain(gradient))?;
        let listed = self.service().filter(|service| service.sites().len() > 1);
        listed.into_iter().try_for_each(|service| service.table(f, &self.problem, "given"))
    }
}
