//! The mean distance to the nearest of some given sites.

use std::fmt;

use fw_geom::Point;
use fw_geom::exact::{ExactPoint, Rational};
use serde::{Serialize, Serializer};

use crate::error::Error;
use crate::exact;
use crate::problem::Problem;
use crate::site::Site;
use crate::stated::Stated;
use crate::text::rounded;
use crate::warning::Warning;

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
}

#[derive(Serialize)]
struct Answer<'a> {
    mean: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    gradient: &'a Option<Option<Vec<f64>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<String>,
}

impl Problem {
    /// Gives the mean distance from the demand to the nearest of the sites.
    ///
    /// It is a closed form, except along Euclidean paths, where it is an upper bound within the
    /// [path gap](crate::Request::path_gap).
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
            let warnings = self.lay_out()?;
            Ok(EvalReport { problem: self.clone(), value: self.value(&sites, new)?, warnings })
        })
    }

    /// The sites after the first `new` are fixed. Only a feasible set tells the two kinds apart.
    fn value(&self, sites: &[Site], new: usize) -> Result<Value, Error> {
        let coordinates = self.coordinates();
        let placed = |error| coordinates.error(error);
        match &self.0.stated {
            Stated::Plane(own) => own.with_dependent(|layers, problem| {
                let place = |site: &Site| coordinates.site_in(site.flat("--at")?, layers);
                let mut points = each(&sites[..new], place)?;
                let fixed = each(&sites[new..], |site| coordinates.fixed_site_in(site, layers))?;
                let mean = problem.mean_with_fixed(&points, &fixed).map_err(placed)?;
                let moving = if fixed.is_empty() { &points[..] } else { &[] };
                let gradient = if_single(moving, |&at| problem.gradient(at)).map_err(placed)?;
                points.extend(fixed);
                Ok(Value { mean, gradient, exact: None, points })
            }),
            Stated::Exact(own) if new < sites.len() && own.borrow_owner().feasible.is_some() => {
                Err(Error::options("with a feasible set, --exact does not go with --fixed"))
            }
            Stated::Exact(own) => own.with_dependent(|_, problem| {
                let sites = each(sites, |site| site.exact("--at"))?;
                let mean = problem.mean(&sites).map_err(placed)?;
                let gradient = if_single(&sites, |at| problem.gradient(at)).map_err(placed)?;
                let points = sites.iter().map(ExactPoint::to_point).collect();
                Ok(Value { mean: mean.to_f64(), gradient, exact: Some(mean), points })
            }),
            Stated::Solid(own) => own.with_dependent(|_, problem| {
                let sites = each(sites, Site::spatial)?;
                let mean = problem.mean(&sites).map_err(Error::in_solid)?;
                let gradient = if_single(&sites, |&at| problem.gradient(at));
                let gradient = gradient.map_err(Error::in_solid)?;
                Ok(Value { mean, gradient, exact: None, points: vec![] })
            }),
        }
    }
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

    /// The problem that it answers.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What the user should know, the problem's own warnings first.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A picture of the sites in their region.
    ///
    /// # Errors
    /// For a solid.
    #[cfg(feature = "pictures")]
    pub fn svg(&self) -> Result<String, Error> {
        let scene = crate::svg::scene::Scene::of(&self.problem)?;
        Ok(crate::svg::sites::draw(&scene, &self.value.points, self.mean()))
    }
}

impl Serialize for EvalReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let exact = self.exact().map(ToString::to_string);
        let answer = Answer { mean: self.mean(), gradient: &self.value.gradient, exact };
        self.problem.serialize(answer, &self.warnings, serializer)
    }
}

impl fmt::Display for EvalReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fraction = self.exact().map(|mean| ("exactly", exact::text(&mean.clone().into())));
        let gradient = self.value.gradient.as_ref().map(|gradient| match gradient {
            Some(slopes) => {
                let slopes: Vec<String> = slopes.iter().map(|&slope| rounded(slope, 12)).collect();
                ("gradient", format!("({})", slopes.join(", ")))
            }
            None => ("gradient", "none: the site is on a crease".to_owned()),
        });
        let mean = self.problem.mean_row(self.mean());
        self.problem.table(f, [mean].into_iter().chain(fraction).chain(gradient))
    }
}
