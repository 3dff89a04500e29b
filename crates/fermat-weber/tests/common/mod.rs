//! Seeded problems that combine all options, and checks on `geo`, which shares no code with ours.
#![allow(dead_code, reason = "each test file uses some of it")]

use std::fmt;

use fermat_weber::{Distance, Layer, Metric, Point, Polygon, Request};
use fw_testkit::{Sample, connected, half_grid, scattered};
use geo::{Coord, Distance as _, Euclidean, Geometry, LineString, MultiPolygon, Validation};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::Value;

/// Where the grid is put.
#[derive(Clone, Copy, Debug)]
pub struct Placing {
    pub origin: [f64; 2],
    pub step: [f64; 2],
    pub is_in_degrees: bool,
}

impl Placing {
    pub const fn planar(origin: [f64; 2], step: [f64; 2]) -> Self {
        Self { origin, step, is_in_degrees: false }
    }

    pub const fn degrees(origin: [f64; 2], step: f64) -> Self {
        Self { origin, step: [step; 2], is_in_degrees: true }
    }

    pub fn place(&self, Point { x, y }: Point) -> Point {
        Point::new(self.origin[0] + self.step[0] * x, self.origin[1] + self.step[1] * y)
    }

    /// Whether the grid's points are doubles, so that a valid region stays valid.
    pub fn is_exact(&self) -> bool {
        self.step.iter().all(|step| (step * 1024.0).fract() == 0.0)
    }

    pub fn polygons(&self, polygons: &[Polygon]) -> MultiPolygon {
        let ring = |ring: &[Point]| ring.iter().map(|&p| coord(self.place(p))).collect();
        let polygon = |own: &Polygon| {
            geo::Polygon::new(ring(own.exterior()), own.holes().map(ring).collect())
        };
        polygons.iter().map(polygon).collect()
    }
}

const PLACINGS: [Placing; 8] = [
    Placing::planar([0.0, 0.0], [1.0, 1.0]),
    Placing::planar([500_000.0, 4_000_000.0], [1.0, 1.0]),
    Placing::planar([500_000.0, 4_000_000.0], [0.1, 0.1]),
    Placing::degrees([10.0, 0.0], 0.001),
    Placing::degrees([-70.0, 50.0], 0.001),
    Placing::degrees([25.0, -67.0], 1.0 / 1024.0),
    Placing::degrees([0.0, 50.0], 1.0),
    Placing::degrees([179.5, -17.0], 0.25),
];

#[derive(Clone, Debug)]
pub enum Demand {
    Even,
    Points(Vec<(Point, u8)>),
    Polygons(Vec<Polygon>),
}

/// A problem on the grid.
#[derive(Clone)]
pub struct Case {
    pub placing: Placing,
    pub region: Vec<Polygon>,
    pub demand: Demand,
    pub feasible: Option<Vec<Polygon>>,
    pub metric: Metric,
    pub distance: Distance,
    /// Points of the region, half of them vertices.
    pub sites: Vec<Point>,
}

pub fn cases() -> impl Strategy<Value = Case> {
    let shapes = || {
        let point = || (-2..9i32, -2..9i32).prop_map(|(x, y)| Point::new(x.into(), y.into()));
        let triangle = vec(point(), 3).prop_map(Polygon::new);
        let rectangle = (point(), point())
            .prop_map(|(a, b)| Polygon::new([(a.x, a.y), (b.x, a.y), (b.x, b.y), (a.x, b.y)]));
        let simple = prop_oneof![triangle, rectangle].prop_filter("flat", |own| own.area() > 0.0);
        prop_oneof![simple.prop_map(|own| vec![own]), scattered().prop_map(polygons)]
    };
    let metrics = [
        Metric::l1(),
        Metric::l1(),
        Metric::directions([45.0, 135.0]).unwrap(),
        Metric::directions([0.0, 60.0, 120.0]).unwrap(),
        Metric::euclidean_within(0.05).unwrap(),
    ];
    let distances = [Distance::Geodesic, Distance::Geodesic, Distance::Straight, Distance::Mixed];
    let options = (select(&PLACINGS), select(metrics.to_vec()), select(distances.to_vec()));
    let picks = || vec((any::<Index>(), any::<bool>(), 1..4u8), 1..5);
    let layers = (connected(), (0..4, picks(), shapes()), (any::<bool>(), shapes()), picks());
    (options, layers).prop_map(|((placing, metric, distance), layers)| {
        let (sample, (kind, points, areas), (is_limited, feasible), sites) = layers;
        let vertices: Vec<Point> = sample.region.polygons()[0].rings().flatten().copied().collect();
        let grid = half_grid(&sample.region);
        let pick = |&(index, is_vertex, weight): &(Index, bool, u8)| {
            (*index.get(if is_vertex { &vertices } else { &grid }), weight)
        };
        let demand = match kind {
            0 => Demand::Even,
            1 => Demand::Polygons(areas),
            _ => Demand::Points(points.iter().map(pick).collect()),
        };
        let feasible = (is_limited || distance == Distance::Mixed).then_some(feasible);
        let sites = sites.iter().map(|site| pick(site).0).collect();
        Case { placing, region: polygons(sample), demand, feasible, metric, distance, sites }
    })
}

fn polygons(sample: Sample) -> Vec<Polygon> {
    sample.region.polygons().into()
}

pub fn coord(Point { x, y }: Point) -> Coord {
    Coord { x, y }
}

impl Case {
    pub fn request(&self) -> Request {
        let layer = |polygons| Layer::new().with(&self.placing.polygons(polygons));
        let request = Request::new(layer(&self.region)).lonlat(self.placing.is_in_degrees);
        let request = request.metric(self.metric.clone()).distance(self.distance);
        let request = self.feasible.iter().map(|own| layer(own)).fold(request, Request::feasible);
        match &self.demand {
            Demand::Even => request,
            Demand::Polygons(polygons) => request.demand(layer(polygons)),
            Demand::Points(points) => {
                let add = |layer: Layer, &(at, weight): &(Point, u8)| {
                    layer.with_feature(&geo::Point(coord(self.placing.place(at))), [("w", weight)])
                };
                request.demand(points.iter().fold(Layer::new(), add)).weight("w")
            }
        }
    }

    /// How far a point is from where sites may stand.
    pub fn miss(&self, point: Point) -> f64 {
        // Sites come back from beyond the antimeridian.
        let turn = if self.placing.is_in_degrees && point.x < -170.0 { 360.0 } else { 0.0 };
        let point = geo::Point::new(point.x + turn, point.y);
        let is_bound = self.distance == Distance::Geodesic || self.feasible.is_none();
        let sets = self.feasible.iter().chain(is_bound.then_some(&self.region));
        sets.map(|set| Euclidean.distance(&point, &self.placing.polygons(set))).fold(0.0, f64::max)
    }

    /// A few units in the last place of a coordinate.
    pub fn rounding(&self) -> f64 {
        let far = self.placing.place(Point::new(10.0, 10.0));
        8.0 * f64::EPSILON * (far.x.abs() + far.y.abs())
    }
}

/// Prints its layers as WKT, ready for the program.
impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = |&point: &Point| self.placing.place(point);
        let wkt = |polygons: &Vec<Polygon>| format!("{:?}", self.placing.polygons(polygons));
        let demand = match &self.demand {
            Demand::Even => "even".into(),
            Demand::Points(all) => {
                all.iter().map(|(at, w)| format!("{w} at {} ", place(at))).collect()
            }
            Demand::Polygons(polygons) => wkt(polygons),
        };
        writeln!(f, "{:?}, {:?}, {:?}", self.placing, self.distance, self.metric)?;
        writeln!(f, "region {}\ndemand {demand}", wkt(&self.region))?;
        writeln!(f, "feasible {}", self.feasible.as_ref().map_or("anywhere".into(), wkt))?;
        self.sites.iter().try_for_each(|site| write!(f, "site {} ", place(site)))
    }
}

/// Every GeoJSON geometry within a value, with collections taken apart.
pub fn geometries(value: &Value) -> Vec<Geometry> {
    fn list<T, C: FromIterator<T>>(value: &Value, item: impl Fn(&Value) -> T) -> C {
        value.as_array().unwrap().iter().map(item).collect()
    }
    let position = |at: &Value| Coord { x: at[0].as_f64().unwrap(), y: at[1].as_f64().unwrap() };
    let line = |line: &Value| -> LineString { list(line, position) };
    let polygon = |rings: &Value| {
        let mut rings: Vec<LineString> = list(rings, line);
        assert!(rings.iter().all(LineString::is_closed), "an open ring");
        geo::Polygon::new(rings.remove(0), rings)
    };
    let at = &value["coordinates"];
    vec![match (value["type"].as_str(), value) {
        (Some("Point"), _) => Geometry::Point(position(at).into()),
        (Some("LineString"), _) => Geometry::LineString(line(at)),
        (Some("MultiLineString"), _) => Geometry::MultiLineString(list(at, line)),
        (Some("Polygon"), _) => Geometry::Polygon(polygon(at)),
        (Some("MultiPolygon"), _) => Geometry::MultiPolygon(list(at, polygon)),
        (_, Value::Array(all)) => return all.iter().flat_map(geometries).collect(),
        (_, Value::Object(all)) => return all.values().flat_map(geometries).collect(),
        _ => return vec![],
    }]
}

/// The geometries of an answer, if there are some and all are valid by the OGC rules.
pub fn valid(answer: impl serde::Serialize) -> Result<Vec<Geometry>, TestCaseError> {
    let all = geometries(&serde_json::to_value(answer).unwrap());
    prop_assert!(!all.is_empty(), "no geometry");
    for geometry in &all {
        prop_assert!(geometry.is_valid(), "{:?}: {:?}", geometry.validation_errors(), geometry);
    }
    Ok(all)
}
