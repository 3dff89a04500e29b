//! Prepares a corridor graph: its entries, and for each corridor the ways through it and its folds.

use fw_geom::decomposition::{DoorId, Heading};
use fw_geom::number::Sum;
use rayon::prelude::*;

use super::fold::Fold;
use super::graph::{CorridorGraph, Entry, EntryId, Section};
use super::member::{Member, MemberId, SectionId};
use super::partition::Partition;
use super::transfer::{Step, Transfer, walk};
use crate::cones::{Cone, View, along};
use crate::graph::DoorGraph;
use crate::length::Ticks;

/// Less work than this many trapezoids is not worth a thread.
const GRAIN: usize = 1024;

impl<'a> CorridorGraph<'a> {
    /// Takes O(n), on the current rayon pool.
    pub fn new(graph: &'a DoorGraph<'a>) -> Self {
        let size = (graph.roles.len() as f64).sqrt() / 4.0;
        Self::with_corridors_of(graph, (size as usize).max(16))
    }

    /// The corridor graph whose corridors have about so many trapezoids at most.
    pub fn with_corridors_of(graph: &'a DoorGraph<'a>, size: usize) -> Self {
        let Partition { trapezoids, entries: ports, mut sections } = Partition::new(graph, size);
        let all = trapezoids.par_iter().with_min_len(GRAIN);
        let mut members: Vec<Member> =
            all.map(|&trapezoid| Member::new(graph, trapezoid)).collect();
        let mut member_of = vec![MemberId::default(); members.len()];
        for (&trapezoid, member) in trapezoids.iter().zip(MemberId::up_to(members.len())) {
            member_of[trapezoid] = member;
        }
        let mut entry_of = vec![[EntryId::NONE; 2]; graph.doors.len()];
        for (&(door, heading), entry) in ports.iter().zip(EntryId::up_to(ports.len())) {
            entry_of[door][heading as usize] = entry;
        }
        let entry = |&(door, heading): &(DoorId, Heading)| Entry {
            port: graph.doors[door],
            heading,
            twin: entry_of[door][heading.back() as usize],
            onward: EntryId::NONE,
            passage: Transfer::default(),
            junction: [EntryId::default(); 3],
        };
        let mut entries: Vec<Entry> = ports.iter().map(entry).collect();
        let mut folds = vec![Fold::default(); entries.len()];

        let mut rest = (&mut members[..], &mut entries[..], &mut folds[..]);
        let mut builders = Vec::with_capacity(sections.len());
        for (index, section) in SectionId::up_to(sections.len()).zip(&mut sections) {
            let (members, entries) = (..section.members.len(), ..section.entries.len());
            builders.extend(rest.0.split_off_mut(members).map(|members| SectionBuilder {
                index,
                members,
                ports: &ports[section.entries.positions()],
                entries: rest.1.split_off_mut(entries).unwrap_or_default(),
                folds: rest.2.split_off_mut(entries).unwrap_or_default(),
                section,
            }));
        }
        let plan = Plan { graph, member_of: &member_of, entry_of: &entry_of };
        let builders = builders.into_par_iter().with_min_len(GRAIN / size.min(GRAIN));
        builders.for_each_init(Vec::new, |stack, builder| builder.build(&plan, stack));
        let arch = pulp::Arch::new();
        Self { graph, sections, entries, folds, members, member_of, entry_of, arch }
    }
}

/// What all sections read.
struct Plan<'a> {
    graph: &'a DoorGraph<'a>,
    member_of: &'a [MemberId],
    entry_of: &'a [[EntryId; 2]],
}

/// What one section writes.
struct SectionBuilder<'a> {
    index: SectionId,
    section: &'a mut Section,
    members: &'a mut [Member],
    ports: &'a [(DoorId, Heading)],
    entries: &'a mut [Entry],
    folds: &'a mut [Fold],
}

impl SectionBuilder<'_> {
    fn build(mut self, plan: &Plan, stack: &mut Vec<Step>) {
        self.members.iter_mut().for_each(|member| member.section = self.index);
        self.section.area = self.members.iter().map(|m| m.measures.area).collect::<Sum>().total();
        if self.section.is_junction() {
            let all = self.section.entries.positions();
            let east = all.start + self.entries.partition_point(|e| e.heading == Heading::East);
            let walls = [all.start, east, all.end].map(EntryId::new);
            return self.entries.iter_mut().for_each(|entry| entry.junction = walls);
        }
        for slot in 0..self.entries.len() {
            self.connect(plan, slot, stack);
            self.folds[slot] = self.fold(plan.graph, slot);
        }
    }

    /// Finds the way from an entry of a corridor to each member, and out by the other port.
    fn connect(&mut self, plan: &Plan, slot: usize, stack: &mut Vec<Step>) {
        let (entry, mut is_first) = (&mut self.entries[slot], true);
        stack.push((self.ports[slot].0, entry.heading, Transfer::at(&entry.port)));
        walk(plan.graph, stack, |(door, heading, transfer)| {
            let onward = plan.entry_of[door][heading as usize];
            if !std::mem::take(&mut is_first) && onward != EntryId::NONE {
                (entry.onward, entry.passage) = (onward, transfer);
                return false;
            }
            let door = &plan.graph.doors[door];
            let member = plan.member_of[door.trapezoids[heading as usize]];
            let member = &mut self.members[member.index() - self.section.members.positions().start];
            member.transfers[slot] = transfer.raised(along(heading.back(), door.x));
            member.headings[slot] = heading;
            true
        });
    }

    fn fold(&self, graph: &DoorGraph, slot: usize) -> Fold {
        let (scale, port) = (graph.scale(), self.entries[slot].port);
        let integral = |cone: Cone<Ticks>| {
            let each = self.members.iter().map(|member| {
                let (cones, mut envelopes) = ([member.transfers[slot].apply(cone)], [&[][..]; 2]);
                envelopes[member.headings[slot] as usize] = &cones;
                View { envelopes, sources: &[] }.integral(scale, &member.shape, &member.measures)
            });
            each.collect::<Sum>().total()
        };
        // With its apex at an end of the port, a cone is ∓t along it, so these integrate φ ∓ t.
        let falling = integral(Cone { up: -port.twice_high, down: 0 });
        let rising = integral(Cone { up: 0, down: port.twice_low });
        Fold::new(scale, self.members, slot, [falling, rising])
    }
}
