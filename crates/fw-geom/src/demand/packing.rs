//! Lays many points and cells over a region's trapezoids, without making a piece of each.

use std::ops::Range;

use rayon::prelude::*;

use super::packed::{BUCKET, Packed, SERIAL, Strip, first_half};
use super::piece::DemandPiece;
use super::sieve::{Found, Sieve};
use super::stated::{Demand, cell_piece, localised};
use crate::decomposition::TrapezoidId;
use crate::{Bounds, Point, Region};

/// Up to so many points and cells are quicker as pieces, with every node stored.
const FEW: usize = 1 << 14;
/// So many cells tell how finely all are cut.
const SAMPLES: usize = 1 << 11;
/// The index of a node has room for no more items.
const MAX_ITEMS: usize = (1 << 28) - 1;

/// Which groups of an index demand goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// All to one group, which has no trapezoid.
    Together,
    /// What is in the region to its trapezoids. The rest is left out.
    Inside,
    /// The same, and the rest to the group without a trapezoid: of a cell, all less what is inside.
    InsideAndOutside,
}

/// Points and cells in the order of their trees, for [`DemandIndex::with_packed`].
///
/// [`DemandIndex::with_packed`]: super::DemandIndex::with_packed
#[derive(Debug)]
pub struct PackedDemand {
    pub(super) items: Packed,
    /// The items of each tree.
    pub(super) runs: Vec<Range<usize>>,
    pub(super) trapezoids: Vec<Option<TrapezoidId>>,
}

/// A point or a cell in one tree.
#[derive(Clone, Copy)]
struct Member {
    /// [`OUTSIDE`], [`CANCELLING`] or a trapezoid.
    tree: u32,
    /// Its position in the demand's list.
    source: u32,
    /// Roughly where it is.
    key: [f32; 2],
}

const OUTSIDE: u32 = u32::MAX - 1;
const CANCELLING: u32 = u32::MAX;

impl PackedDemand {
    /// About how many pieces a region's trapezoids cut a demand's cells into, by a sample of them.
    pub fn cuts(demand: &Demand, region: &Region) -> usize {
        let (cells, decomposition) = (&demand.cells, region.vertical());
        // A step that shared a factor with the rows' length would meet only some columns.
        let golden = (1..=SAMPLES.min(cells.list.len())).map(|i| i as f64 * 0.618_033_988_749_895);
        let cuts = golden.map(|share| {
            let cell = &cells.list[(share.fract() * cells.list.len() as f64) as usize];
            let piece = localised(&cell_piece(cells.corners(cell), cell.total), region.frame());
            decomposition.cut(&piece.corners).len()
        });
        cuts.sum::<usize>().saturating_mul(cells.list.len().div_ceil(SAMPLES))
    }

    /// Packs a demand's points and cells, if there are many. The rest comes as pieces in the region's
    /// local coordinates, and is yet to be grouped: polygons, cells near the boundary, and points
    /// on pinches.
    pub fn new(
        demand: &Demand,
        region: &Region,
        grouping: Grouping,
    ) -> (Option<Self>, Vec<DemandPiece<f64>>) {
        let (frame, cells) = (region.frame(), &demand.cells);
        let count = demand.points.len() + cells.list.len();
        if count <= FEW {
            return (None, demand.pieces(Some(frame)).collect());
        }
        let sieve = Sieve::new(region, if grouping == Grouping::Together { 0 } else { count });
        let sorter = Sorter { demand, region, grouping, sieve };
        let mut rest: Vec<_> = demand.pieces.iter().map(|piece| localised(piece, frame)).collect();
        let (mut runs, mut trapezoids, mut strips) = (vec![], vec![], vec![]);
        let mut add_run = |tree: &[Member]| {
            let first = runs.last().map_or(0, |last: &Range<usize>| last.end);
            let trapezoid =
                (tree[0].tree < OUTSIDE).then(|| TrapezoidId::new(tree[0].tree as usize));
            runs.push(first..first + tree.len());
            trapezoids.push(trapezoid);
            let walls = trapezoid.map(|own| region.vertical().trapezoid(own).shape.walls());
            let sign = if tree[0].tree == CANCELLING { -1.0 } else { 1.0 };
            Strip { first, walls: walls.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]), sign }
        };

        let point = |source: usize| (frame.local(demand.points[source].0), demand.points[source].1);
        let (members, left) =
            arranged(demand.points.len(), MAX_ITEMS, |own, out| sorter.point(own, out));
        rest.extend(left.into_iter().map(point).map(|own| DemandPiece::point(own.0.into(), own.1)));
        members.chunk_by(|a, b| a.tree == b.tree).for_each(|tree| _ = add_run(tree));
        let points: Vec<_> = members.par_iter().map(|own| point(own.source as usize)).collect();
        drop(members);

        let (members, left) =
            arranged(cells.list.len(), MAX_ITEMS - points.len(), |own, out| sorter.cell(own, out));
        let left = left.into_iter().map(|source| &cells.list[source]);
        rest.extend(
            left.map(|cell| localised(&cell_piece(cells.corners(cell), cell.total), frame)),
        );
        strips.extend(members.chunk_by(|a, b| a.tree == b.tree).map(add_run));
        let chosen = members.iter().map(|own| own.source).collect();

        let items = Packed { points, frame, cells: cells.clone(), chosen, strips };
        ((items.len() > 0).then_some(Self { items, runs, trapezoids }), rest)
    }
}

/// Finds the trees of points and cells. Its methods say whether they could.
struct Sorter<'a> {
    demand: &'a Demand,
    region: &'a Region,
    grouping: Grouping,
    sieve: Sieve,
}

impl Sorter<'_> {
    fn member(&self, tree: u32, source: usize, at: Point) -> Member {
        let scale = 1.0 / self.region.vertical().bounds().size();
        Member { tree, source: source as u32, key: [at.x, at.y].map(|own| (own * scale) as f32) }
    }

    fn find(&self, bounds: Bounds) -> Found {
        if self.grouping == Grouping::Together { Found::Outside } else { self.sieve.find(bounds) }
    }

    fn point(&self, source: usize, members: &mut Vec<Member>) -> bool {
        let (region, at) = (self.region, self.region.frame().local(self.demand.points[source].0));
        let trapezoid = match self.find(Bounds::at(at)) {
            Found::Outside => None,
            Found::Inside(_) => region.vertical().holder(at),
            Found::Unsure => match &region.vertical().sides(at, region.tolerance())[..] {
                [] => None,
                [side] => Some(side.trapezoids[0]),
                _ => return false,
            },
        };
        let outside = (self.grouping != Grouping::Inside).then_some(OUTSIDE);
        let tree = trapezoid.map(|own| own.index() as u32).or(outside);
        members.extend(tree.map(|tree| self.member(tree, source, at)));
        true
    }

    fn cell(&self, source: usize, members: &mut Vec<Member>) -> bool {
        let (cells, decomposition) = (&self.demand.cells, self.region.vertical());
        let corners = cells.corners(&cells.list[source]);
        let bounds = Bounds::around(corners.map(|corner| self.region.frame().local(corner)));
        let (found, centre) = (self.find(bounds), bounds.centre());
        if found == Found::Unsure {
            return false;
        } else if self.grouping != Grouping::Inside {
            members.push(self.member(OUTSIDE, source, centre));
            members
                .extend((found != Found::Outside).then(|| self.member(CANCELLING, source, centre)));
        }
        if found != Found::Outside {
            // No edge crosses its box, so only walls cut it, and one point tells a trapezoid.
            decomposition.each_near(bounds, |trapezoid| {
                let [west, east] = decomposition.trapezoid(trapezoid).shape.walls();
                let at = Point::new(centre.x.clamp(west, east), centre.y);
                if bounds.min.x < east && west < bounds.max.x && decomposition.holds(trapezoid, at)
                {
                    members.push(self.member(trapezoid.index() as u32, source, at));
                }
            });
        }
        true
    }
}

/// The members that so many sources give, tree by tree, and the sources that are left: those that
/// `sort` cannot place, or for which there is no room.
fn arranged(
    count: usize,
    room: usize,
    sort: impl Fn(usize, &mut Vec<Member>) -> bool + Sync,
) -> (Vec<Member>, Vec<usize>) {
    /// In batches, since gathering from threads takes twice the memory.
    const BATCH: usize = 32 * SERIAL;
    let (mut members, mut left) = (Vec::with_capacity(count), vec![]);
    let chunk = |first: usize| {
        let (sources, mut members) = (first..count.min(first + SERIAL), vec![]);
        let left: Vec<usize> = sources.clone().filter(|&own| !sort(own, &mut members)).collect();
        (sources, members, left)
    };
    for first in (0..count).step_by(BATCH) {
        let firsts = (first..count.min(first + BATCH)).into_par_iter().step_by(SERIAL);
        for (sources, more, unplaced) in firsts.map(chunk).collect::<Vec<_>>() {
            if members.len() + more.len() <= room {
                members.extend(more);
                left.extend(unplaced);
            } else {
                left.extend(sources);
            }
        }
    }
    // No two are equal, so the order does not depend on the threads.
    members
        .par_sort_unstable_by_key(|member| u64::from(member.tree) << 32 | u64::from(member.source));
    members.par_chunk_by_mut(|a, b| a.tree == b.tree).for_each(arrange);
    (members, left)
}

/// Halves the members of a tree, again and again, across their longer side.
fn arrange(members: &mut [Member]) {
    // Some dozens tell which side that is.
    let keys = members.iter().step_by(members.len() / 64 + 1).map(|own| own.key.map(f64::from));
    let spread = Bounds::around(keys.map(Point::from));
    let axis = usize::from(spread.height() > spread.width());
    let order = |a: &Member, b: &Member| a.key[axis].total_cmp(&b.key[axis]);
    if members.len() <= BUCKET {
        return members.sort_unstable_by(order);
    }
    let half = first_half(members.len());
    members.select_nth_unstable_by(half, order);
    let (lower, upper) = members.split_at_mut(half);
    if half < SERIAL {
        [lower, upper].into_iter().for_each(arrange);
    } else {
        rayon::join(|| arrange(lower), || arrange(upper));
    }
}
