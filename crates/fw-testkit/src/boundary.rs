//! A region's edges, and exact tests of points against them.

use fw_geom::{Point, Region};

pub(crate) fn turn(a: Point, b: Point, c: Point) -> f64 {
    let coord = |p: Point| robust::Coord { x: p.x, y: p.y };
    robust::orient2d(coord(a), coord(b), coord(c))
}

pub(crate) fn dot(at: Point, a: Point, b: Point) -> f64 {
    (a.x - at.x) * (b.x - at.x) + (a.y - at.y) * (b.y - at.y)
}

pub(crate) fn strictly_between(p: Point, [a, b]: [Point; 2]) -> bool {
    dot(p, a, b) < 0.0 && turn(a, b, p) == 0.0
}

/// The region's edges, cut wherever a vertex lies on them.
pub(crate) fn edges(region: &Region) -> Vec<[Point; 2]> {
    let rings = || region.polygons().iter().flat_map(|polygon| polygon.rings());
    let mut edges = vec![];
    for (&a, &b) in rings().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1))) {
        let cuts = rings().flatten().copied().filter(|&p| strictly_between(p, [a, b]));
        let mut stops: Vec<Point> = cuts.chain([a, b]).collect();
        stops.sort_by(|p, q| p.l1_distance(a).total_cmp(&q.l1_distance(a)));
        stops.dedup();
        edges.extend(stops.windows(2).map(|pair| [pair[0], pair[1]]));
    }
    edges
}
