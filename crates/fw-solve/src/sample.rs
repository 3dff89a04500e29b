//! The objective on a grid, for pictures. No solver uses it.

use std::collections::BTreeMap;

use fw_geom::convex::Convex;
use fw_geom::{Bounds, Point};
use fw_spm::MapError;
use rayon::prelude::*;

use crate::parts::{FeasibleSet, Position, Site};

/// The mean distance from one site in a square of a grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The square.
    pub square: Bounds,
    /// Its middle, or a point of the region near that.
    pub site: Point,
    /// The mean distance from the site.
    pub mean: f64,
}

/// Samples row by row from the south-west.
pub(crate) fn grid(
    feasible: &FeasibleSet,
    squares: usize,
    mean: impl Fn(Position) -> Result<f64, MapError> + Sync,
) -> Result<Vec<Sample>, MapError> {
    let bounds = feasible.all().fold(Bounds::EMPTY, |all, piece| all.union(feasible.extent(piece)));
    let (origin, squares) = (bounds.min, squares.clamp(1, 4096));
    let step = bounds.size() / squares as f64;
    let corner =
        |row, column| Point::new(origin.x + column as f64 * step, origin.y + row as f64 * step);
    let square =
        |(row, column)| Bounds { min: corner(row, column), max: corner(row + 1, column + 1) };
    let span =
        |from: f64, to: f64| (from / step) as usize..((to / step).ceil() as usize).min(squares);

    let mut sites: BTreeMap<(usize, usize), Site> = BTreeMap::new();
    let mut fragment = Convex::default();
    for index in feasible.all() {
        let Bounds { min, max } = feasible.extent(index);
        for row in span(min.y - origin.y, max.y - origin.y) {
            for key in span(min.x - origin.x, max.x - origin.x).map(|column| (row, column)) {
                feasible.fill(index, &mut fragment);
                fragment.clip_to(square(key));
                if fragment.area() > 0.0 {
                    let middle = square(key).centre();
                    let site = fragment.nearest(middle);
                    let kept = sites.entry(key).or_insert((index, site));
                    if site.l1_distance(middle) < kept.1.l1_distance(middle) {
                        *kept = (index, site);
                    }
                }
            }
        }
    }
    let world = |point| feasible.region().frame().world(point);
    let samples = sites.into_par_iter().map(|(key, site)| {
        let square = Bounds { min: world(square(key).min), max: world(square(key).max) };
        Ok(Sample { square, site: world(site.1), mean: mean(feasible.position(site))? })
    });
    samples.collect()
}
