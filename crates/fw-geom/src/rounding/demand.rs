//! The errors of integrals over any demand.

use super::{EXPANSION, swept};
use crate::demand::{DemandIndex, DemandPiece};
use crate::{Bounds, Point};

const EPSILON: f64 = f64::EPSILON;

/// The error of a mean over some demand, summed from its moments and exact path lengths.
///
/// Negative pieces cancel others, so errors are relative to the *gross* demand.
///
/// - A piece's moments take 12 roundings, and one more at each of up to 28 levels of the index.
///   Integrating takes 3, on terms that add up to 2S. The total demand takes the same 40, and the
///   compensated sum 2. That is 128uS = 64εS.
/// - A cut along an axis is exact. One along a slanted line errs by 3u(X + Y) in the line's value
///   and 5uX in the step, and a triangle's area by 4u of what its edges [sweep](swept). The demand
///   there counts with a distance up to R: 12uR ≤ 8εR for what is swept. A packed band's heights
///   err by 6uY in place of the cut's errors.
/// - A sloping density is kept as its value at the origin, so it errs by 3u of its slope times the
///   coordinates when it is found, moved and used: 9uR ≤ 8εR for that much demand.
pub fn demand_mean(demand: &DemandIndex<f64>, reach: f64, magnitude: Point) -> f64 {
    demand_mean_and_boxes(demand, reach, magnitude, |_, _| 0.0)[0]
}

/// The [`demand_mean`], and in the same pass the `boxes` that [`folding`](super::folding) takes.
///
/// `swollen` gives a box's term from its width and height, at density 1.
pub fn demand_mean_and_boxes(
    demand: &DemandIndex<f64>,
    reach: f64,
    magnitude: Point,
    swollen: impl Fn(f64, f64) -> f64 + Sync,
) -> [f64; 2] {
    let moved = |piece: &DemandPiece<f64>| {
        let [east, north] = piece.density.normal.map(f64::abs);
        let (mut area, mut strips, apex) = (0.0, 0.0, Point::from(piece.corners[0].at));
        for ([a, b], along) in edges(piece) {
            area += 0.5 * ((a.x - apex.x) * (b.y - apex.y) - (a.y - apex.y) * (b.x - apex.x));
            // By its direction, since the rounded ends of a slanted edge can be level.
            strips += if along.contains(&0.0) { 0.0 } else { swept([a, b], magnitude) };
        }
        densest(piece) * strips + area.abs() * (east * magnitude.x + north * magnitude.y)
    };
    let [moved, gross, boxes] = demand.sum(|piece| {
        if piece.as_point().is_some() {
            return [0.0, piece.density.constant.abs(), 0.0];
        }
        let bounds = Bounds::around(piece.corners.iter().map(|corner| corner.at.into()));
        let swollen = densest(piece) * swollen(bounds.width(), bounds.height());
        [moved(piece), piece.moments().mass.abs(), swollen]
    });
    let size = reach + magnitude.x + magnitude.y;
    [EPSILON * (64.0 * size * gross + 8.0 * reach * moved) / demand.mass, boxes / demand.mass]
}

/// The error of the closed form for the integral of Euclidean distance over a piece.
///
/// No distance exceeds D, the `diameter`. Each edge gives h·∫r ds/3, which is up to D²/3 for each
/// unit of its length however small the piece is, and these terms cancel. The height h takes 8
/// roundings, the integral 21, their product and the sum 5: 34u/3 ≤ 6ε. They are weighted by the
/// density at the site, which the slope raises by up to slope·D. The slope also weights ∫r³ ds/3,
/// in 45 roundings: 15u·slope·D³, or another 1.5·slope·D.
pub fn euclidean(piece: &DemandPiece<f64>, diameter: f64) -> f64 {
    let length = |x: f64, y: f64| (x * x + y * y).sqrt();
    let perimeter: f64 = edges(piece).map(|([a, b], _)| length(a.x - b.x, a.y - b.y)).sum();
    let [east, north] = piece.density.normal;
    let density = densest(piece) + 2.5 * east.hypot(north) * diameter;
    6.0 * EPSILON * density * perimeter * diameter * diameter
}

/// The error of a mean Euclidean distance over some demand: by [closed forms](euclidean) near a
/// site, and by [expansions](EXPANSION) further off.
pub fn euclidean_mean(demand: &DemandIndex<f64>, diameter: f64) -> f64 {
    let [closed] = demand.sum(|piece| [euclidean(piece, diameter)]);
    closed / demand.mass + if demand.has_expansions() { 1.5 * EXPANSION * diameter } else { 0.0 }
}

/// Each edge's ends and direction.
fn edges(piece: &DemandPiece<f64>) -> impl Iterator<Item = ([Point; 2], [f64; 2])> {
    let pairs = piece.corners.iter().zip(piece.corners.iter().cycle().skip(1));
    pairs.map(|(a, b)| ([a.at.into(), b.at.into()], a.along))
}

fn densest(piece: &DemandPiece<f64>) -> f64 {
    piece.corners.iter().map(|corner| piece.density.at(&corner.at).abs()).fold(0.0, f64::max)
}
