//! Dijkstra's algorithm on waves, from port to port.
//!
//! It keeps its labels as the search from door to door does, but takes other steps: through a whole
//! corridor, or along a junction's wall.

use fw_geom::count::count;
use fw_geom::decomposition::{DoorId, Heading};
use fw_geom::index::Ids;

use super::queue::Queue;
use super::section::{EntryId, MemberId, Section};
use super::sections::Sections;
use super::wave::Wave;
use crate::cones::along;
use crate::labels::{LabelId, Labels};
use crate::length::{Length, Ticks};

/// In a junction with no more ports than this, a wave is offered to all.
const FEW_PORTS: usize = 5;

/// The waves that go through each entry, with their true distances along its port.
#[derive(Debug)]
pub(super) struct Arrivals<L, const N: usize> {
    /// For each entry, where its waves begin; then the end.
    starts: Vec<u32>,
    waves: Vec<Wave<L, N>>,
    /// What reaches a member from a source in its own section, in the order of the members. These
    /// are distances less λx for the east, or less −λx for the west.
    inner: Vec<(MemberId, Heading, Wave<L, N>)>,
}

impl<L, const N: usize> Arrivals<L, N> {
    #[inline]
    pub(super) fn through(&self, entry: EntryId) -> &[Wave<L, N>] {
        &self.waves[self.starts[entry] as usize..self.starts[entry.index() + 1] as usize]
    }

    /// All that enters a section.
    #[inline]
    pub(super) fn entering(&self, section: &Section) -> &[Wave<L, N>] {
        let entries = section.entries.positions();
        &self.waves[self.starts[entries.start] as usize..self.starts[entries.end] as usize]
    }

    /// The one entry by which all of it comes into a corridor.
    #[inline]
    pub(super) fn only_entry(&self, section: &Section) -> Option<EntryId> {
        let all =
            Some(self.entering(section).len()).filter(|&all| all > 0 && !section.is_junction())?;
        section.entries.clone().find(|&entry| self.through(entry).len() == all)
    }

    #[inline]
    pub(super) fn inner(&self, member: MemberId) -> impl Iterator<Item = (Heading, &Wave<L, N>)> {
        let later = &self.inner[self.inner.partition_point(|arrival| arrival.0 < member)..];
        later.iter().take_while(move |own| own.0 == member).map(|own| (own.1, &own.2))
    }
}

pub(super) struct Search<'a, L, const N: usize> {
    sections: &'a Sections<'a, N>,
    horizon: Ticks,
    /// For each port, under the lower of its entries.
    kept: Labels<(Wave<L, N>, EntryId)>,
    /// Any order gives the same distances, so only waves that enter a junction wait their turn.
    queue: Queue,
    ready: Vec<LabelId>,
    /// For each entry, whether nothing need go through it; or nothing at all.
    shut: &'a [bool],
    inner: Vec<(MemberId, Heading, Wave<L, N>)>,
    stack: Vec<(DoorId, Heading, Wave<L, N>)>,
}

impl<'a, L: Length + Copy, const N: usize> Search<'a, L, N> {
    pub(super) fn new(sections: &'a Sections<'a, N>, shut: &'a [bool]) -> Self {
        crate::searches::note_search();
        let (entries, horizon) = (sections.entries.len(), sections.graph.horizon());
        Self {
            sections,
            horizon,
            kept: Labels::new(entries, entries),
            queue: Queue::new(horizon, entries / 4),
            ready: vec![],
            shut,
            inner: vec![],
            stack: vec![],
        }
    }

    /// Sends a wave through a door, and on from door to door up to the ports of its section. It
    /// enters no member that `is_barred`.
    pub(super) fn emit(
        &mut self,
        (door, heading): (DoorId, Heading),
        wave: Wave<L, N>,
        is_barred: impl Fn(MemberId) -> bool,
    ) {
        let Sections { graph, lanes, entry_of, member_of, .. } = self.sections;
        self.stack.push((door, heading, wave.within(&lanes.gate(&graph.doors[door]).spans)));
        while let Some((door, heading, wave)) = self.stack.pop() {
            let trapezoid = graph.doors[door].trapezoids[heading as usize];
            if is_barred(member_of[trapezoid]) || wave.base.estimate() > self.horizon {
                continue;
            } else if entry_of[door][heading as usize] != EntryId::NONE {
                self.offer(wave, entry_of[door][heading as usize]);
                continue;
            }
            let x = lanes.abscissa(graph.doors[door].x);
            let back = L::from_ticks(along(heading.back(), x));
            self.inner.push((member_of[trapezoid], heading, wave.raised(back)));
            let exits = graph.decomposition().trapezoid(trapezoid).exits();
            for (exit, wall) in exits.filter(|exit| exit.0 != door) {
                let gate = lanes.gate(&graph.doors[exit]);
                let across = wave.raised(L::from_ticks((gate.x - x).abs()));
                self.stack.push((exit, wall, across.within(&gate.spans)));
            }
        }
    }

    pub(super) fn finish(mut self) -> Arrivals<L, N> {
        let entries = &self.sections.entries[..];
        while let Some(id) = self.ready.pop().or_else(|| self.queue.pop()) {
            let Some(&(wave, from)) = self.kept.get(id) else { continue };
            let entry = &entries[from];
            if entry.onward != EntryId::NONE {
                self.offer(entry.passage.apply(wave), entry.onward);
                continue;
            }
            let [west, east, end] = entry.junction.map(EntryId::index);
            if end - west > FEW_PORTS {
                self.spread(wave, from, Ids::new(west..east));
                self.spread(wave, from, Ids::new(east..end));
            } else {
                for other in Ids::new(west..end).filter(|&other| other != from) {
                    self.cross(wave, from, other);
                }
            }
        }
        // A counting sort: each start is first the end of its list, and moves back as that fills.
        let mut starts = vec![0u32; entries.len() + 1];
        self.kept.all().for_each(|&(_, entry)| starts[entry] += 1);
        let total = starts.iter_mut().fold(0, |sum, start| {
            *start += sum;
            *start
        });
        let mut waves = self.kept.all().next().map_or(vec![], |any| vec![any.0; total as usize]);
        for &(wave, entry) in self.kept.all().rev() {
            starts[entry] -= 1;
            waves[starts[entry] as usize] = wave;
        }
        self.inner.sort_by_key(|arrival| arrival.0);
        Arrivals { starts, waves, inner: self.inner }
    }

    /// Sends a wave up and down one wall of a junction. Beyond its creases it grows as fast as any,
    /// so where it is beaten there, whatever beat it does at least as well further on.
    fn spread(&mut self, wave: Wave<L, N>, from: EntryId, wall: Ids<EntryId>) {
        let (wall, entries) = (wall.positions(), &self.sections.entries[..]);
        count(wall.len().max(1).ilog2() as usize);
        let end = |entry: EntryId, lane: usize, end: usize| {
            L::from_ticks(entries[entry].port.spans[lane][end])
        };
        // Two waves that began behind their own ports could each stop the other.
        let middle = if wall.contains(&from.index()) {
            from.index()
        } else {
            let is_lower = |top: Ticks| L::from_ticks(top) < wave.apexes[0];
            wall.start + entries[wall.clone()].partition_point(|e| is_lower(e.port.spans[0][1]))
        };
        let mut passes = |other: EntryId| other == from || self.cross(wave, from, other);
        Ids::new(middle..wall.end)
            .all(|to| passes(to) || (1..N).any(|lane| end(to, lane, 1) < wave.apexes[lane]));
        Ids::new(wall.start..middle)
            .rev()
            .all(|to| passes(to) || (1..N).any(|lane| wave.apexes[lane] < end(to, lane, 0)));
    }

    /// Offers a wave that has entered a junction to another of its ports.
    #[inline(always)]
    fn cross(&mut self, wave: Wave<L, N>, from: EntryId, to: EntryId) -> bool {
        let (entry, exit) = (&self.sections.entries[from], &self.sections.entries[to]);
        let across = wave.raised(L::from_ticks((exit.port.x - entry.port.x).abs()));
        self.offer(across.within(&exit.port.spans), exit.twin)
    }

    /// Adds a wave to its port's list, and says whether none there is plainly as near everywhere.
    #[inline(always)]
    fn offer(&mut self, wave: Wave<L, N>, entry: EntryId) -> bool {
        let (way, nearest) = (&self.sections.entries[entry], wave.base.estimate());
        if nearest > self.horizon || self.shut.get(entry.index()) == Some(&true) {
            return false;
        }
        let dominates = |a: &(Wave<L, N>, EntryId), b: &(Wave<L, N>, EntryId)| {
            a.0.is_below(&b.0, L::from_ticks(0), (a.1 == b.1).then_some(way.heading))
        };
        let Some(id) = self.kept.insert(entry.min(way.twin).index(), (wave, entry), dominates)
        else {
            return false;
        };
        if way.junction[0] < way.junction[2] {
            self.queue.push(nearest, id);
        } else if way.onward != EntryId::NONE {
            self.ready.push(id);
        }
        true
    }
}
