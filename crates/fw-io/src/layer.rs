//! Features that are in memory already.

use fw_geom::{Point, Polygon};
use geo_traits::{
    CoordTrait, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait, LineTrait,
    MultiLineStringTrait, MultiPointTrait, MultiPolygonTrait, PointTrait, PolygonTrait, RectTrait,
    TriangleTrait,
};
use serde_json::Value;

use crate::contents::{Contents, Record};
use crate::purpose::Purpose;
use crate::{Place, ReadError, limits};

/// Geometries with fields, which are taken as a file's features are.
///
/// Any geometry that implements [`geo_traits`] will do. Faults show when the layer is read. Without
/// a [`crs`](Self::crs), its numbers are plane coordinates.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    records: Vec<Record>,
    crs: Option<String>,
}

impl Layer {
    /// A layer with no features.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the coordinate system, by a code such as `EPSG:4326` or a definition in WKT.
    #[must_use]
    pub fn crs(self, name: impl Into<String>) -> Self {
        Self { crs: Some(name.into()), ..self }
    }

    /// Adds a feature with no fields.
    #[must_use]
    pub fn with(self, geometry: &impl GeometryTrait<T = f64>) -> Self {
        self.with_feature(geometry, None::<(String, Value)>)
    }

    /// Adds a feature with fields, such as `[("population", 5200)]`.
    #[must_use]
    pub fn with_feature(
        self,
        geometry: &impl GeometryTrait<T = f64>,
        fields: impl IntoIterator<Item = (impl Into<String>, impl Into<Value>)>,
    ) -> Self {
        let properties = fields.into_iter().map(|(name, value)| (name.into(), value.into()));
        let mut record = Record { properties: properties.collect(), ..Record::default() };
        record.fault = add(geometry, &mut record, 0).err().map(Box::new);
        self.with_record(record)
    }

    fn with_record(mut self, mut record: Record) -> Self {
        record.place = Some(Place::Feature(self.records.len() + 1));
        if let Err(cause) = record.check_finite() {
            record.fault = Some(ReadError::malformed("geometry", record.place, cause).into());
            (record.polygons, record.points) = Default::default();
        }
        self.records.push(record);
        self
    }

    pub(crate) fn contents(&self, purpose: Purpose) -> Result<Contents, ReadError> {
        let mut contents = Contents::new(purpose);
        contents.crs.clone_from(&self.crs);
        self.records.iter().try_for_each(|record| contents.push(record.clone()))?;
        Ok(contents)
    }
}

/// A feature for each polygon.
impl FromIterator<Polygon> for Layer {
    fn from_iter<I: IntoIterator<Item = Polygon>>(polygons: I) -> Self {
        let record = |polygon| Record { polygons: vec![polygon], ..Record::default() };
        polygons.into_iter().map(record).fold(Self::new(), Self::with_record)
    }
}

/// Adds a geometry that lies within so many collections.
pub(crate) fn add(
    geometry: &impl GeometryTrait<T = f64>,
    record: &mut Record,
    depth: usize,
) -> Result<(), ReadError> {
    match geometry.as_type() {
        GeometryType::Point(point) => add_point(point, record),
        GeometryType::MultiPoint(all) => all.points().for_each(|one| add_point(&one, record)),
        GeometryType::Polygon(polygon) => record.add(rings(polygon)),
        GeometryType::MultiPolygon(all) => all.polygons().for_each(|one| record.add(rings(&one))),
        GeometryType::Triangle(triangle) => record.add(vec![triangle.coords().map(point).into()]),
        GeometryType::Rect(rectangle) => {
            let (min, max) = (point(rectangle.min()), point(rectangle.max()));
            record.add(vec![fw_geom::Bounds { min, max }.corners().into()]);
        }
        GeometryType::Line(line) => record.add_line(line.coords().map(point).into()),
        GeometryType::LineString(line) => record.add_line(line.coords().map(point).collect()),
        GeometryType::MultiLineString(all) => {
            all.line_strings().for_each(|line| record.add_line(line.coords().map(point).collect()));
        }
        GeometryType::GeometryCollection(all) => {
            limits::check(depth + 1, limits::NESTING, "nested collections")?;
            all.geometries().try_for_each(|member| add(&member, record, depth + 1))?;
        }
    }
    Ok(())
}

fn point(coordinate: impl CoordTrait<T = f64>) -> Point {
    coordinate.x_y().into()
}

fn add_point(geometry: &impl PointTrait<T = f64>, record: &mut Record) {
    match geometry.coord() {
        Some(coordinate) => record.points.push(point(coordinate)),
        None => record.skipped.push("empty"),
    }
}

fn rings(polygon: &impl PolygonTrait<T = f64>) -> Vec<Vec<Point>> {
    let rings = polygon.exterior().into_iter().chain(polygon.interiors());
    rings.map(|ring| ring.coords().map(point).collect()).collect()
}
