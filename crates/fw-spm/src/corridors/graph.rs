//! The corridor graph: sections, and the entries that join them.

use fw_geom::decomposition::{Heading, TrapezoidId};
use fw_geom::index::Ids;
use fw_geom::rounding;

use super::fold::Fold;
use super::member::{Member, MemberId, SectionId};
use super::profile::{MOST_CONES, Profile};
use super::transfer::Transfer;
use crate::graph::DoorGraph;
use crate::length::TickDoor;

fw_geom::typed_index! {
    /// An [`Entry`]. Those of one section are consecutive.
    pub(super) EntryId
}

/// A door graph in one part, prepared for many maps.
#[derive(Debug)]
pub struct CorridorGraph<'a> {
    pub(super) graph: &'a DoorGraph<'a>,
    pub(super) sections: Vec<Section>,
    /// Section by section.
    pub(super) entries: Vec<Entry>,
    /// For each entry; of use in corridors only.
    pub(super) folds: Vec<Fold>,
    /// Section by section.
    pub(super) members: Vec<Member>,
    /// For each trapezoid.
    pub(super) member_of: Vec<MemberId>,
    /// For each door and heading through it, if it is a port.
    pub(super) entry_of: Vec<[EntryId; 2]>,
    pub(super) arch: pulp::Arch,
}

#[derive(Clone, Debug)]
pub(super) struct Section {
    pub(super) entries: Ids<EntryId>,
    pub(super) members: Ids<MemberId>,
    pub(super) area: f64,
}

/// A way into a section.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) port: TickDoor,
    pub(super) heading: Heading,
    /// The entry the other way through the same port.
    pub(super) twin: EntryId,
    /// In a corridor with two ports, the entry beyond the other one and the way there.
    pub(super) onward: EntryId,
    pub(super) passage: Transfer,
    /// In a junction, where the entries in its west and in its east wall begin, and the end.
    pub(super) junction: [EntryId; 3],
}

impl Section {
    #[inline]
    pub(super) fn is_junction(&self) -> bool {
        self.entries.len() > 2
    }
}

impl<'a> CorridorGraph<'a> {
    /// The door graph.
    pub fn graph(&self) -> &'a DoorGraph<'a> {
        self.graph
    }

    /// About what a map costs, in trapezoids.
    pub fn cost(&self) -> usize {
        self.entries.len() + self.members.len() / 16 + 16
    }

    /// A bound on the rounding error that folding adds to [`DoorGraph::rounding`].
    pub fn rounding(&self) -> f64 {
        let decomposition = self.graph.decomposition();
        let boxes = self.members.iter().filter(|member| !member.is_thin).map(|m| m.shape.bounds());
        let swollen: f64 = boxes.map(|bounds| bounds.width() * bounds.height().powi(2)).sum();
        let terms = self.folds.iter().map(Fold::additions).max().unwrap_or(0);
        let height = decomposition.bounds().height();
        rounding::folding(2 * MOST_CONES, terms, height, swollen / decomposition.area())
    }

    /// The masses above the middles of all ports, to measure the kernel alone.
    pub fn halve_every_fold(&self) -> f64 {
        let middle =
            |port: &TickDoor| 0.25 * self.graph.scale().real(port.twice_low + port.twice_high);
        let folds = self.folds.iter().zip(&self.entries);
        folds.map(|(fold, entry)| fold.above(self.arch, middle(&entry.port))[0]).sum()
    }

    /// Turns off the vector instructions that only some processors have, to measure their gain.
    #[must_use]
    pub fn with_baseline_instructions(mut self) -> Self {
        self.arch = pulp::Arch::Scalar;
        self
    }

    #[inline]
    pub(super) fn section_of(&self, trapezoid: TrapezoidId) -> SectionId {
        self.members[self.member_of[trapezoid]].section
    }

    pub(super) fn sections(&self) -> impl Iterator<Item = (&Section, SectionId)> {
        self.sections.iter().zip(SectionId::up_to(self.sections.len()))
    }

    /// A corridor's demand, folded onto an entry.
    #[inline]
    pub(super) fn profile(
        &self,
        section: &Section,
        entry: EntryId,
    ) -> Profile<impl Fn(f64) -> [f64; 2]> {
        let (port, fold) = (&self.entries[entry].port, &self.folds[entry]);
        let span = [port.twice_low, port.twice_high];
        Profile { span, mass: section.area, lines: fold.lines, above: |y| fold.above(self.arch, y) }
    }
}
