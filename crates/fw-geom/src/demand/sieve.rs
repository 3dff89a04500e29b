//! A grid over a region, which says at once where most small things lie.

use crate::decomposition::TrapezoidId;
use crate::{Bounds, Point, Region};

/// More squares would no longer fit in a processor's cache.
const MAX_SQUARES: usize = 1 << 21;
/// In place of a run, for a square that the boundary comes near.
const CROSSED: u32 = u32::MAX;

/// Where a box lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Found {
    /// Outside, by more than rounding.
    Outside,
    /// In this polygon of the region, by more than rounding.
    Inside(usize),
    /// The boundary may be near.
    Unsure,
}

/// In a region's local coordinates. A *run* is a stretch of a row that the boundary stays clear of.
pub(super) struct Sieve {
    bounds: Bounds,
    /// Columns and rows.
    counts: [usize; 2],
    /// Squares for each unit of length, along each axis.
    scales: [f64; 2],
    /// Each square's run, row by row.
    squares: Vec<u32>,
    runs: Vec<Found>,
}

/// The polygon of the region that a trapezoid belongs to.
pub(super) fn part_of(region: &Region, trapezoid: TrapezoidId) -> usize {
    let decomposition = region.vertical();
    decomposition.outline().ring(decomposition.trapezoid(trapezoid).floor).polygon
}

impl Sieve {
    /// As fine as pays for so many questions.
    pub(super) fn new(region: &Region, questions: usize) -> Self {
        let margin = 16.0 * region.tolerance();
        let bounds = region.vertical().bounds().grown(margin);
        let pays = questions >= 64.max(region.vertex_count() / 16);
        let wanted = if pays { (questions / 2).min(MAX_SQUARES) } else { 1 };
        let columns = (wanted as f64 * bounds.width() / bounds.height()).sqrt() as usize;
        let columns = columns.clamp(1, wanted);
        let counts = [columns, wanted / columns];
        let scales = [counts[0] as f64 / bounds.width(), counts[1] as f64 / bounds.height()];
        let squares = vec![if pays { 0 } else { CROSSED }; counts[0] * counts[1]];
        let mut sieve = Self { bounds, counts, scales, squares, runs: vec![] };
        if pays {
            let outline = region.vertical().outline();
            outline.edges().for_each(|edge| sieve.cross(outline.edge(edge), margin));
            sieve.find_runs(region);
        }
        sieve
    }

    #[inline]
    fn column(&self, x: f64) -> usize {
        (((x - self.bounds.min.x) * self.scales[0]) as usize).min(self.counts[0] - 1)
    }

    #[inline]
    fn row(&self, y: f64) -> usize {
        (((y - self.bounds.min.y) * self.scales[1]) as usize).min(self.counts[1] - 1)
    }

    fn point(&self, column: f64, row: f64) -> Point {
        let Point { x, y } = self.bounds.min;
        Point::new(x + column / self.scales[0], y + row / self.scales[1])
    }

    /// Marks the squares within `margin` of an edge.
    fn cross(&mut self, [a, b]: [Point; 2], margin: f64) {
        let [a, b] = if a.y <= b.y { [a, b] } else { [b, a] };
        let x_at = |y: f64| a.towards(b, ((y - a.y) / (b.y - a.y)).clamp(0.0, 1.0)).x;
        for row in self.row(a.y - margin)..=self.row(b.y + margin) {
            let [low, high] = [row, row + 1].map(|row| self.point(0.0, row as f64).y);
            let (from, to) =
                if a.y == b.y { (a.x, b.x) } else { (x_at(low - margin), x_at(high + margin)) };
            let columns = self.column(from.min(to) - margin)..=self.column(from.max(to) + margin);
            self.squares[row * self.counts[0]..][columns].fill(CROSSED);
        }
    }

    fn find_runs(&mut self, region: &Region) {
        let (width, mut start) = (self.counts[0], 0);
        while start < self.squares.len() {
            let (row, column) = (start / width, start % width);
            let rest = &self.squares[start..(row + 1) * width];
            let end = start + rest.iter().take_while(|&&square| square != CROSSED).count();
            if end > start {
                // A run lies where any run does that it touches.
                let below = if row > 0 { &self.squares[start - width..end - width] } else { &[] };
                let known = below.iter().find(|&&run| run != CROSSED);
                let found = known.map(|&run| self.runs[run as usize]).unwrap_or_else(|| {
                    let middle = self.point(column as f64 + 0.5, row as f64 + 0.5);
                    let holder = region.vertical().holder(middle);
                    holder.map_or(Found::Outside, |own| Found::Inside(part_of(region, own)))
                });
                self.squares[start..end].fill(self.runs.len() as u32);
                self.runs.push(found);
            }
            start = end.max(start + 1);
        }
    }

    /// Takes a step for each row that the box meets.
    #[inline]
    pub(super) fn find(&self, query: Bounds) -> Found {
        if !query.meets(self.bounds) {
            return Found::Outside;
        }
        let (west, east) = (self.column(query.min.x), self.column(query.max.x));
        let mut run = CROSSED;
        for row in self.row(query.min.y)..self.row(query.max.y) + 1 {
            run = self.squares[row * self.counts[0] + west];
            if run == CROSSED || run != self.squares[row * self.counts[0] + east] {
                return Found::Unsure;
            }
        }
        self.runs.get(run as usize).copied().unwrap_or(Found::Unsure)
    }
}
