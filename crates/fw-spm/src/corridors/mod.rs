//! Maps that cost by a region's holes and by the trapezoids where paths meet, not by all its vertices.
//!
//! Trapezoids are grouped into *sections*, joined by *ports*. A *junction* is one trapezoid with many ports. A *corridor*
//! is a tree of trapezoids with at most two: a stretch of corridor with its small dead ends. A search
//! crosses a corridor in one step. Where paths enter a corridor by one port only, its demand folds into a
//! distribution of mass along that port.

mod build;
mod field;
mod fold;
mod local;
mod overlay;
mod partition;
mod profile;
mod search;
mod transfer;

use std::ops::Range;

use fw_geom::Trapezoid;
use fw_geom::decomposition::{Heading, TrapezoidId};

use crate::graph::{DoorGraph, Moments, TickDoor};
use crate::length::Ticks;
pub use field::FoldedField;
use fold::Fold;
pub use local::Local;
pub use overlay::{LANDMARKS, Overlay};
use transfer::Transfer;

const NONE: u32 = u32::MAX;

/// A door graph in one part, prepared for many maps.
#[derive(Debug)]
pub struct CorridorGraph<'a> {
    graph: &'a DoorGraph<'a>,
    sections: Vec<Section>,
    /// Section by section.
    entries: Vec<Entry>,
    /// For each entry; of use in corridors only.
    folds: Vec<Fold>,
    /// Section by section.
    members: Vec<Member>,
    /// For each trapezoid.
    member_of: Vec<u32>,
    /// For each door and heading through it, if it is a port.
    entry_of: Vec<[u32; 2]>,
    arch: pulp::Arch,
}

#[derive(Clone, Debug)]
struct Section {
    entries: Range<u32>,
    members: Range<u32>,
    area: f64,
}

/// A way into a section.
#[derive(Clone, Copy, Debug)]
struct Entry {
    opening: TickDoor,
    heading: Heading,
    /// The entry the other way through the same port.
    twin: u32,
    /// In a corridor with two ports, the entry beyond the other one and the way there.
    onward: u32,
    passage: Transfer,
    /// In a junction, where the entries in its west and in its east wall begin, and the end.
    junction: [u32; 3],
}

/// A trapezoid, with all that integrating over it takes.
#[derive(Clone, Debug)]
struct Member {
    trapezoid: TrapezoidId,
    section: u32,
    shape: Trapezoid,
    moments: Moments,
    twice_walls: [Ticks; 2],
    /// In a corridor, the way here from each entry, and the heading on arrival.
    transfers: [Transfer; 2],
    headings: [Heading; 2],
    /// Whether integrating it as the difference of two areas would cancel too much.
    is_thin: bool,
}

impl Section {
    #[inline]
    fn is_junction(&self) -> bool {
        self.entries.len() > 2
    }
}

#[inline]
fn indices(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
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

    /// A bound on the rounding error that a mean gains from folding, beyond [`DoorGraph::rounding`].
    pub fn rounding(&self) -> f64 {
        let decomposition = self.graph.decomposition();
        let boxes = self.members.iter().filter(|member| !member.is_thin).map(|m| m.shape.bounds());
        let swollen: f64 = boxes.map(|bounds| bounds.width() * bounds.height().powi(2)).sum();
        let additions = self.folds.iter().map(Fold::additions).max().unwrap_or(0);
        let lengths = swollen / decomposition.area() + decomposition.bounds().height();
        f64::EPSILON * (2 * profile::MOST_CONES * (additions + 8)) as f64 * lengths
    }

    /// The masses above the middles of all ports, to measure the kernel alone.
    pub fn halve_every_fold(&self) -> f64 {
        let middle = |opening: &TickDoor| {
            0.25 * self.graph.scale().real(opening.twice_low + opening.twice_high)
        };
        let folds = self.folds.iter().zip(&self.entries);
        folds.map(|(fold, entry)| fold.above(self.arch, middle(&entry.opening))[0]).sum()
    }

    /// Turns off the vector instructions that only some processors have, to measure their gain.
    #[must_use]
    pub fn with_baseline_instructions(mut self) -> Self {
        self.arch = pulp::Arch::Scalar;
        self
    }
}
