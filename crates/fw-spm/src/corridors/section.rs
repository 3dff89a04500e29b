//! Junctions and corridors, and the entries that join them.

use fw_geom::decomposition::Heading;
use fw_geom::index::Ids;

use super::lanes::Gate;
use super::wave::Transfer;

fw_geom::typed_index! {
    /// A junction or a corridor.
    pub(super) SectionId
}

fw_geom::typed_index! {
    /// A trapezoid in a section. Those of one section are consecutive.
    pub(super) MemberId
}

fw_geom::typed_index! {
    /// An [`Entry`]. Those of one section are consecutive.
    pub(super) EntryId
}

#[derive(Clone, Debug)]
pub(super) struct Section {
    pub(super) entries: Ids<EntryId>,
    pub(super) members: Ids<MemberId>,
    /// Its demand.
    pub(super) mass: f64,
}

impl Section {
    #[inline]
    pub(super) fn is_junction(&self) -> bool {
        self.entries.len() > 2
    }
}

/// A way into a section.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry<const N: usize> {
    pub(super) port: Gate<N>,
    pub(super) heading: Heading,
    /// The entry the other way through the same port.
    pub(super) twin: EntryId,
    /// In a corridor with two ports, the entry beyond the other one and the way there.
    pub(super) onward: EntryId,
    pub(super) passage: Transfer<N>,
    /// In a junction, where the entries in its west and in its east wall begin, and the end.
    pub(super) junction: [EntryId; 3],
}
