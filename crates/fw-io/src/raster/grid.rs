//! Where a raster's cells lie.

use fw_geom::{Bounds, MAX_COORDINATE, Point};

use super::band::Window;

/// An affine map from columns and rows to a raster's own numbers.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// Columns and rows.
    pub(crate) counts: [usize; 2],
    /// The outer corner of the first cell.
    pub(crate) origin: Point,
    /// To the next column, and to the next row.
    pub(crate) steps: [[f64; 2]; 2],
    /// Whether the numbers are longitude and latitude, if the file says.
    pub(crate) is_in_degrees: Option<bool>,
}

impl Grid {
    fn at(&self, column: f64, row: f64) -> Point {
        let [across, down] = self.steps;
        let x = self.origin.x + (column * across[0] + row * down[0]);
        Point::new(x, self.origin.y + (column * across[1] + row * down[1]))
    }

    /// The corner that comes before a cell.
    #[inline]
    pub(super) fn corner(&self, column: usize, row: usize) -> Point {
        let Point { x, y } = self.at(column as f64, row as f64);
        // The last row of a raster of the world often reaches past the pole.
        Point::new(x, if self.is_in_degrees == Some(true) { y.clamp(-90.0, 90.0) } else { y })
    }

    pub(super) fn bounds(&self) -> Bounds {
        let [columns, rows] = self.counts;
        let corners = [[0, 0], [columns, 0], [0, rows], [columns, rows]];
        Bounds::around(corners.map(|[column, row]| self.corner(column, row)))
    }

    fn cell_area(&self) -> f64 {
        let [across, down] = self.steps;
        across[0] * down[1] - across[1] * down[0]
    }

    /// Whether its cells have area, and lie within the range of coordinates.
    pub(crate) fn is_sound(&self) -> bool {
        let mut numbers = self.steps.iter().flatten().chain([&self.origin.x, &self.origin.y]);
        numbers.all(|number| number.abs() < 1e-10 * MAX_COORDINATE) && self.cell_area().is_normal()
    }

    /// A cell for a message, counted from 0 as other programs do.
    pub(super) fn name(&self, [column, row]: [usize; 2]) -> String {
        let Point { x, y } = self.at(column as f64 + 0.5, row as f64 + 0.5);
        // To a hundredth of a cell.
        let digits = (2.0 - self.cell_area().abs().sqrt().log10()).ceil().clamp(0.0, 12.0) as usize;
        format!("the cell in column {column} and row {row}, at ({x:.digits$}, {y:.digits$})")
    }

    /// The cells that meet a box, each once. In degrees, the box comes round again every 360.
    pub(super) fn windows(&self, wanted: Option<Bounds>) -> Vec<Window> {
        let Some(Bounds { min, max }) = wanted else {
            return vec![Window { columns: 0..self.counts[0], rows: 0..self.counts[1] }];
        };
        let extent = self.bounds().magnitude();
        let wraps = self.is_in_degrees.unwrap_or(extent.x <= 361.0 && extent.y <= 91.0);
        let turns: &[f64] = if wraps { &[-720.0, -360.0, 0.0, 360.0, 720.0] } else { &[0.0] };
        let turned = |turn: &f64| {
            let [min, max] = [min, max].map(|corner| Point::new(corner.x + turn, corner.y));
            self.window(Bounds { min, max })
        };
        let mut windows: Vec<Window> = turns.iter().filter_map(turned).collect();
        windows.sort_by_key(|window| window.columns.start);
        windows.dedup_by(|next, kept| {
            let overlaps = next.columns.start <= kept.columns.end;
            if overlaps {
                kept.columns.end = kept.columns.end.max(next.columns.end);
                kept.rows = kept.rows.start.min(next.rows.start)..kept.rows.end.max(next.rows.end);
            }
            overlaps
        });
        windows
    }

    fn window(&self, wanted: Bounds) -> Option<Window> {
        let (own, [across, down], area) = (self.bounds(), self.steps, self.cell_area());
        let in_cells = |corner: Point| {
            let corner = own.clamp(corner);
            let (x, y) = (corner.x - self.origin.x, corner.y - self.origin.y);
            Point::new((x * down[1] - y * down[0]) / area, (y * across[0] - x * across[1]) / area)
        };
        let Bounds { min, max } = Bounds::around(wanted.corners().map(in_cells));
        let span =
            |from: f64, to: f64, count: usize| from as usize..(to.ceil() as usize).min(count);
        let (columns, rows) =
            (span(min.x, max.x, self.counts[0]), span(min.y, max.y, self.counts[1]));
        let is_some = wanted.meets(own) && !columns.is_empty() && !rows.is_empty();
        is_some.then_some(Window { columns, rows })
    }
}
