//! Puts the items that are to be packed in the order of their trees.

use std::ops::Range;

use rayon::prelude::*;

use super::packed::{BUCKET, SERIAL, first_half};
use super::piece::DemandPiece;
use crate::decomposition::TrapezoidId;

/// A point, a cell or a band in one tree.
#[derive(Clone, Copy, Default)]
pub(super) struct Member {
    /// A trapezoid, or one of the two trees that come after them.
    pub(super) tree: u32,
    /// Its position in the demand's list.
    pub(super) source: u32,
    /// Roughly where it is.
    pub(super) key: [f32; 2],
}

/// What becomes of some sources.
#[derive(Default)]
pub(super) struct Sorted {
    pub(super) members: Vec<Member>,
    /// Their other parts.
    pub(super) cuts: Vec<(TrapezoidId, DemandPiece<f64>)>,
    /// Those of which nothing is placed.
    pub(super) left: Vec<usize>,
}

impl Sorted {
    /// Has so many sources sorted in lots of `step`, and gives the members tree by tree. A lot is left
    /// if there is no `room` for it.
    pub(super) fn arranged(
        count: usize,
        step: usize,
        room: usize,
        sort: impl Fn(Range<usize>, &mut Self) + Sync,
    ) -> Self {
        let lot = |first: usize| {
            let (sources, mut sorted) = (first..count.min(first + step), Self::default());
            sort(sources.clone(), &mut sorted);
            sorted.members.shrink_to_fit();
            (sources, sorted)
        };
        let lots: Vec<_> = (0..count).into_par_iter().step_by(step).map(lot).collect();
        let (mut all, mut lists, mut total) = (Self::default(), vec![], 0);
        for (sources, Self { members, cuts, left }) in lots {
            if total + members.len() <= room {
                total += members.len();
                lists.push(members);
                all.cuts.extend(cuts);
                all.left.extend(left);
            } else {
                all.left.extend(sources);
            }
        }
        all.members = by_tree(lists);
        all.members.par_chunk_by_mut(|a, b| a.tree == b.tree).for_each(arrange);
        all
    }
}

/// A counting sort, which keeps the order within each tree.
fn by_tree(lists: Vec<Vec<Member>>) -> Vec<Member> {
    let mut starts: Vec<u32> = vec![];
    for member in lists.iter().flatten() {
        if member.tree as usize >= starts.len() {
            starts.resize(member.tree as usize + 1, 0);
        }
        starts[member.tree as usize] += 1;
    }
    let total = starts.iter_mut().fold(0, |sum, own| sum + std::mem::replace(own, sum));
    let mut members = vec![Member::default(); total as usize];
    for list in lists {
        for member in list {
            let next = &mut starts[member.tree as usize];
            members[*next as usize] = member;
            *next += 1;
        }
    }
    members
}

/// Halves the members of a tree, again and again, across their longer side.
fn arrange(members: &mut [Member]) {
    let [first, _, ..] = *members else { return };
    // A few tell which side that is.
    let (mut min, mut max) = (first.key, first.key);
    for Member { key, .. } in members.iter().step_by(members.len() / 32 + 1) {
        for axis in 0..2 {
            min[axis] = if key[axis] < min[axis] { key[axis] } else { min[axis] };
            max[axis] = if key[axis] > max[axis] { key[axis] } else { max[axis] };
        }
    }
    let sides = [max[0] - min[0], max[1] - min[1]];
    let axis = usize::from(sides[1] > sides[0]);
    let order = |a: &Member, b: &Member| a.key[axis].total_cmp(&b.key[axis]);
    // Where even the buckets would be no flatter than 1 to 4, one sort does for all levels. So it is
    // in most trapezoids of a detailed map.
    let is_long = sides[1 - axis] * members.len() as f32 <= sides[axis] * (4 * BUCKET) as f32;
    if members.len() <= BUCKET || (is_long && members.len() < SERIAL) {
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
