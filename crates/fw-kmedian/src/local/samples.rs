//! A few weighted points that stand in for the demand, or for where sites may stand.

use fw_geom::convex::{Corner, PolygonStack, convex};
use fw_geom::demand::{DemandPiece, Moments};
use fw_geom::number::Linear;
use fw_geom::{Bounds, Point};

/// Some demand, at a point of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample<L> {
    pub(super) point: Point,
    pub(super) mass: f64,
    /// The label of the demand piece that the point lies in.
    pub(super) label: L,
}

/// At most `count` samples of about equal mass, each in the middle of what it stands for.
pub(super) fn spread<L: Copy>(pieces: &[(L, &DemandPiece<f64>)], count: usize) -> Vec<Sample<L>> {
    let extent = pieces
        .iter()
        .fold(Bounds::EMPTY, |all, piece| all.union(convex(&piece.1.corners).bounds()));
    let total: f64 = pieces.iter().map(|piece| piece.1.moments().mass).sum();
    let limits = (total / (6 * count) as f64, extent.size() / (2.0 * (count as f64).sqrt()));
    let (mut crumbs, mut polygons) = (vec![], PolygonStack::default());
    for &(label, piece) in pieces {
        match piece.as_point() {
            Some(&at) => {
                crumbs.push(Sample { point: at.into(), mass: piece.density.constant, label })
            }
            None => crumble(
                &mut polygons,
                &piece.corners,
                &piece.density,
                limits,
                &mut |point, mass| {
                    crumbs.push(Sample { point, mass, label });
                },
            ),
        }
    }
    let mut samples = vec![];
    gather(&mut crumbs, count, &mut samples);
    samples
}

/// Halves a polygon until no piece is heavier or longer than the limits.
fn crumble(
    polygons: &mut PolygonStack<f64>,
    corners: &[Corner<f64>],
    density: &Linear<f64>,
    (heaviest, longest): (f64, f64),
    visit: &mut impl FnMut(Point, f64),
) {
    polygons.corners.clear();
    let mut stack = vec![(polygons.push(corners.iter().copied()), 0)];
    while let Some((polygon, depth)) = stack.pop() {
        let shape = convex(&polygons.corners[polygon.clone()]);
        let (mass, bounds) =
            (Moments::of(&polygons.corners[polygon.clone()], density).mass, shape.bounds());
        if (mass > heaviest || bounds.size() > longest) && depth < 40 {
            let (centre, is_wide) = (bounds.centre(), bounds.width() > bounds.height());
            let (at, normal) =
                if is_wide { (centre.x, [1.0, 0.0]) } else { (centre.y, [0.0, 1.0]) };
            let halves = polygons.split(polygon, &Linear { constant: -at, normal });
            stack.extend(halves.into_iter().flatten().map(|half| (half, depth + 1)));
        } else if mass > 0.0 {
            visit(shape.centroid(), mass);
        }
    }
}

fn gather<L: Copy>(crumbs: &mut [Sample<L>], count: usize, samples: &mut Vec<Sample<L>>) {
    let mass: f64 = crumbs.iter().map(|crumb| crumb.mass).sum();
    if crumbs.len() <= count {
        return samples.extend_from_slice(crumbs);
    }
    let moment = |axis: fn(Point) -> f64| {
        crumbs.iter().map(|crumb| crumb.mass * axis(crumb.point)).sum::<f64>() / mass
    };
    let centre = Point::new(moment(|p| p.x), moment(|p| p.y));
    if count == 1 {
        let nearest = crumbs
            .iter()
            .min_by(|a, b| a.point.l1_distance(centre).total_cmp(&b.point.l1_distance(centre)));
        return samples.extend(nearest.map(|&crumb| Sample { mass, ..crumb }));
    }
    let lean: f64 = crumbs
        .iter()
        .map(|c| c.mass * ((c.point.x - centre.x).abs() - (c.point.y - centre.y).abs()))
        .sum();
    let key = |crumb: &Sample<L>| if lean > 0.0 { crumb.point.x } else { crumb.point.y };
    crumbs.sort_by(|a, b| key(a).total_cmp(&key(b)));
    let (half, mut behind) = (count / 2, 0.0);
    let is_beyond = |crumb: &Sample<L>| {
        behind += crumb.mass;
        (behind - crumb.mass / 2.0) * count as f64 > mass * half as f64
    };
    let at =
        crumbs.iter().position(is_beyond).unwrap_or(0).clamp(half, crumbs.len() - (count - half));
    let (first, second) = crumbs.split_at_mut(at);
    gather(first, half, samples);
    gather(second, count - half, samples);
}
