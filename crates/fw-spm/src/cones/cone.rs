//! Cones: the distance along a vertical line from a point, plus a constant.

use fw_geom::count::count;
use fw_geom::decomposition::{Heading, TrapezoidId};

use crate::length::{Length, TickDoor};

/// The function max(up + y, down - y), whose apex is at y = (down - up) / 2.
///
/// In a trapezoid, a cone that travels east adds x to this and one that travels west subtracts it.
/// So crossing a trapezoid leaves the constants as they are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cone<L> {
    pub(crate) up: L,
    pub(crate) down: L,
}

/// `length` going east, its negative going west.
#[inline]
pub(crate) fn along<L: Length>(heading: Heading, length: L) -> L {
    match heading {
        Heading::East => length,
        Heading::West => L::from_ticks(0) - length,
    }
}

impl<L: Length + Copy> Cone<L> {
    #[inline]
    pub(crate) fn raised(self, by: L) -> Self {
        Self { up: self.up + by, down: self.down + by }
    }

    /// What is left of the cone beyond a door: its apex moves into the opening.
    ///
    /// From an apex below the door, paths go straight to all of it, so the rising arm stays. To get
    /// back down they turn at its lower end, so the falling arm is raised to meet the other there.
    #[inline]
    pub(crate) fn through(self, door: &TickDoor) -> Self {
        count(1);
        let down = self.down.max(self.up + L::from_ticks(door.twice_low));
        Self { up: self.up.max(down - L::from_ticks(door.twice_high)), down }
    }

    #[inline]
    pub(crate) fn dominates(&self, other: &Self) -> bool {
        count(1);
        self.up <= other.up && self.down <= other.down
    }

    #[inline]
    pub(crate) fn at(self, y: L) -> L {
        (self.up + y).max(self.down - y)
    }
}

/// Reduces `cones[start..]` to its lower envelope, from bottom to top.
///
/// In an envelope `down` rises and `up` falls, or else one cone would dominate its neighbour:
///
/// ```text
///     \  /\    /
///      \/  \  /\  /
///           \/  \/
///     ----------------> y
/// ```
#[inline]
pub(crate) fn prune<L: Length + Copy>(cones: &mut Vec<Cone<L>>, start: usize) {
    if cones.len() <= start + 1 {
        return;
    }
    count((cones.len() - start) * (cones.len() - start).ilog2() as usize);
    cones[start..].sort_unstable_by_key(|cone| (cone.down, cone.up));
    let mut last = start;
    for index in start + 1..cones.len() {
        if cones[index].up < cones[last].up {
            last += 1;
            cones[last] = cones[index];
        }
    }
    cones.truncate(last + 1);
}

/// A source: within its trapezoid the distance is at most `offset` plus the L1 distance to (x, y).
///
/// `x` lies between the trapezoid's walls. `y` may lie outside the trapezoid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConeSource<L> {
    /// The trapezoid through whose doors it enters the region.
    pub trapezoid: TrapezoidId,
    /// Its local x.
    pub x: L,
    /// Its local y.
    pub y: L,
    /// The distance at which it starts.
    pub offset: L,
}

impl<L: Length + Copy> ConeSource<L> {
    /// The cone that it sends one way.
    #[inline]
    pub(crate) fn cone(&self, heading: Heading) -> Cone<L> {
        let base = self.offset - along(heading, self.x);
        Cone { up: base - self.y, down: base + self.y }
    }
}
