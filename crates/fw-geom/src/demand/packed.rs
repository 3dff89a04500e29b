//! Demand in an index, whose pieces and lowest nodes are made when they are asked for.
//!
//! It comes as *items*, numbered in the order of their trees: the points, the cells, then the bands.

use std::ops::Range;

use rayon::prelude::*;

use super::area::Area;
use super::band::Band;
use super::cells::{Cells, twice_area};
use super::node::{Content, DemandId, DemandNode, NodeId, around};
use super::piece::{DemandPiece, Moments};
use crate::Point;
use crate::convex::Corner;
use crate::decomposition::Frame;
use crate::number::{Linear, Scalar};

/// Below a node of up to so many items, none is stored.
pub(super) const BUCKET: usize = 8;
/// Fewer items are not worth another thread.
pub(super) const SERIAL: usize = 1 << 13;
/// From here on, an index is that of an item, or of a node that is not stored.
const UNSTORED: usize = 1 << 31;

#[derive(Clone, Debug)]
pub(super) struct Packed {
    /// In local coordinates, with their weights.
    pub(super) points: Vec<(Point, f64)>,
    pub(super) frame: Frame,
    pub(super) cells: Cells,
    /// Positions in the lists of cells and of strips. A cell comes once for each of its trapezoids.
    pub(super) chosen: Vec<[u32; 2]>,
    pub(super) strips: Vec<Strip>,
    pub(super) bands: Vec<Band>,
}

/// What the cells of one tree share.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strip {
    /// Only what lies between these values of x counts.
    pub(super) walls: [f64; 2],
    /// -1 for cells that cancel others.
    pub(super) sign: f64,
}

/// How many of a node's items go to its first half. Buckets are full, but for the last.
#[inline]
pub(super) fn first_half(count: usize) -> usize {
    if count <= BUCKET { count / 2 } else { count.div_ceil(BUCKET) / 2 * BUCKET }
}

/// How many nodes are stored for a tree of so many items.
pub(super) fn stored(count: usize) -> usize {
    2 * count.div_ceil(BUCKET) - 1
}

/// The items of a node that is not stored.
#[inline]
pub(super) fn items(node: NodeId) -> Option<Range<usize>> {
    let code = node.index().checked_sub(UNSTORED)?;
    Some(code / BUCKET..code / BUCKET + code % BUCKET + 1)
}

/// The item that a piece is, which is not stored.
#[inline]
pub(super) fn item(piece: DemandId) -> usize {
    piece.index() - UNSTORED
}

fn unstored(items: &Range<usize>) -> NodeId {
    NodeId::new(UNSTORED + items.start * BUCKET + items.len() - 1)
}

impl Packed {
    pub(super) fn len(&self) -> usize {
        self.points.len() + self.chosen.len() + self.bands.len()
    }

    /// An item that is not a point.
    #[inline(always)]
    fn area(&self, item: usize) -> Area {
        let item = item - self.points.len();
        let Some(&[cell, strip]) = self.chosen.get(item) else {
            return Area::Band(self.bands[item - self.chosen.len()]);
        };
        let cell = &self.cells.list[cell as usize];
        let Strip { walls, sign } = self.strips[strip as usize];
        let ([a, b, c, d], frame) = (self.cells.corners(cell), self.frame);
        let corners @ [a, b, c, d] =
            [frame.local(a), frame.local(b), frame.local(c), frame.local(d)];
        let (total, twice) = (sign * cell.total, twice_area(a, b, c) + twice_area(a, c, d));
        let is_level = |a: Point, b: Point, c: Point, d: Point| {
            a.y == b.y && b.x == c.x && c.y == d.y && d.x == a.x
        };
        if twice <= 0.0 {
            Area::Collapsed(a, total)
        } else if is_level(a, b, c, d) || is_level(b, c, d, a) {
            let order = |a: f64, b: f64| if a < b { [a, b] } else { [b, a] };
            let [west, east] = order(a.x, c.x);
            let x = [order(west, walls[0])[1], order(east, walls[1])[0]];
            Area::Band(Band::level(x, order(a.y, c.y), 2.0 * total / twice))
        } else {
            Area::Slanted { corners, walls, density: 2.0 * total / twice }
        }
    }

    /// Lends an item's corners and its density, or a point's weight.
    #[inline]
    pub(super) fn lend<T>(&self, item: usize, visit: impl FnOnce(&[Corner<f64>], f64) -> T) -> T {
        match self.points.get(item) {
            Some(&(at, weight)) => visit(&[Corner { at: at.into(), along: [0.0; 2] }], weight),
            None => self.area(item).lend(visit),
        }
    }

    /// Where an item is, if it is a point.
    #[inline]
    pub(super) fn point(&self, item: usize) -> Option<[f64; 2]> {
        self.lend(item, |corners, _| (corners.len() == 1).then(|| corners[0].at))
    }

    /// Makes a piece one of the items, and keeps its allocation.
    #[inline]
    pub(super) fn fill<S: Scalar>(&self, item: usize, piece: &mut DemandPiece<S>) {
        self.lend(item, |corners, density| {
            let own = |c: &Corner<f64>| Corner { at: c.at.map(S::of), along: c.along.map(S::of) };
            piece.corners.clear();
            piece.corners.extend(corners.iter().map(own));
            piece.density = Linear::level(S::of(density));
        });
    }

    /// As [`DemandIndex::divide`](super::DemandIndex::divide), for some items.
    #[inline]
    pub(super) fn divide(
        &self,
        items: Range<usize>,
        by: &Linear<f64>,
        sums: &mut [Moments<f64>; 2],
        cut: &mut impl FnMut(&[Corner<f64>], &Linear<f64>, &mut [Moments<f64>; 2]),
    ) {
        for item in items {
            if let Some(&(Point { x, y }, mass)) = self.points.get(item) {
                let sum = &mut sums[usize::from(by.at(&[x, y]) > 0.0)];
                *sum = sum.plus(&Moments { mass, first: [x * mass, y * mass] });
                continue;
            }
            match self.area(item) {
                Area::Band(band) if band.divide(by, sums) => {}
                area => area.lend(|corners, density| cut(corners, &Linear::level(density), sums)),
            }
        }
    }

    /// The node of no more items than a bucket holds.
    pub(super) fn node(&self, items: Range<usize>) -> DemandNode<f64> {
        let mut nodes = [self.leaf(items.start); BUCKET];
        let mut count = items.len();
        (1..count).for_each(|index| nodes[index] = self.leaf(items.start + index));
        // In pairs, so that the sums take a rounding for each level, as those of stored nodes do.
        while count > 1 {
            let half = count / 2;
            count -= half;
            for index in 0..half {
                let ((a, own), (b, other)) = (&nodes[index], &nodes[count + index]);
                nodes[index] = (around(b.iter().chain([&a[1]]), &a[0]), own.plus(other));
            }
        }
        let middle = items.start + first_half(items.len());
        let content = match items.len() {
            1 => Content::Piece(DemandId::new(UNSTORED + items.start)),
            _ => Content::Halves([items.start..middle, middle..items.end].each_ref().map(unstored)),
        };
        DemandNode { bounds: nodes[0].0, moments: nodes[0].1, content }
    }

    /// An item's box and moments.
    #[inline(always)]
    fn leaf(&self, item: usize) -> ([[f64; 2]; 2], Moments<f64>) {
        if let Some(&(Point { x, y }, mass)) = self.points.get(item) {
            return ([[x, y]; 2], Moments { mass, first: [x * mass, y * mass] });
        }
        let area = self.area(item);
        if let Area::Band(band) = &area {
            return (band.bounds(), band.moments());
        }
        area.lend(|corners, density| {
            let moments = match corners {
                [point] => Moments { mass: density, first: point.at.map(|own| own * density) },
                _ => Moments::of(corners, &Linear::level(density)),
            };
            (around(corners[1..].iter().map(|corner| &corner.at), &corners[0].at), moments)
        })
    }

    /// Stores the trees of some runs of items, and gives their roots.
    pub(super) fn store(
        &self,
        runs: &[Range<usize>],
        nodes: &mut Vec<DemandNode<f64>>,
    ) -> Vec<NodeId> {
        let (mut next, count) =
            (nodes.len(), runs.iter().map(|run| stored(run.len())).sum::<usize>());
        // With room for the nodes that join trees.
        nodes.reserve_exact(count + runs.len());
        nodes.resize(next + count, self.node(0..1));
        let (mut rest, mut trees, mut roots) = (&mut nodes[next..], vec![], vec![]);
        for run in runs {
            let own;
            (own, rest) = rest.split_at_mut(stored(run.len()));
            trees.push((run.clone(), next, own));
            next += stored(run.len());
            roots.push(NodeId::new(next - 1));
        }
        trees.into_par_iter().for_each(|(items, first, nodes)| self.grow(items, first, nodes));
        roots
    }

    /// Fills in one tree, each node after its halves. `first` is the index of the first node.
    fn grow(&self, items: Range<usize>, first: usize, nodes: &mut [DemandNode<f64>]) {
        let Some((root, below)) = nodes.split_last_mut() else { return };
        if below.is_empty() {
            *root = self.node(items);
            return;
        }
        let (half, count) = (first_half(items.len()), below.len());
        let (west, east) = below.split_at_mut(stored(half));
        let (middle, second) = (items.start + half, first + west.len());
        let mut lower = || self.grow(items.start..middle, first, west);
        let mut upper = || self.grow(middle..items.end, second, east);
        if half < SERIAL {
            (lower(), upper())
        } else {
            rayon::join(lower, upper)
        };
        let ids = [second - 1, first + count - 1].map(NodeId::new);
        *root = DemandNode::over([&west[west.len() - 1], &east[east.len() - 1]], ids);
    }
}
