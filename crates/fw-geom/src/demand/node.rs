//! The nodes of a tree of demand.

use super::piece::Moments;
use crate::number::Scalar;

crate::typed_index! {
    /// A piece of a [`DemandIndex`](super::DemandIndex).
    pub DemandId
}

crate::typed_index! {
    /// A node of a [`DemandIndex`](super::DemandIndex).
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

/// Indices into a [`DemandIndex`](super::DemandIndex).
#[derive(Clone, Copy, Debug)]
pub enum Content {
    /// One piece.
    Piece(DemandId),
    /// Two nodes.
    Halves([NodeId; 2]),
}

impl<S: Scalar> DemandNode<S> {
    /// The node that holds two others.
    #[inline]
    pub(super) fn over([a, b]: [&Self; 2], halves: [NodeId; 2]) -> Self {
        let bounds = around(b.bounds.iter().chain([&a.bounds[1]]), &a.bounds[0]);
        Self { bounds, moments: a.moments.plus(&b.moments), content: Content::Halves(halves) }
    }
}

#[inline]
pub(super) fn around<'a, S: Scalar + 'a>(
    points: impl Iterator<Item = &'a [S; 2]>,
    first: &[S; 2],
) -> [[S; 2]; 2] {
    let [mut min, mut max] = [first.clone(), first.clone()];
    for point in points {
        for (axis, value) in point.iter().enumerate() {
            // Written as selections, so that doubles take no branch.
            min[axis] = if *value < min[axis] { value.clone() } else { min[axis].clone() };
            max[axis] = if *value > max[axis] { value.clone() } else { max[axis].clone() };
        }
    }
    [min, max]
}
