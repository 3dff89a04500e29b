//! The picture of uneven demand: its density as shades, and its points as discs.

use fw_geom::convex::convex;
use fw_geom::demand::DemandPiece;
use fw_geom::{Bounds, Demand, Point};
use fw_solve::Distance;

use super::bands::{BAR_WIDTH, Bands};
use super::canvas::{Canvas, MARGIN};
use super::scene::Scene;
use crate::text::rounded;

/// Along the longer side.
const SQUARES: usize = 500;
/// Where in a square its density is taken: off the middle, through which edges often pass.
const PROBE: f64 = 0.4871;
/// More points than the square of this are gathered, in so many squares along the longer side.
const DISCS: usize = 100;
const DISC: &str = r##"fill="#1d4ed8" fill-opacity="0.6" stroke="white" stroke-width="0.7""##;

pub(super) fn draw(scene: &Scene) -> Option<Canvas<'_>> {
    let total = scene.demand.iter().map(|parcel| parcel.moments().mass).reduce(|a, b| a + b)?;
    let mut canvas = Canvas::blank(scene, "Demand", &format!("{} in all", rounded(total, 9)));
    canvas.region(r##"fill="#f6f7f9""##);
    let squares = densities(scene);
    if let Some(highest) = squares.iter().map(|square| square.1).reduce(f64::max) {
        let bands = Bands {
            gradient: colorous::YELLOW_ORANGE_BROWN,
            ends: [0.05, 1.0],
            range: [0.0, highest],
            power: 3,
        };
        bands.draw(
            &mut canvas,
            &squares,
            if scene.distance == Distance::Geodesic { &["inside"] } else { &[] },
        );
        let area = if scene.coordinates.suffix().is_empty() {
            "unit of area".into()
        } else {
            format!("{}²", scene.coordinates.suffix().trim())
        };
        bands.legend(&mut canvas, "demand", &format!("demand per {area}"));
    }
    canvas.outline();
    let (points, are_gathered) = discs(scene);
    let key = Point::new(MARGIN + BAR_WIDTH + 80.0, canvas.legend_top() + 7.0);
    if let Some(heaviest) = points.iter().map(|point| point.1).reduce(f64::max) {
        let largest = (120.0 / (points.len() as f64).sqrt()).clamp(2.0, 10.0);
        let radius =
            |weight: f64| (10.0 * largest * (weight / heaviest).sqrt()).round().max(10.0) / 10.0;
        points.iter().for_each(|&(at, weight)| canvas.dot(canvas.pixel(at), radius(weight), DISC));
        canvas.dot(key, radius(heaviest), DISC);
        let what = if are_gathered { "nearby points, together" } else { "a point" };
        canvas.text(
            Point::new(key.x + 20.0, key.y + 4.5),
            "",
            &format!("{what} of weight {}", rounded(heaviest, 6)),
        );
    }
    canvas.feasible_key(Point::new(key.x, key.y + 24.0));
    Some(canvas)
}

/// The points in view with their weights, and whether they are so many that neighbours share one.
fn discs(scene: &Scene) -> (Vec<(Point, f64)>, bool) {
    let point = |parcel: &DemandPiece<f64>| {
        Some((Point::from(*parcel.as_point()?), parcel.density.constant))
    };
    let all = scene.demand.iter().filter_map(point);
    let points: Vec<_> = all.filter(|p| scene.bounds.meets(Bounds::at(p.0))).collect();
    match points.iter().try_fold(Demand::new(), |all, &(at, weight)| all.with_point(at, weight)) {
        Ok(all) if points.len() > DISCS * DISCS => {
            (all.coarse(DISCS).pieces(None).filter_map(|piece| point(&piece)).collect(), true)
        }
        _ => (points, false),
    }
}

/// The density in the middle of each square that has any, row by row.
fn densities(scene: &Scene) -> Vec<(Bounds, f64)> {
    let (origin, step) = (scene.bounds.min, scene.bounds.size() / SQUARES as f64);
    let at = |column: f64, row: f64| Point::new(origin.x + column * step, origin.y + row * step);
    let span = |from: f64, to: f64| {
        (from / step - PROBE).ceil() as usize..((to / step - PROBE).ceil() as usize).min(SQUARES)
    };
    let mut grid = vec![0.0; SQUARES * SQUARES];
    for parcel in scene.demand.iter().filter(|parcel| parcel.as_point().is_none()) {
        let shape = convex(&parcel.corners);
        for column in span(shape.bounds().min.x - origin.x, shape.bounds().max.x - origin.x) {
            let (mut chord, x) = (shape.clone(), at(column as f64 + PROBE, 0.0).x);
            chord.clip_to(Bounds {
                min: Point::new(x, scene.bounds.min.y),
                max: Point::new(x, scene.bounds.max.y),
            });
            for row in span(chord.bounds().min.y - origin.y, chord.bounds().max.y - origin.y) {
                grid[row * SQUARES + column] +=
                    parcel.density.at(&[x, at(0.0, row as f64 + PROBE).y]);
            }
        }
    }
    let square = |(index, density): (usize, f64)| {
        let (column, row) = ((index % SQUARES) as f64, (index / SQUARES) as f64);
        (Bounds { min: at(column, row), max: at(column + 1.0, row + 1.0) }, density)
    };
    grid.into_iter().enumerate().filter(|square| square.1 > 0.0).map(square).collect()
}
