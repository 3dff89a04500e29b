//! The last digits of an optimum that cubics do not give: on a demand point, or in Euclidean length.

use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::{Bounds, Point};
use fw_spm::MapError;

use crate::Optimum;
use crate::driver::Clock;
use crate::parts::{Objective, PieceId, segment};
use crate::search::Measured;

/// The most demand points, and the most feasible pieces, that are tried.
const TRIES: usize = 8;

/// The best site near one that is within the gap.
pub(super) fn settle(
    objective: &Objective,
    mut site: Measured,
    within: Bounds,
    clock: &Clock,
) -> Result<Measured, MapError> {
    let (instance, feasible) = (objective.instance(), objective.instance().feasible());
    // A cubic may have put it lower than it is.
    site.mean = objective.mean(&[(feasible.trapezoid(site.piece), site.point)])?;
    let (near, start) = (within.grown(instance.resolution()), site.point);
    // Values cannot tell the optimum from a point beside it, so a candidate wins a tie.
    let mut offer = |point: Point| {
        for side in feasible.sides(point, instance.resolution()).iter().filter(|_| !clock.is_over())
        {
            let mean = objective.mean(&[(feasible.trapezoid(side[0]), point)])?;
            if mean <= site.mean + instance.resolution() / 8.0 {
                site = Measured { piece: side[0], point, mean };
            }
        }
        Ok::<_, MapError>(())
    };
    let by_distance = |a: Point, b: Point| a.l1_distance(start).total_cmp(&b.l1_distance(start));
    if objective.gauge().is_round {
        let fragment = |piece| {
            let mut fragment = feasible.shape(piece);
            feasible.clip_to(piece, &mut fragment, near);
            fragment
        };
        let mut fragments: Vec<Convex> = feasible.near(near).map(fragment).collect();
        fragments.retain(|fragment| !fragment.is_empty());
        let free = descend(objective, Convex::new(near.corners()), clock)?;
        if fragments.iter().any(|fragment| fragment.distance(free) == 0.0) {
            fragments.clear();
        }
        fragments.sort_by(|a, b| by_distance(a.nearest(start), b.nearest(start)));
        for fragment in fragments.into_iter().take(TRIES) {
            offer(on_edges(objective, &fragment, clock)?)?;
        }
        offer(free)?;
    }
    let mut points = instance.points_in(near);
    points.sort_by(|&a, &b| by_distance(a, b));
    points.into_iter().take(TRIES).rev().try_for_each(offer)?;
    Ok(site)
}

fn gradient(objective: &Objective, point: Point) -> Result<[f64; 2], MapError> {
    Ok(objective.shares(&[(TrapezoidId::NONE, point)])?[0].gradient)
}

/// Where a convex mean is least in a polygon: each gradient cuts it through its centre of mass.
fn descend(objective: &Objective, mut polygon: Convex, clock: &Clock) -> Result<Point, MapError> {
    let mut centre = polygon.centroid();
    for _ in (0..100).take_while(|_| !clock.is_over()) {
        let is_cut =
            polygon.clip(HalfPlane::through(centre, gradient(objective, centre)?).flipped());
        if !is_cut || polygon.bounds().size() <= objective.instance().resolution() / 32.0 {
            break;
        }
        centre = polygon.centroid();
    }
    Ok(centre)
}

/// Where a convex mean is least on a polygon's edges, by bisection along each.
fn on_edges(objective: &Objective, polygon: &Convex, clock: &Clock) -> Result<Point, MapError> {
    let mut best = (f64::INFINITY, polygon.centre());
    for [a, b] in polygon.edges().take_while(|_| !clock.is_over()) {
        let rises = |t: f64| {
            gradient(objective, a.towards(b, t))
                .map(|[x, y]| x * (b.x - a.x) + y * (b.y - a.y) >= 0.0)
        };
        let (mut low, mut high) = if rises(0.0)? {
            (0.0, 0.0)
        } else if rises(1.0)? {
            (0.0, 1.0)
        } else {
            (1.0, 1.0)
        };
        while (high - low) * a.l1_distance(b) > objective.instance().resolution() / 32.0
            && high - low > f64::EPSILON
            && !clock.is_over()
        {
            let middle = (low + high) / 2.0;
            if rises(middle)? { high = middle } else { low = middle }
        }
        let point = a.towards(b, high);
        let mean = objective.mean(&[(TrapezoidId::NONE, point)])?;
        if mean < best.0 {
            best = (mean, point);
        }
    }
    Ok(best.1)
}

/// Straight-line Euclidean distance is strictly convex unless all demand lies on one line. Then
/// it is flat between two points that halve the demand; these are the feasible stretches there.
pub(super) fn flat_stretches(objective: &Objective) -> Vec<Optimum> {
    let (instance, demand) = (objective.instance(), &objective.instance().domain().demand);
    let roots = demand.groups.iter().flat_map(|group| demand.node(group.root).bounds);
    let extent = Bounds::around(roots.map(Point::from));
    // Such a line is a diagonal of the box. Most demand is off both, which the first piece shows.
    let holds_all = |line: HalfPlane| {
        let is_on =
            |&at: &[f64; 2]| line.at(at.into()).abs() <= instance.resolution() * extent.size();
        demand.pieces().all(|piece| piece.as_point().is_some_and(is_on))
    };
    let [sw, se, ne, nw] = extent.corners();
    let diagonals = [HalfPlane::left_of(sw, ne), HalfPlane::left_of(se, nw)];
    if !objective.gauge().is_round || !diagonals.into_iter().any(holds_all) {
        return vec![];
    }
    let points = demand.pieces().map(|p| (Point::from(p.corners[0].at), p.density.constant));
    let mut points: Vec<(Point, f64)> = points.collect();
    let along = |p: Point| if extent.width() >= extent.height() { p.x } else { p.y };
    points.sort_by(|a, b| along(a.0).total_cmp(&along(b.0)));
    let mut behind = 0.0;
    let halves = points.windows(2).find(|pair| {
        behind += pair[0].1;
        (2.0 * behind - demand.mass).abs() <= 1e-12 * demand.mass
    });
    let Some(&[(a, _), (b, _)]) = halves else { return vec![] };
    let (feasible, margin) = (instance.feasible(), instance.resolution() / 8.0);
    let stretch = |piece: PieceId| -> Vec<Point> {
        let (mut shape, mut stretch) = (feasible.shape(piece), Convex::new([a, b]));
        if feasible.is_thin(piece) {
            segment::clip_to_polygon(&mut shape, &stretch.grown(margin));
            stretch = shape;
        } else {
            // The hull, since an edge as short as rounding can lean the wrong way.
            let shape = Convex::hull(shape.corners().iter().copied());
            shape.edges().for_each(|[from, to]| _ = stretch.clip(HalfPlane::left_of(from, to)));
        }
        stretch.corners().iter().map(|&end| feasible.place((piece, end))).collect()
    };
    let tolerance = 1e-7 * extent.size() + instance.region().tolerance();
    let stretches: Vec<_> =
        feasible.near(Bounds::around([a, b]).grown(margin)).map(stretch).collect();
    let long = stretches.iter().filter(|ends| ends.len() > 1).cloned().collect();
    let shape = crate::flats::shape(long, tolerance);
    let paths = shape.iter().flat_map(Optimum::paths);
    let mut optima: Vec<Optimum> = paths.map(|path| Optimum::Lines(vec![path.clone()])).collect();
    // A line that only crosses has one optimum there.
    for &point in stretches.iter().filter(|_| feasible.has_thin()).filter_map(|ends| ends.first()) {
        let is_apart = |other: &Optimum| Convex::new(other.points()).distance(point) > tolerance;
        if optima.iter().all(is_apart) {
            optima.push(Optimum::Point(point));
        }
    }
    optima
}
