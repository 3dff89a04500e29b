//! GeoJSON values, to be written with serde.

use std::io::{self, Write};

use fw_geom::{Point, Polygon};
use serde::Serialize;
use serde_json::{Map, Value, json};

/// A GeoJSON geometry.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Geometry(pub(crate) Shape);

pub(crate) type Position = [f64; 2];

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "type")]
pub(crate) enum Shape {
    Point { coordinates: Position },
    LineString { coordinates: Vec<Position> },
    MultiLineString { coordinates: Vec<Vec<Position>> },
    Polygon { coordinates: Vec<Vec<Position>> },
    MultiPolygon { coordinates: Vec<Vec<Vec<Position>>> },
    GeometryCollection { geometries: Vec<Geometry> },
}

fn positions<'a>(points: impl IntoIterator<Item = &'a Point>) -> Vec<Position> {
    points.into_iter().map(|&point| point.into()).collect()
}

impl Geometry {
    /// A `Point`.
    pub fn point(point: Point) -> Self {
        Self(Shape::Point { coordinates: point.into() })
    }

    /// A `GeometryCollection`.
    pub fn collection(members: impl IntoIterator<Item = Self>) -> Self {
        Self(Shape::GeometryCollection { geometries: members.into_iter().collect() })
    }

    /// A `LineString` for one path, else a `MultiLineString`.
    pub fn lines(paths: &[Vec<Point>]) -> Self {
        Self(match paths {
            [path] => Shape::LineString { coordinates: positions(path) },
            _ => Shape::MultiLineString { coordinates: paths.iter().map(positions).collect() },
        })
    }

    /// A `Polygon` for one polygon, else a `MultiPolygon`. Open rings are closed.
    pub fn polygons(polygons: &[Polygon]) -> Self {
        let closed = |ring: &[Point]| {
            positions(ring.iter().chain(ring.first().filter(|&p| Some(p) != ring.last())))
        };
        let rings = |polygon: &Polygon| polygon.rings().map(closed).collect();
        Self(match polygons {
            [polygon] => Shape::Polygon { coordinates: rings(polygon) },
            _ => Shape::MultiPolygon { coordinates: polygons.iter().map(rings).collect() },
        })
    }
}

/// A geometry with properties.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "type")]
pub struct Feature {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) id: Option<Value>,
    pub(crate) properties: Map<String, Value>,
    pub(crate) geometry: Option<Geometry>,
}

impl Feature {
    /// A feature with no properties. `None` is the null geometry.
    pub fn new(geometry: impl Into<Option<Geometry>>) -> Self {
        Self { id: None, properties: Map::new(), geometry: geometry.into() }
    }

    /// This feature with an identifier.
    #[must_use]
    pub fn with_id(self, id: impl Into<Value>) -> Self {
        Self { id: Some(id.into()), ..self }
    }

    /// This feature with one more property.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.properties.insert(name.to_owned(), value.into());
        self
    }

    /// One of its properties.
    pub fn property(&self, name: &str) -> Option<&Value> {
        self.properties.get(name)
    }
}

/// Features in one coordinate system.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "type")]
pub struct FeatureCollection {
    #[serde(skip_serializing_if = "Option::is_none")]
    crs: Option<Value>,
    features: Vec<Feature>,
}

impl FeatureCollection {
    /// With a `crs` name, a GIS puts planar coordinates in the right place.
    pub fn new(features: impl IntoIterator<Item = Feature>, crs: Option<&str>) -> Self {
        let crs = crs.map(|name| json!({ "type": "name", "properties": { "name": name } }));
        Self { crs, features: features.into_iter().collect() }
    }
}

/// Writes a [`FeatureCollection`] that need not fit in memory, with a line for each feature.
#[derive(Debug)]
pub struct FeatureWriter<W> {
    out: W,
    is_empty: bool,
}

impl<W: Write> FeatureWriter<W> {
    /// Begins the collection.
    ///
    /// # Errors
    /// Those of `out`, here as in the other methods.
    pub fn new(mut out: W, crs: Option<&str>) -> io::Result<Self> {
        let empty = serde_json::to_string(&FeatureCollection::new([], crs))?;
        out.write_all(empty.trim_end_matches([']', '}']).as_bytes())?;
        Ok(Self { out, is_empty: true })
    }

    /// Adds a feature.
    pub fn write(&mut self, feature: &Feature) -> io::Result<()> {
        self.out.write_all(if std::mem::take(&mut self.is_empty) { b"\n" } else { b",\n" })?;
        Ok(serde_json::to_writer(&mut self.out, feature)?)
    }

    /// Ends the collection.
    pub fn finish(mut self) -> io::Result<W> {
        self.out.write_all(b"\n]}\n").map(|()| self.out)
    }
}
