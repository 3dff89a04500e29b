//! Dijkstra's algorithm on cones, from port to port.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use fw_geom::count::count;
use fw_geom::decomposition::Heading;

use super::transfer::{Transfer, walk};
use super::{CorridorGraph, NONE, indices};
use crate::cones::ConeField;
use crate::cones::{Cone, ConeSource, along, prune};
use crate::length::Ticks;

/// In a junction with no more ports than this, a cone is offered to all.
const FEW_PORTS: u32 = 5;

/// The cones that go through each entry, with their true distances along its port.
#[derive(Debug)]
pub(super) struct Arrivals {
    /// For each entry, where its lower envelope begins; then the end.
    pub(super) starts: Vec<u32>,
    pub(super) cones: Vec<Cone<Ticks>>,
    /// What reaches a member from a source in its own section, in the order of the members.
    pub(super) from_sources: Vec<(u32, Heading, Cone<Ticks>)>,
}

/// An entry in a port's list of cones, none of which dominates another.
#[derive(Clone, Copy)]
struct Kept {
    cone: Cone<Ticks>,
    /// `NONE` once it is dominated.
    entry: u32,
    next: u32,
}

struct Search<'a> {
    corridors: &'a CorridorGraph<'a>,
    horizon: Ticks,
    /// For each port, under the lower of its entries.
    first_kept: Vec<u32>,
    kept: Vec<Kept>,
    /// Any order gives the same distances, so only cones that enter a junction wait their turn.
    ready: Vec<u32>,
    /// The leading half of a distance, then an index into `kept`.
    queue: BinaryHeap<Reverse<u64>>,
}

impl Arrivals {
    pub(super) fn search(corridors: &CorridorGraph, sources: &[ConeSource<Ticks>]) -> Self {
        let (graph, entries) = (corridors.graph, corridors.entries.len());
        let mut search = Search {
            corridors,
            horizon: graph.horizon(),
            first_kept: vec![NONE; entries],
            kept: Vec::with_capacity(entries + entries / 2),
            ready: vec![],
            queue: BinaryHeap::with_capacity(64),
        };
        let (mut from_sources, mut stack) = (vec![], vec![]);
        for source in sources {
            let apex = Cone { up: -source.y, down: source.y }.raised(source.offset);
            stack.extend(graph.decomposition().trapezoid(source.trapezoid).exits().map(
                |(door, heading)| {
                    let opening = &graph.openings[door];
                    let across =
                        Transfer::from_height(source.y).raised((opening.x - source.x).abs());
                    (door, heading, across.through(opening))
                },
            ));
            walk(graph, &mut stack, |(door, heading, transfer)| {
                let (opening, cone) = (&graph.openings[door], transfer.apply(apex));
                let entry = corridors.entry_of[door][heading as usize];
                if entry == NONE {
                    let member = corridors.member_of[opening.trapezoids[heading as usize]];
                    from_sources.push((
                        member,
                        heading,
                        cone.raised(along(heading.back(), opening.x)),
                    ));
                } else {
                    search.offer(cone, entry);
                }
                entry == NONE
            });
        }
        from_sources.sort_unstable_by_key(|from_sources| from_sources.0);
        search.run();
        Self::collect(corridors, search.kept.len(), from_sources, |entry, cones| {
            let port = entry.min(corridors.entries[entry as usize].twin);
            let mut next = search.first_kept[port as usize];
            while let Some(kept) = search.kept.get(next as usize) {
                if kept.entry == entry {
                    cones.push(kept.cone);
                }
                next = kept.next;
            }
        })
    }

    /// The distances along the ports as another finder gives them.
    pub(super) fn of_field(
        corridors: &CorridorGraph,
        field: &ConeField<Ticks>,
        sources: &[ConeSource<Ticks>],
    ) -> Self {
        let Self { cones, from_sources, .. } = Self::search(corridors, sources);
        Self::collect(corridors, 2 * cones.len(), from_sources, |entry, cones| {
            let entry = &corridors.entries[entry as usize];
            let (opening, heading) = (&entry.opening, entry.heading);
            let before = field.view(opening.trapezoids[heading.back() as usize]);
            let at_port =
                |cone: Cone<Ticks>, way| cone.raised(along(way, opening.x)).through(opening);
            for way in Heading::BOTH {
                cones.extend(before.envelopes[way as usize].iter().map(|&cone| at_port(cone, way)));
            }
            cones
                .extend(before.sources.iter().map(|source| at_port(source.cone(heading), heading)));
        })
    }

    fn collect(
        corridors: &CorridorGraph,
        capacity: usize,
        from_sources: Vec<(u32, Heading, Cone<Ticks>)>,
        mut add: impl FnMut(u32, &mut Vec<Cone<Ticks>>),
    ) -> Self {
        let mut cones = Vec::with_capacity(capacity);
        let mut starts = Vec::with_capacity(corridors.entries.len() + 1);
        starts.push(0);
        for entry in 0..corridors.entries.len() as u32 {
            let start = cones.len();
            add(entry, &mut cones);
            prune(&mut cones, start);
            starts.push(cones.len() as u32);
        }
        Self { starts, cones, from_sources }
    }

    #[inline]
    pub(super) fn through(&self, entry: usize) -> &[Cone<Ticks>] {
        &self.cones[self.starts[entry] as usize..self.starts[entry + 1] as usize]
    }
}

impl Search<'_> {
    fn run(&mut self) {
        let entries = &self.corridors.entries[..];
        while let Some(index) =
            self.ready.pop().or_else(|| self.queue.pop().map(|key| key.0 as u32))
        {
            let Kept { cone, entry: from, .. } = self.kept[index as usize];
            let Some(entry) = entries.get(from as usize) else { continue };
            if entry.onward != NONE {
                self.offer(entry.passage.apply(cone), entry.onward);
            }
            let [west, east, end] = entry.junction;
            if end - west > FEW_PORTS {
                self.spread(cone, from, west..east);
                self.spread(cone, from, east..end);
            } else {
                for other in (west..end).filter(|&other| other != from) {
                    self.cross(cone, from, other);
                }
            }
        }
    }

    /// Sends a cone up and down one wall of a junction. Where it is beaten, whatever beat it does at
    /// least as well further on.
    fn spread(&mut self, cone: Cone<Ticks>, from: u32, wall: Range<u32>) {
        let ports = &self.corridors.entries[indices(&wall)];
        count(ports.len().max(1).ilog2() as usize);
        let below = ports.partition_point(|port| port.opening.twice_high < cone.down - cone.up);
        // Two cones that began behind their own ports could each stop the other.
        let middle = if wall.contains(&from) { from } else { wall.start + below as u32 };
        let mut goes_on = |other: u32| other == from || self.cross(cone, from, other);
        (middle..wall.end).all(&mut goes_on);
        (wall.start..middle).rev().all(goes_on);
    }

    /// Offers a cone that has entered a junction to another of its ports.
    #[inline]
    fn cross(&mut self, cone: Cone<Ticks>, from: u32, to: u32) -> bool {
        let [entry, exit] = [from, to].map(|index| &self.corridors.entries[index as usize]);
        let across = cone.raised((exit.opening.x - entry.opening.x).abs());
        self.offer(across.through(&exit.opening), exit.twin)
    }

    /// Adds a cone to its port's list, unless one there is at least as near everywhere.
    #[inline]
    fn offer(&mut self, cone: Cone<Ticks>, entry: u32) -> bool {
        let (way, nearest) = (&self.corridors.entries[entry as usize], cone.up / 2 + cone.down / 2);
        if nearest > self.horizon {
            return false;
        }
        let first = &mut self.first_kept[entry.min(way.twin) as usize];
        let (mut before, mut index) = (NONE, *first);
        while let Some(other) = self.kept.get_mut(index as usize) {
            let next = other.next;
            if other.cone.dominates(&cone) {
                return false;
            } else if cone.dominates(&other.cone) {
                other.entry = NONE;
                *self.kept.get_mut(before as usize).map_or(&mut *first, |kept| &mut kept.next) =
                    next;
            } else {
                before = index;
            }
            index = next;
        }
        let index = self.kept.len() as u32;
        self.kept.push(Kept { cone, entry, next: std::mem::replace(first, index) });
        if way.junction[0] < way.junction[2] {
            count(self.queue.len().max(1).ilog2() as usize);
            let shift = 33u32.saturating_sub(self.horizon.leading_zeros());
            self.queue.push(Reverse((nearest.max(0) as u64 >> shift) << 32 | u64::from(index)));
        } else if way.onward != NONE {
            self.ready.push(index);
        }
        true
    }
}
