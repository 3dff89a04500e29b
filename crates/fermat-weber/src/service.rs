//! Whom the sites serve and how well, and how well the fixed ones did alone.

use std::fmt;

use fw_geom::Point;
use fw_io::{Feature, Geometry};
use fw_solve::{MapError, SolveError};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use crate::error::Error;
use crate::given::Given;
use crate::problem::Problem;
use crate::site::Site;
use crate::stated::Stated;
use crate::text::{self, percent};

/// Whom some sites serve, and how well. Demand that is equally near to several goes to the first.
#[derive(Clone, Debug, Serialize)]
pub struct Service {
    demand: f64,
    max: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    within: Option<f64>,
    sites: Vec<Served>,
    #[serde(skip_serializing_if = "Option::is_none")]
    before: Option<Before>,
}

/// One site, and the demand that is nearest to it.
#[derive(Clone, Debug, Serialize)]
pub struct Served {
    #[serde(flatten, serialize_with = "with_properties")]
    site: Site,
    fixed: bool,
    demand: f64,
    share: f64,
    mean: f64,
    max: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    within: Option<f64>,
}

/// How well the fixed sites serve the demand alone.
///
/// Where they leave a part of the region without a site, distances are infinite, and null in JSON.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Before {
    mean: f64,
    max: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    within: Option<f64>,
}

fn with_properties<S: Serializer>(point: &Site, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Listed<'a> {
        point: &'a Site,
        properties: &'a Map<String, Value>,
    }
    Listed { point, properties: point.properties().unwrap_or(&Map::new()) }.serialize(serializer)
}

impl Problem {
    /// The solver's account of some sites. In exact mode they are all in the first list.
    fn measure(&self, sites: &[Point], fixed: &[Point]) -> Result<fw_solve::Service, SolveError> {
        let within = self.0.settings.within;
        match self.stated() {
            Stated::Plane(own) => own.with_dependent(|_, own| own.service(sites, fixed, within)),
            Stated::Exact(own) => {
                own.with_dependent(|_, own| own.service(&[sites, fixed].concat(), within))
            }
            Stated::Solid(_) => Err(SolveError::NoSites),
        }
    }

    /// `None` without fixed sites.
    pub(crate) fn before(&self, fixed: &Given) -> Result<Option<Before>, Error> {
        if fixed.points.is_empty() {
            return Ok(None);
        }
        Ok(Some(match self.measure(&[], &fixed.points) {
            Ok(own) => Before { mean: own.mean(), max: own.max(), within: own.within() },
            Err(SolveError::Unserved { .. } | SolveError::Map(MapError::SeparateParts { .. })) => {
                Before { mean: f64::INFINITY, max: f64::INFINITY, within: None }
            }
            Err(error) => return Err(self.coordinates().error(error)),
        }))
    }

    /// Of new or given sites, and then of fixed ones. If `are_free`, the first need not be in the
    /// region either.
    pub(crate) fn service(
        &self,
        [new, fixed]: [&Given; 2],
        are_free: bool,
        before: Option<Before>,
    ) -> Result<Service, Error> {
        let found = match are_free {
            true => self.measure(&[], &[&new.points[..], &fixed.points].concat()),
            false => self.measure(&new.points, &fixed.points),
        };
        let found = found.map_err(|error| self.coordinates().error(error))?;
        let all = new.sites.iter().map(|site| (site, false));
        let all = all.chain(fixed.sites.iter().map(|site| (site, true)));
        let served = |((site, fixed), own): ((&Site, bool), &fw_solve::Served)| Served {
            site: site.clone(),
            fixed,
            demand: own.demand(),
            share: own.share(),
            mean: own.mean(),
            max: own.max(),
            within: own.within(),
        };
        let sites = all.zip(found.sites()).map(served).collect();
        Ok(Service {
            demand: found.demand(),
            max: found.max(),
            within: found.within(),
            sites,
            before,
        })
    }
}

impl Service {
    /// The total demand that counts. For even demand it is the area.
    pub fn demand(&self) -> f64 {
        self.demand
    }

    /// The greatest distance from any demand to its nearest site.
    pub fn max(&self) -> f64 {
        self.max
    }

    /// The share of the demand that is [that near](crate::Request::within) a site.
    pub fn within(&self) -> Option<f64> {
        self.within
    }

    /// New sites from west to east or given ones in their order, and then the fixed ones.
    pub fn sites(&self) -> &[Served] {
        &self.sites
    }

    /// With fixed sites, how well they do alone.
    pub fn before(&self) -> Option<&Before> {
        self.before.as_ref()
    }

    /// The demand and its distances for a person, each with what it was before.
    pub(crate) fn rows(&self, problem: &Problem, mean: f64) -> Vec<(&'static str, String)> {
        let length = |length: f64| problem.coordinates().length(length);
        let before = self.before.filter(|own| own.mean.is_finite() && self.has_new());
        let was =
            |text: Option<String>| text.map_or(String::new(), |own| format!("; before {own}"));
        let gain = |own: Before| match own.mean > 0.0 {
            true => format!(
                "{}, so {} less",
                length(own.mean),
                percent((1.0 - mean / own.mean).max(0.0))
            ),
            false => length(own.mean),
        };
        let (label, text) = problem.mean_row(mean);
        let mut rows = vec![
            (label, text + &was(before.map(gain))),
            ("greatest", length(self.max) + &was(before.map(|own| length(own.max)))),
        ];
        if !problem.stated().is_even() {
            rows.insert(0, ("demand", amount(self.demand)));
        }
        if let Some((share, reach)) = self.within.zip(problem.0.settings.within) {
            let was = was(before.and_then(|own| own.within).map(percent));
            let reach = text::number(reach) + &problem.coordinates().suffix();
            rows.push((
                "within",
                format!("{} of the demand is within {reach}{was}", percent(share)),
            ));
        }
        rows
    }

    fn has_new(&self) -> bool {
        self.sites.iter().any(|served| !served.fixed)
    }

    /// A line for each site, after an empty one. `word` is for those that are not fixed.
    pub(crate) fn table(
        &self,
        f: &mut fmt::Formatter<'_>,
        problem: &Problem,
        word: &str,
    ) -> fmt::Result {
        let (coordinates, decimals) = (problem.coordinates(), problem.decimals());
        let row = |(served, number): (&Served, usize)| {
            let distance =
                |own: f64| if served.share > 0.0 { coordinates.length(own) } else { "-".into() };
            vec![
                format!("{number} {}", if served.fixed { "fixed" } else { word }),
                served.site.name().map_or(String::new(), |name| text::name(&name)),
                served.site.rounded(decimals).to_string(),
                amount(served.demand),
                percent(served.share),
                distance(served.mean),
                distance(served.max),
                served.within.filter(|_| served.share > 0.0).map_or(String::new(), percent),
            ]
        };
        let demand = if problem.stated().is_even() { "area" } else { "demand" };
        let header = ["site", "name", "at", demand, "share", "mean", "greatest", "within"];
        let mut rows = vec![header.map(String::from).to_vec()];
        rows.extend(self.sites.iter().zip(1..).map(row));
        let is_empty = |column: usize| rows[1..].iter().all(|row| row[column].is_empty());
        let [has_no_names, has_no_reach] = [1, 7].map(is_empty);
        for row in &mut rows {
            row.truncate(8 - usize::from(has_no_reach));
            row.drain(1..1 + usize::from(has_no_names));
        }
        writeln!(f)?;
        text::table(f, &rows, 3 - usize::from(has_no_names))
    }
}

/// People are whole once there are enough of them.
fn amount(demand: f64) -> String {
    text::significant(demand, 3, f64::round)
}

impl Served {
    /// Where it stands, with the fields of its feature.
    pub fn site(&self) -> &Site {
        &self.site
    }

    /// Whether it existed already.
    pub fn is_fixed(&self) -> bool {
        self.fixed
    }

    /// How much demand it serves.
    pub fn demand(&self) -> f64 {
        self.demand
    }

    /// The same as a share of all.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// The mean distance of that demand; 0 if there is none.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// Its greatest distance.
    pub fn max(&self) -> f64 {
        self.max
    }

    /// The share of it that is [near enough](crate::Request::within).
    pub fn within(&self) -> Option<f64> {
        self.within
    }

    pub(crate) fn point_feature(&self, number: usize, more: &[(&str, Value)]) -> Feature {
        self.feature(("site", Geometry::point(self.site.point())), number, more)
    }

    /// A feature of some kind with its figures, then `more`, then its own fields. The site's
    /// `number` counts from 1.
    pub(crate) fn feature(
        &self,
        (kind, geometry): (&str, Geometry),
        number: usize,
        more: &[(&str, Value)],
    ) -> Feature {
        let mut all = Map::new();
        let known: [(&str, Value); 7] = [
            ("kind", kind.into()),
            ("site", number.into()),
            ("fixed", self.fixed.into()),
            ("demand", self.demand.into()),
            ("share", self.share.into()),
            ("mean", self.mean.into()),
            ("max", self.max.into()),
        ];
        let within = self.within.map(|share| ("within", share.into()));
        let figures = known.into_iter().chain(within).chain(more.iter().cloned());
        all.extend(figures.map(|(name, value)| (name.to_owned(), value)));
        for (name, value) in self.site.properties().into_iter().flatten() {
            let mut name = name.clone();
            // Tables tell names apart without their letter case.
            while all.keys().any(|taken| taken.eq_ignore_ascii_case(&name)) {
                name.insert_str(0, "source_");
            }
            all.insert(name, value.clone());
        }
        all.into_iter().fold(Feature::new(geometry), |all, (name, value)| all.with(&name, value))
    }
}

impl Before {
    /// The mean distance to the nearest fixed site.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The greatest such distance.
    pub fn max(&self) -> f64 {
        self.max
    }

    /// The share of the demand that is [near enough](crate::Request::within) to one.
    pub fn within(&self) -> Option<f64> {
        self.within
    }
}
