//! Prepares a corridor graph: its entries, and for each corridor the ways through it and its folds.

use fw_geom::decomposition::{DoorId, Heading, TrapezoidId};
use fw_geom::number::Sum;
use rayon::prelude::*;

use super::fold::Fold;
use super::partition::Partition;
use super::transfer::{Step, Transfer, walk};
use super::{CorridorGraph, Entry, Member, NONE, Section, indices};
use crate::cones::View;
use crate::cones::{Cone, along};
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
        let (decomposition, partition) = (graph.decomposition(), Partition::new(graph, size));
        let all = partition.trapezoids.par_iter().with_min_len(GRAIN);
        let mut members: Vec<Member> =
            all.map(|&trapezoid| Member::new(graph, trapezoid)).collect();
        let mut member_of = vec![0; members.len()];
        partition
            .trapezoids
            .iter()
            .zip(0..)
            .for_each(|(&trapezoid, index)| member_of[trapezoid] = index);

        let mut entry_of = vec![[NONE; 2]; decomposition.doors().len()];
        let section = |ends: &[[u32; 2]]| {
            let (members, entries) = (ends[0][0]..ends[1][0], ends[0][1]..ends[1][1]);
            Section { entries, members, area: 0.0 }
        };
        let mut sections: Vec<Section> = partition.starts.windows(2).map(section).collect();
        for (&(door, heading), index) in partition.entries.iter().zip(0..) {
            entry_of[door][heading as usize] = index;
        }
        let entry = |&(door, heading): &(DoorId, Heading)| Entry {
            opening: graph.openings[door],
            heading,
            twin: entry_of[door][heading.back() as usize],
            onward: NONE,
            passage: Transfer::default(),
            junction: [0; 3],
        };
        let mut entries: Vec<Entry> = partition.entries.iter().map(entry).collect();
        let mut folds = vec![Fold::default(); entries.len()];

        let mut rest = (&mut members[..], &mut entries[..], &mut folds[..]);
        let mut builders = Vec::with_capacity(sections.len());
        for (section, index) in sections.iter_mut().zip(0..) {
            let (members, ports) = (..section.members.len(), ..section.entries.len());
            builders.extend(rest.0.split_off_mut(members).map(|members| SectionBuilder {
                index,
                members,
                ports: &partition.entries[indices(&section.entries)],
                entries: rest.1.split_off_mut(ports).unwrap_or_default(),
                folds: rest.2.split_off_mut(ports).unwrap_or_default(),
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

impl Member {
    fn new(graph: &DoorGraph, trapezoid: TrapezoidId) -> Self {
        let decomposition = graph.decomposition();
        let (shape, moments) = (decomposition.trapezoid(trapezoid).shape, graph.moments[trapezoid]);
        let (width, height) = (shape.bounds().width(), shape.bounds().height());
        let fair_share = decomposition.area() * decomposition.bounds().height()
            / decomposition.trapezoids().len() as f64;
        Self {
            trapezoid,
            section: NONE,
            shape,
            moments,
            twice_walls: shape.walls().map(|x| 2 * graph.scale().ticks(x)),
            transfers: [Transfer::default(); 2],
            headings: [Heading::East; 2],
            is_thin: width * height > 8.0 * moments.area && width * height * height > fair_share,
        }
    }
}

/// What all sections read.
struct Plan<'a> {
    graph: &'a DoorGraph<'a>,
    member_of: &'a [u32],
    entry_of: &'a [[u32; 2]],
}

/// What one section writes.
struct SectionBuilder<'a> {
    index: u32,
    section: &'a mut Section,
    members: &'a mut [Member],
    ports: &'a [(DoorId, Heading)],
    entries: &'a mut [Entry],
    folds: &'a mut [Fold],
}

impl SectionBuilder<'_> {
    fn build(mut self, plan: &Plan, stack: &mut Vec<Step>) {
        self.members.iter_mut().for_each(|member| member.section = self.index);
        self.section.area = self.members.iter().map(|m| m.moments.area).collect::<Sum>().total();
        if self.section.is_junction() {
            let (start, end) = (self.section.entries.start, self.section.entries.end);
            let east = start + self.entries.partition_point(|e| e.heading == Heading::East) as u32;
            return self.entries.iter_mut().for_each(|entry| entry.junction = [start, east, end]);
        }
        for slot in 0..self.entries.len() {
            self.connect(plan, slot, stack);
            self.folds[slot] = self.fold(plan.graph, slot);
        }
    }

    /// Finds the way from an entry of a corridor to each of its trapezoids, and out by the other port.
    fn connect(&mut self, plan: &Plan, slot: usize, stack: &mut Vec<Step>) {
        let (entry, mut is_first) = (&mut self.entries[slot], true);
        stack.push((self.ports[slot].0, entry.heading, Transfer::at(&entry.opening)));
        walk(plan.graph, stack, |(door, heading, transfer)| {
            let onward = plan.entry_of[door][heading as usize];
            if !std::mem::take(&mut is_first) && onward != NONE {
                (entry.onward, entry.passage) = (onward, transfer);
                return false;
            }
            let opening = &plan.graph.openings[door];
            let member = plan.member_of[opening.trapezoids[heading as usize]];
            let member = &mut self.members[(member - self.section.members.start) as usize];
            member.transfers[slot] = transfer.raised(along(heading.back(), opening.x));
            member.headings[slot] = heading;
            true
        });
    }

    fn fold(&self, graph: &DoorGraph, slot: usize) -> Fold {
        let (scale, opening) = (graph.scale(), self.entries[slot].opening);
        let integral = |cone: Cone<Ticks>| {
            let each = self.members.iter().map(|member| {
                let (cones, mut envelopes) = ([member.transfers[slot].apply(cone)], [&[][..]; 2]);
                envelopes[member.headings[slot] as usize] = &cones;
                View { envelopes, sources: &[] }.integral(scale, &member.shape, &member.moments)
            });
            each.collect::<Sum>().total()
        };
        let falling = integral(Cone { up: -opening.twice_high, down: 0 });
        let rising = integral(Cone { up: 0, down: opening.twice_low });
        Fold::new(scale, self.members, slot, [falling, rising])
    }
}
