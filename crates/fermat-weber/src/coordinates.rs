//! Between the user's coordinates and the plane in which a problem is solved.

use fw_geom::{Point, Polygon, Region};
use fw_io::{Input, PlaneLayers, Precision, Projection};
use fw_solve::{Distance, MapError, SolveError};
use serde::Serialize;

use crate::error::Error;
use crate::site::Site;

/// The coordinate system of a problem's sites and answers, and the unit of its distances.
#[derive(Clone, Debug, Default)]
pub struct Coordinates {
    crs: Option<String>,
    unit: Option<String>,
    /// The region's and the feasible set's, in longitude and latitude.
    region: Option<Projection>,
    feasible: Option<Projection>,
    /// Sites stand where the feasible set meets the region, not in all of it.
    is_within_region: bool,
}

impl Coordinates {
    /// The system that the region names: a code, or a definition in WKT.
    pub fn crs(&self) -> Option<&str> {
        self.crs.as_deref()
    }

    /// Whether sites and answers are in longitude and latitude.
    pub fn is_lon_lat(&self) -> bool {
        self.region.is_some()
    }

    /// The unit of distances, such as `metre` or `US survey foot`, if it is known.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// For longitude and latitude, the plane that distances are measured in, as a PROJ string.
    pub fn projection(&self) -> Option<&str> {
        self.region.as_ref().map(Projection::definition)
    }

    /// With a projection, the largest relative error of a length in the region.
    pub fn distortion(&self) -> Option<f64> {
        self.region.as_ref().map(Projection::distortion)
    }

    /// With a projection, the largest angle in degrees between its y axis and north.
    pub fn rotation(&self) -> Option<f64> {
        self.region.as_ref().map(Projection::rotation)
    }

    pub(crate) fn of<R: Precision>(layers: &PlaneLayers<R>, distance: Distance) -> Self {
        let PlaneLayers { region, feasible, .. } = layers;
        Self {
            crs: region.crs().map(str::to_owned),
            unit: region.unit().map(str::to_owned),
            region: region.projection().cloned(),
            feasible: feasible.as_ref().and_then(Input::projection).cloned(),
            is_within_region: distance == Distance::Geodesic,
        }
    }

    /// Where a user's site is in the plane. In degrees, it must be where a site may stand.
    pub(crate) fn site_in(&self, site: Point, layers: &PlaneLayers) -> Result<Point, Error> {
        let (Some(projection), Some(feasible)) = (&self.feasible, &layers.feasible) else {
            return self.point_in(site, layers.region.region());
        };
        if self.is_within_region {
            self.point_in(site, layers.region.region())?;
        }
        let point = projection.site_to_plane(site, feasible.region());
        let point = point.map_err(|near| Error::solving(SolveError::infeasible(site, near)))?;
        Ok(if self.is_within_region { layers.region.region().nearest(point) } else { point })
    }

    /// The same for a site that exists already, which need not be feasible.
    pub(crate) fn fixed_site_in(&self, site: &Site, layers: &PlaneLayers) -> Result<Point, Error> {
        let site = site.flat("--fixed")?;
        let anywhere = |_| self.point_in(site, layers.region.region());
        self.site_in(site, layers).or_else(anywhere).map_err(|error| error.within("fixed site"))
    }

    /// Where a point of the region is in the plane.
    pub(crate) fn point_in(&self, point: Point, plane: &Region) -> Result<Point, Error> {
        let Some(projection) = &self.region else { return Ok(point) };
        let found = projection.site_to_plane(point, plane);
        found.map_err(|nearest| Error::solving(MapError::outside(point, nearest)))
    }

    /// A site of the plane in the user's coordinates, where a site may stand there too.
    pub(crate) fn site_out(&self, site: Point) -> Point {
        match (&self.region, &self.feasible) {
            (Some(region), Some(feasible)) if self.is_within_region => {
                region.shared_site_to_degrees(site, feasible)
            }
            (_, Some(feasible)) => feasible.site_to_degrees(site),
            _ => self.point_out(site),
        }
    }

    /// A point of the plane's region in the user's coordinates, within the region there too.
    pub(crate) fn point_out(&self, point: Point) -> Point {
        self.region.as_ref().map_or(point, |projection| projection.site_to_degrees(point))
    }

    /// A corner of a shape. Shapes run on across the antimeridian.
    pub(crate) fn corner_out(&self, point: Point) -> Point {
        self.region.as_ref().map_or(point, |projection| projection.to_degrees(point))
    }

    /// A path, unless it is a single point in the user's coordinates.
    pub(crate) fn path_out(&self, path: &[Point]) -> Option<Vec<Point>> {
        let path =
            self.region.as_ref().map_or_else(|| path.into(), |own| own.path_to_degrees(path));
        path.iter().any(|point| *point != path[0]).then_some(path)
    }

    pub(crate) fn polygons_out(&self, polygons: &[Polygon]) -> Vec<Polygon> {
        match &self.region {
            Some(projection) if !polygons.is_empty() => projection.polygons_to_degrees(polygons),
            _ => polygons.into(),
        }
    }

    /// The region in degrees, if it was given so.
    pub(crate) fn degrees(&self) -> Option<&Region> {
        self.region.as_ref().map(Projection::degrees)
    }

    /// An error, with its places in the user's coordinates.
    pub(crate) fn error(&self, error: impl Into<SolveError>) -> Error {
        let error = error.into();
        let is_feasible = matches!(error, SolveError::Infeasible { .. });
        Error::solving(
            error.moved(|p| if is_feasible { self.site_out(p) } else { self.point_out(p) }),
        )
    }

    /// What follows a distance: a space and its unit, where that is known.
    pub(crate) fn suffix(&self) -> String {
        self.unit.as_deref().map_or(String::new(), |unit| match unit {
            "metre" => " m".into(),
            "kilometre" => " km".into(),
            "foot" => " ft".into(),
            "US survey foot" => " US ft".into(),
            other => format!(" {other}"),
        })
    }

    /// A JSON answer, with the unit and the projection where there are such.
    pub(crate) fn with<T>(&self, answer: T) -> Located<'_, T> {
        let projection = self.region.as_ref().map(|projection| Described {
            definition: projection.definition(),
            distortion: projection.distortion(),
            rotation: projection.rotation(),
            note: describe(projection),
        });
        Located { answer, unit: self.unit(), projection }
    }
}

#[derive(Serialize)]
pub(crate) struct Located<'a, T> {
    #[serde(flatten)]
    answer: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    projection: Option<Described<'a>>,
}

#[derive(Serialize)]
struct Described<'a> {
    definition: &'a str,
    distortion: f64,
    rotation: f64,
    note: String,
}

pub(crate) fn describe(projection: &Projection) -> String {
    format!(
        "longitude and latitude, solved in metres in Lambert's azimuthal equal-area projection ({}); its largest \
         distortion is {:.2e} of a length, and north turns by up to {:.1}°. If the numbers are plane \
         coordinates, pass --planar",
        projection.definition(),
        projection.distortion(),
        projection.rotation(),
    )
}
