//! Dijkstra's algorithm over cones, from door to door.
//!
//! Only the trapezoids on cycles, and those between them and a source, need a search. Every other
//! lies in a dead end with one way in, and is filled from the trapezoid before it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fw_geom::decomposition::{DoorId, Heading};

use super::{Cone, ConeField, ConeSource, along, prune};
use crate::graph::{DoorGraph, Role};
use crate::labels::Labels;
use crate::length::{Length, Ticks};

/// A cone at a door, with its true distances along the door.
#[derive(Clone, Copy)]
struct Arrival<L> {
    cone: Cone<L>,
    door: DoorId,
    heading: Heading,
}

struct Search<'a, L> {
    graph: &'a DoorGraph<'a>,
    /// Whether each trapezoid takes part in the search.
    searched: Vec<bool>,
    /// For each door, with the heading through it.
    kept: Labels<(Cone<L>, Heading)>,
    /// Any order gives the same distances, so only cones that enter a junction wait their turn.
    ready: Vec<Arrival<L>>,
    waiting: Vec<Arrival<L>>,
    queue: BinaryHeap<Reverse<(Ticks, u32)>>,
    horizon: Ticks,
}

/// The distance to the nearest source, everywhere.
pub(crate) fn search<L: Length + Copy>(
    graph: &DoorGraph,
    sources: &[ConeSource<L>],
) -> ConeField<L> {
    crate::searches::note_search();
    let mut search = Search::new(graph, sources);
    for source in sources {
        for (door, heading) in graph.decomposition().trapezoid(source.trapezoid).exits() {
            let x = L::from_ticks(graph.doors[door].x);
            search.send(source.cone(heading).raised(along(heading, x)), door, heading);
        }
    }
    while let Some(arrival) = search.next() {
        let label = (arrival.cone, arrival.heading);
        if search.kept.insert(arrival.door.index(), label, |a, b| a.0.dominates(&b.0)).is_some() {
            search.cross(arrival);
        }
    }
    let mut field = ConeField::new(graph, sources);
    search.gather(&mut field);
    for &trapezoid in graph.dead_ends.iter().filter(|&&trapezoid| !search.searched[trapezoid]) {
        if let Role::DeadEnd(door, way_out) = graph.roles[trapezoid] {
            flood(graph, &mut field, door, way_out.back());
        }
    }
    field
}

impl<'a, L: Length + Copy> Search<'a, L> {
    fn new(graph: &'a DoorGraph<'a>, sources: &[ConeSource<L>]) -> Self {
        let mut searched: Vec<bool> =
            graph.roles.iter().map(|role| !matches!(role, Role::DeadEnd(..))).collect();
        for source in sources {
            let mut trapezoid = source.trapezoid;
            while !std::mem::replace(&mut searched[trapezoid], true) {
                if let Role::DeadEnd(door, way_out) = graph.roles[trapezoid] {
                    trapezoid = graph.decomposition().beyond(door, way_out);
                }
            }
        }
        Self {
            graph,
            searched,
            kept: Labels::new(graph.doors.len(), 2 * (graph.doors.len() - graph.dead_ends.len())),
            ready: vec![],
            waiting: vec![],
            queue: BinaryHeap::new(),
            horizon: graph.horizon(),
        }
    }

    #[inline]
    fn next(&mut self) -> Option<Arrival<L>> {
        let waiting = || self.queue.pop().map(|Reverse((_, index))| self.waiting[index as usize]);
        self.ready.pop().or_else(waiting)
    }

    #[inline]
    fn send(&mut self, cone: Cone<L>, door: DoorId, heading: Heading) {
        let ticks = &self.graph.doors[door];
        let trapezoid = ticks.trapezoids[heading as usize];
        if !self.searched[trapezoid] {
            return;
        }
        let arrival = Arrival { cone: cone.through(ticks), door, heading };
        let nearest = arrival.cone.up.estimate() / 2 + arrival.cone.down.estimate() / 2;
        if nearest > self.horizon {
            // It is no shortest path, and following it further could overflow.
        } else if self.graph.roles[trapezoid] == Role::Junction {
            self.queue.push(Reverse((nearest, self.waiting.len() as u32)));
            self.waiting.push(arrival);
        } else {
            self.ready.push(arrival);
        }
    }

    /// Sends a cone on through the far wall, and back through the other doors of the near one.
    #[inline]
    fn cross(&mut self, Arrival { cone, door, heading }: Arrival<L>) {
        let doors = &self.graph.doors;
        let entry = &doors[door];
        let trapezoid = self.graph.decomposition().trapezoid(entry.trapezoids[heading as usize]);
        for exit in trapezoid.doors(heading) {
            let width = (doors[exit].x - entry.x).abs();
            self.send(cone.raised(L::from_ticks(width)), exit, heading);
        }
        for exit in trapezoid.doors(heading.back()).filter(|&exit| exit != door) {
            self.send(cone, exit, heading.back());
        }
    }

    /// Moves the cones from the doors' lists to the trapezoids that they enter.
    fn gather(&self, field: &mut ConeField<L>) {
        let decomposition = self.graph.decomposition();
        for id in decomposition.ids().filter(|&id| self.searched[id]) {
            let trapezoid = decomposition.trapezoid(id);
            for heading in Heading::BOTH {
                let start = field.cones.len();
                for door in trapezoid.doors(heading.back()) {
                    let x = L::from_ticks(self.graph.doors[door].x);
                    let back = along(heading.back(), x);
                    let entering = self.kept.list(door.index()).filter(|label| label.1 == heading);
                    field.cones.extend(entering.map(|label| label.0.raised(back)));
                }
                prune(&mut field.cones, start);
                field.close(id, heading, start);
            }
        }
    }
}

/// Fills the dead-end trapezoid beyond a door from the finished trapezoid before it.
#[inline]
fn flood<L: Length + Copy>(
    graph: &DoorGraph,
    field: &mut ConeField<L>,
    door: DoorId,
    heading: Heading,
) {
    let door = &graph.doors[door];
    let start = field.cones.len();
    field.push_onward(door, heading);
    let turn = along(heading.back(), L::from_ticks(2 * door.x));
    for index in field.range(door.trapezoids[heading.back() as usize], heading.back()) {
        field.cones.push(field.cones[index].raised(turn).through(door));
    }
    prune(&mut field.cones, start);
    field.close(door.trapezoids[heading as usize], heading, start);
}
