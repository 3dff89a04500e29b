//! The corridor graph for a norm with N lanes: its entries, the ways through corridors, and folds.

use std::sync::Arc;

use fw_geom::count::count;
use fw_geom::decomposition::{DoorId, Heading, TrapezoidId};
use fw_geom::demand::{DemandIndex, NodeId};
use fw_geom::number::Sum;
use fw_geom::{Bounds, rounding};
use rayon::prelude::*;

use super::fold::{Fold, Setting};
use super::lanes::{Lanes, MOST_CREASES};
use super::load::Load;
use super::member::Member;
use super::partition::Partition;
use super::section::{Entry, EntryId, MemberId, Section, SectionId};
use super::wave::Transfer;
use crate::cones::along;
use crate::graph::DoorGraph;

/// Less work than this many trapezoids is not worth a thread.
const GRAIN: usize = 2048;

#[derive(Debug)]
pub(super) struct Sections<'a, const N: usize> {
    pub(super) graph: Arc<DoorGraph<'a>>,
    /// Unless it is even. Each of its groups lies in one trapezoid.
    pub(super) demand: Option<Arc<DemandIndex<f64>>>,
    pub(super) lanes: Lanes<N>,
    /// All demand.
    pub(super) mass: f64,
    pub(super) all: Vec<Section>,
    /// Section by section.
    pub(super) entries: Vec<Entry<N>>,
    /// For each entry; of use in corridors only.
    pub(super) folds: Vec<Fold<N>>,
    /// Section by section.
    pub(super) members: Vec<Member<N>>,
    /// For each trapezoid.
    pub(super) member_of: Vec<MemberId>,
    /// For each door and heading through it, if it is a port.
    pub(super) entry_of: Vec<[EntryId; 2]>,
    pub(super) arch: pulp::Arch,
}

impl<'a, const N: usize> Sections<'a, N> {
    /// Corridors have about `size` trapezoids at most.
    pub(super) fn new(
        graph: Arc<DoorGraph<'a>>,
        lanes: Lanes<N>,
        demand: Option<Arc<DemandIndex<f64>>>,
        size: usize,
    ) -> Self {
        let Partition { trapezoids, entries: ports, sections: mut all } =
            Partition::new(&graph, size);
        let mut members = members(&graph, (&lanes, demand.as_deref()), &trapezoids);
        let mut member_of = vec![MemberId::default(); members.len()];
        for (&trapezoid, member) in trapezoids.iter().zip(MemberId::up_to(members.len())) {
            member_of[trapezoid] = member;
        }
        let mut entry_of = vec![[EntryId::NONE; 2]; graph.doors.len()];
        for (&(door, heading), entry) in ports.iter().zip(EntryId::up_to(ports.len())) {
            entry_of[door][heading as usize] = entry;
        }
        let entry = |&(door, heading): &(DoorId, Heading)| Entry {
            port: lanes.gate(&graph.doors[door]),
            heading,
            twin: entry_of[door][heading.back() as usize],
            onward: EntryId::NONE,
            passage: Transfer::NONE,
            junction: [EntryId::default(); 3],
        };
        let mut entries: Vec<Entry<N>> = ports.iter().map(entry).collect();
        let mut folds: Vec<Fold<N>> = ports.iter().map(|_| Fold::empty()).collect();

        let mut rest = (&mut members[..], &mut entries[..], &mut folds[..]);
        let mut builders = Vec::with_capacity(all.len());
        for (index, section) in SectionId::up_to(all.len()).zip(&mut all) {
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
        let setting = (&lanes, demand.as_deref());
        let plan = Plan { graph: &graph, setting, member_of: &member_of, entry_of: &entry_of };
        let builders = builders.into_par_iter().with_min_len(GRAIN / size.min(GRAIN));
        builders.for_each_init(Vec::new, |stack, builder| builder.build(&plan, stack));
        let mass = demand.as_ref().map_or(graph.decomposition().area(), |demand| demand.mass);
        let arch = pulp::Arch::new();
        Self { graph, demand, lanes, mass, all, entries, folds, members, member_of, entry_of, arch }
    }

    #[inline]
    pub(super) fn setting(&self) -> Setting<'_, N> {
        (&self.lanes, self.demand.as_deref())
    }

    /// The sections with demand.
    pub(super) fn loaded(&self) -> impl Iterator<Item = (SectionId, &Section)> {
        SectionId::up_to(self.all.len()).zip(&self.all).filter(|section| section.1.mass > 0.0)
    }

    /// About what a map costs, in trapezoids.
    pub(super) fn cost(&self) -> usize {
        N * (self.entries.len() + self.members.len() / 16 + 16)
    }

    /// A bound on the rounding error of a mean, or of a plane's value.
    pub(super) fn rounding(&self) -> f64 {
        let (graph, decomposition) = (&self.graph, self.graph.decomposition());
        let (reach, magnitude) = (graph.reach(), decomposition.bounds().magnitude());
        let swollen = |width: f64, height: f64| {
            let lanes = self.lanes.normals.iter();
            lanes
                .map(|[a, b]| width / b * (a.abs() * width + b * height).powi(2))
                .fold(0.0, f64::max)
        };
        let [integrals, boxes] = match &self.demand {
            Some(demand) => rounding::demand_mean_and_boxes(demand, reach, magnitude, swollen),
            None => {
                let boxes = self.members.iter().map(|member| member.shape.bounds());
                let boxes = boxes.map(|bounds| swollen(bounds.width(), bounds.height()));
                [2.0 * decomposition.rounding(reach), boxes.sum::<f64>() / self.mass]
            }
        };
        let rows = self.all.iter().map(|section| section.members.len()).max().unwrap_or(0);
        let Bounds { min, max } = decomposition.bounds();
        // Even demand is summed in four rows at once, and about the crease. An index has 28 levels
        // at most, whose moments are about the origin.
        let (terms, extent) = match self.demand {
            None => (rows.div_ceil(4), [max.x - min.x, max.y - min.y]),
            Some(_) => (rows + 28, [2.0 * magnitude.x, 2.0 * magnitude.y]),
        };
        let heights = self.lanes.normals.iter().map(|[a, b]| a.abs() * extent[0] + b * extent[1]);
        let height = heights.fold(0.0, f64::max);
        let doors = if self.lanes.norm.is_l1() { 0 } else { graph.doors.len() };
        let size = reach + magnitude.x + magnitude.y;
        integrals
            + graph.tick_rounding()
            + rounding::lanes(N, doors, graph.scale().tick(), size)
            + rounding::folding(MOST_CREASES, terms, height, boxes)
    }
}

/// The trapezoids with their demand, and no transfers yet.
fn members<const N: usize>(
    graph: &DoorGraph,
    (lanes, demand): Setting<N>,
    trapezoids: &[TrapezoidId],
) -> Vec<Member<N>> {
    let mut roots = vec![NodeId::NONE; demand.map_or(0, |_| trapezoids.len())];
    for group in demand.iter().flat_map(|demand| &demand.groups) {
        roots[group.trapezoids[0]] = group.root;
    }
    let member = |&trapezoid: &TrapezoidId| {
        let shape = graph.decomposition().trapezoid(trapezoid).shape;
        let load = match demand {
            None => Load::even(lanes, &shape),
            Some(_) if roots[trapezoid] == NodeId::NONE => Load::EMPTY,
            Some(demand) => Load::indexed(lanes, demand, roots[trapezoid]),
        };
        let (transfers, headings) = ([Transfer::NONE; 2], [Heading::East; 2]);
        Member { section: SectionId::NONE, shape, load, transfers, headings }
    };
    trapezoids.par_iter().with_min_len(GRAIN).map(member).collect()
}

/// What all sections read.
struct Plan<'a, const N: usize> {
    graph: &'a DoorGraph<'a>,
    setting: Setting<'a, N>,
    member_of: &'a [MemberId],
    entry_of: &'a [[EntryId; 2]],
}

/// What one section writes.
struct SectionBuilder<'a, const N: usize> {
    index: SectionId,
    section: &'a mut Section,
    members: &'a mut [Member<N>],
    ports: &'a [(DoorId, Heading)],
    entries: &'a mut [Entry<N>],
    folds: &'a mut [Fold<N>],
}

/// A door, the heading through it, and the way there.
type Step<const N: usize> = (DoorId, Heading, Transfer<N>);

impl<const N: usize> SectionBuilder<'_, N> {
    fn build(mut self, plan: &Plan<N>, stack: &mut Vec<Step<N>>) {
        self.members.iter_mut().for_each(|member| member.section = self.index);
        let masses = self.members.iter().map(|member| member.load.moments.mass);
        self.section.mass = masses.collect::<Sum>().total();
        if self.section.is_junction() {
            let all = self.section.entries.positions();
            let east = all.start + self.entries.partition_point(|e| e.heading == Heading::East);
            let walls = [all.start, east, all.end].map(EntryId::new);
            return self.entries.iter_mut().for_each(|entry| entry.junction = walls);
        }
        for slot in 0..self.entries.len() {
            self.connect(plan, slot, stack);
            let x = plan.graph.decomposition().door(self.ports[slot].0).x;
            self.folds[slot] = Fold::new(plan.setting, self.members, slot, x);
        }
    }

    /// Finds the way from an entry of a corridor to each member, and out by the other port.
    fn connect(&mut self, plan: &Plan<N>, slot: usize, stack: &mut Vec<Step<N>>) {
        let (entry, lanes, graph) = (&mut self.entries[slot], plan.setting.0, plan.graph);
        let horizon = graph.horizon();
        stack.push((self.ports[slot].0, entry.heading, Transfer::at(&entry.port)));
        while let Some((door, heading, transfer)) = stack.pop() {
            count(1);
            let x = lanes.abscissa(graph.doors[door].x);
            let trapezoid = graph.doors[door].trapezoids[heading as usize];
            let member = plan.member_of[trapezoid].index() - self.section.members.positions().start;
            self.members[member].transfers[slot] = transfer.raised(along(heading.back(), x));
            self.members[member].headings[slot] = heading;
            let exits = graph.decomposition().trapezoid(trapezoid).exits();
            for (exit, wall) in exits.filter(|exit| exit.0 != door) {
                let gate = lanes.gate(&graph.doors[exit]);
                let mut onward = transfer.raised((gate.x - x).abs()).through(&gate);
                // Beyond the horizon a way is no shortest path, and its true length could overflow.
                onward.gain = onward.gain.min(horizon);
                match plan.entry_of[exit][wall as usize] {
                    EntryId::NONE => stack.push((exit, wall, onward)),
                    beyond => (entry.onward, entry.passage) = (beyond, onward),
                }
            }
        }
    }
}
