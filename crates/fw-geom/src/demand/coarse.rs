//! Demand in a bounded number of pieces, for pictures.

use std::collections::BTreeMap;

use super::cells::Cells;
use super::stated::Demand;
use crate::{Bounds, Point};

impl Demand {
    /// Much the same demand, with at most `squares`² points and as many cells.
    ///
    /// Where there are more, they are gathered in a grid with so many squares along the longer side:
    /// points at their centre of mass in each, and cells by how their boxes overlap them.
    #[must_use]
    pub fn coarse(&self, squares: usize) -> Self {
        let squares = squares.max(1);
        let most = squares.saturating_mul(squares);
        let points = if self.points.len() > most {
            gathered(&self.points, squares)
        } else {
            self.points.clone()
        };
        let rest = Self { pieces: self.pieces.clone(), points, cells: Cells::default() };
        let resampled = (self.cells.list.len() > most).then(|| resampled(&self.cells, squares));
        rest.plus(resampled.flatten().unwrap_or(Self { cells: self.cells.clone(), ..Self::new() }))
    }
}

fn gathered(points: &[(Point, f64)], squares: usize) -> Vec<(Point, f64)> {
    let bounds = Bounds::around(points.iter().map(|point| point.0));
    let square =
        |offset: f64| ((offset / bounds.size() * squares as f64) as usize).min(squares - 1);
    let mut sums = BTreeMap::new();
    for &(at, weight) in points {
        let key = (square(at.x - bounds.min.x), square(at.y - bounds.min.y));
        let (centre, sum) = sums.entry(key).or_insert((at, 0.0));
        *sum += weight;
        *centre = centre.towards(at, weight / *sum);
    }
    sums.into_values().collect()
}

/// `None` if a square's total is out of range.
fn resampled(cells: &Cells, squares: usize) -> Option<Demand> {
    let boxes = || cells.list.iter().map(|cell| (Bounds::around(cells.corners(cell)), cell.total));
    let bounds = boxes().fold(Bounds::EMPTY, |all, cell| all.union(cell.0));
    let (origin, step) = (bounds.min, bounds.size() / squares as f64);
    // The squares along an axis that a span meets, each with its share. The ends take all beyond.
    let shares = |from: f64, to: f64| {
        let (from, to) = (from / step, to / step);
        let [first, last] = [from, to].map(|end| (end as usize).min(squares - 1));
        let before = move |line: usize| match line {
            _ if line == first => 0.0,
            _ if line > last => 1.0,
            _ => (line as f64 - from) / (to - from),
        };
        (first..last + 1).map(move |square| (square, before(square + 1) - before(square)))
    };
    let mut totals = vec![0.0; squares * squares];
    for (Bounds { min, max }, total) in boxes() {
        for (row, up) in shares(min.y - origin.y, max.y - origin.y) {
            for (column, across) in shares(min.x - origin.x, max.x - origin.x) {
                totals[row * squares + column] += total * up * across;
            }
        }
    }
    let corner =
        |column, row| Point::new(origin.x + step * column as f64, origin.y + step * row as f64);
    Demand::new().with_cells(squares, &totals, corner).ok()
}
