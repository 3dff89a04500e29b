//! Cuts geometries in degrees where they cross the antimeridian (RFC 7946, section 3.1.9).

use fw_geom::{Point, merge_rings};

use crate::Geometry;
use crate::write_geojson::{Position, Shape};

/// A region's longitudes lie within a turn of the usual ones.
const SHIFTS: [f64; 3] = [0.0, -360.0, 360.0];

impl Geometry {
    /// The same with all longitudes within ±180, unless they are already.
    pub(crate) fn within_180(&self) -> Option<Self> {
        let is_beyond = |path: &Vec<Position>| path.iter().any(|at| at[0].abs() > 180.0);
        let cut_lines = |paths: &[Vec<Position>]| {
            paths.iter().any(is_beyond).then(|| Self::lines(&lines(paths)))
        };
        match &self.0 {
            &Shape::Point { coordinates: [x, y] } => {
                (x.abs() > 180.0).then(|| Self::point(Point::new(x - 360f64.copysign(x), y)))
            }
            Shape::LineString { coordinates } => cut_lines(std::slice::from_ref(coordinates)),
            Shape::MultiLineString { coordinates } => cut_lines(coordinates),
            Shape::Polygon { coordinates } => {
                coordinates.iter().any(is_beyond).then(|| areas(std::slice::from_ref(coordinates)))
            }
            Shape::MultiPolygon { coordinates } => {
                coordinates.iter().flatten().any(is_beyond).then(|| areas(coordinates))
            }
            Shape::GeometryCollection { geometries } => {
                let cut: Vec<_> = geometries.iter().map(Self::within_180).collect();
                let is_changed = cut.iter().any(Option::is_some);
                let members = cut.into_iter().zip(geometries);
                let members = members.map(|(cut, own)| cut.unwrap_or_else(|| own.clone()));
                is_changed.then(|| Self::collection(members))
            }
        }
    }
}

/// A shifted path with a vertex wherever it crosses ±180.
fn noded(path: &[Position], shift: f64) -> Vec<Point> {
    let (mut noded, points) = (Vec::<Point>::new(), path.iter().map(|&[x, y]| Point::new(x, y)));
    for point in points.map(|at| Point::new(at.x + shift, at.y)) {
        if let Some(&last) = noded.last() {
            // From the west, so that an edge is cut at one point whichever way it runs.
            let ([west, east], mut sides) = match last.x < point.x {
                true => ([last, point], [-180.0, 180.0].into_iter()),
                false => ([point, last], [180.0, -180.0].into_iter()),
            };
            let crossing =
                |x: f64| Point::new(x, west.towards(east, (x - west.x) / (east.x - west.x)).y);
            noded.extend(sides.by_ref().filter(|&x| west.x < x && x < east.x).map(crossing));
        }
        noded.push(point);
    }
    noded
}

fn lines(paths: &[Vec<Position>]) -> Vec<Vec<Point>> {
    let mut pieces = vec![];
    for (path, shift) in paths.iter().flat_map(|path| SHIFTS.map(|shift| (path, shift))) {
        let noded = noded(path, shift);
        // What runs along the antimeridian is kept once.
        let is_new = |own: &&[Point]| shift == 0.0 || own.iter().any(|at| at.x.abs() < 180.0);
        let within = noded.split(|at| at.x.abs() > 180.0).filter(|own| own.len() > 1);
        pieces.extend(within.filter(is_new).map(<[Point]>::to_vec));
    }
    pieces
}

/// What lies beyond is pressed onto the antimeridian, where it has no area.
fn areas(polygons: &[Vec<Vec<Position>>]) -> Geometry {
    let mut pieces = vec![];
    for shift in SHIFTS {
        let ring = |(index, ring): (usize, &Vec<Position>)| {
            let twice_area =
                |edge: &[Position]| (edge[0][0] - edge[1][0]) * (edge[0][1] + edge[1][1]);
            let is_anticlockwise = ring.windows(2).map(twice_area).sum::<f64>() > 0.0;
            let mut ring = noded(ring, shift);
            ring.retain(|at| at.x.abs() <= 180.0);
            if is_anticlockwise != (index == 0) {
                ring.reverse();
            }
            ring
        };
        let rings = polygons.iter().flat_map(|own| own.iter().enumerate().map(ring));
        let rings: Vec<_> = rings.filter(|ring| ring.len() > 2).collect();
        if !rings.is_empty() {
            pieces.extend(merge_rings(rings.iter().map(Vec::as_slice)));
        }
    }
    Geometry::polygons(&pieces)
}
