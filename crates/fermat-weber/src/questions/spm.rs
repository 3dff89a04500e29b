//! The shortest-path map of a point, or one path.

use std::fmt;

use fw_geom::{Metric, Point};
use fw_io::{Feature, FeatureCollection, Geometry};
use fw_solve::Distance;
use fw_spm::{Bisector, ShortestPathMap, Subdivision};
use serde::{Serialize, Serializer};

use crate::error::Error;
use crate::problem::Problem;
use crate::request::OwnMap;
use crate::site::Site;
use crate::text::count;

/// The shortest-path map of a point.
///
/// Serde writes it as a GeoJSON FeatureCollection of cells and watersheds.
#[derive(Clone, Debug)]
pub struct MapReport {
    problem: Problem,
    /// In the plane.
    source: Point,
    subdivision: Subdivision,
    mean: f64,
}

/// A shortest path between two points.
#[derive(Clone, Debug)]
pub struct PathReport {
    problem: Problem,
    /// In the plane.
    source: Point,
    bends: Vec<Point>,
    route: Route,
}

#[derive(Clone, Debug, Serialize)]
struct Route {
    distance: f64,
    path: Vec<Site>,
}

impl Problem {
    /// Divides the region by the last bend of the shortest path from a source. Demand and the
    /// feasible set play no part.
    ///
    /// # Errors
    /// If the source is outside, the region has separate parts, or distance is not geodesic L1.
    pub fn spm(&self, source: impl Into<Site>) -> Result<MapReport, Error> {
        let source = self.on_map(source.into(), "--at")?;
        self.with_map(source, |map| {
            let (source, subdivision, mean) =
                (map.source(), map.subdivision(), map.mean_distance());
            MapReport { problem: self.clone(), source, subdivision, mean }
        })
    }

    /// Finds a shortest path within the region.
    ///
    /// # Errors
    /// As [`spm`](Self::spm), for either end.
    pub fn path(&self, from: impl Into<Site>, to: impl Into<Site>) -> Result<PathReport, Error> {
        let (source, to) = (self.on_map(from.into(), "--at")?, self.on_map(to.into(), "--to")?);
        let found = self.with_map(source, |map| Ok((map.path(to)?, map.distance(to)?)))?;
        let (bends, distance) =
            found.map_err(|error: fw_spm::MapError| self.coordinates().error(error))?;
        let path = bends.iter().map(|&bend| self.coordinates().point_out(bend).into()).collect();
        Ok(PathReport { problem: self.clone(), source, bends, route: Route { distance, path } })
    }

    fn on_map(&self, site: Site, flag: &str) -> Result<Point, Error> {
        self.place(site.flat(flag)?)
    }

    fn with_map<T: Send>(
        &self,
        source: Point,
        ask: impl FnOnce(&ShortestPathMap) -> T + Send,
    ) -> Result<T, Error> {
        let region = self.in_plane()?.borrow_owner().region();
        if self.0.distance != Distance::Geodesic || self.0.settings.metric != Metric::l1() {
            return Err(Error::options("maps and paths are for geodesic L1 distance"));
        } else if self.0.settings.map.is_some() {
            return Err(Error::options(format!("maps and paths do not go with {}", OwnMap::NAME)));
        }
        let found =
            self.0.threads.run(|| ShortestPathMap::new(region, source).map(|map| ask(&map)));
        found.map_err(|error| self.coordinates().error(error))
    }

    #[cfg(feature = "pictures")]
    fn draw_map(
        &self,
        source: Point,
        subdivision: Option<&Subdivision>,
        path: &[Point],
    ) -> Result<String, Error> {
        use crate::svg::{map::draw, scene::Scene};
        let (polygons, area) = self.stated().outline();
        let scene = Scene::of_region(polygons, area, self.coordinates().clone());
        self.with_map(source, |map| match subdivision {
            Some(subdivision) => draw(&scene, map, subdivision, path),
            None => draw(&scene, map, &map.subdivision(), path),
        })
    }
}

impl MapReport {
    /// The mean distance from the source to the region.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The problem that it answers.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// A picture of the cells, their roots and the watersheds.
    ///
    /// # Errors
    /// As [`Problem::spm`].
    #[cfg(feature = "pictures")]
    pub fn svg(&self) -> Result<String, Error> {
        self.problem.draw_map(self.source, Some(&self.subdivision), &[])
    }

    fn watersheds(&self) -> impl Iterator<Item = &Bisector> {
        self.subdivision.bisectors().iter().filter(|bisector| bisector.is_watershed())
    }

    fn features(&self) -> FeatureCollection {
        let coordinates = self.problem.coordinates();
        let pair = |point: Point| <[f64; 2]>::from(coordinates.corner_out(point)).to_vec();
        let cells = self.subdivision.cells().iter().filter_map(|cell| {
            let polygons = coordinates.polygons_out(cell.polygons());
            let feature = Feature::new(Geometry::polygons(&polygons))
                .with("kind", "cell")
                .with("root", pair(cell.root().point()))
                .with("distance", cell.root().distance())
                .with("predecessor", cell.root().predecessor().map(pair));
            (!polygons.is_empty()).then_some(feature)
        });
        let watersheds = self.watersheds().filter_map(|watershed| {
            let line = Geometry::lines(&[coordinates.path_out(&watershed.ends())?]);
            let roots = watershed.roots().map(pair).to_vec();
            Some(Feature::new(line).with("kind", "watershed").with("roots", roots))
        });
        crate::features::collection(cells.chain(watersheds), coordinates)
    }
}

impl PathReport {
    /// The path's length.
    pub fn distance(&self) -> f64 {
        self.route.distance
    }

    /// Its ends, and the bends between them.
    pub fn path(&self) -> &[Site] {
        &self.route.path
    }

    /// The problem that it answers.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// A picture of the path, on the map of its first point.
    ///
    /// # Errors
    /// As [`Problem::spm`].
    #[cfg(feature = "pictures")]
    pub fn svg(&self) -> Result<String, Error> {
        self.problem.draw_map(self.source, None, &self.bends)
    }
}

impl Serialize for MapReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.problem.serialize(self.features(), self.problem.warnings(), serializer)
    }
}

impl Serialize for PathReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.problem.serialize(&self.route, self.problem.warnings(), serializer)
    }
}

impl fmt::Display for MapReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = count(self.subdivision.cells().len(), "cell", "cells");
        let watersheds =
            count(self.watersheds().count(), "watershed segment", "watershed segments");
        let rows = [
            ("source", self.problem.coordinates().point_out(self.source).to_string()),
            self.problem.mean_row(self.mean),
            ("map", format!("{cells}, {watersheds}; --json gives them as GeoJSON")),
        ];
        self.problem.table(f, rows)
    }
}

impl fmt::Display for PathReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let distance = ("distance", self.problem.coordinates().length(self.distance()));
        let (stops, decimals) = (self.path().iter().enumerate(), self.problem.decimals());
        let stops = stops.map(|(i, stop)| {
            (if i == 0 { "path" } else { "" }, stop.rounded(decimals).to_string())
        });
        self.problem.table(f, [distance].into_iter().chain(stops))
    }
}
