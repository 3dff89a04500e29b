//! From a raster's numbers to totals of demand, and which of them only mark that there is no data.

use super::band::Block;
use super::grid::Grid;
use crate::ReadError;
use crate::nodata::{ABSURD, USUAL};

/// The largest float is written in many ways, from 3.4e38 on. All beyond this are one marker.
const LARGEST: f64 = 3.39e38;

/// What a band's numbers mean.
#[derive(Clone, Debug)]
pub(crate) struct Coding {
    pub(crate) nodata: Option<f64>,
    /// The share of a marker by which it may have been rounded to fit a cell.
    pub(crate) rounding: f64,
    /// The largest number that fits a cell, if they are integers.
    pub(crate) largest: Option<f64>,
    /// A cell's total is its number times `scale`, plus `offset`.
    pub(crate) scale: f64,
    pub(crate) offset: f64,
}

impl Coding {
    /// The least and the greatest number that stand for a marker.
    fn span(&self, marker: Option<f64>) -> [f64; 2] {
        match marker {
            None => [f64::NAN; 2],
            Some(LARGEST..) => [LARGEST, f64::INFINITY],
            Some(marker) if marker <= -LARGEST => [f64::NEG_INFINITY, -LARGEST],
            Some(marker) => [-1.0, 1.0].map(|sign| marker + sign * self.rounding * marker.abs()),
        }
    }
}

/// What has been seen of the cells with demand.
pub(super) struct Census<'a> {
    coding: &'a Coding,
    grid: &'a Grid,
    /// The file's marker and the user's.
    markers: [[f64; 2]; 2],
    cells: usize,
    greatest: f64,
    /// For each of the [`USUAL`] markers, how many cells hold it, and the first.
    suspects: [(usize, [usize; 2]); USUAL.len()],
}

impl<'a> Census<'a> {
    pub(super) fn new(coding: &'a Coding, grid: &'a Grid, nodata: Option<f64>) -> Self {
        let markers = [coding.nodata, nodata].map(|marker| coding.span(marker));
        Self { coding, grid, markers, cells: 0, greatest: 0.0, suspects: Default::default() }
    }

    /// How many cells have had demand.
    pub(super) fn cells(&self) -> usize {
        self.cells
    }

    /// Turns a block's numbers into totals.
    pub(super) fn take(&mut self, block: &mut Block) -> Result<(), ReadError> {
        for index in 0..block.values.len() {
            let number = std::mem::take(&mut block.values[index]);
            let total = number * self.coding.scale + self.coding.offset;
            let is_marked = |[least, most]: &[f64; 2]| (*least..=*most).contains(&number);
            if total == 0.0 || number.is_nan() || self.markers.iter().any(is_marked) {
                continue;
            } else if !(0.0..ABSURD).contains(&total) {
                let cell = self.grid.name(block.cell(index));
                return Err(ReadError::CellValue { cell, value: shown(number) });
            }
            block.values[index] = total;
            self.cells += 1;
            self.greatest = self.greatest.max(number);
            if number >= USUAL[0]
                && let Some(usual) = USUAL.iter().position(|&usual| usual == number)
            {
                let (count, first) = self.suspects[usual];
                self.suspects[usual] =
                    (count + 1, if count == 0 { block.cell(index) } else { first });
            }
        }
        Ok(())
    }

    /// A warning of a usual marker that was taken as demand, unless it looks like any other total.
    pub(super) fn suspicion(&self) -> Option<String> {
        let is_plain = |&(marker, (count, _)): &(f64, (usize, _))| {
            let is_top =
                Some(marker) == self.coding.largest || marker > 255.0 && marker == self.greatest;
            count > 0 && is_top || marker > 127.0 && count >= 4.max(self.cells / 100)
        };
        let (marker, (count, first)) = USUAL.into_iter().zip(self.suspects).rfind(is_plain)?;
        let others =
            if count > 1 { format!(" and {} more hold", count - 1) } else { " holds".into() };
        Some(format!(
            "{},{others} {marker}, which counts as demand but often marks no data; if it does here, \
             add --nodata {marker}",
            self.grid.name(first)
        ))
    }
}

/// In few digits that still name it.
fn shown(number: f64) -> String {
    let short = number as f32;
    match (f64::from(short) == number && number.fract() != 0.0, number.abs()) {
        (_, 1e20..) if f64::from(short) == number => format!("{short:e}"),
        (true, 1e-5..) => format!("{short}"),
        (false, 1e-5..1e20) => format!("{number}"),
        _ => format!("{number:e}"),
    }
}
