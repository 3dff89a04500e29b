//! A connected set of best sites, in the region's own coordinates.

use std::fmt;

use fw_geom::{Point, Polygon};
use fw_io::Geometry;
use serde::{Serialize, Serializer};

use crate::coordinates::Coordinates;
use crate::site::Site;

/// A connected set of best sites: one site, or paths and polygons on which the mean is flat.
///
/// Serde writes it as a GeoJSON geometry.
#[derive(Clone, Debug, PartialEq)]
pub struct Optimum {
    site: Option<Site>,
    paths: Vec<Vec<Point>>,
    polygons: Vec<Polygon>,
}

impl Optimum {
    /// The site, if it is no more than one.
    pub fn site(&self) -> Option<&Site> {
        self.site.as_ref()
    }

    /// Its paths. A closed one repeats its first point.
    pub fn paths(&self) -> &[Vec<Point>] {
        &self.paths
    }

    /// Its polygons.
    pub fn polygons(&self) -> &[Polygon] {
        &self.polygons
    }

    pub(crate) fn at(site: impl Into<Site>) -> Self {
        Self { site: Some(site.into()), paths: vec![], polygons: vec![] }
    }

    /// One of the plane. What is too thin for an area in degrees becomes a path, or a site.
    pub(crate) fn of(optimum: &fw_solve::Optimum, coordinates: &Coordinates) -> Self {
        let polygons = coordinates.polygons_out(optimum.polygons());
        let collapsed = optimum.polygons().iter().filter(|_| polygons.is_empty()).map(diameter);
        let paths = optimum.paths().iter().cloned().chain(collapsed);
        let paths: Vec<_> = paths.filter_map(|path| coordinates.path_out(&path)).collect();
        match optimum.points().first() {
            Some(&only) if polygons.is_empty() && paths.is_empty() => {
                Self::at(coordinates.site_out(only))
            }
            _ => Self { site: None, paths, polygons },
        }
    }

    /// With so many decimals, for a person.
    pub(crate) fn rounded(&self, decimals: i32) -> Self {
        let round = |point: Point| Site::from(point).rounded(decimals).point();
        let path = |path: &Vec<Point>| path.iter().copied().map(round).collect();
        Self {
            site: self.site.as_ref().map(|site| site.rounded(decimals)),
            paths: self.paths.iter().map(path).collect(),
            polygons: self.polygons.iter().map(|polygon| polygon.map(round)).collect(),
        }
    }

    pub(crate) fn geometry(&self) -> Geometry {
        match (&self.site, &self.polygons[..], &self.paths[..]) {
            (Some(site), ..) => Geometry::point(site.point()),
            (_, polygons, []) => Geometry::polygons(polygons),
            (_, [], paths) => Geometry::lines(paths),
            (_, polygons, paths) => {
                Geometry::collection([Geometry::polygons(polygons), Geometry::lines(paths)])
            }
        }
    }
}

/// The two ends of a sliver.
fn diameter(sliver: &Polygon) -> Vec<Point> {
    let farthest = |from: &Point| {
        let corners = sliver.exterior().iter().copied();
        corners.max_by(|a, b| a.l1_distance(*from).total_cmp(&b.l1_distance(*from)))
    };
    let first = sliver.exterior().first().and_then(farthest);
    first.into_iter().chain(first.as_ref().and_then(farthest)).collect()
}

impl fmt::Display for Optimum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let corner = self.polygons.iter().flat_map(Polygon::exterior).next();
        match (&self.site, corner, &self.paths[..]) {
            (Some(site), ..) => site.fmt(f),
            (_, Some(corner), _) => write!(f, "every point of an area with a corner at {corner}"),
            (_, _, [path]) if path.len() <= 6 => {
                let corners: Vec<String> = path.iter().map(ToString::to_string).collect();
                write!(f, "every point from {}", corners.join(" to "))
            }
            (_, _, paths) => {
                let mut first = paths.iter().flatten().take(1);
                first.try_for_each(|point| write!(f, "every point of the lines through {point}"))
            }
        }
    }
}

impl Serialize for Optimum {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        /// Unlike a [`Geometry`], it may have three coordinates.
        #[derive(Serialize)]
        #[serde(tag = "type")]
        struct Point<'a> {
            coordinates: &'a Site,
        }
        match &self.site {
            Some(coordinates) => Point { coordinates }.serialize(serializer),
            None => self.geometry().serialize(serializer),
        }
    }
}
