//! The labels of Dijkstra's algorithm on cones: for each door, those that no other dominates.

use super::Cone;
use crate::length::Length;

fw_geom::typed_index! {
    /// A cone that was put into [`ConeLists`].
    pub(crate) KeptId
}

/// In place of a link, marks a cone that has been taken out of its list.
const DROPPED: KeptId = KeptId::new(KeptId::NONE.index() - 1);

#[derive(Clone, Copy)]
struct Kept<L, T> {
    cone: Cone<L>,
    tag: T,
    next: KeptId,
}

/// Linked lists in one allocation. Nearly all hold one or two cones, so they are not sorted.
pub(crate) struct ConeLists<L, T> {
    first: Vec<KeptId>,
    kept: Vec<Kept<L, T>>,
}

impl<L: Length + Copy, T: Copy> ConeLists<L, T> {
    pub(crate) fn new(lists: usize, capacity: usize) -> Self {
        Self { first: vec![KeptId::NONE; lists], kept: Vec::with_capacity(capacity) }
    }

    /// How many cones were ever put in.
    pub(crate) fn inserted(&self) -> usize {
        self.kept.len()
    }

    /// Adds a cone and drops those that it dominates, unless one is at least as near everywhere.
    #[inline(always)]
    pub(crate) fn insert(&mut self, list: usize, cone: Cone<L>, tag: T) -> Option<KeptId> {
        let first = &mut self.first[list];
        let (mut before, mut id) = (KeptId::NONE, *first);
        while let Some(other) = self.kept.get_mut(id.index()) {
            let next = other.next;
            if other.cone.dominates(&cone) {
                return None;
            } else if cone.dominates(&other.cone) {
                other.next = DROPPED;
                *self.kept.get_mut(before.index()).map_or(&mut *first, |kept| &mut kept.next) =
                    next;
            } else {
                before = id;
            }
            id = next;
        }
        let id = KeptId::new(self.kept.len());
        self.kept.push(Kept { cone, tag, next: std::mem::replace(first, id) });
        Some(id)
    }

    /// A cone with its tag, unless it has been dropped since.
    #[inline]
    pub(crate) fn get(&self, id: KeptId) -> Option<(Cone<L>, T)> {
        let Kept { cone, tag, next } = self.kept[id];
        (next != DROPPED).then_some((cone, tag))
    }

    /// Visits the cones of one list that have a tag.
    #[inline]
    pub(crate) fn each(&self, list: usize, tag: T, mut visit: impl FnMut(Cone<L>))
    where
        T: PartialEq,
    {
        let mut id = self.first[list];
        while let Some(kept) = self.kept.get(id.index()) {
            if kept.tag == tag {
                visit(kept.cone);
            }
            id = kept.next;
        }
    }
}
