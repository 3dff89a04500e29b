//! Writes a geometry as little-endian WKB.

use fw_geom::{Bounds, Point};

use crate::Geometry;
use crate::write_geojson::{Position, Shape};

pub(super) struct Wkb {
    pub(super) bytes: Vec<u8>,
    pub(super) bounds: Bounds,
    /// The name of its type. Lines and polygons are always multiple, so that a layer has one type.
    pub(super) kind: &'static str,
}

impl Wkb {
    pub(super) fn of(geometry: &Geometry) -> Self {
        let mut own = Self { bytes: vec![], bounds: Bounds::EMPTY, kind: "" };
        own.kind = own.geometry(geometry);
        own
    }

    fn geometry(&mut self, geometry: &Geometry) -> &'static str {
        match &geometry.0 {
            Shape::Point { coordinates } => {
                self.begin(1);
                self.position(*coordinates);
                "POINT"
            }
            Shape::LineString { coordinates } => self.lines(std::slice::from_ref(coordinates)),
            Shape::MultiLineString { coordinates } => self.lines(coordinates),
            Shape::Polygon { coordinates } => self.polygons(std::slice::from_ref(coordinates)),
            Shape::MultiPolygon { coordinates } => self.polygons(coordinates),
            Shape::GeometryCollection { geometries } => {
                self.begin(7);
                self.list(geometries, |own, member| _ = own.geometry(member));
                "GEOMETRYCOLLECTION"
            }
        }
    }

    fn lines(&mut self, paths: &[Vec<Position>]) -> &'static str {
        self.begin(5);
        self.list(paths, |own, path| {
            own.begin(2);
            own.path(path);
        });
        "MULTILINESTRING"
    }

    fn polygons(&mut self, polygons: &[Vec<Vec<Position>>]) -> &'static str {
        self.begin(6);
        self.list(polygons, |own, rings| {
            own.begin(3);
            own.list(rings, |own, ring| own.path(ring));
        });
        "MULTIPOLYGON"
    }

    fn begin(&mut self, code: u8) {
        self.bytes.extend([1, code, 0, 0, 0]);
    }

    fn list<T>(&mut self, items: &[T], add: impl Fn(&mut Self, &T)) {
        self.bytes.extend((items.len() as u32).to_le_bytes());
        items.iter().for_each(|item| add(self, item));
    }

    fn path(&mut self, path: &[Position]) {
        self.list(path, |own, &at| own.position(at));
    }

    fn position(&mut self, [x, y]: Position) {
        self.bytes.extend([x, y].map(f64::to_le_bytes).as_flattened());
        self.bounds = joined(self.bounds, Bounds::at(Point::new(x, y)));
    }
}

pub(super) fn joined(first: Bounds, second: Bounds) -> Bounds {
    let filled = [first, second].into_iter().filter(|&own| own != Bounds::EMPTY);
    Bounds::around(filled.flat_map(|own| [own.min, own.max]))
}
