//! Demand in trees of boxes, so that a box on which distance is linear is summed in one step.

use std::borrow::Cow;

use super::piece::{DemandPiece, Moments};
use crate::decomposition::TrapezoidId;
use crate::number::{Scalar, estimate};
use crate::{Bounds, Point};

crate::typed_index! {
    /// A piece of a [`DemandIndex`].
    pub DemandId
}

crate::typed_index! {
    /// A node of a [`DemandIndex`].
    pub NodeId
}

/// A box of demand.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DemandNode<S> {
    /// The south-west and the north-east corner.
    pub bounds: [[S; 2]; 2],
    /// Of all that it holds.
    pub moments: Moments<S>,
    /// What it holds.
    pub content: Content,
}

/// Indices into a [`DemandIndex`].
#[derive(Clone, Copy, Debug)]
pub enum Content {
    /// One piece.
    Piece(DemandId),
    /// Two nodes.
    Halves([NodeId; 2]),
}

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
    /// The total demand.
    pub mass: S,
}

impl<S: Scalar> DemandIndex<S> {
    /// From pieces, each with the trapezoids of its group.
    pub fn new(mut placed: Vec<(Vec<TrapezoidId>, DemandPiece<S>)>) -> Self {
        placed.sort_by(|a, b| a.0.cmp(&b.0));
        let (trapezoids, pieces): (Vec<Vec<TrapezoidId>>, Vec<DemandPiece<S>>) =
            placed.into_iter().unzip();
        let middle = |piece: &DemandPiece<S>| {
            Bounds::around(piece.corners.iter().map(|corner| estimate(&corner.at))).centre()
        };
        let mut order: Vec<(DemandId, Point)> =
            DemandId::up_to(pieces.len()).zip(pieces.iter().map(middle)).collect();
        let mut demand = Self { groups: vec![], nodes: vec![], pieces, mass: S::of(0.0) };
        for members in order.chunk_by_mut(|a, b| trapezoids[a.0] == trapezoids[b.0]) {
            let (trapezoids, root) = (trapezoids[members[0].0].clone(), demand.build(members));
            demand.groups.push(DemandGroup { trapezoids, root });
        }
        let masses = demand.groups.iter().map(|group| demand.node(group.root).moments.mass.clone());
        Self { mass: S::total(masses), ..demand }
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
            let [a, b] = halves.map(|half| &self.nodes[half]);
            let bounds = around(a.bounds.iter().chain(&b.bounds), &a.bounds[0]);
            DemandNode {
                bounds,
                moments: a.moments.plus(&b.moments),
                content: Content::Halves(halves),
            }
        };
        self.nodes.push(node);
        NodeId::new(self.nodes.len() - 1)
    }

    /// One node.
    #[inline]
    pub fn node(&self, node: NodeId) -> Cow<'_, DemandNode<S>> {
        Cow::Borrowed(&self.nodes[node])
    }

    /// One piece.
    #[inline]
    pub fn piece(&self, piece: DemandId) -> Cow<'_, DemandPiece<S>> {
        Cow::Borrowed(&self.pieces[piece])
    }

    /// Every piece. Those with a negative density cancel others.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = Cow<'_, DemandPiece<S>>> {
        self.pieces.iter().map(Cow::Borrowed)
    }

    /// Visits the pieces in a node.
    pub fn each_piece(&self, node: NodeId, visit: &mut impl FnMut(&DemandPiece<S>)) {
        match self.node(node).content {
            Content::Piece(piece) => visit(&self.pieces[piece]),
            Content::Halves(halves) => halves.into_iter().for_each(|b| self.each_piece(b, visit)),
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

fn around<'a, S: Scalar + 'a>(
    points: impl Iterator<Item = &'a [S; 2]>,
    first: &[S; 2],
) -> [[S; 2]; 2] {
    let [mut min, mut max] = [first.clone(), first.clone()];
    for (axis, value) in points.flat_map(|point| point.iter().enumerate()) {
        if *value < min[axis] {
            min[axis] = value.clone();
        } else if *value > max[axis] {
            max[axis] = value.clone();
        }
    }
    [min, max]
}
