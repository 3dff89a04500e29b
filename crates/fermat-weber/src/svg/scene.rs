//! What pictures need of a problem, whether it was read as doubles or exactly.

use fw_geom::demand::DemandPiece;
use fw_geom::{Bounds, Metric, Point, Polygon};
use fw_solve::Distance;

use crate::coordinates::Coordinates;
use crate::error::Error;
use crate::problem::Problem;
use crate::stated::Stated;
use crate::text;

/// Dense demand is gathered in so many squares along its longer side, about one for two pixels.
const SQUARES: usize = 400;

/// Its polygons are in the plane, which for longitude and latitude is the projection's.
pub(crate) struct Scene {
    pub(super) polygons: Vec<Polygon>,
    pub(super) area: f64,
    /// Around all that counts.
    pub(super) bounds: Bounds,
    pub(super) vertices: usize,
    pub(super) coordinates: Coordinates,
    pub(super) distance: Distance,
    pub(super) metric: Metric,
    pub(super) feasible: Option<Box<Scene>>,
    pub(super) lines: Vec<Vec<Point>>,
    pub(super) candidates: Vec<Point>,
    /// Nothing where it is even on the region.
    pub(super) demand: Vec<DemandPiece<f64>>,
}

impl Scene {
    pub(super) fn empty(bounds: Bounds) -> Self {
        let (polygons, area, vertices, coordinates, distance, metric) = Default::default();
        let (feasible, lines, candidates, demand) = Default::default();
        Self {
            polygons,
            area,
            bounds,
            vertices,
            coordinates,
            distance,
            metric,
            feasible,
            lines,
            candidates,
            demand,
        }
    }

    /// Of a region alone.
    pub(crate) fn of_region(polygons: Vec<Polygon>, area: f64, coordinates: Coordinates) -> Self {
        let points = || polygons.iter().flat_map(Polygon::rings).flatten().copied();
        let (bounds, vertices) = (Bounds::around(points()), points().count());
        Self { polygons, area, vertices, coordinates, ..Self::empty(bounds) }
    }

    /// Of a whole problem, unless it is in a solid.
    pub(crate) fn of(problem: &Problem) -> Result<Self, Error> {
        problem.require_plane("--svg")?;
        let (stated, settings) = (problem.stated(), &problem.0.settings);
        let (feasible, demand): (_, Vec<DemandPiece<f64>>) = match stated {
            Stated::Plane(own) => {
                let layers = &own.borrow_owner().layers;
                let feasible = layers.feasible.as_ref().map(|input| input.region());
                let coarse = layers.demand.as_ref().map(|demand| demand.coarse(SQUARES));
                let demand = coarse.iter().flat_map(|demand| demand.pieces(None));
                (feasible.map(|own| (own.polygons().into(), own.area())), demand.collect())
            }
            Stated::Exact(own) => {
                let layers = own.borrow_owner();
                let feasible = layers.feasible.as_ref().map(|input| input.region());
                let demand = layers.demand.iter().flat_map(|demand| demand.pieces(None));
                let demand = demand.map(|piece| piece.rounded());
                (feasible.map(|own| (own.polygons(), own.area().to_f64())), demand.collect())
            }
            Stated::Solid(_) => (None, vec![]),
        };
        let (polygons, area) = stated.outline();
        let scene = Self::of_region(polygons, area, problem.coordinates().clone());
        let feasible = feasible
            .map(|(polygons, area)| Box::new(Self::of_region(polygons, area, Default::default())));
        let mut bounds = scene.bounds;
        if problem.0.distance != Distance::Geodesic {
            let corners = demand.iter().flat_map(|piece| &piece.corners);
            bounds = bounds.union(Bounds::around(corners.map(|corner| corner.at.into())));
            bounds = feasible.iter().fold(bounds, |all, feasible| all.union(feasible.bounds));
        }
        let (distance, metric) = (problem.0.distance, settings.metric.clone());
        let layers = problem.in_plane().ok().map(|own| &own.borrow_owner().layers);
        let lines = layers.map_or(vec![], |own| own.lines.clone());
        let candidates = layers.and_then(|own| Some(own.candidates.as_ref()?.points.clone()));
        let candidates = candidates.unwrap_or_default();
        Ok(Self { bounds, distance, metric, feasible, lines, candidates, demand, ..scene })
    }

    /// The same with room for some sites, which in a straight line may lie outside the region.
    pub(crate) fn around(self, sites: impl IntoIterator<Item = Point>) -> Self {
        Self { bounds: sites.into_iter().fold(self.bounds, Bounds::including), ..self }
    }

    /// Whether sites stand only on lines or points, where a heat map would have no area.
    pub(crate) fn is_thin(&self) -> bool {
        !self.candidates.is_empty() || self.feasible.is_none() && !self.lines.is_empty()
    }

    /// Such as "geodesic L1 distance".
    pub(super) fn measure(&self) -> String {
        text::measure(self.distance, &self.metric)
    }
}
