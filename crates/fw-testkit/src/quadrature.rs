//! A quadrature rule that is exact for L1 distances on a grid.

use fw_geom::{Point, Region};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::boundary::edges;

/// Points with weights that sum to 1, for a region with integer vertices.
///
/// From a site on the half grid, distance has creases only on the half grid's lines and diagonals.
/// So it is linear on each piece that those cut from a triangle, and the centroid rule is exact.
pub fn quadrature(region: &Region) -> Vec<(Point, f64)> {
    rule_for(region, 1)
}

/// Bisectors between several sites lie on the quarter grid.
pub(crate) fn rule_for(region: &Region, sites: usize) -> Vec<(Point, f64)> {
    let steps = if sites > 1 { 4.0 } else { 2.0 };
    let edges = edges(region);
    let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    for [a, b] in &edges {
        mesh.add_constraint_edge(Point2::new(a.x, a.y), Point2::new(b.x, b.y)).unwrap();
    }
    let triangles = mesh.inner_faces().map(|face| face.positions().map(|p| Point::new(p.x, p.y)));
    let mut pieces: Vec<Vec<Point>> = triangles.map(Vec::from).collect();
    pieces.retain(|triangle| {
        let p = centroid(triangle).0;
        let hit = |[a, b]: &&[Point; 2]| {
            (a.y > p.y) != (b.y > p.y) && p.x < a.x + (p.y - a.y) * (b.x - a.x) / (b.y - a.y)
        };
        edges.iter().filter(hit).count() % 2 == 1
    });
    for (a, b) in [(steps, 0.0), (0.0, steps), (steps, steps), (steps, -steps)] {
        let level = |p: &Point| a * p.x + b * p.y;
        let strips = |piece: &Vec<Point>| {
            let low = piece.iter().map(level).fold(f64::MAX, f64::min).floor() as i32;
            let high = piece.iter().map(level).fold(f64::MIN, f64::max).ceil() as i32;
            let strip = |k: f64| clip(&clip(piece, |p| level(p) - k), |p| k + 1.0 - level(p));
            (low..high).map(f64::from).map(strip).filter(|s| s.len() > 2).collect::<Vec<_>>()
        };
        pieces = pieces.iter().flat_map(strips).collect();
    }
    let rule: Vec<_> = pieces.iter().map(|piece| centroid(piece)).filter(|c| c.1 > 1e-13).collect();
    let area: f64 = rule.iter().map(|c| c.1).sum();
    rule.into_iter().map(|(point, weight)| (point, weight / area)).collect()
}

/// The mean straight-line distance to the nearest of some sites on the half grid.
pub fn straight_mean(region: &Region, sites: &[Point]) -> f64 {
    let nearest = |p: Point| sites.iter().map(|site| site.l1_distance(p)).fold(f64::MAX, f64::min);
    rule_for(region, sites.len()).into_iter().map(|(point, weight)| weight * nearest(point)).sum()
}

fn clip(ring: &[Point], value: impl Fn(&Point) -> f64) -> Vec<Point> {
    let mut kept = vec![];
    for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let (u, v) = (value(a), value(b));
        kept.extend((u >= 0.0).then_some(*a));
        kept.extend((u * v < 0.0).then(|| a.towards(*b, u / (u - v))));
    }
    kept
}

fn centroid(ring: &[Point]) -> (Point, f64) {
    let (o, mut x, mut y, mut area) = (ring[0], 0.0, 0.0, 0.0);
    for pair in ring[1..].windows(2) {
        let [a, b] = [pair[0], pair[1]].map(|p| Point::new(p.x - o.x, p.y - o.y));
        let part = (a.x * b.y - a.y * b.x) / 2.0;
        (x, y, area) = (x + part * (a.x + b.x) / 3.0, y + part * (a.y + b.y) / 3.0, area + part);
    }
    (Point::new(o.x + x / area, o.y + y / area), area)
}

/// The length of the best mix of two steps, each along one of these corners of a unit ball.
pub fn travel(corners: &[Point], from: Point, to: Point) -> f64 {
    let (x, y) = (to.x - from.x, to.y - from.y);
    let pairs =
        corners.iter().flat_map(|a| corners.iter().map(move |b| (a, b, a.x * b.y - a.y * b.x)));
    let mixes = pairs.filter(|pair| pair.2 > 1e-9);
    let lengths =
        mixes.map(|(a, b, area)| ((x * b.y - y * b.x).abs() + (a.x * y - a.y * x).abs()) / area);
    lengths.fold(f64::MAX, f64::min)
}

/// Points with weights that sum to the area, for a rule whose error falls with `steps`².
pub fn fine_rule(region: &Region, steps: f64) -> Vec<(Point, f64)> {
    let scaled =
        region.polygons().iter().map(|part| part.map(|p| Point::new(p.x * steps, p.y * steps)));
    let rule = rule_for(&Region::new(scaled).unwrap(), 1).into_iter();
    rule.map(|(p, weight)| (Point::new(p.x / steps, p.y / steps), weight * region.area())).collect()
}
