//! The least value of a cubic on a convex polygon, and where it is flat.

use fw_arrangement::Cubic;
use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::{Bounds, Point, rounding};
use nalgebra::{Matrix2, Vector2};

/// The mean is flat where its slope, which is at most 1, stays below this.
const FLAT_SLOPE: f64 = 1e-9;
/// Tells a short flat stretch from the bottom of a bowl, where curvature × mean is about 1.
const FLAT_CURVATURE: f64 = 1e-7;
/// The most boxes for the interior of one polygon. Past it, the bound is only weaker.
const MAX_BOXES: usize = 200_000;

/// A point, segment or polygon on which the cubic is locally least, or nearly.
#[derive(Debug)]
pub(super) struct Low {
    pub(super) mean: f64,
    pub(super) floor: Vec<Point>,
}

pub(super) struct Minimum {
    /// The cubic is nowhere below this.
    pub(super) bound: f64,
    /// Those that are no higher than the ceiling.
    pub(super) lows: Vec<Low>,
}

/// The bound is within `tolerance` of the least value, unless both are above `ceiling`.
pub(super) fn minimise(cubic: &Cubic, polygon: &Convex, tolerance: f64, ceiling: f64) -> Minimum {
    let low = |floor: Vec<Point>| Low { mean: cubic.value(floor[0]), floor };
    let mut lows = vec![];
    for [a, b] in polygon.edges() {
        if is_flat(cubic, a, b) {
            lows.push(low(vec![a, b]));
        } else {
            lows.extend(dips(cubic.along(a, b)).map(|t| low(vec![a.towards(b, t)])));
        }
    }
    if polygon.corners().len() <= 2 {
        let bound = lows.iter().map(|low| low.mean).fold(f64::INFINITY, f64::min);
        lows.retain(|low| low.mean <= ceiling);
        return Minimum { bound, lows };
    }
    let on_edge = lows.iter().min_by(|a, b| a.mean.total_cmp(&b.mean)).map(|low| low.floor[0]);
    let (bound, lowest) =
        search(cubic, polygon, on_edge.unwrap_or(cubic.origin()), tolerance, ceiling);
    let lowest = descend(cubic, polygon, lowest);
    lows.push(low(valley(cubic, polygon, lowest).map_or(vec![lowest], Vec::from)));

    let corners = polygon.corners();
    let flat_across = |&a: &Point| corners.iter().all(|&b| a == b || is_flat(cubic, a, b));
    let is_wide = polygon.area() > 1e-6 * polygon.bounds().size().powi(2);
    if is_wide
        && corners.iter().all(flat_across)
        && hessian(cubic, lowest).abs().max() * cubic.value(lowest) <= FLAT_CURVATURE
    {
        lows = vec![low(corners.to_vec())];
    }
    let bound = lows.iter().fold(bound, |bound, low| bound.min(low.mean));
    lows.retain(|low| low.mean <= ceiling);
    Minimum { bound, lows }
}

/// The local minima for t from 0 to 1 of a polynomial, ends included.
pub(super) fn dips([_, b, c, d]: [f64; 4]) -> impl Iterator<Item = f64> {
    // The root of the derivative at which it rises, in the form that does not cancel.
    let root = (c * c - 3.0 * b * d).sqrt();
    let inner = if c > 0.0 { -b / (c + root) } else { (root - c) / (3.0 * d) };
    let inner = Some(inner).filter(|t| (0.0..=1.0).contains(t));
    let (start, end) = (b >= 0.0, b + 2.0 * c + 3.0 * d <= 0.0);
    // Rounding can push the only dip just past an end.
    let lost = inner.is_none() && !start && !end;
    [start.then_some(0.0), inner, (end || lost).then_some(1.0)].into_iter().flatten()
}

fn is_flat(cubic: &Cubic, a: Point, b: Point) -> bool {
    let ([mean, slope, bend, twist], length) = (cubic.along(a, b), a.l1_distance(b));
    length > 0.0
        && slope.abs() + 2.0 * bend.abs() + 3.0 * twist.abs() <= FLAT_SLOPE * length
        && (bend.abs() + 3.0 * twist.abs()) * mean <= FLAT_CURVATURE * length * length
}

fn hessian(cubic: &Cubic, at: Point) -> Matrix2<f64> {
    let local = cubic.about(at);
    let mixed = local.coefficient(1, 1);
    Matrix2::new(2.0 * local.coefficient(2, 0), mixed, mixed, 2.0 * local.coefficient(0, 2))
}

/// Where the quadratic model at a point is least, if it is a bowl.
fn newton(cubic: &Cubic, at: Point) -> Option<Point> {
    let step = hessian(cubic, at).cholesky()?.solve(&Vector2::from(cubic.gradient(at)));
    Some(Point::new(at.x - step.x, at.y - step.y)).filter(|point| point.is_finite())
}

/// Branch and bound with quadratic models, whose error is the cube of a box's size.
fn search(
    cubic: &Cubic,
    polygon: &Convex,
    start: Point,
    tolerance: f64,
    ceiling: f64,
) -> (f64, Point) {
    let (mut best, mut lowest, mut bound) = (cubic.value(start), start, f64::INFINITY);
    let (mut stack, mut boxes) = (vec![polygon.clone()], 0);
    while let Some(mut part) = stack.pop() {
        let (bounds, middle) = (part.bounds(), part.bounds().centre());
        let local = cubic.about(middle);
        let cubic_terms = |u: f64, v: f64, size: fn(f64) -> f64| {
            let term =
                |i: usize| local.coefficient(i, 3 - i) * u.powi(i as i32) * v.powi(3 - i as i32);
            (0..4).map(term).map(size).sum::<f64>()
        };
        let model = |p: Point| local.value(p) - cubic_terms(p.x - middle.x, p.y - middle.y, |t| t);
        let on_edges = part.edges().flat_map(|[a, b]| {
            let (u, v, w) = (model(a), model(a.towards(b, 0.5)), model(b));
            let t = (3.0 * u - 4.0 * v + w) / (4.0 * (u - 2.0 * v + w));
            [a, a.towards(b, if t > 0.0 { t.min(1.0) } else { 0.0 })]
        });
        let candidates = on_edges.chain(newton(cubic, middle).map(|p| part.nearest(p)));
        let Some(point) = candidates.min_by(|&a, &b| model(a).total_cmp(&model(b))) else {
            continue;
        };
        if cubic.value(point) < best {
            (best, lowest) = (cubic.value(point), point);
        }
        let (u, v) = (bounds.width() / 2.0, bounds.height() / 2.0);
        let least = model(point) - cubic_terms(u, v, f64::abs);
        boxes += 1;
        if least >= best - tolerance || least > ceiling || boxes > MAX_BOXES {
            bound = bound.min(least);
            continue;
        }
        let across_x = cubic_terms(u / 2.0, v, f64::abs) <= cubic_terms(u, v / 2.0, f64::abs);
        let half = HalfPlane::through(middle, if across_x { [1.0, 0.0] } else { [0.0, 1.0] });
        let mut other = part.clone();
        part.clip(half);
        other.clip(half.flipped());
        stack.extend([part, other]);
    }
    (bound, lowest)
}

/// Newton's method from a point near the least, for the digits that values cannot resolve.
fn descend(cubic: &Cubic, polygon: &Convex, start: Point) -> Point {
    let end = (0..8).try_fold(start, |point, _| newton(cubic, point));
    let no_worse = |p: Point| cubic.value(p) <= cubic.value(start) * (1.0 + rounding::tie(4, 1.0));
    end.filter(|&p| polygon.distance(p) == 0.0 && no_worse(p)).unwrap_or(start)
}

/// The flat chord through a point at or near the bottom of a valley, if there is one.
fn valley(cubic: &Cubic, polygon: &Convex, mut point: Point) -> Option<[Point; 2]> {
    // From a corner, even a step the size of rounding leaves the polygon's own box.
    let (mut across, near) = (Vector2::zeros(), polygon.bounds().grown(polygon.bounds().size()));
    for _ in 0..6 {
        let eigen = hessian(cubic, point).symmetric_eigen();
        let (steep, curvature) = eigen.eigenvalues.argmax();
        across = eigen.eigenvectors.column(steep).into();
        let step = across.dot(&Vector2::from(cubic.gradient(point))) / curvature;
        point = Point::new(point.x - step * across.x, point.y - step * across.y);
        if curvature <= 0.0 || !Bounds::at(point).meets(near) {
            return None;
        }
    }
    let half = HalfPlane::through(point, across.into());
    let mut ends = polygon.edges().filter_map(|[a, b]| {
        let (u, v) = (half.at(a), half.at(b));
        ((u < 0.0) != (v < 0.0)).then(|| a.towards(b, u / (u - v)))
    });
    Some([ends.next()?, ends.next()?]).filter(|&[a, b]| is_flat(cubic, a, b))
}
