//! Lays much demand over a region's trapezoids, without making a piece of each part.

use std::ops::Range;

use rayon::prelude::*;

use super::band::Shared;
use super::members::{Member, Sorted};
use super::packed::{Packed, SERIAL, Strip};
use super::piece::DemandPiece;
use super::sorter::{Grouping, Sorter};
use super::stated::{Demand, cell_piece, localised};
use crate::Region;
use crate::decomposition::TrapezoidId;

/// Up to so many points and cells in one tree are quicker as pieces, with every node stored.
const FEW: usize = 1 << 14;
/// The same where all is spread over the trapezoids, whose trees are then shallow.
const FEW_INSIDE: usize = 1 << 8;
/// A thread takes so many polygons at a time. Each may meet thousands of trapezoids.
const POLYGONS: usize = 1 << 8;
/// So many cells tell how finely all are cut.
const SAMPLES: usize = 1 << 11;
/// The index of a node has room for no more items.
const MAX_ITEMS: usize = (1 << 28) - 1;

/// Points, cells and parts of polygons in the order of their trees, for [`DemandIndex::with_packed`].
///
/// [`DemandIndex::with_packed`]: super::DemandIndex::with_packed
#[derive(Debug)]
pub struct PackedDemand {
    pub(super) items: Packed,
    /// The items of each tree.
    pub(super) runs: Vec<Range<usize>>,
    pub(super) trapezoids: Vec<Option<TrapezoidId>>,
}

/// The demand that is not packed, in the region's local coordinates.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Unpacked {
    /// What is yet to be grouped, such as sloping densities and points on pinches.
    pub pieces: Vec<DemandPiece<f64>>,
    /// What trapezoids have cut from polygons and cells near the boundary, slivers included. Only
    /// [`Grouping::Inside`] gives any.
    pub cuts: Vec<(TrapezoidId, DemandPiece<f64>)>,
}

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

    /// Packs what it can of a demand, if there is much. Polygons are packed only under
    /// [`Grouping::Inside`].
    pub fn new(demand: &Demand, region: &Region, grouping: Grouping) -> (Option<Self>, Unpacked) {
        let (frame, cells, decomposition) = (region.frame(), &demand.cells, region.vertical());
        let (count, trapezoids) =
            (demand.points.len() + cells.list.len(), decomposition.ids().len());
        let is_few = match grouping {
            Grouping::Inside if demand.pieces.is_empty() => count <= FEW_INSIDE,
            Grouping::Inside => count + demand.pieces.len() + trapezoids <= FEW_INSIDE,
            _ => count <= FEW,
        };
        if is_few {
            return (None, Unpacked { pieces: demand.pieces(Some(frame)).collect(), cuts: vec![] });
        }
        let (sorter, mut rest) = (Sorter::new(demand, region, grouping), Unpacked::default());
        let trapezoid =
            |tree: u32| (tree < sorter.outside).then(|| TrapezoidId::new(tree as usize));
        let (mut runs, mut owners) = (vec![], vec![]);
        let mut take = |sorted: Sorted, piece: &dyn Fn(usize) -> DemandPiece<f64>| {
            for tree in sorted.members.chunk_by(|a, b| a.tree == b.tree) {
                let first = runs.last().map_or(0, |last: &Range<usize>| last.end);
                runs.push(first..first + tree.len());
                owners.push(trapezoid(tree[0].tree));
            }
            rest.pieces.extend(sorted.left.into_iter().map(piece));
            rest.cuts.extend(sorted.cuts);
            sorted.members
        };

        // Each lot of points is swept past all trapezoids.
        let (step, mut room) = (trapezoids.max(2 * SERIAL), MAX_ITEMS);
        let sorted =
            Sorted::arranged(demand.points.len(), step, room, |own, out| sorter.points(own, out));
        let point = |source: usize| (frame.local(demand.points[source].0), demand.points[source].1);
        let members = take(sorted, &|own| DemandPiece::point(point(own).0.into(), point(own).1));
        let points: Vec<_> = members
            .into_par_iter()
            .with_min_len(SERIAL)
            .map(|own| point(own.source as usize))
            .collect();
        room -= points.len();

        let sorted =
            Sorted::arranged(cells.list.len(), SERIAL, room, |own, out| sorter.cells(own, out));
        let members = take(sorted, &|source| {
            let cell = &cells.list[source];
            localised(&cell_piece(cells.corners(cell), cell.total), frame)
        });
        let (mut chosen, mut strips) = (Vec::with_capacity(members.len()), vec![]);
        for tree in members.chunk_by(|a, b| a.tree == b.tree) {
            chosen.extend(tree.iter().map(|own| [own.source, strips.len() as u32]));
            let walls =
                trapezoid(tree[0].tree).map(|own| decomposition.trapezoid(own).shape.walls());
            let sign = if tree[0].tree == sorter.cancelling { -1.0 } else { 1.0 };
            strips.push(Strip { walls: walls.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]), sign });
        }
        room -= chosen.len();
        drop(members);

        let count = demand.pieces.len();
        let (whole, sorted);
        if grouping == Grouping::Inside {
            whole = sorter.bands();
            sorted = Sorted::arranged(count, POLYGONS, room, |own, out| {
                sorter.polygons(&whole, own, out)
            });
        } else {
            (whole, sorted) = (vec![], Sorted { left: (0..count).collect(), ..Sorted::default() });
        }
        let members = take(sorted, &|source| localised(&demand.pieces[source], frame));
        // Cutting again is quicker than keeping and moving what was cut.
        let band = |Member { tree, source, .. }| {
            let whole = whole[source as usize].as_ref();
            match whole.map(|own| own.within(decomposition, TrapezoidId::new(tree as usize))) {
                Some(Shared::Band(band)) => band,
                _ => unreachable!("only a band is a member"),
            }
        };
        let bands = members.into_par_iter().with_min_len(SERIAL).map(band).collect();

        let items = Packed { points, frame, cells: cells.clone(), chosen, strips, bands };
        ((items.len() > 0).then_some(Self { items, runs, trapezoids: owners }), rest)
    }
}
