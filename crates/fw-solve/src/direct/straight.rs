//! The straight-line median (Theorem 5), in O(n log n).
//!
//! The objective is convex, and least where both coordinates halve the demand. If that point is not
//! in the region, the optima lie on edges, and along each edge bisection finds the least mean.

use fw_geom::count::count;
use fw_geom::decomposition::{EdgeId, Outline};
use fw_geom::{Bounds, Orientation, Point, Region, orientation};

use super::Profiles;
use crate::Optimum;
use crate::driver::Outcome;
use crate::median::Found;

/// The optima are isolated points, since the mean is strictly convex wherever there is demand.
pub(crate) fn solve(region: &Region, profiles: &Profiles, gap: f64) -> Found {
    let (decomposition, frame) = (region.vertical(), region.frame());
    let (outline, bounds) = (decomposition.outline(), decomposition.bounds());
    let rounding = decomposition.rounding(bounds.width() + bounds.height());
    let centre = Point::new(profiles.x.median(), profiles.y.median());
    let tied = |best: f64| best * (1.0 + gap) + 2.0 * rounding;

    // Each is a mean, its point, and whether that is a local minimum.
    let mut candidates = vec![];
    let mut best = f64::INFINITY;
    if !decomposition.sides(centre, 0.0).is_empty() {
        best = profiles.mean(centre);
        candidates.push((best, centre, true));
    }
    let vertices = outline.points().iter();
    let near = vertices.min_by(|a, b| a.l1_distance(centre).total_cmp(&b.l1_distance(centre)));
    let ceiling = near.map_or(best, |&vertex| best.min(profiles.mean(vertex)));
    let window = profiles.window(centre, tied(ceiling) + 4.0 * rounding);
    let edges = outline.edges().filter(|&edge| {
        // Lemma 6: from an edge with the centre on its inner side, a step inwards gains.
        let [a, b] = outline.edge(edge);
        count(1);
        window.meets(Bounds::around([a, b]))
            && orientation(a, b, centre) != Orientation::Anticlockwise
    });
    let floor = |edge| profiles.mean(Bounds::around(outline.edge(edge)).clamp(centre));
    let mut edges: Vec<(f64, EdgeId)> =
        edges.map(|edge| (floor(edge), edge)).filter(|edge| edge.0 <= tied(best)).collect();
    edges.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (floor, edge) in edges {
        if floor > tied(best) {
            break;
        }
        let point = lowest_on(outline.edge(edge), profiles, centre);
        let mean = profiles.mean(point);
        best = best.min(mean);
        if mean <= tied(best) {
            candidates.push((mean, point, is_local_minimum(outline, edge, point, profiles)));
        }
    }

    candidates.retain(|candidate| candidate.0 <= tied(best));
    candidates.sort_by(|a, b| b.2.cmp(&a.2).then(a.0.total_cmp(&b.0)));
    let minima = candidates.iter().filter(|candidate| candidate.2).count().max(1);
    let mut optima: Vec<Point> = vec![];
    for &(_, point, _) in candidates.iter().take(minima) {
        let point = region.nearest(frame.world(point));
        if optima.iter().all(|other| other.l1_distance(point) > 1e-9 * best + region.tolerance()) {
            optima.push(point);
        }
    }
    Found {
        point: optima[0],

        optima: optima.into_iter().map(Optimum::Point).collect(),
        outcome: Outcome::proved(best - rounding),
    }
}

/// The edges whose least mean may be the least on the boundary, rounding amply allowed for.
pub(crate) fn close_edges(region: &Region, profiles: &Profiles) -> Vec<EdgeId> {
    let (outline, bounds) = (region.vertical().outline(), region.vertical().bounds());
    let margin = 64.0 * region.vertical().rounding(bounds.width() + bounds.height());
    let centre = Point::new(profiles.x.median(), profiles.y.median());
    let ceiling =
        outline.points().iter().map(|&vertex| profiles.mean(vertex)).fold(f64::INFINITY, f64::min);
    let edges = outline.edges().map(|edge| (edge, outline.edge(edge)));
    let near = edges
        .filter(|&(_, ends)| profiles.mean(Bounds::around(ends).clamp(centre)) <= ceiling + margin);
    let means: Vec<_> =
        near.map(|(edge, ends)| (edge, profiles.mean(lowest_on(ends, profiles, centre)))).collect();
    let best = means.iter().fold(ceiling, |best, mean| best.min(mean.1));
    means.into_iter().filter(|mean| mean.1 <= best + margin).map(|mean| mean.0).collect()
}

/// The derivative of the mean at `at`, along `from → to`.
fn slope(profiles: &Profiles, at: Point, from: Point, to: Point) -> f64 {
    let [x, y] = profiles.gradient(at);
    (x * (to.x - from.x) + y * (to.y - from.y)) / from.l1_distance(to)
}

fn lowest_on([a, b]: [Point; 2], profiles: &Profiles, centre: Point) -> Point {
    if a.x == b.x || a.y == b.y {
        return Bounds::around([a, b]).clamp(centre);
    }
    let rises = |t: f64| slope(profiles, a.towards(b, t), a, b) >= 0.0;
    if rises(0.0) {
        return a;
    }
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = (low + high) / 2.0;
        if rises(middle) { high = middle } else { low = middle }
    }
    a.towards(b, high)
}

/// Whether no step within the region descends from an edge's lowest point.
fn is_local_minimum(outline: &Outline, edge: EdgeId, point: Point, profiles: &Profiles) -> bool {
    const LEVEL: f64 = 1e-12;
    let rises = |from: Point, to: Point| slope(profiles, point, from, to) >= -LEVEL;
    let opens_uphill = |edge: EdgeId| {
        let [a, b] = outline.edge(edge);
        rises(Point::default(), Point::new(a.y - b.y, b.x - a.x))
    };
    let Some(vertex) =
        [edge, outline.next(edge)].into_iter().find(|&v| outline.edge(v)[0] == point)
    else {
        return opens_uphill(edge);
    };
    let (before, after) = (outline.edge(outline.previous(vertex))[0], outline.edge(vertex)[1]);
    let is_convex = orientation(before, point, after) == Orientation::Anticlockwise;
    rises(point, before)
        && rises(point, after)
        && (is_convex || (opens_uphill(vertex) && opens_uphill(outline.previous(vertex))))
}
