//! The traits through which a whole shortest-path map is swapped in.

use std::error::Error;

use fw_geom::{Metric, Point, Polygon, Region};

/// An algorithm that builds shortest-path maps, to take the place of the built-in ones.
///
/// [`check_map`](crate::check_map) tests one against this contract.
pub trait MapBuilder: Send + Sync {
    /// Whether it serves a metric. Unless this is overridden, it serves L1 alone.
    ///
    /// Euclidean paths are asked for as [`Metric::polygonal`].
    fn takes(&self, metric: &Metric) -> bool {
        *metric == Metric::l1()
    }

    /// Does the work that all maps of a region share, for a metric that it [`takes`](Self::takes).
    ///
    /// The region may have several parts. One far from the origin has been shifted nearer, exactly.
    ///
    /// # Errors
    /// Any of your own. The caller gets it back in [`MapError::Builder`](crate::MapError::Builder).
    fn prepare(
        &self,
        region: &Region,
        metric: &Metric,
    ) -> Result<Box<dyn PreparedMap>, Box<dyn Error + Send + Sync>>;
}

/// A [`MapBuilder`] that is ready for one region and metric. Several threads ask it at once.
pub trait PreparedMap: Send + Sync {
    /// The map of the distance from the nearest source.
    ///
    /// There is at least one source, and each lies strictly inside the region. Two may coincide.
    /// No path passes through a pinch.
    ///
    /// # Errors
    /// Any of your own. The caller gets it back in [`MapError::Builder`](crate::MapError::Builder).
    fn map(&self, sources: &[MapSource]) -> Result<CellMap, Box<dyn Error + Send + Sync>>;
}

/// A point at which paths begin.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MapSource {
    /// Where it is.
    pub point: Point,
    /// The length that its paths start with; never negative.
    pub distance: f64,
}

impl MapSource {
    /// The source at a point, with a starting distance.
    pub fn new(point: Point, distance: f64) -> Self {
        Self { point, distance }
    }
}

fw_geom::typed_index! {
    /// A root of a [`CellMap`]. The sources come first, in their order.
    pub RootId
}

/// A source, or a vertex at which shortest paths bend.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Root {
    /// Where it is.
    pub point: Point,
    /// Its predecessor's distance, plus the straight step from there.
    pub distance: f64,
    /// The root before it on a shortest path; `None` for a source.
    pub predecessor: Option<RootId>,
}

/// A shortest-path map: a forest of roots, and cells that each have a root.
///
/// Every point of a cell has a shortest path that ends in a straight step from the cell's root.
/// The cells cover each part of the region that holds a source, once, up to rounding.
#[derive(Clone, Debug, PartialEq)]
pub struct CellMap {
    roots: Vec<Root>,
    cells: Vec<(RootId, Polygon)>,
}

impl CellMap {
    /// The map with no cells yet, whose roots are the sources.
    pub fn new(sources: &[MapSource]) -> Self {
        let root = |&MapSource { point, distance }| Root { point, distance, predecessor: None };
        Self { roots: sources.iter().map(root).collect(), cells: vec![] }
    }

    /// Adds the next root. Its predecessor may be added later.
    pub fn add_root(&mut self, point: Point, distance: f64, predecessor: RootId) -> RootId {
        self.roots.push(Root { point, distance, predecessor: Some(predecessor) });
        RootId::new(self.roots.len() - 1)
    }

    /// Adds a cell. A root may have any number of them, and they need not be convex or valid.
    pub fn add_cell(&mut self, root: RootId, cell: Polygon) {
        self.cells.push((root, cell));
    }

    /// The roots, which a [`RootId`] indexes.
    pub fn roots(&self) -> &[Root] {
        &self.roots
    }

    /// Each cell, with its root.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = (RootId, &Polygon)> {
        self.cells.iter().map(|(root, cell)| (*root, cell))
    }
}
