//! Demand in trees of boxes, so that a box on which distance is linear is summed in one step.

use std::borrow::Cow;

use rayon::prelude::*;

use super::expansion::Expansion;
use super::node::{Content, DemandId, DemandNode, NodeId, around};
use super::packed::{self, Packed, SERIAL};
use super::packing::PackedDemand;
use super::piece::{DemandPiece, Moments};
use crate::convex::Corner;
use crate::decomposition::TrapezoidId;
use crate::number::{Linear, Scalar, estimate};
use crate::{Bounds, Point};

/// Euclidean distance to a polygon takes at least as much work as to so many points.
const POLYGON_WORK: usize = 8;
/// With less work in all, no node gets an expansion.
const LEAST_WORK: usize = 1 << 15;

/// The demand that lies in the same trapezoids.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DemandGroup {
    /// One; none for demand outside the region; several for a point on a pinch.
    pub trapezoids: Vec<TrapezoidId>,
    /// The node that holds it all.
    pub root: NodeId,
}

/// All demand, by group.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DemandIndex<S> {
    /// In the order of their trapezoids.
    pub groups: Vec<DemandGroup>,
    /// Each after those that it holds.
    nodes: Vec<DemandNode<S>>,
    /// Those with a negative density cancel others.
    pieces: Vec<DemandPiece<S>>,
    /// More pieces and nodes, which are made when they are asked for.
    packed: Option<Packed>,
    /// In the order of their nodes.
    expansions: Vec<Expansion>,
    /// For each node, the position of its expansion, or one beyond all; empty if there are none.
    expanded: Vec<u32>,
    /// The total demand.
    pub mass: S,
}

impl<S: Scalar> DemandIndex<S> {
    /// From pieces, each with the trapezoids of its group.
    pub fn new(placed: Vec<(Vec<TrapezoidId>, DemandPiece<S>)>) -> Self {
        let empty = Self {
            groups: vec![],
            nodes: vec![],
            pieces: vec![],
            packed: None,
            expansions: vec![],
            expanded: vec![],
            mass: S::of(0.0),
        };
        empty.with_placed(placed, std::mem::take)
    }

    /// Adds pieces that each lie in one trapezoid.
    #[must_use]
    pub fn with_cuts(self, cuts: Vec<(TrapezoidId, DemandPiece<S>)>) -> Self {
        self.with_placed(cuts, |trapezoid| vec![*trapezoid])
    }

    /// Adds a tree for each key, which orders as the `trapezoids` that it stands for.
    fn with_placed<K: Ord>(
        mut self,
        mut placed: Vec<(K, DemandPiece<S>)>,
        trapezoids: impl Fn(&mut K) -> Vec<TrapezoidId>,
    ) -> Self {
        if placed.is_empty() {
            return self;
        }
        placed.sort_by(|a, b| a.0.cmp(&b.0));
        self.pieces.reserve_exact(placed.len());
        self.nodes.reserve(2 * placed.len());
        let (mut placed, mut members) = (placed.into_iter().peekable(), vec![]);
        while let Some((mut key, piece)) = placed.next() {
            let corners = piece.corners.iter().map(|corner| estimate(&corner.at));
            members.push((DemandId::new(self.pieces.len()), Bounds::around(corners).centre()));
            self.pieces.push(piece);
            if placed.peek().is_none_or(|next| next.0 != key) {
                let root = self.build(&mut members);
                self.groups.push(DemandGroup { trapezoids: trapezoids(&mut key), root });
                members.clear();
            }
        }
        self.joined()
    }

    /// Joins the trees that have the same trapezoids, and weighs them all.
    fn joined(mut self) -> Self {
        self.groups.sort_by(|a, b| a.trapezoids.cmp(&b.trapezoids));
        self.groups.dedup_by(|next, kept| {
            let is_same = next.trapezoids == kept.trapezoids;
            if is_same {
                let halves = [kept.root, next.root];
                kept.root = NodeId::new(self.nodes.len());
                self.nodes.push(DemandNode::over(halves.map(|half| &self.nodes[half]), halves));
            }
            is_same
        });
        let masses = self.groups.iter().map(|group| self.nodes[group.root].moments.mass.clone());
        Self { mass: S::total(masses), ..self }
    }

    fn build(&mut self, members: &mut [(DemandId, Point)]) -> NodeId {
        let node = if let [(index, _)] = *members {
            let piece = &self.pieces[index];
            let bounds =
                around(piece.corners.iter().map(|corner| &corner.at), &piece.corners[0].at);
            DemandNode { bounds, moments: piece.moments(), content: Content::Piece(index) }
        } else {
            let spread = Bounds::around(members.iter().map(|member| member.1));
            let key = |p: Point| if spread.width() >= spread.height() { p.x } else { p.y };
            let half = members.len() / 2;
            members.select_nth_unstable_by(half, |a, b| key(a.1).total_cmp(&key(b.1)));
            let halves: [_; 2] = members.split_at_mut(half).into();
            let halves = halves.map(|half| self.build(half));
            DemandNode::over(halves.map(|half| &self.nodes[half]), halves)
        };
        self.nodes.push(node);
        NodeId::new(self.nodes.len() - 1)
    }

    /// One node.
    #[inline]
    pub fn node(&self, node: NodeId) -> Cow<'_, DemandNode<S>> {
        match self.nodes.get(node.index()) {
            Some(stored) => Cow::Borrowed(stored),
            None => Cow::Owned(self.unstored(node)),
        }
    }

    fn packed(&self) -> &Packed {
        self.packed.as_ref().expect("only packed demand gives out indices beyond what is stored")
    }

    fn unstored(&self, node: NodeId) -> DemandNode<S> {
        let items = packed::items(node).expect("an index is of a stored node or of some items");
        let DemandNode { bounds, moments, content } = self.packed().node(items);
        let moments = Moments { mass: S::of(moments.mass), first: moments.first.map(S::of) };
        DemandNode { bounds: bounds.map(|corner| corner.map(S::of)), moments, content }
    }

    /// One piece.
    #[inline]
    pub fn piece(&self, piece: DemandId) -> Cow<'_, DemandPiece<S>> {
        match self.pieces.get(piece.index()) {
            Some(stored) => Cow::Borrowed(stored),
            None => Cow::Owned(self.item(packed::item(piece))),
        }
    }

    fn item(&self, item: usize) -> DemandPiece<S> {
        let mut piece = DemandPiece::blank();
        self.packed().fill(item, &mut piece);
        piece
    }

    /// Where a piece is, if it is a point. Unlike [`piece`](Self::piece) it never allocates.
    #[inline]
    pub fn point(&self, piece: DemandId) -> Option<[S; 2]> {
        match self.pieces.get(piece.index()) {
            Some(stored) => stored.as_point().cloned(),
            None => self.packed().point(packed::item(piece)).map(|at| at.map(S::of)),
        }
    }

    /// Every piece. Those with a negative density cancel others.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = Cow<'_, DemandPiece<S>>> {
        let stored = self.pieces.len();
        (0..stored + self.packed.as_ref().map_or(0, Packed::len)).map(move |index| {
            let own = self.pieces.get(index).map(Cow::Borrowed);
            own.unwrap_or_else(|| Cow::Owned(self.item(index - stored)))
        })
    }

    /// Visits the pieces in a node.
    pub fn each_piece(&self, node: NodeId, visit: &mut impl FnMut(&DemandPiece<S>)) {
        self.walk(node, &mut None, visit);
    }

    fn walk(
        &self,
        node: NodeId,
        room: &mut Option<DemandPiece<S>>,
        visit: &mut impl FnMut(&DemandPiece<S>),
    ) {
        let items = match self.nodes.get(node.index()).map(|stored| stored.content) {
            Some(Content::Piece(piece)) => return visit(&self.piece(piece)),
            Some(Content::Halves(halves)) => {
                return halves.into_iter().for_each(|half| self.walk(half, room, visit));
            }
            None => packed::items(node).unwrap_or_default(),
        };
        let piece = room.get_or_insert_with(DemandPiece::blank);
        for item in items {
            self.packed().fill(item, piece);
            visit(piece);
        }
    }

    /// The nearest doubles, in the same groups.
    pub fn rounded(&self) -> DemandIndex<f64> {
        let mut placed = vec![];
        for DemandGroup { trapezoids, root } in &self.groups {
            self.each_piece(*root, &mut |piece| placed.push((trapezoids.clone(), piece.rounded())));
        }
        DemandIndex::new(placed)
    }
}

impl DemandIndex<f64> {
    /// Adds packed demand, to an index that has none yet.
    ///
    /// # Panics
    /// If it has.
    #[must_use]
    pub fn with_packed(mut self, packed: PackedDemand) -> Self {
        assert!(self.packed.is_none(), "an index takes packed demand once");
        let roots = packed.items.store(&packed.runs, &mut self.nodes);
        let group = |(root, own): (_, Option<_>)| DemandGroup {
            trapezoids: own.into_iter().collect(),
            root,
        };
        self.groups.extend(roots.into_iter().zip(packed.trapezoids).map(group));
        Self { packed: Some(packed.items), ..self }.joined()
    }

    /// Visits the corners and the density of each piece in a node, and says that it has, if they are
    /// so few that going down to them would not pay.
    #[inline]
    pub fn each_of_few(
        &self,
        node: NodeId,
        mut visit: impl FnMut(&[Corner<f64>], &Linear<f64>),
    ) -> bool {
        let items = match self.nodes.get(node.index()).map(|stored| stored.content) {
            Some(Content::Piece(piece)) => match self.pieces.get(piece.index()) {
                Some(stored) => {
                    visit(&stored.corners, &stored.density);
                    return true;
                }
                None => packed::item(piece)..packed::item(piece) + 1,
            },
            Some(Content::Halves([low, high])) => match (packed::items(low), packed::items(high)) {
                (Some(low), Some(high)) => low.start..high.end,
                _ => return false,
            },
            None => packed::items(node).unwrap_or_default(),
        };
        for item in items {
            self.packed().lend(item, |corners, density| visit(corners, &Linear::level(density)));
        }
        true
    }

    /// Gives the larger nodes their [`expansion`](Self::expansion)s, if there is so much demand
    /// that this pays.
    #[must_use]
    pub fn with_expansions(self) -> Self {
        let mut works: Vec<u32> = Vec::with_capacity(self.nodes.len());
        let of = |is_point: bool| if is_point { 1 } else { POLYGON_WORK };
        for node in &self.nodes {
            let work = |half: NodeId| match packed::items(half) {
                Some(items) => items.len() * of(items.start < self.packed().points.len()),
                None => works[half] as usize,
            };
            let work = match node.content {
                Content::Piece(piece) => of(self.point(piece).is_some()),
                Content::Halves(halves) => work(halves[0]) + work(halves[1]),
            };
            works.push(work.try_into().unwrap_or(u32::MAX));
        }
        let total: usize = self.groups.iter().map(|group| works[group.root] as usize).sum();
        if total < LEAST_WORK {
            return self;
        }
        // Smaller nodes would save time near a site, but an expansion takes 760 bytes.
        let least = (total >> 14).clamp(64, 1024) as u32;
        let (mut expanded, mut chosen) = (works, vec![]);
        for (node, slot) in self.nodes.iter().zip(&mut expanded) {
            *slot = match node.content {
                Content::Halves(halves) if *slot >= least => {
                    chosen.push((node, halves));
                    chosen.len() as u32 - 1
                }
                _ => u32::MAX,
            };
        }
        let position = |node: NodeId| expanded.get(node.index()).filter(|&&own| own != u32::MAX);
        let of_pieces = |(node, halves): &(&DemandNode<f64>, [NodeId; 2])| {
            Expansion::new(Bounds::around(node.bounds.map(Point::from)), |mut add| {
                let small = halves.iter().filter(|&&half| position(half).is_none());
                small.for_each(|&half| self.each_piece(half, &mut add));
            })
        };
        let mut expansions: Vec<Expansion> = chosen.par_iter().map(of_pieces).collect();
        for (index, (node, halves)) in chosen.into_iter().enumerate() {
            let (below, own) = expansions.split_at_mut(index);
            halves
                .into_iter()
                .filter_map(position)
                .for_each(|&half| own[0].add(&below[half as usize]));
            own[0].close(node.moments.mass);
        }
        Self { expansions, expanded, ..self }
    }

    /// Adds the moments of a node's demand to `sums`: to the first where a function is not positive,
    /// and to the second where it is. `cut` must do the same for the pieces that it is given, by their
    /// corners and densities. They are those near the line for which there is no closed form.
    pub fn divide(
        &self,
        node: NodeId,
        by: &Linear<f64>,
        sums: &mut [Moments<f64>; 2],
        cut: &mut impl FnMut(&[Corner<f64>], &Linear<f64>, &mut [Moments<f64>; 2]),
    ) {
        crate::count::count(1);
        let DemandNode { bounds, moments, content } = &*self.node(node);
        let [east, north] = [by.normal[0] > 0.0, by.normal[1] > 0.0].map(usize::from);
        let is_above = by.at(&[bounds[1 - east][0], bounds[1 - north][1]]) > 0.0;
        if is_above || by.at(&[bounds[east][0], bounds[north][1]]) <= 0.0 {
            sums[usize::from(is_above)] = sums[usize::from(is_above)].plus(moments);
            return;
        }
        let items = match *content {
            Content::Piece(piece) => match self.pieces.get(piece.index()) {
                Some(stored) => return cut(&stored.corners, &stored.density, sums),
                None => packed::item(piece)..packed::item(piece) + 1,
            },
            Content::Halves([low, high]) => match (packed::items(low), packed::items(high)) {
                (Some(low), Some(high)) => low.start..high.end,
                _ => {
                    return [low, high]
                        .into_iter()
                        .for_each(|half| self.divide(half, by, sums, cut));
                }
            },
        };
        self.packed().divide(items, by, sums, cut);
    }

    /// What sums Euclidean distance over a node from afar. If a node has none, nor have its halves.
    #[inline]
    pub fn expansion(&self, node: NodeId) -> Option<&Expansion> {
        self.expansions.get(*self.expanded.get(node.index())? as usize)
    }

    pub(crate) fn has_expansions(&self) -> bool {
        !self.expansions.is_empty()
    }

    /// Adds up some terms over all pieces, in an order that does not depend on the threads.
    pub(crate) fn sum<const N: usize>(
        &self,
        terms: impl Fn(&DemandPiece<f64>) -> [f64; N] + Sync,
    ) -> [f64; N] {
        let add = |a: [f64; N], b: [f64; N]| std::array::from_fn(|index| a[index] + b[index]);
        let stored = self.pieces.iter().map(&terms).fold([0.0; N], add);
        let Some(packed) = &self.packed else { return stored };
        let chunk = |first: usize| {
            let mut piece = DemandPiece::blank();
            (first..packed.len().min(first + SERIAL)).fold([0.0; N], |sums, item| {
                packed.fill(item, &mut piece);
                add(sums, terms(&piece))
            })
        };
        let chunks: Vec<_> = (0..packed.len()).into_par_iter().step_by(SERIAL).map(chunk).collect();
        chunks.into_iter().fold(stored, add)
    }
}
