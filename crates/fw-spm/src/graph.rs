//! The door graph: what every map of one region shares.
//!
//! Its nodes are a region's trapezoids and its edges are the doors, with coordinates in whole
//! [`Ticks`]. Peeling off the trapezoids with one door, again and again, finds the *dead ends*.
//! They need no search, since every path into one comes the same way.

use std::collections::VecDeque;
use std::sync::OnceLock;

use fw_geom::count::count;
use fw_geom::decomposition::{Decomposition, DoorId, Heading, TrapezoidId};
use fw_geom::{Point, Region, rounding};

use crate::MapError;
use crate::cones::ConeSource;
use crate::corners::Corners;
pub use crate::error::sides;
use crate::length::TickDoor;
pub use crate::length::{Scale, Ticks};

/// What integrates a linear function over a trapezoid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measures {
    pub(crate) area: f64,
    pub(crate) centroid: Point,
    /// Twice the lowest and twice the highest y.
    pub(crate) twice_y: [Ticks; 2],
}

/// A trapezoid's place in the graph of doors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// In a dead end; the way out is through this door, in this wall.
    DeadEnd(DoorId, Heading),
    /// Outside the dead ends, with at most two ways on.
    Corridor,
    /// Outside the dead ends, where three or more ways meet.
    Junction,
}

/// A region, prepared for searches.
#[derive(Debug)]
pub struct DoorGraph<'a> {
    region: &'a Region,
    scale: Scale,
    reach: f64,
    pub(crate) doors: Vec<TickDoor>,
    pub(crate) measures: Vec<Measures>,
    pub(crate) roles: Vec<Role>,
    /// The dead-end trapezoids, each after the one that leads to it.
    pub(crate) dead_ends: Vec<TrapezoidId>,
    parts: Vec<TrapezoidId>,
    is_sealed: OnceLock<()>,
    corners: OnceLock<Corners>,
}

impl<'a> DoorGraph<'a> {
    /// Takes O(n).
    ///
    /// # Errors
    /// If the region has separate parts.
    pub fn new(region: &'a Region) -> Result<Self, MapError> {
        if region.polygons().len() > 1 {
            let parts = region.polygons().iter().map(|part| part.exterior()[0]).collect();
            return Err(MapError::SeparateParts { parts });
        }
        Ok(Self::of_parts(region))
    }

    /// The door graph of a region that may have several parts.
    pub fn of_parts(region: &'a Region) -> Self {
        let decomposition = region.vertical();
        let (reach, parts) = reach(decomposition);
        let size = decomposition.bounds().magnitude();
        let scale = Scale::new(reach + 2.0 * (size.x + size.y));
        let twice = |y| 2 * scale.ticks(y);
        let doors = decomposition.doors().iter();
        let doors = doors.map(|door| TickDoor::new(scale, door, [door.low, door.high]));
        let measures = decomposition.trapezoids().iter().map(|trapezoid| Measures {
            area: trapezoid.shape.area(),
            centroid: trapezoid.shape.centroid(),
            twice_y: [trapezoid.shape.bounds().min.y, trapezoid.shape.bounds().max.y].map(twice),
        });
        let (doors, measures) = (doors.collect(), measures.collect());
        let (roles, dead_ends) = peel(decomposition);
        Self {
            region,
            scale,
            reach,
            doors,
            measures,
            roles,
            dead_ends,
            parts,
            is_sealed: OnceLock::new(),
            corners: OnceLock::new(),
        }
    }

    /// The graph in which nothing is rounded, for a region whose coordinates are whole numbers.
    ///
    /// # Errors
    /// If a path could be too long for [`Ticks`].
    pub fn on_grid(self) -> Result<Self, MapError> {
        let (region, mut graph) = (self.region, self);
        if graph.scale.tick() > 1.0 {
            return Err(MapError::PathsTooLong);
        }
        let (decomposition, scale) = (region.vertical(), Scale::UNIT);
        graph.scale = scale;
        for (ticks, door) in graph.doors.iter_mut().zip(decomposition.doors()) {
            // A door that is too wide changes no distance, as long as it ends along its edge.
            *ticks = TickDoor::new(scale, door, decomposition.door_between_vertices(door));
        }
        for (measures, trapezoid) in graph.measures.iter_mut().zip(decomposition.trapezoids()) {
            let bounds = trapezoid.shape.bounds();
            measures.twice_y =
                [bounds.min.y.floor(), bounds.max.y.ceil()].map(|y| 2 * scale.ticks(y));
        }
        Ok(graph)
    }

    /// The region.
    pub fn region(&self) -> &'a Region {
        self.region
    }

    /// The region's trapezoids and doors.
    #[inline]
    pub fn decomposition(&self) -> &'a Decomposition {
        self.region.vertical()
    }

    /// The size of a tick.
    #[inline]
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// No two points of one part are further apart than this.
    pub fn reach(&self) -> f64 {
        self.reach
    }

    /// One trapezoid's area.
    #[inline]
    pub fn area(&self, trapezoid: TrapezoidId) -> f64 {
        self.measures[trapezoid].area
    }

    /// The trapezoid that stands for all that doors join to another; `NONE` for `NONE`.
    #[inline]
    pub fn component(&self, trapezoid: TrapezoidId) -> TrapezoidId {
        self.parts.get(trapezoid.index()).copied().unwrap_or(TrapezoidId::NONE)
    }

    /// From now on, nothing goes in a straight line from one component to another.
    pub fn seal(&self) {
        self.is_sealed.set(()).ok();
    }

    /// Demand goes in a straight line to the sites in other parts than its own. A part is a
    /// [component](Self::component), or once the graph is [sealed](Self::seal) all of them.
    #[inline]
    pub fn part(&self, trapezoid: TrapezoidId) -> TrapezoidId {
        let is_one = self.is_sealed.get().is_some() && trapezoid != TrapezoidId::NONE;
        if is_one { TrapezoidId::new(0) } else { self.component(trapezoid) }
    }

    /// A bound on the rounding error that a wavelet gains at a door, in a norm that is at most L1.
    pub fn noise(&self) -> f64 {
        rounding::bend(self.reach, self.decomposition().bounds().magnitude())
    }

    /// The most doors on a shortest path: those outside the dead ends, and two dead ends' worth.
    pub fn most_doors(&self) -> usize {
        let mut depths = vec![0; self.roles.len()];
        for &trapezoid in &self.dead_ends {
            if let Role::DeadEnd(door, way_out) = self.roles[trapezoid] {
                depths[trapezoid] = depths[self.decomposition().beyond(door, way_out)] + 1;
            }
        }
        let deepest: usize = depths.into_iter().max().unwrap_or(0);
        self.doors.len().min(self.doors.len() - self.dead_ends.len() + 2 * deepest)
    }

    /// A bound on the rounding error of a mean distance.
    pub fn rounding(&self) -> f64 {
        self.decomposition().rounding(self.reach) + self.tick_rounding()
    }

    /// A bound on the rounding error of an L1 path's length.
    pub(crate) fn tick_rounding(&self) -> f64 {
        let coordinates = self.decomposition().outline().points().iter().flat_map(|p| [p.x, p.y]);
        let inexact = coordinates.filter(|&v| self.scale.real(self.scale.ticks(v)) != v).count();
        rounding::ticks(inexact, self.scale.tick())
    }

    /// The source at a local point, entering by `trapezoid` even if it lies outside that trapezoid.
    pub fn source(&self, trapezoid: TrapezoidId, point: Point) -> ConeSource<Ticks> {
        let [west, east] =
            self.decomposition().trapezoid(trapezoid).shape.walls().map(|x| self.scale.ticks(x));
        let [x, y] = self.ticks(point);
        let inside = x.clamp(west, east);
        ConeSource { trapezoid, x: inside, y, offset: (x - inside).abs() }
    }

    /// A local point in ticks.
    #[inline]
    pub fn ticks(&self, point: Point) -> [Ticks; 2] {
        [self.scale.ticks(point.x), self.scale.ticks(point.y)]
    }

    /// A distance beyond every shortest path, also from a source outside the region.
    pub(crate) fn horizon(&self) -> Ticks {
        let bounds = self.decomposition().bounds();
        self.scale.ticks(self.reach + bounds.width() + bounds.height()) + 8
    }

    /// Each side of each vertex, as a trapezoid and a local point.
    pub fn vertices(&self) -> impl Iterator<Item = (TrapezoidId, Point)> {
        self.corners().all.iter().map(|corner| (corner.trapezoid, corner.point))
    }

    pub(crate) fn corners(&self) -> &Corners {
        self.corners.get_or_init(|| Corners::new(self.decomposition()))
    }
}

/// Twice the longest path in a breadth-first tree of paths from one point of each part; and for
/// each trapezoid, the first trapezoid of its tree.
fn reach(decomposition: &Decomposition) -> (f64, Vec<TrapezoidId>) {
    const UNSEEN: TrapezoidId = TrapezoidId::NONE;
    let all = decomposition.trapezoids().len();
    let (mut parts, mut queue, mut longest) = (vec![UNSEEN; all], VecDeque::new(), 0f64);
    for start in (all / 2..all).chain(0..all / 2).map(TrapezoidId::new) {
        if parts[start] == UNSEEN {
            parts[start] = start;
            queue.push_back((start, decomposition.trapezoid(start).shape.centroid(), 0.0));
        }
        while let Some((trapezoid, entry, length)) = queue.pop_front() {
            count(1);
            let trapezoid = decomposition.trapezoid(trapezoid);
            for corner in trapezoid.shape.corners() {
                longest = longest.max(length + entry.l1_distance(corner));
            }
            for (door, heading) in trapezoid.exits() {
                let door = decomposition.door(door);
                let next = door.trapezoids[heading as usize];
                if std::mem::replace(&mut parts[next], start) == UNSEEN {
                    let exit = Point::new(door.x, entry.y.max(door.low).min(door.high));
                    queue.push_back((next, exit, length + entry.l1_distance(exit)));
                }
            }
        }
    }
    // The margin is above the rounding of a sum over 2³² doors.
    (2.0 * longest * (1.0 + 1e-6), parts)
}

/// Removes trapezoids with one door until only cycles, or one trapezoid, remain.
fn peel(decomposition: &Decomposition) -> (Vec<Role>, Vec<TrapezoidId>) {
    /// The ways out of a trapezoid that are still open.
    #[derive(Clone, Copy, Default)]
    struct Ways {
        count: u32,
        /// The exclusive or of the neighbours, and of twice the doors plus the headings. So with
        /// one way left, they name it.
        neighbours: u32,
        exits: u32,
    }
    const PEELED: u32 = u32::MAX;
    let toggled = |ways: Ways, count, neighbour: TrapezoidId, exit: u32| Ways {
        count,
        neighbours: ways.neighbours ^ neighbour.index() as u32,
        exits: ways.exits ^ exit,
    };
    let mut all = vec![Ways::default(); decomposition.trapezoids().len()];
    for (door, index) in decomposition.doors().iter().zip(0..) {
        for heading in [0, 1] {
            let (ways, exit) = (&mut all[door.trapezoids[1 - heading]], 2 * index + heading as u32);
            *ways = toggled(*ways, ways.count + 1, door.trapezoids[heading], exit);
        }
    }
    let mut dead_ends = Vec::with_capacity(all.len());
    for first in decomposition.ids() {
        // A later trapezoid waits for its own turn, which keeps to the order in memory.
        let mut leaf = first;
        while all[leaf].count == 1 && leaf <= first {
            count(1);
            let next = TrapezoidId::new(all[leaf].neighbours as usize);
            all[next] = toggled(all[next], all[next].count - 1, leaf, all[leaf].exits ^ 1);
            all[leaf].count = PEELED;
            dead_ends.push(leaf);
            leaf = next;
        }
    }
    let role = |Ways { count, exits, .. }| match count {
        PEELED => Role::DeadEnd(DoorId::new(exits as usize / 2), Heading::BOTH[exits as usize % 2]),
        0..=2 => Role::Corridor,
        _ => Role::Junction,
    };
    dead_ends.reverse();
    (all.into_iter().map(role).collect(), dead_ends)
}
