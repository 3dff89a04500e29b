//! The objective on a grid, for pictures. No solver uses it.

use std::collections::BTreeMap;

use fw_geom::convex::Convex;
use fw_geom::{Bounds, Point};
use fw_spm::MapError;
use rayon::prelude::*;

use crate::parts::{Instance, Position, Site};

/// The mean distance from one site in a square of a grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The square.
    pub square: Bounds,
    /// Its middle, or the nearest point where a site may stand.
    pub site: Point,
    /// The mean distance from the site.
    pub mean: f64,
}

/// Samples row by row from the south-west.
pub(crate) fn grid(
    instance: &Instance,
    squares: usize,
    mean: impl Fn(Position) -> Result<f64, MapError> + Sync,
) -> Result<Vec<Sample>, MapError> {
    let feasible = instance.feasible();
    let extents = instance.single_pieces().map(|piece| feasible.extent(piece));
    let mut bounds = extents.fold(Bounds::EMPTY, Bounds::union);
    // A single point has no size to divide.
    if bounds.size() <= instance.resolution() {
        bounds = bounds.grown(feasible.decomposition().bounds().size() / 2.0);
    }
    let (origin, squares) = (bounds.min, squares.clamp(1, 4096));
    let step = bounds.size() / squares as f64;
    let corner =
        |row, column| Point::new(origin.x + column as f64 * step, origin.y + row as f64 * step);
    let square =
        |(row, column)| Bounds { min: corner(row, column), max: corner(row + 1, column + 1) };
    let span = |from: f64, to: f64| {
        let first = ((from / step) as usize).min(squares - 1);
        first..((to / step).ceil() as usize).clamp(first + 1, squares)
    };

    let mut sites: BTreeMap<(usize, usize), Site> = BTreeMap::new();
    let mut fragment = Convex::default();
    for index in instance.single_pieces() {
        let Bounds { min, max } = feasible.extent(index);
        for row in span(min.y - origin.y, max.y - origin.y) {
            for key in span(min.x - origin.x, max.x - origin.x).map(|column| (row, column)) {
                feasible.fill(index, &mut fragment);
                // A point on a square's side must not fall between two.
                if fragment.corners().len() > 1 {
                    feasible.clip_to(index, &mut fragment, square(key));
                }
                if fragment.area() > 0.0 || (feasible.is_thin(index) && !fragment.is_empty()) {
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
        let point = if feasible.is_discrete() { feasible.place(site) } else { world(site.1) };
        Ok(Sample { square, site: point, mean: mean(feasible.position(site))? })
    });
    samples.collect()
}
