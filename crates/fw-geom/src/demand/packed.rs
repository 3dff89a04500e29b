//! Demand in an index, whose pieces and lowest nodes are made when they are asked for.
//!
//! It comes as *items*, numbered in the order of their trees: the points, the cells, then the bands.

use std::ops::Range;

use rayon::prelude::*;

use super::band::Band;
use super::cells::{Cells, twice_area};
use super::node::{Content, DemandId, DemandNode, NodeId, around};
use super::piece::{DemandPiece, Moments};
use crate::convex::Corner;
use crate::decomposition::Frame;
use crate::number::{Linear, Scalar};
use crate::{Bounds, Point};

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

    #[inline]
    fn band(&self, item: usize) -> Option<&Band> {
        self.bands.get(item.wrapping_sub(self.points.len() + self.chosen.len()))
    }

    /// Lends an item's corners and its density, or a point's weight.
    #[inline]
    fn lend<T>(&self, item: usize, visit: impl FnOnce(&[Corner<f64>], f64) -> T) -> T {
        let point = |at: Point| [Corner { at: at.into(), along: [0.0; 2] }];
        if let Some(&(at, weight)) = self.points.get(item) {
            return visit(&point(at), weight);
        } else if let Some(band) = self.band(item) {
            return band.lend(|corners| visit(corners, band.density));
        }
        let [cell, strip] = self.chosen[item - self.points.len()];
        let (cell, strip) = (&self.cells.list[cell as usize], self.strips[strip as usize]);
        let [a, b, c, d] = self.cells.corners(cell).map(|corner| self.frame.local(corner));
        let (total, twice) = (strip.sign * cell.total, twice_area(a, b, c) + twice_area(a, c, d));
        let corners = [(a, b), (b, c), (c, d), (d, a)]
            .map(|(from, to)| Corner { at: from.into(), along: [to.x - from.x, to.y - from.y] });
        if twice <= 0.0 {
            // So far from the region that the shift has rounded it away.
            visit(&point(a), total)
        } else if [a, b, c, d].iter().all(|p| strip.walls[0] <= p.x && p.x <= strip.walls[1]) {
            visit(&corners, 2.0 * total / twice)
        } else {
            let (corners, count) = between(&corners, strip.walls);
            visit(&corners[..count], 2.0 * total / twice)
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
        } else if let Some(band) = self.band(item) {
            let Bounds { min, max } = band.shape.bounds();
            return ([min.into(), max.into()], band.moments());
        }
        self.lend(item, |corners, density| {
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

/// The part of a quadrilateral between two walls, which it must reach between, and its count of
/// corners. It takes what each edge has there, so unlike two cuts it needs no allocation.
fn between(whole: &[Corner<f64>; 4], [west, east]: [f64; 2]) -> ([Corner<f64>; 8], usize) {
    let (mut corners, mut count) = ([whole[0]; 8], 0);
    let mut push = |corner: Corner<f64>| {
        count += usize::from(count == 0 || corners[count - 1].at != corner.at);
        corners[count - 1] = corner;
    };
    for (index, &Corner { at: from, along }) in whole.iter().enumerate() {
        let to = whole[(index + 1) % 4].at;
        let inside = |end: [f64; 2]| match end[0].clamp(west, east) {
            x if x == end[0] => end,
            x => [x, from[1] + (x - from[0]) * (along[1] / along[0])],
        };
        if from[0].max(to[0]) > west && from[0].min(to[0]) < east {
            push(Corner { at: inside(from), along });
            if to[0] <= west || to[0] >= east {
                push(Corner { at: inside(to), along: [0.0, 1.0] });
            }
        }
    }
    (corners, count - usize::from(count > 2 && corners[0].at == corners[count - 1].at))
}
