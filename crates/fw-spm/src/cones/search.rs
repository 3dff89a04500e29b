//! Dijkstra's algorithm over cones, from door to door.
//!
//! Only the trapezoids on cycles, and those between them and a source, need a search. Every other trapezoid
//! lies in a dead end with one way in, and is filled from the trapezoid before it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fw_geom::decomposition::{DoorId, Heading};

use crate::cones::ConeField;
use crate::cones::{Cone, ConeSource, along, prune};
use crate::graph::{DoorGraph, Role};
use crate::length::{Length, Ticks};

const END: u32 = u32::MAX;

/// A cone at a door, with its true distances along the door.
#[derive(Clone, Copy)]
struct Arrival<L> {
    cone: Cone<L>,
    door: DoorId,
    heading: Heading,
}

/// An entry in a door's list of cones, none of which dominates another.
#[derive(Clone, Copy)]
struct Kept<L> {
    cone: Cone<L>,
    heading: Heading,
    next: u32,
}

struct Search<'a, L> {
    graph: &'a DoorGraph<'a>,
    /// Whether each trapezoid takes part in the search.
    searched: Vec<bool>,
    first_kept: Vec<u32>,
    kept: Vec<Kept<L>>,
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
    let mut search = Search::new(graph, sources);
    for source in sources {
        for (door, heading) in graph.decomposition().trapezoid(source.trapezoid).exits() {
            let x = L::from_ticks(graph.openings[door].x);
            search.send(source.cone(heading).raised(along(heading, x)), door, heading);
        }
    }
    while let Some(arrival) = search.next() {
        if search.keep(arrival) {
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
            first_kept: vec![END; graph.openings.len()],
            kept: Vec::with_capacity(2 * (graph.openings.len() - graph.dead_ends.len())),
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
        let opening = &self.graph.openings[door];
        let trapezoid = opening.trapezoids[heading as usize];
        if !self.searched[trapezoid] {
            return;
        }
        let arrival = Arrival { cone: cone.through(opening), door, heading };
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

    /// Adds the cone to its door's list, unless one there is at least as near everywhere.
    #[inline]
    fn keep(&mut self, Arrival { cone, door, heading }: Arrival<L>) -> bool {
        let first = &mut self.first_kept[door];
        let (mut before, mut index) = (END, *first);
        while index != END {
            let Kept { cone: other, next, .. } = self.kept[index as usize];
            if other.dominates(&cone) {
                return false;
            } else if !cone.dominates(&other) {
                before = index;
            } else if before == END {
                *first = next;
            } else {
                self.kept[before as usize].next = next;
            }
            index = next;
        }
        let next = std::mem::replace(first, self.kept.len() as u32);
        self.kept.push(Kept { cone, heading, next });
        true
    }

    #[inline]
    fn cross(&mut self, Arrival { cone, door, heading }: Arrival<L>) {
        let openings = &self.graph.openings;
        let entry = &openings[door];
        let trapezoid = self.graph.decomposition().trapezoid(entry.trapezoids[heading as usize]);
        for exit in trapezoid.doors(heading) {
            let width = (openings[exit].x - entry.x).abs();
            self.send(cone.raised(L::from_ticks(width)), exit, heading);
        }
        for exit in trapezoid.doors(heading.back()).filter(|&exit| exit != door) {
            self.send(cone, exit, heading.back());
        }
    }

    /// Moves the cones from the doors' lists to the trapezoids that they enter.
    fn gather(&self, field: &mut ConeField<L>) {
        let trapezoids =
            self.graph.decomposition().trapezoids().iter().zip(self.graph.decomposition().ids());
        for (trapezoid, id) in trapezoids.filter(|&(_, id)| self.searched[id]) {
            for heading in Heading::BOTH {
                let start = field.cones.len();
                for door in trapezoid.doors(heading.back()) {
                    let x = L::from_ticks(self.graph.openings[door].x);
                    let mut next = self.first_kept[door];
                    while let Some(kept) = self.kept.get(next as usize) {
                        if kept.heading == heading {
                            field.cones.push(kept.cone.raised(along(heading.back(), x)));
                        }
                        next = kept.next;
                    }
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
    let opening = &graph.openings[door];
    let start = field.cones.len();
    field.push_onward(opening, heading);
    let turn = along(heading.back(), L::from_ticks(2 * opening.x));
    for index in field.range(opening.trapezoids[heading.back() as usize], heading.back()) {
        field.cones.push(field.cones[index].raised(turn).through(opening));
    }
    prune(&mut field.cones, start);
    field.close(opening.trapezoids[heading as usize], heading, start);
}
