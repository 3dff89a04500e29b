//! A solid as the filled cells of a grid, and the graph of their edges.
//!
//! Cells are numbered like their least corners. A *node* is a grid point together with those cells
//! around it that faces connect, so where the solid only touches itself the graph is not joined.

use std::array::from_fn;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fw_geom::solid::pieces::Block;

use crate::solid::SolidSolveError;

/// Each thread holds one grid, at up to 40 bytes a point.
const MAX_POINTS: usize = 1 << 24;

/// For each set of filled cells around a point, and each cell, those that faces connect to it.
/// Bit `c` stands for the cell that has the point as its corner `c`.
static LINKED: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (filled, corner) = ((entry / 8) as u8, entry % 8);
        let (mut set, mut before) = (filled & 1 << corner, 0);
        while set != before {
            before = set;
            let along_x = (set & 0x55) << 1 | (set & 0xaa) >> 1;
            let along_y = (set & 0x33) << 2 | (set & 0xcc) >> 2;
            set = (set | along_x | along_y | set.rotate_left(4)) & filled;
        }
        table[entry / 8][corner] = set;
        entry += 1;
    }
    table
};

/// For each axis, the cells around a point that lie above it.
const ABOVE: [u8; 3] = [0x55, 0x33, 0x0f];

#[derive(Debug)]
pub(super) struct Grid {
    /// In order, but not always distinct.
    pub(super) planes: [Vec<f64>; 3],
    pub(super) strides: [usize; 3],
    /// The filled cells, in order.
    pub(super) cells: Vec<usize>,
    /// For each point, the filled cells around it.
    around: Vec<u8>,
    /// For each point, its first node.
    first: Vec<u32>,
    /// For each node, its point and its cells.
    nodes: Vec<(u32, u8)>,
}

/// One edge of the graph, seen from an end.
pub(super) struct Step {
    pub(super) to: usize,
    pub(super) axis: usize,
    pub(super) is_up: bool,
    pub(super) length: f64,
}

impl Grid {
    /// The number of points with so many planes on each axis.
    pub(super) fn size(planes: [usize; 3]) -> Result<usize, SolidSolveError> {
        let size = planes.into_iter().fold(1, usize::saturating_mul);
        let too_large = SolidSolveError::GridTooLarge { planes, limit: MAX_POINTS };
        if size > MAX_POINTS { Err(too_large) } else { Ok(size) }
    }

    /// The caller has checked its [`size`](Self::size).
    pub(super) fn new(planes: [Vec<f64>; 3], is_filled: impl Fn([usize; 3]) -> bool) -> Self {
        let [width, depth, height] = planes.each_ref().map(Vec::len);
        let (strides, size) = ([1, width, width * depth], width * depth * height);
        let (cells, first, nodes) = (vec![], Vec::with_capacity(size), vec![]);
        let mut grid = Self { planes, strides, cells, around: vec![0; size], first, nodes };
        for z in 0..height - 1 {
            for y in 0..depth - 1 {
                for x in (0..width - 1).filter(|&x| is_filled([x, y, z])) {
                    let cell = grid.index([x, y, z]);
                    grid.cells.push(cell);
                    for corner in 0..8 {
                        let point = grid.point(cell, corner);
                        grid.around[point] |= 1 << corner;
                    }
                }
            }
        }
        for (point, &around) in grid.around.iter().enumerate() {
            grid.first.push(grid.nodes.len() as u32);
            let mut rest = around;
            while rest != 0 {
                let linked = LINKED[usize::from(around)][rest.trailing_zeros() as usize];
                grid.nodes.push((point as u32, linked));
                rest &= !linked;
            }
        }
        grid
    }

    pub(super) fn index(&self, place: [usize; 3]) -> usize {
        (0..3).map(|k| place[k] * self.strides[k]).sum()
    }

    /// The planes that a point lies on.
    pub(super) fn place(&self, point: usize) -> [usize; 3] {
        let (z, rest) = (point / self.strides[2], point % self.strides[2]);
        [rest % self.strides[1], rest / self.strides[1], z]
    }

    pub(super) fn is_filled(&self, cell: usize) -> bool {
        self.around[cell] & 1 == 1
    }

    pub(super) fn block(&self, cell: usize) -> Block<3> {
        let place = self.place(cell);
        let [min, max] = [0, 1].map(|up| from_fn(|k| self.planes[k][place[k] + up]));
        Block { min, max }
    }

    /// Whether two cells are the same or have a face in common.
    pub(super) fn are_adjacent(&self, a: usize, b: usize) -> bool {
        let (a, b) = (self.place(a), self.place(b));
        (0..3).map(|k| a[k].abs_diff(b[k])).sum::<usize>() <= 1
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The node at a corner of a filled cell.
    pub(super) fn node(&self, cell: usize, corner: usize) -> usize {
        self.node_at(self.point(cell, corner), 1 << corner)
    }

    /// One of a node's cells, and the corner of it that the node is.
    pub(super) fn home(&self, node: usize) -> (usize, usize) {
        let (point, cells) = self.nodes[node];
        let corner = cells.trailing_zeros() as usize;
        (point as usize - self.point(0, corner), corner)
    }

    fn point(&self, cell: usize, corner: usize) -> usize {
        cell + self.index(from_fn(|k| corner >> k & 1))
    }

    fn node_at(&self, point: usize, cell_bit: u8) -> usize {
        let mut node = self.first[point] as usize;
        while self.nodes[node].1 & cell_bit == 0 {
            node += 1;
        }
        node
    }

    pub(super) fn for_each_step(&self, node: usize, mut visit: impl FnMut(Step)) {
        let (point, cells) = (self.nodes[node].0 as usize, self.nodes[node].1);
        let place = self.place(point);
        for axis in 0..3 {
            for is_up in [false, true] {
                let mut ahead = cells & if is_up { ABOVE[axis] } else { !ABOVE[axis] };
                // The cells along one edge can belong to two nodes at its other end.
                while ahead != 0 {
                    let (stride, shift) = (self.strides[axis], 1 << axis);
                    let next = if is_up { point + stride } else { point - stride };
                    let to = self.node_at(next, 1 << (ahead.trailing_zeros() ^ shift));
                    let reached = self.nodes[to].1;
                    ahead &= !if is_up {
                        (reached & !ABOVE[axis]) >> shift
                    } else {
                        (reached & ABOVE[axis]) << shift
                    };
                    let low = place[axis] - usize::from(!is_up);
                    let length = self.planes[axis][low + 1] - self.planes[axis][low];
                    visit(Step { to, axis, is_up, length });
                }
            }
        }
    }

    /// The distance from the nearest source to each node.
    pub(super) fn distances(&self, sources: &[usize]) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.nodes.len()];
        sources.iter().for_each(|&source| distances[source] = 0.0);
        // The bits of doubles that are not negative sort as their values do.
        let mut open: BinaryHeap<_> = sources.iter().map(|&node| Reverse((0, node))).collect();
        while let Some(Reverse((bits, node))) = open.pop() {
            let here = f64::from_bits(bits);
            if here > distances[node] {
                continue;
            }
            self.for_each_step(node, |Step { to, length, .. }| {
                if here + length < distances[to] {
                    distances[to] = here + length;
                    open.push(Reverse((distances[to].to_bits(), to)));
                }
            });
        }
        distances
    }
}
