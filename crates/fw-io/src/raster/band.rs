//! What a format gives of a raster: the numbers in a window, block by block.

use std::fmt::Debug;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::ReadError;

/// Some cells of a raster. Neither range is empty.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Window {
    pub(crate) columns: Range<usize>,
    pub(crate) rows: Range<usize>,
}

impl Window {
    pub(crate) fn cells(&self) -> u64 {
        self.columns.len() as u64 * self.rows.len() as u64
    }
}

/// A rectangle of numbers, row by row. A cell that is masked has NaN.
pub(crate) struct Block {
    /// The column and the row of its first cell.
    pub(crate) first: [usize; 2],
    pub(crate) width: usize,
    pub(crate) values: Vec<f64>,
}

impl Block {
    /// About so many cells make a block.
    pub(crate) const CELLS: usize = 1 << 18;

    /// The column and the row of one of its values.
    pub(super) fn cell(&self, index: usize) -> [usize; 2] {
        [self.first[0] + index % self.width, self.first[1] + index / self.width]
    }
}

/// One number for each cell of a raster.
pub(crate) trait Band: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Visits blocks that make up a window, always in the same order.
    fn read(
        &self,
        window: &Window,
        visit: &mut dyn FnMut(Block) -> Result<(), ReadError>,
    ) -> Result<(), ReadError>;
}
