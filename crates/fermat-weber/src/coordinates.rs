//! Between the user's coordinates and the plane in which a problem is solved.

use std::sync::Arc;

use fw_geom::{Point, Polygon, Region};
use fw_io::{Input, PlaneLayers, Precision, Projection, ReadError, Reprojection};
use fw_solve::{Distance, SolveError};
use serde::Serialize;

use crate::error::Error;
use crate::text;

/// A site in degrees misses its place in the plane by fewer metres than this.
const NOISE: f64 = 1e-6;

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
    /// Sites stand in the feasible polygons, or else in the region, and not on lines or points.
    is_in_polygons: bool,
    /// Where the user's coordinates are projected, and go to the plane by way of degrees.
    reprojection: Option<Arc<Reprojection>>,
}

impl Coordinates {
    /// The system that the region names: a code, or a definition in WKT.
    pub fn crs(&self) -> Option<&str> {
        self.crs.as_deref()
    }

    /// Whether sites and answers are in longitude and latitude.
    pub fn is_lon_lat(&self) -> bool {
        self.region.is_some() && self.reprojection.is_none()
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
        let PlaneLayers { region, feasible, lines, candidates, .. } = layers;
        Self {
            crs: region.crs().map(str::to_owned),
            unit: region.unit().map(str::to_owned),
            region: region.projection().cloned(),
            feasible: feasible.as_ref().and_then(Input::projection).cloned(),
            is_within_region: distance == Distance::Geodesic,
            is_in_polygons: lines.is_empty() && candidates.is_none(),
            reprojection: layers.reprojection.clone(),
        }
    }

    /// Where one of the user's points is in the plane. One of the region or of the feasible polygons
    /// stays in them.
    pub(crate) fn point_in(&self, point: Point, layers: &PlaneLayers) -> Result<Point, ReadError> {
        let (Some(projection), region) = (&self.region, layers.region.region()) else {
            return Ok(point);
        };
        let degrees = self.reprojection.as_ref().map_or(Some(point), |own| own.to_degrees(point));
        let found = degrees.map(|degrees| {
            let feasible = self.feasible.as_ref().zip(layers.feasible.as_ref());
            match feasible.and_then(|(own, input)| own.site_to_plane(degrees, input.region()).ok())
            {
                Some(found) if self.is_within_region && projection.degrees().contains(degrees) => {
                    Ok(region.nearest(found))
                }
                Some(found) => Ok(found),
                None => projection.to_plane(degrees, region),
            }
        });
        found.and_then(Result::ok).ok_or(ReadError::too_far(point))
    }

    /// How far outside a region of the plane one of the user's points on its boundary may land.
    pub(crate) fn drift(&self, region: &Region) -> f64 {
        match (&self.reprojection, &self.region) {
            (Some(_), _) => Reprojection::DRIFT * region.bounds().size(),
            (_, Some(_)) => NOISE,
            _ => 0.0,
        }
    }

    /// The region in the user's coordinates, unless they are the plane's.
    pub(crate) fn given_region(&self) -> Option<&Region> {
        let projected = self.reprojection.as_deref().map(Reprojection::region);
        projected.or(self.region.as_ref().map(Projection::degrees))
    }

    /// That region's nearest point to one of the user's.
    pub(crate) fn nearest(&self, point: Point) -> Option<Point> {
        let region = self.given_region()?;
        let turns = ((region.bounds().centre().x - point.x) / 360.0).round();
        let shift = if self.is_lon_lat() { 360.0 * turns } else { 0.0 };
        let near = region.nearest(Point::new(point.x + shift, point.y));
        Some(Point::new(near.x - shift, near.y))
    }

    /// A site of the plane in the user's coordinates, where a site may stand there too.
    pub(crate) fn site_out(&self, site: Point) -> Point {
        let feasible = self.feasible.as_ref().filter(|_| self.is_in_polygons);
        let degrees = match (&self.region, feasible) {
            (None, _) => return site,
            (Some(region), Some(feasible)) if self.is_within_region => {
                region.shared_site_to_degrees(site, feasible)
            }
            (_, Some(feasible)) => feasible.site_to_degrees(site),
            (Some(region), _) if self.is_in_polygons || self.is_within_region => {
                region.site_to_degrees(site)
            }
            (Some(region), _) => region.wrapped(region.to_degrees(site)),
        };
        self.reprojection.as_ref().map_or(degrees, |own| own.site_from_degrees(degrees))
    }

    /// A point of the plane's region in the user's coordinates, within the region there too.
    pub(crate) fn point_out(&self, point: Point) -> Point {
        let point = self.region.as_ref().map_or(point, |own| own.site_to_degrees(point));
        self.reprojection.as_ref().map_or(point, |own| own.site_from_degrees(point))
    }

    /// A corner of a shape. Shapes run on across the antimeridian.
    pub(crate) fn corner_out(&self, point: Point) -> Point {
        let point = self.region.as_ref().map_or(point, |projection| projection.to_degrees(point));
        self.reprojection.as_ref().map_or(point, |own| own.from_degrees(point))
    }

    /// A path, unless it is a single point in the user's coordinates.
    pub(crate) fn path_out(&self, path: &[Point]) -> Option<Vec<Point>> {
        let path =
            self.region.as_ref().map_or_else(|| path.into(), |own| own.path_to_degrees(path));
        let path = self.reprojection.iter().fold(path, |path, own| own.path_from_degrees(&path));
        path.iter().any(|point| *point != path[0]).then_some(path)
    }

    pub(crate) fn polygons_out(&self, polygons: &[Polygon]) -> Vec<Polygon> {
        let polygons = match &self.region {
            Some(projection) if !polygons.is_empty() => projection.polygons_to_degrees(polygons),
            _ => polygons.into(),
        };
        self.reprojection.iter().fold(polygons, |all, own| own.polygons_from_degrees(&all))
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

    /// A distance for a person. A map's distances mean something to about four digits, and those
    /// of a drawing may be a researcher's.
    pub(crate) fn length(&self, length: f64) -> String {
        text::significant(length, self.digits(), f64::round) + &self.suffix()
    }

    /// The same for a lower bound, which must stay one.
    pub(crate) fn at_least(&self, length: f64) -> String {
        text::significant(length, self.digits(), f64::floor) + &self.suffix()
    }

    fn digits(&self) -> i32 {
        if self.unit.is_some() { 4 } else { 6 }
    }

    /// A JSON answer, with the unit and the projection where there are such.
    pub(crate) fn with<T>(&self, answer: T) -> Located<'_, T> {
        let projection = self.region.as_ref().map(|projection| Described {
            definition: projection.definition(),
            distortion: projection.distortion(),
            rotation: projection.rotation(),
            note: describe(projection, self.reprojection.is_some()),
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

fn describe(projection: &Projection, is_reprojected: bool) -> String {
    let (given, advice) = match is_reprojected {
        true => ("projected coordinates", ""),
        false => {
            ("longitude and latitude", ". If the numbers are plane coordinates, pass --planar")
        }
    };
    format!(
        "{given}, solved in metres in Lambert's azimuthal equal-area projection ({}); its largest \
         distortion is {:.2e} of a length, and north turns by up to {:.1}°{advice}",
        projection.definition(),
        projection.distortion(),
        projection.rotation(),
    )
}

/// The same in one short line.
pub(crate) fn summarise(projection: &Projection, is_reprojected: bool) -> String {
    let error = text::significant((100.0 * projection.distortion()).max(1e-3), 1, f64::ceil);
    let given = if is_reprojected { "" } else { "read as degrees (else pass --planar), " };
    format!("{given}solved in metres (+proj=laea, true to {error}%)")
}
