//! Leaves out the points that stand for an address that was not found.

use fw_geom::{Bounds, Point};

use crate::NoticeKind;
use crate::contents::Contents;
use crate::crs::{Kind, kind};
use crate::purpose::Declared;
use crate::system::is_within;

/// What geocoders and databases write for both coordinates when they have none.
const MARKERS: [f64; 5] = [0.0, -1.0, -999.0, -9999.0, -99999.0];

fn is_marker(point: Point) -> bool {
    point.x == point.y && MARKERS.contains(&point.x)
}

/// Takes out the points at 0,0 or another marker that lie far from all others, with a notice.
pub(crate) fn skip_failed(contents: &mut Contents) {
    let is_present = |&marker: &Point| contents.points().any(|point| point == marker);
    let markers = MARKERS.into_iter().map(|value| Point::new(value, value)).filter(is_present);
    let failed: Vec<Point> = markers.filter(|&marker| is_stray(contents, marker)).collect();
    if failed.is_empty() {
        return;
    }
    let mut skipped = vec![];
    for record in &mut contents.records {
        let taken = record.points.extract_if(.., |point| failed.contains(point));
        skipped.extend(taken.map(|point| (point, record.place)));
    }
    let taken = contents.rows.extract_if(.., |row| failed.contains(&row.at));
    skipped.extend(taken.map(|row| (row.at, row.place)));
    let Some(&(Point { x, y }, place)) = skipped.first() else { return };
    let place = place.map_or(String::new(), |place| format!(" in {place}"));
    let notice = match skipped.len() {
        1 => format!("left out the point {x},{y}{place}: it lies far from all others"),
        count => format!("left out {count} points far from all others, first {x},{y}{place}"),
    };
    let notice = notice + ", as an address does that was not found";
    contents.notices.add(NoticeKind::FailedGeocodes, notice);
}

/// Whether a marker is no place among the other points. A made-up example may have a real point
/// there, so the others must look surveyed.
fn is_stray(contents: &Contents, marker: Point) -> bool {
    let others = || contents.points().filter(|&point| !is_marker(point));
    let (bounds, count) = (Bounds::around(others()), others().count());
    let gap = others().map(|point| point.l1_distance(marker)).fold(f64::INFINITY, f64::min);
    let is_measured = |parts: f64| {
        let is_off = |value: f64| (parts * value - (parts * value).round()).abs() > 1e-6;
        others().any(|point| is_off(point.x) && is_off(point.y))
    };
    let is_in_degrees = match (contents.purpose.declared, contents.crs.as_deref()) {
        (Some(declared), _) => declared == Declared::Degrees,
        (None, Some(name)) => kind(name) == Kind::Degrees,
        (None, None) => contents.convention.is_some() && !contents.purpose.joins_plane,
    };
    // The denser the points, the less it takes to be far from them.
    let is_far = count > 1 && gap > bounds.size() * (20.0 / (count as f64).sqrt()).min(5.0);
    match is_within(bounds, 360.0, 90.0) {
        // No land lies within 4° of 0,0.
        true if is_in_degrees => gap > 4.0 && is_measured(4.0),
        true => is_far && gap > 4.0 && is_measured(100.0),
        false => is_far && gap > 1e4,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Place;
    use crate::contents::Record;

    /// The notice, and how many points are left.
    fn outcome(crs: &str, points: &[(f64, f64)]) -> (String, usize) {
        let mut contents = Contents::default();
        contents.crs = Some(crs.to_owned()).filter(|name| !name.is_empty());
        for (line, &point) in (2..).zip(points) {
            let (place, points) = (Some(Place::Line(line)), vec![point.into()]);
            contents.push(Record { place, points, ..Record::default() }).unwrap();
        }
        skip_failed(&mut contents);
        (contents.notices.texts().concat(), contents.points().count())
    }

    #[test]
    fn a_marker_far_from_surveyed_points_is_left_out() {
        for (crs, points, words) in [
            ("EPSG:4326", [(8.51, 47.36), (-122.4, 37.8), (0.0, 0.0)], "point 0,0 in line 4"),
            ("", [(0.0, 0.0), (8.5123, 47.3612), (8.55, 47.37)], "point 0,0 in line 2"),
            ("", [(5e5, 54e5), (-9999.0, -9999.0), (6e5, 55e5)], "-9999,-9999 in line 3"),
        ] {
            let (notice, left) = outcome(crs, &points);
            assert!(notice.contains(words) && left == 2, "{notice}");
        }
    }

    #[test]
    fn the_origin_of_an_example_or_a_local_grid_stays() {
        for (crs, points) in [
            ("EPSG:4326", [(0.0, 0.0), (10.0, 10.0), (10.5, 11.0)]),
            ("EPSG:4326", [(0.0, 0.0), (0.01, 0.02), (0.03, 0.01)]),
            ("", [(0.0, 0.0), (1000.0, 1000.0), (1001.0, 1000.0)]),
            ("", [(0.0, 0.0), (4e4, 0.0), (0.0, 3e4)]),
            ("", [(0.0, 0.0), (5e5, 54e5), (0.0, 0.0)]),
        ] {
            assert_eq!(outcome(crs, &points), (String::new(), 3), "{points:?}");
        }
    }
}
