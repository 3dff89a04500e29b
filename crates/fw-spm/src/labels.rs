//! The labels of Dijkstra's algorithm on functions: for each door, those that no other dominates.

fw_geom::typed_index! {
    /// A label that was put into [`Labels`].
    pub(crate) LabelId
}

/// In place of a link, marks a label that has been taken out of its list.
const DROPPED: LabelId = LabelId::new(LabelId::NONE.index() - 1);

/// Linked lists in one allocation. Nearly all hold one or two labels, so they are not sorted.
pub(crate) struct Labels<T> {
    first: Vec<LabelId>,
    /// Each with the next of its list.
    kept: Vec<(T, LabelId)>,
}

impl<T> Labels<T> {
    pub(crate) fn new(lists: usize, capacity: usize) -> Self {
        Self { first: vec![LabelId::NONE; lists], kept: Vec::with_capacity(capacity) }
    }

    /// Adds a label and drops those that it dominates, unless one dominates it.
    #[inline(always)]
    pub(crate) fn insert(
        &mut self,
        list: usize,
        label: T,
        dominates: impl Fn(&T, &T) -> bool,
    ) -> Option<LabelId> {
        let first = &mut self.first[list];
        let (mut before, mut id) = (LabelId::NONE, *first);
        while let Some((other, link)) = self.kept.get_mut(id.index()) {
            let next = *link;
            if dominates(other, &label) {
                return None;
            } else if dominates(&label, other) {
                *link = DROPPED;
                *self.kept.get_mut(before.index()).map_or(&mut *first, |kept| &mut kept.1) = next;
            } else {
                before = id;
            }
            id = next;
        }
        let id = LabelId::new(self.kept.len());
        self.kept.push((label, std::mem::replace(first, id)));
        Some(id)
    }

    /// A label, unless it has been dropped since.
    #[inline]
    pub(crate) fn get(&self, id: LabelId) -> Option<&T> {
        let (label, next) = &self.kept[id];
        (*next != DROPPED).then_some(label)
    }

    /// The labels of one list.
    #[inline]
    pub(crate) fn list(&self, list: usize) -> impl Iterator<Item = &T> {
        let at = |id: LabelId| self.kept.get(id.index());
        std::iter::successors(at(self.first[list]), move |kept| at(kept.1)).map(|kept| &kept.0)
    }

    /// The labels of all lists, the oldest first.
    #[inline]
    pub(crate) fn all(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.kept.iter().filter(|kept| kept.1 != DROPPED).map(|kept| &kept.0)
    }
}
