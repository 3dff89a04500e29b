//! Joins the flat segments and polygons of many cells into one shape.

use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::{Bounds, Point, merge_rings};

use crate::Optimum;

/// The union of segments and convex polygons, unless none is larger than `tolerance`.
pub(crate) fn shape(floors: Vec<Vec<Point>>, tolerance: f64) -> Option<Optimum> {
    let (mut areas, mut segments) = (vec![], vec![]);
    for floor in floors.into_iter().map(Convex::new) {
        match floor.area() > tolerance * Bounds::around(floor.corners().iter().copied()).size() {
            true => areas.push(floor),
            false => segments.extend(floor.edges()),
        }
    }
    segments.retain(|ends| {
        !areas.iter().any(|area| ends.iter().all(|&p| area.distance(p) <= tolerance))
    });
    let polygons =
        if areas.is_empty() { vec![] } else { merge_rings(areas.iter().map(Convex::corners)) };
    let paths = join(segments, tolerance);
    match (polygons.is_empty(), paths.is_empty()) {
        (true, true) => None,
        (true, false) => Some(Optimum::Lines(paths)),
        (false, true) => Some(Optimum::Area(polygons)),
        (false, false) => Some(Optimum::AreaAndLines(polygons, paths)),
    }
}

/// Maximal paths through the segments. Points within `tolerance` are one point.
fn join(mut segments: Vec<[Point; 2]>, tolerance: f64) -> Vec<Vec<Point>> {
    // The longest first, since its direction is the most reliable.
    segments.sort_by(|a, b| length(*b).total_cmp(&length(*a)));
    let mut straight: Vec<[Point; 2]> = vec![];
    for mut segment in segments {
        while let Some((index, merged)) =
            straight.iter().enumerate().find_map(|(i, &s)| Some((i, merge(s, segment, tolerance)?)))
        {
            straight.swap_remove(index);
            segment = merged;
        }
        straight.push(segment);
    }
    straight.retain(|&segment| length(segment) > tolerance);
    straight.iter_mut().for_each(|segment| segment.sort_by(Point::lexicographic));
    straight.sort_by(|a, b| b[0].lexicographic(&a[0]).then(a[1].lexicographic(&b[1])));

    let near = |a: Point, b: Point| a.l1_distance(b) <= tolerance;
    let mut paths = vec![];
    while let Some(first) = straight.pop() {
        let mut path = first.to_vec();
        for _ in 0..2 {
            let mut end = path[path.len() - 1];
            while let Some(index) = straight.iter().position(|s| near(s[0], end) || near(s[1], end))
            {
                let [a, b] = straight.remove(index);
                end = if near(a, end) { b } else { a };
                path.push(if near(end, path[0]) { path[0] } else { end });
            }
            path.reverse();
        }
        paths.push(path);
    }
    paths
}

fn length([a, b]: [Point; 2]) -> f64 {
    a.l1_distance(b)
}

/// The one segment that two make, if they lie on a line and meet.
fn merge(s: [Point; 2], t: [Point; 2], tolerance: f64) -> Option<[Point; 2]> {
    let ends = [s[0], s[1], t[0], t[1]];
    let pairs = ends.iter().flat_map(|&a| ends.map(|b| [a, b]));
    let whole = pairs.max_by(|a, b| length(*a).total_cmp(&length(*b)))?;
    let line = HalfPlane::left_of(whole[0], whole[1]);
    let on_line = ends.iter().all(|&p| line.at(p).abs() <= tolerance * length(whole));
    (on_line && length(whole) <= length(s) + length(t) + tolerance).then_some(whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlapping_stretches_become_one_path_with_a_corner() {
        let p = |x: i32, y: i32| Point::new(x.into(), y.into());
        let stretches = [(0, 0, 2, 0), (5, 0, 3, 0), (5, 0, 5, 2), (1, 0, 4, 0), (8, 0, 9, 0)];
        let paths = join(stretches.map(|(a, b, c, d)| [p(a, b), p(c, d)]).to_vec(), 1e-9);
        assert_eq!(paths, [vec![p(0, 0), p(5, 0), p(5, 2)], vec![p(8, 0), p(9, 0)]]);
    }
}
