//! A grid of cells, each with its total demand, whatever the file that holds it.

mod band;
mod grid;
mod values;

use std::sync::Arc;

use fw_geom::{Bounds, Demand, Point};
use rayon::prelude::*;

#[cfg_attr(
    not(feature = "formats"),
    allow(unused_imports, reason = "they are for the formats")
)]
pub(crate) use {
    band::{Band, Block, Window},
    grid::Grid,
    values::Coding,
};

use crate::{NoticeKind, Notices, ReadError, limits};
use values::Census;

/// So many blocks are decoded, and then taken to the plane side by side.
const BATCH: usize = 8;

const TOO_MANY: &str = "cells with demand; read fewer with --clip, or make them coarser, as \
    `gdalwarp -r sum -tr WIDTH HEIGHT` does";
const TOO_SCATTERED: &str = "corners of cells with demand; read fewer with --clip, or make them \
    coarser, as `gdalwarp -r sum -tr WIDTH HEIGHT` does";

type Place<'a> = &'a (dyn Fn(Point) -> Option<Point> + Sync);

/// A raster whose cells are not yet read.
#[derive(Clone, Debug)]
pub(crate) struct Raster {
    pub(crate) grid: Grid,
    pub(crate) coding: Coding,
    pub(crate) band: Arc<dyn Band>,
}

impl Raster {
    /// Around all cells, in its own numbers.
    pub(crate) fn bounds(&self) -> Bounds {
        self.grid.bounds()
    }

    /// The demand of the cells that meet a window, in its own numbers; without one, of all.
    ///
    /// `nodata` is a marker beside the file's own. `place` takes a corner of a cell with demand to
    /// the plane, if that reaches it.
    pub(crate) fn demand(
        &self,
        window: Option<Bounds>,
        nodata: Option<f64>,
        place: Place,
        notices: &mut Notices,
    ) -> Result<Demand, ReadError> {
        let windows = self.grid.windows(window);
        if windows.iter().map(Window::cells).sum::<u64>() > limits::CELLS as u64 {
            // Counting takes no memory, and a fraction of the time.
            self.read(&windows, nodata, &mut |_| Ok(()))?;
        }
        let (mut demand, mut corners, mut batch) = (Demand::new(), 0, vec![]);
        let mut flush = |batch: &mut Vec<Block>| {
            let placed: Vec<_> = batch.par_drain(..).map(|own| self.placed(&own, place)).collect();
            for block in placed {
                let (more, count) = block?;
                corners += count;
                limits::check(corners, limits::CELL_CORNERS, TOO_SCATTERED)?;
                demand = std::mem::take(&mut demand).plus(more);
            }
            Ok(())
        };
        let census = self.read(&windows, nodata, &mut |block| {
            batch.push(block);
            if batch.len() < BATCH { Ok(()) } else { flush(&mut batch) }
        })?;
        flush(&mut batch)?;
        notices.add(NoticeKind::LikelyNoData, census.suspicion());
        Ok(demand)
    }

    /// Visits the blocks that have demand, with totals in place of the file's numbers.
    fn read(
        &self,
        windows: &[Window],
        nodata: Option<f64>,
        visit: &mut dyn FnMut(Block) -> Result<(), ReadError>,
    ) -> Result<Census<'_>, ReadError> {
        let mut census = Census::new(&self.coding, &self.grid, nodata);
        for window in windows {
            self.band.read(window, &mut |mut block| {
                let before = census.cells();
                census.take(&mut block)?;
                limits::check(census.cells(), limits::CELLS, TOO_MANY)?;
                if census.cells() > before { visit(block) } else { Ok(()) }
            })?;
        }
        Ok(census)
    }

    /// A block's demand in the plane, and how many corners it has.
    fn placed(&self, block: &Block, place: Place) -> Result<(Demand, usize), ReadError> {
        let (mut count, mut last) = (0, [0; 2]);
        let corner = |column: usize, row: usize| {
            (count, last) = (count + 1, [column, row]);
            let at = self.grid.corner(block.first[0] + column, block.first[1] + row);
            place(at).unwrap_or(Point::new(f64::NAN, f64::NAN))
        };
        match Demand::new().with_cells(block.width, &block.values, corner) {
            Ok(demand) => Ok((demand, count)),
            // The totals are checked, so the last corner is at fault.
            Err(_) => {
                let touches = |index: usize| {
                    let cell = [index % block.width, index / block.width];
                    (0..2).all(|axis| (cell[axis]..=cell[axis] + 1).contains(&last[axis]))
                };
                let index = (0..block.values.len()).find(|&i| block.values[i] > 0.0 && touches(i));
                Err(ReadError::FarCell { cell: self.grid.name(block.cell(index.unwrap_or(0))) })
            }
        }
    }
}
