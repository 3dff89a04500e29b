//! Shifts longitudes by whole turns, so that nothing jumps at the antimeridian.

use fw_geom::{Point, Polygon};

use crate::ReadError;

/// The meridian in the middle of some points, within half a turn of the first.
fn middle(points: impl Iterator<Item = Point> + Clone) -> f64 {
    let angles = points.clone().map(|p| p.x.to_radians().sin_cos());
    let (sin, cos) = angles.fold((0.0, 0.0), |sum, p| (sum.0 + p.0, sum.1 + p.1));
    { points }.next().map_or(0.0, |first| near(sin.atan2(cos).to_degrees(), first.x))
}

/// Shifts longitudes by whole turns, so that all lie together.
pub(crate) fn unwrapped_points(points: Vec<Point>) -> Vec<Point> {
    let middle = middle(points.iter().copied());
    points.into_iter().map(|p| Point::new(near(p.x, middle), p.y)).collect()
}

/// The same, so that no ring jumps at the antimeridian. They come to lie near `meridian`, if given.
pub(crate) fn unwrapped(
    polygons: &[Polygon],
    meridian: Option<f64>,
) -> Result<Vec<Polygon>, ReadError> {
    let points: Vec<Point> = polygons.iter().flat_map(Polygon::rings).flatten().copied().collect();
    if let Some(&at) = points.iter().find(|point| point.y.abs() >= 90.0) {
        return Err(ReadError::Pole { at });
    }
    let middle = meridian.unwrap_or_else(|| middle(points.iter().copied()));
    let ring = |ring: &[Point]| {
        let mut last = middle;
        let points: Vec<Point> = ring
            .iter()
            .map(|p| {
                last = near(p.x, last);
                Point::new(last, p.y)
            })
            .collect();
        match points.first() {
            Some(first) if near(first.x, last) != first.x => Err(ReadError::Pole { at: ring[0] }),
            _ => Ok(points),
        }
    };
    let polygon = |polygon: &Polygon| {
        polygon.holes().try_fold(Polygon::new(ring(polygon.exterior())?), |all, hole| {
            Ok(all.with_hole(ring(hole)?))
        })
    };
    polygons.iter().map(polygon).collect()
}

/// A notice if an edge is taken the short way round, where by its numbers it goes the long way.
pub(crate) fn jump_notice(polygons: &[Polygon]) -> Option<String> {
    let rings = polygons.iter().flat_map(Polygon::rings);
    let mut edges = rings.flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let (from, to) = edges.find(|(from, to)| (from.x - to.x).abs() > 180.0)?;
    Some(format!(
        "the edge from {from} to {to} spans more than 180°, so it is taken the short way round the globe"
    ))
}

/// The same meridian, within half a turn of another.
pub(super) fn near(longitude: f64, other: f64) -> f64 {
    longitude + 360.0 * ((other - longitude) / 360.0).round()
}
