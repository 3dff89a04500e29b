//! Dijkstra's algorithm on cones, from port to port.
//!
//! It keeps its labels as the search from door to door does, but takes other steps: through a whole
//! corridor, or along a junction's wall. Those need a prepared [`CorridorGraph`] and plain ticks.
//! In the `kernels` benchmark, preparing takes 54 ms, and then a map 5.9 ms in place of 33 ms.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fw_geom::count::count;
use fw_geom::decomposition::Heading;
use fw_geom::index::Ids;

use super::graph::{CorridorGraph, EntryId, Section};
use super::member::{MemberId, SectionId};
use super::transfer::{Transfer, walk};
use crate::cones::{Cone, ConeField, ConeLists, ConeSource, KeptId, along, prune};
use crate::length::Ticks;

/// In a junction with no more ports than this, a cone is offered to all.
const FEW_PORTS: usize = 5;

/// The cones that go through each entry, with their true distances along its port.
#[derive(Debug)]
pub(super) struct Arrivals {
    /// For each entry, where its lower envelope begins; then the end.
    pub(super) starts: Vec<u32>,
    pub(super) cones: Vec<Cone<Ticks>>,
    /// In the order of their trapezoids.
    pub(super) sources: Vec<ConeSource<Ticks>>,
    /// The sections with sources, in order.
    sourced: Vec<SectionId>,
    /// What reaches a member from a source in its own section, in the order of the members.
    pub(super) from_sources: Vec<(MemberId, Heading, Cone<Ticks>)>,
}

struct Search<'a> {
    corridors: &'a CorridorGraph<'a>,
    horizon: Ticks,
    /// For each port, under the lower of its entries.
    kept: ConeLists<Ticks, EntryId>,
    /// Any order gives the same distances, so only cones that enter a junction wait their turn.
    ready: Vec<KeptId>,
    /// The leading half of a distance, then a [`KeptId`].
    queue: BinaryHeap<Reverse<u64>>,
}

impl Arrivals {
    pub(super) fn search(corridors: &CorridorGraph, sources: &[ConeSource<Ticks>]) -> Self {
        crate::searches::note_search();
        let (graph, entries) = (corridors.graph, corridors.entries.len());
        let mut search = Search {
            corridors,
            horizon: graph.horizon(),
            kept: ConeLists::new(entries, entries + entries / 2),
            ready: vec![],
            queue: BinaryHeap::with_capacity(64),
        };
        let (mut from_sources, mut stack) = (vec![], vec![]);
        for source in sources {
            let apex = Cone { up: -source.y, down: source.y }.raised(source.offset);
            let from_source = Transfer::from_height(source.y);
            for (door, heading) in graph.decomposition().trapezoid(source.trapezoid).exits() {
                let across = from_source.raised((graph.doors[door].x - source.x).abs());
                stack.push((door, heading, across.through(&graph.doors[door])));
            }
            // Within its own section a source's cone goes from door to door, up to the ports.
            walk(graph, &mut stack, |(door, heading, transfer)| {
                let entry = corridors.entry_of[door][heading as usize];
                let (door, cone) = (&graph.doors[door], transfer.apply(apex));
                if entry == EntryId::NONE {
                    let member = corridors.member_of[door.trapezoids[heading as usize]];
                    let cone = cone.raised(along(heading.back(), door.x));
                    from_sources.push((member, heading, cone));
                } else {
                    search.offer(cone, entry);
                }
                entry == EntryId::NONE
            });
        }
        from_sources.sort_unstable_by_key(|arrival| arrival.0);
        search.run();
        let (starts, cones) = envelopes(corridors, search.kept.inserted(), |entry, cones| {
            let port = entry.min(corridors.entries[entry].twin);
            search.kept.each(port.index(), entry, |cone| cones.push(cone));
        });
        let (mut sources, mut sourced): (Vec<_>, Vec<_>) =
            sources.iter().map(|&source| (source, corridors.section_of(source.trapezoid))).unzip();
        sources.sort_unstable();
        sourced.sort_unstable();
        sourced.dedup();
        Self { starts, cones, sources, sourced, from_sources }
    }

    /// The distances along the ports as another finder gives them.
    pub(super) fn of_field(
        corridors: &CorridorGraph,
        field: &ConeField<Ticks>,
        sources: &[ConeSource<Ticks>],
    ) -> Self {
        let own = Self::search(corridors, sources);
        let (starts, cones) = envelopes(corridors, 2 * own.cones.len(), |entry, cones| {
            let entry = &corridors.entries[entry];
            let (port, heading) = (&entry.port, entry.heading);
            let before = field.view(port.trapezoids[heading.back() as usize]);
            let at_port = |cone: Cone<Ticks>, way| cone.raised(along(way, port.x)).through(port);
            for way in Heading::BOTH {
                cones.extend(before.envelopes[way as usize].iter().map(|&cone| at_port(cone, way)));
            }
            cones.extend(before.sources.iter().map(|s| at_port(s.cone(heading), heading)));
        });
        Self { starts, cones, ..own }
    }

    #[inline]
    pub(super) fn through(&self, entry: EntryId) -> &[Cone<Ticks>] {
        &self.cones[self.starts[entry] as usize..self.starts[entry.index() + 1] as usize]
    }

    /// All that enters a section.
    #[inline]
    pub(super) fn entering(&self, section: &Section) -> &[Cone<Ticks>] {
        let entries = section.entries.positions();
        &self.cones[self.starts[entries.start] as usize..self.starts[entries.end] as usize]
    }

    #[inline]
    pub(super) fn is_sourced(&self, section: SectionId) -> bool {
        match self.sourced[..] {
            [only] => only == section,
            _ => self.sourced.binary_search(&section).is_ok(),
        }
    }
}

/// The lower envelope of what `add` gives for each entry, and where each begins.
fn envelopes(
    corridors: &CorridorGraph,
    capacity: usize,
    mut add: impl FnMut(EntryId, &mut Vec<Cone<Ticks>>),
) -> (Vec<u32>, Vec<Cone<Ticks>>) {
    let mut cones = Vec::with_capacity(capacity);
    let mut starts = Vec::with_capacity(corridors.entries.len() + 1);
    starts.push(0);
    for entry in EntryId::up_to(corridors.entries.len()) {
        let start = cones.len();
        add(entry, &mut cones);
        prune(&mut cones, start);
        starts.push(cones.len() as u32);
    }
    (starts, cones)
}

impl Search<'_> {
    fn run(&mut self) {
        let entries = &self.corridors.entries[..];
        let waiting = |Reverse(key): Reverse<u64>| KeptId::new(key as u32 as usize);
        while let Some(id) = self.ready.pop().or_else(|| self.queue.pop().map(waiting)) {
            let Some((cone, from)) = self.kept.get(id) else { continue };
            let entry = &entries[from];
            if entry.onward != EntryId::NONE {
                self.offer(entry.passage.apply(cone), entry.onward);
            }
            let [west, east, end] = entry.junction.map(EntryId::index);
            if end - west > FEW_PORTS {
                self.spread(cone, from, Ids::new(west..east));
                self.spread(cone, from, Ids::new(east..end));
            } else {
                for other in Ids::new(west..end).filter(|&other| other != from) {
                    self.cross(cone, from, other);
                }
            }
        }
    }

    /// Sends a cone up and down one wall of a junction. Where it is beaten, whatever beat it does
    /// at least as well further on.
    fn spread(&mut self, cone: Cone<Ticks>, from: EntryId, wall: Ids<EntryId>) {
        let wall = wall.positions();
        let entries = &self.corridors.entries[wall.clone()];
        count(entries.len().max(1).ilog2() as usize);
        let below = entries.partition_point(|entry| entry.port.twice_high < cone.down - cone.up);
        // Two cones that began behind their own ports could each stop the other.
        let middle = if wall.contains(&from.index()) { from.index() } else { wall.start + below };
        let mut goes_on = |other: EntryId| other == from || self.cross(cone, from, other);
        Ids::new(middle..wall.end).all(&mut goes_on);
        Ids::new(wall.start..middle).rev().all(goes_on);
    }

    /// Offers a cone that has entered a junction to another of its ports.
    #[inline]
    fn cross(&mut self, cone: Cone<Ticks>, from: EntryId, to: EntryId) -> bool {
        let [entry, exit] = [from, to].map(|index| &self.corridors.entries[index]);
        let across = cone.raised((exit.port.x - entry.port.x).abs());
        self.offer(across.through(&exit.port), exit.twin)
    }

    /// Adds a cone to its port's list, unless one there is at least as near everywhere.
    #[inline]
    fn offer(&mut self, cone: Cone<Ticks>, entry: EntryId) -> bool {
        let (way, nearest) = (&self.corridors.entries[entry], cone.up / 2 + cone.down / 2);
        if nearest > self.horizon {
            return false;
        }
        let Some(id) = self.kept.insert(entry.min(way.twin).index(), cone, entry) else {
            return false;
        };
        if way.junction[0] < way.junction[2] {
            count(self.queue.len().max(1).ilog2() as usize);
            let shift = 33u32.saturating_sub(self.horizon.leading_zeros());
            self.queue.push(Reverse((nearest.max(0) as u64 >> shift) << 32 | id.index() as u64));
        } else if way.onward != EntryId::NONE {
            self.ready.push(id);
        }
        true
    }
}
