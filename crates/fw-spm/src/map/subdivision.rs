//! The map as a planar subdivision: cells and the bisectors between them.

use fw_geom::slab::Slab;
use fw_geom::{Point, Polygon, merge_rings};

use super::bisectors::seams;
use super::patches::patches;
use super::roots::{Root, RootId, Tree};

/// The cells of a [`ShortestPathMap`](crate::ShortestPathMap) and their common borders.
///
/// Coordinates are rounded.
#[derive(Clone, Debug)]
pub struct Subdivision {
    cells: Vec<Cell>,
    bisectors: Vec<Bisector>,
}

/// The points that share a root.
#[derive(Clone, Debug)]
pub struct Cell {
    root: Vertex,
    polygons: Vec<Polygon>,
}

/// A horizontal, vertical or diagonal segment between two cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bisector {
    ends: [Point; 2],
    roots: [Point; 2],
    is_watershed: bool,
}

/// A vertex of the region, as the map reaches it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    point: Point,
    distance: f64,
    predecessor: Option<Point>,
}

impl Vertex {
    pub(super) fn new(tree: &Tree, root: &Root) -> Self {
        Self {
            point: tree.world(root.point),
            distance: tree.graph.scale().real(root.distance),
            predecessor: tree.predecessor(root).map(|root| tree.world(root.point)),
        }
    }

    /// Where it is.
    pub fn point(&self) -> Point {
        self.point
    }

    /// Its distance from the source.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The root before it on its path; `None` at the source.
    pub fn predecessor(&self) -> Option<Point> {
        self.predecessor
    }
}

impl Subdivision {
    pub(super) fn new(tree: &Tree) -> Self {
        let mut patches = patches(tree);
        let root = |id: RootId| &tree.roots()[id];
        let bisectors = seams(&patches).into_iter().map(|seam| Bisector {
            ends: seam.ends.map(|end| tree.world(end)),
            roots: seam.roots.map(|id| tree.world(root(id).point)),
            is_watershed: seam.is_ridge,
        });
        let tolerance = tree.graph.region().tolerance();
        let bisectors =
            bisectors.filter(|b| b.ends[0].l1_distance(b.ends[1]) > tolerance).collect();

        patches.sort_by_key(|patch| (root(patch.root).distance, patch.root));
        let cells = patches.chunk_by(|a, b| a.root == b.root).filter_map(|patches| {
            let rings = patches.iter().map(|patch| corners(patch.slab).map(|p| tree.world(p)));
            let polygons = merge_rings(rings.collect::<Vec<_>>().iter().map(|ring| &ring[..]));
            (!polygons.is_empty())
                .then(|| Cell { root: Vertex::new(tree, root(patches[0].root)), polygons })
        });
        Self { cells: cells.collect(), bisectors }
    }

    /// The cells that have area, by their roots' distance. They partition the region.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The borders between cells, watersheds included.
    pub fn bisectors(&self) -> &[Bisector] {
        &self.bisectors
    }
}

fn corners(Slab { y: [bottom, top], west, east }: Slab<f64>) -> [Point; 4] {
    [(west, bottom), (east, bottom), (east, top), (west, top)].map(|(s, y)| Point::new(s.at(y), y))
}

impl Cell {
    /// The vertex, or the source, from which a shortest path goes straight to each point.
    pub fn root(&self) -> &Vertex {
        &self.root
    }

    /// Its area: several polygons where they meet only at the root.
    pub fn polygons(&self) -> &[Polygon] {
        &self.polygons
    }
}

impl Bisector {
    /// Its ends.
    pub fn ends(&self) -> [Point; 2] {
        self.ends
    }

    /// The roots of the cells on either side.
    pub fn roots(&self) -> [Point; 2] {
        self.roots
    }

    /// Whether shortest paths end on it from both sides, having passed a hole differently.
    pub fn is_watershed(&self) -> bool {
        self.is_watershed
    }
}
