//! The distance from some sites to everywhere in a solid with axis-parallel faces.
//!
//! A shortest path can be slid onto the grid of the planes through the solid's corners and its own
//! ends. So the grid is refined at the sites, and each cell is reached through its corners.

use std::array::from_fn;

use fw_geom::number::Sum;
use fw_geom::rounding;

use super::cell;
use super::grid::{Grid, Step};

/// A site in local coordinates, with the cell of the solid's grid that it stands in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub(super) point: [f64; 3],
    pub(super) cell: usize,
}

pub(super) struct Field {
    grid: Grid,
    /// For each plane of the solid's grid, its number in the refined one.
    moved: [Vec<usize>; 3],
    /// Each site, as the cell whose least corner it is.
    starts: Vec<usize>,
    distances: Vec<f64>,
}

impl Field {
    /// Each site adds three planes within its cell, also where they coincide with others. A site on
    /// the cell's boundary thus stands an infinitesimal step inside.
    pub(super) fn new(base: &Grid, sites: &[Site]) -> Self {
        let mut places = vec![[0; 3]; sites.len()];
        let (mut moved, mut layers): ([Vec<usize>; 3], [Vec<usize>; 3]) = Default::default();
        let planes = from_fn(|k| {
            let old = base.planes[k].iter().enumerate().map(|(layer, &at)| (layer, at, None));
            let new = sites.iter().enumerate();
            let new = new.map(|(n, site)| (base.place(site.cell)[k], site.point[k], Some(n)));
            let mut planes: Vec<_> = old.chain(new).collect();
            planes.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            for (number, &(layer, _, site)) in planes.iter().enumerate() {
                layers[k].push(layer);
                match site {
                    Some(site) => places[site][k] = number,
                    None => moved[k].push(number),
                }
            }
            planes.into_iter().map(|plane| plane.1).collect()
        });
        let is_filled =
            |place: [usize; 3]| base.is_filled(base.index(from_fn(|k| layers[k][place[k]])));
        let grid = Grid::new(planes, is_filled);
        let starts: Vec<_> = places.into_iter().map(|place| grid.index(place)).collect();
        let sources: Vec<_> = starts.iter().map(|&cell| grid.node(cell, 0)).collect();
        Self { distances: grid.distances(&sources), grid, moved, starts }
    }

    /// The integral of the distance over the solid.
    pub(super) fn integral(&self) -> f64 {
        let over =
            |&cell: &usize| cell::integral(self.grid.block(cell).sides(), self.corners(cell));
        self.grid.cells.iter().map(over).collect::<Sum>().total()
    }

    /// The distance to each node of the solid's own grid.
    pub(super) fn at_nodes(&self, base: &Grid) -> Vec<f64> {
        let distance = |node: usize| {
            let (cell, corner) = base.home(node);
            let (place, is_high) = (base.place(cell), |k: usize| corner >> k & 1);
            let place = from_fn(|k| self.moved[k][place[k] + is_high(k)] - is_high(k));
            self.distances[self.grid.node(self.grid.index(place), corner)]
        };
        (0..base.node_count()).map(distance).collect()
    }

    /// For one site and each axis, the volume to which some shortest path first moves down that
    /// axis, and the volume to which one first moves up (Lemmas 2 and 3).
    pub(super) fn headings(&self) -> [[f64; 2]; 3] {
        const DOWN: u16 = 1;
        const UP: u16 = 2;
        const LEVEL: u16 = 4;
        let (grid, source) = (&self.grid, self.grid.node(self.starts[0], 0));
        let steps: usize = grid.planes.iter().map(Vec::len).sum();
        let farthest = self.distances.iter().copied().fold(0.0, f64::max);
        let tie = rounding::tie(steps, farthest);
        // Three bits for each axis: how the shortest paths to a node first move along it, if they
        // do.
        let mut labels = vec![0u16; grid.node_count()];
        labels[source] = LEVEL * 0b001_001_001;
        let mut open = vec![source];
        while let Some(node) = open.pop() {
            grid.for_each_step(node, |Step { to, axis, is_up, length }| {
                let mut label = labels[node];
                if label >> (3 * axis) & LEVEL != 0 {
                    label &= !(LEVEL << (3 * axis));
                    label |= if is_up { UP } else { DOWN } << (3 * axis);
                }
                let is_shortest = self.distances[node] + length <= self.distances[to] + tie;
                if is_shortest && label & !labels[to] != 0 {
                    labels[to] |= label;
                    open.push(to);
                }
            });
        }
        let mut volumes = [[Sum::default(); 2]; 3];
        for &cell in &grid.cells {
            let (sides, distances) = (grid.block(cell).sides(), self.corners(cell));
            for corner in 0..8 {
                let [volume, _] = cell::territory(sides, distances, corner);
                for (axis, sums) in volumes.iter_mut().enumerate() {
                    let mut label = labels[grid.node(cell, corner)] >> (3 * axis);
                    if label & LEVEL != 0 {
                        label |= if corner >> axis & 1 == 0 { UP } else { DOWN };
                    }
                    for (sum, bit) in sums.iter_mut().zip([DOWN, UP]) {
                        *sum += if label & bit == 0 { 0.0 } else { volume };
                    }
                }
            }
        }
        volumes.map(|sums| sums.map(Sum::total))
    }

    fn corners(&self, cell: usize) -> [f64; 8] {
        from_fn(|corner| self.distances[self.grid.node(cell, corner)])
    }
}
