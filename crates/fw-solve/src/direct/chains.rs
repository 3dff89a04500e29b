//! The weighted median of a tree of trapezoids, counting only travel along x, in linear time.
//!
//! Trapezoids that follow each other with no branch form a *chain*. One pass in the order of
//! the sweep finds the chains, so that a long winding corridor is not chased through memory.

use fw_geom::count::count;
use fw_geom::decomposition::{Decomposition, DoorId, Heading, TrapezoidId};
use fw_geom::number::Sum;
use fw_geom::{Point, Trapezoid};

use super::profile::cut;

/// A chain, while the tree loses its leaves. Pairs are for the west and the east end.
#[derive(Clone, Copy, Default)]
struct Chain {
    walls: [f64; 2],
    area: Sum,
    /// The integral of the distance to the west end.
    moment: Sum,
    /// The area that has come in by each end, and the furthest that any of it has come.
    masses: [Sum; 2],
    depths: [f64; 2],
    ways: u32,
    /// The exclusive or of its ways, each a neighbour's index times two plus an end. So for a leaf
    /// it is the one way.
    link: u32,
}

/// A vertical chord that has no more than half of the area on any side.
#[derive(Debug)]
pub(crate) struct Chord {
    pub(crate) at: f64,
    pub(crate) trapezoid: TrapezoidId,
    shape: Trapezoid,
    /// Of the whole region.
    area: f64,
    /// The area that lies beyond each wall of the trapezoid.
    masses: [f64; 2],
    /// The integral of the distance from there to those walls.
    beyond: f64,
    /// No point is further from the chord.
    pub(crate) reach: f64,
}

/// The integral over a trapezoid of the distance to its `near` wall.
fn moment(width: f64, near: f64, far: f64) -> f64 {
    width * width * (near + 2.0 * far) / 6.0
}

/// The integral over a trapezoid of the distance to a line at or beyond one of its walls.
fn moment_about(shape: &Trapezoid, wall: usize, x: f64) -> f64 {
    let (walls, heights) = (shape.walls(), shape.heights());
    moment(walls[1] - walls[0], heights[wall], heights[1 - wall])
        + shape.area() * (walls[wall] - x).abs()
}

/// The chains, and each trapezoid's.
fn chains(decomposition: &Decomposition) -> (Vec<Chain>, Vec<u32>) {
    let mut chains: Vec<Chain> = vec![];
    let mut chain_of: Vec<u32> = Vec::with_capacity(decomposition.trapezoids().len());
    for trapezoid in decomposition.trapezoids() {
        count(1);
        let before =
            || trapezoid.doors(Heading::West).map(|door| decomposition.beyond(door, Heading::West));
        let goes_on = |&only: &TrapezoidId| {
            before().len() == 1 && decomposition.trapezoid(only).doors(Heading::East).len() == 1
        };
        let index = before().next().filter(goes_on).map(|only| chain_of[only]);
        let index = index.unwrap_or_else(|| {
            let (mut new, index) = (Chain::default(), chains.len() as u32);
            for west in before().map(|trapezoid| chain_of[trapezoid]) {
                let other = &mut chains[west as usize];
                (other.ways, other.link) = (other.ways + 1, other.link ^ (2 * index + 1));
                (new.ways, new.link) = (new.ways + 1, new.link ^ (2 * west));
            }
            chains.push(Chain { walls: trapezoid.shape.walls(), ..new });
            index
        });
        let chain = &mut chains[index as usize];
        chain.walls[1] = trapezoid.shape.walls()[1];
        chain.area += trapezoid.shape.area();
        chain.moment += moment_about(&trapezoid.shape, 0, chain.walls[0]);
        chain_of.push(index);
    }
    (chains, chain_of)
}

/// Passes each leaf's area on to its neighbour, the heavy leaves last. Gives the chain that is
/// left, and the integral of the distance to it.
fn gather(chains: &mut [Chain], area: f64) -> (u32, Sum) {
    let (all, mut total) = (0..chains.len() as u32, Sum::default());
    // Goes on from one chain for as long as that leaves a leaf, and says where it stopped.
    let mut peel = |mut index: u32, last: u32, heaviest: f64| loop {
        count(1);
        let leaf = chains[index as usize];
        let mut mass = leaf.area;
        leaf.masses.into_iter().for_each(|more| mass += more);
        if leaf.ways != 1 || index > last || mass.total() > heaviest {
            return (leaf.ways <= 1 && index <= last).then_some(index);
        }
        let (near, width) = (leaf.link as usize % 2, leaf.walls[1] - leaf.walls[0]);
        let (own, far) = (leaf.moment.total(), 1 - near);
        total += if near == 0 { own } else { width * leaf.area.total() - own };
        total += width * leaf.masses[far].total();
        let next = &mut chains[leaf.link as usize / 2];
        next.masses[far] += mass;
        next.depths[far] = next.depths[far].max(leaf.depths[near]).max(leaf.depths[far] + width);
        (next.ways, next.link) = (next.ways - 1, next.link ^ (2 * index + far as u32));
        index = leaf.link / 2;
    };
    let heavy = all.filter_map(|index| peel(index, index, area / 2.0)).last().unwrap_or(0);
    // Rounding can leave two leaves with more than half each.
    (peel(heavy, u32::MAX, f64::INFINITY).unwrap_or(heavy), total)
}

impl Chord {
    pub(crate) fn median(decomposition: &Decomposition) -> Self {
        let (mut chains, chain_of) = chains(decomposition);
        let (root, mut beyond) = gather(&mut chains, decomposition.area());
        let Chain { walls: ends, masses, depths, .. } = chains[root as usize];
        let row: Vec<TrapezoidId> = decomposition
            .ids()
            .zip(chain_of)
            .filter(|pair| pair.1 == root)
            .map(|pair| pair.0)
            .collect();
        let mut west = masses[0];
        let passes_half = |&trapezoid: &TrapezoidId| {
            west += decomposition.trapezoid(trapezoid).shape.area();
            west.total() >= decomposition.area() / 2.0
        };
        let middle = row.iter().position(passes_half).unwrap_or(row.len() - 1);
        let shape = &decomposition.trapezoid(row[middle]).shape;
        let masses = [0, 1].map(|side| {
            let (wall, mut mass) = (shape.walls()[side], masses[side]);
            beyond += mass.total() * (wall - ends[side]).abs();
            for &other in [&row[..middle], &row[middle + 1..]][side] {
                mass += decomposition.trapezoid(other).shape.area();
                beyond += moment_about(&decomposition.trapezoid(other).shape, 1 - side, wall);
            }
            mass.total()
        });
        let at = cut(shape.walls(), shape.heights(), (shape.area() + masses[1] - masses[0]) / 2.0);
        let reach = (depths[0] + (at - ends[0])).max(depths[1] + (ends[1] - at));
        let (trapezoid, area) = (row[middle], decomposition.area());
        Self { at, trapezoid, shape: *shape, area, masses, beyond: beyond.total(), reach }
    }

    /// The mean distance to the vertical chord of its trapezoid at `x`.
    pub(crate) fn mean(&self, x: f64) -> f64 {
        let shape = &self.shape;
        let ([x0, x1], [h0, h1]) = (shape.walls(), shape.heights());
        let height = (h0 * (x1 - x) + h1 * (x - x0)) / (x1 - x0);
        let west = (x - x0) * self.masses[0] + moment(x - x0, height, h0);
        let east = (x1 - x) * self.masses[1] + moment(x1 - x, height, h1);
        (self.beyond + (west + east)) / self.area
    }

    /// The mean distance to a point, if that is in its trapezoid or straight above or below through
    /// doors.
    pub(crate) fn mean_at(&self, decomposition: &Decomposition, point: Point) -> Option<f64> {
        let mut stack = vec![(self.trapezoid, DoorId::NONE)];
        while let Some((trapezoid, entry)) = stack.pop() {
            if decomposition.holds(trapezoid, point) {
                return Some(self.mean(point.x));
            }
            let exits = decomposition.trapezoid(trapezoid).exits().filter(|exit| exit.0 != entry);
            let in_line = exits.filter(|exit| decomposition.door(exit.0).x == point.x);
            stack.extend(in_line.map(|(door, wall)| (decomposition.beyond(door, wall), door)));
        }
        None
    }
}
