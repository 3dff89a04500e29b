//! What a sequence of doors does to a cone, as one step.

use fw_geom::count::count;
use fw_geom::decomposition::{DoorId, Heading};

use crate::cones::Cone;
use crate::graph::DoorGraph;
use crate::length::{TickDoor, Ticks};

/// Moves the apex into the opening that all the doors share, then adds to each constant.
///
/// Where the doors share none, the opening is the one point that paths leave the first door by.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Transfer {
    pub(super) twice_low: Ticks,
    pub(super) twice_high: Ticks,
    up: Ticks,
    down: Ticks,
}

/// A door, the heading through it, and the way there.
pub(super) type Step = (DoorId, Heading, Transfer);

impl Transfer {
    /// From a door to itself.
    pub(super) fn at(door: &TickDoor) -> Self {
        Self { twice_low: door.twice_low, twice_high: door.twice_high, up: 0, down: 0 }
    }

    /// From a point at a height to itself.
    pub(super) fn from_height(y: Ticks) -> Self {
        Self { twice_low: 2 * y, twice_high: 2 * y, up: 0, down: 0 }
    }

    #[inline]
    pub(super) fn apply(&self, cone: Cone<Ticks>) -> Cone<Ticks> {
        count(1);
        let down = cone.down.max(cone.up + self.twice_low);
        Cone { up: cone.up.max(down - self.twice_high) + self.up, down: down + self.down }
    }

    pub(super) fn raised(self, by: Ticks) -> Self {
        Self { up: self.up + by, down: self.down + by, ..self }
    }

    /// The same, and then through another door.
    pub(super) fn through(mut self, door: &TickDoor) -> Self {
        // An apex comes out `shift` from where it was clamped, so the door is shifted back. If it
        // then misses the opening, every path makes up the difference, on one arm.
        let shift = self.down - self.up;
        let (low, high) = (door.twice_low - shift, door.twice_high - shift);
        self.down += (low - self.twice_high).max(0);
        self.up += (self.twice_low - high).max(0);
        let within = |y: Ticks| y.clamp(self.twice_low, self.twice_high);
        Self { twice_low: within(low), twice_high: within(high), ..self }
    }
}

/// Visits the steps on the stack, and goes on beyond each door for which `enter` says so.
pub(super) fn walk(graph: &DoorGraph, stack: &mut Vec<Step>, mut enter: impl FnMut(Step) -> bool) {
    let horizon = graph.horizon();
    while let Some(step @ (door, heading, transfer)) = stack.pop() {
        count(1);
        if !enter(step) {
            continue;
        }
        let entry = &graph.doors[door];
        let trapezoid = graph.decomposition().trapezoid(entry.trapezoids[heading as usize]);
        for (exit, wall) in trapezoid.exits().filter(|exit| exit.0 != door) {
            let next = &graph.doors[exit];
            let onward = transfer.raised((next.x - entry.x).abs()).through(next);
            // Beyond the horizon a way is no shortest path, and its true length could overflow.
            let excess = (onward.up / 2 + onward.down / 2 - horizon).max(0);
            stack.push((exit, wall, onward.raised(-excess)));
        }
    }
}
