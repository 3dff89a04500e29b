//! A grid of cells, each with its total demand.

/// A raster whose cells are not yet read.
#[derive(Clone, Debug)]
pub(crate) enum Raster {}
