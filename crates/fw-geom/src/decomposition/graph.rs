//! A region as a graph of vertical trapezoids joined by doors.

use std::sync::OnceLock;

use super::boxes::BoxTree;
use super::{EdgeId, Outline};
use crate::index::Ids;
use crate::number::Sum;
use crate::{Bounds, Point, Trapezoid, rounding};

crate::typed_index! {
    /// A trapezoid of a [`Decomposition`]. They are in the order of their west walls.
    pub TrapezoidId
}

crate::typed_index! {
    /// A door of a [`Decomposition`]. Those in one wall are consecutive, from bottom to top.
    pub DoorId
}

/// A direction along x. As an index, west is 0 and east is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Heading {
    /// Towards smaller x.
    West = 0,
    /// Towards larger x.
    East = 1,
}

impl Heading {
    /// West, then east.
    pub const BOTH: [Self; 2] = [Self::West, Self::East];

    /// The opposite direction.
    #[inline]
    pub fn back(self) -> Self {
        match self {
            Self::West => Self::East,
            Self::East => Self::West,
        }
    }

    /// -1 for west, 1 for east.
    #[inline]
    pub fn sign(self) -> f64 {
        match self {
            Self::West => -1.0,
            Self::East => 1.0,
        }
    }
}

/// A trapezoid of positive width, with its place in the region.
#[derive(Clone, Debug)]
pub struct LinkedTrapezoid {
    /// Its corners. Heights on a slanted edge are rounded.
    pub shape: Trapezoid,
    /// The edge below.
    pub floor: EdgeId,
    /// The edge above.
    pub ceiling: EdgeId,
    pub(crate) doors: [[u32; 2]; 2],
}

impl LinkedTrapezoid {
    /// The doors in one wall, from bottom to top.
    #[inline]
    pub fn doors(&self, wall: Heading) -> Ids<DoorId> {
        let [start, end] = self.doors[wall as usize];
        Ids::new(start as usize..end as usize)
    }

    /// Every door, with the wall that it is in.
    #[inline]
    pub fn exits(&self) -> impl Iterator<Item = (DoorId, Heading)> + use<> {
        let wall = |heading| self.doors(heading).map(move |door| (door, heading));
        wall(Heading::West).chain(wall(Heading::East))
    }
}

/// A stretch of wall, of positive length, that two trapezoids share.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Door {
    /// The trapezoid to the west and the trapezoid to the east.
    pub trapezoids: [TrapezoidId; 2],
    /// Where the wall stands.
    pub x: f64,
    /// The lower end; never above the true one.
    pub low: f64,
    /// The upper end; never below the true one.
    pub high: f64,
}

/// Trapezoids in the order of their west walls, and doors, all in local coordinates.
#[derive(Clone, Debug)]
pub struct Decomposition {
    outline: Outline,
    trapezoids: Vec<LinkedTrapezoid>,
    doors: Vec<Door>,
    bounds: Bounds,
    area: f64,
    pub(super) tree: OnceLock<BoxTree>,
}

impl Decomposition {
    pub(crate) fn new(
        outline: Outline,
        trapezoids: Vec<LinkedTrapezoid>,
        doors: Vec<Door>,
    ) -> Self {
        let bounds = Bounds::around(outline.points().iter().copied());
        let area =
            trapezoids.iter().map(|trapezoid| trapezoid.shape.area()).collect::<Sum>().total();
        let decomposition =
            Self { outline, trapezoids, doors, bounds, area, tree: OnceLock::new() };
        debug_assert!(decomposition.is_linked());
        decomposition
    }

    /// Whether the trapezoids are in order, and they and the doors name each other.
    fn is_linked(&self) -> bool {
        let is_own = |id: TrapezoidId, (door, wall): (DoorId, Heading)| {
            self.beyond(door, wall.back()) == id
                && self.door(door).x == self.trapezoid(id).shape.x[wall as usize]
        };
        let exits = || self.ids().flat_map(|id| self.trapezoid(id).exits().map(move |e| (id, e)));
        self.trapezoids.is_sorted_by_key(|trapezoid| trapezoid.shape.x[0])
            && exits().all(|(id, exit)| is_own(id, exit))
            && exits().count() == 2 * self.doors.len()
    }

    /// The boundary.
    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    /// Every trapezoid.
    pub fn trapezoids(&self) -> &[LinkedTrapezoid] {
        &self.trapezoids
    }

    /// The index of every trapezoid.
    #[inline]
    pub fn ids(&self) -> Ids<TrapezoidId> {
        TrapezoidId::up_to(self.trapezoids.len())
    }

    /// One trapezoid.
    #[inline]
    pub fn trapezoid(&self, trapezoid: TrapezoidId) -> &LinkedTrapezoid {
        &self.trapezoids[trapezoid]
    }

    /// Every door.
    pub fn doors(&self) -> &[Door] {
        &self.doors
    }

    /// One door.
    #[inline]
    pub fn door(&self, door: DoorId) -> &Door {
        &self.doors[door]
    }

    /// The trapezoid reached by going through a door.
    #[inline]
    pub fn beyond(&self, door: DoorId, heading: Heading) -> TrapezoidId {
        self.door(door).trapezoids[heading as usize]
    }

    /// A door's ends, each moved out to its edge's furthest vertex unless it is a vertex itself.
    pub fn door_between_vertices(&self, door: &Door) -> [f64; 2] {
        let [west, east] = door.trapezoids.map(|trapezoid| self.trapezoid(trapezoid));
        let extent = |edge| Bounds::around(self.outline.edge(edge));
        [
            if west.floor == east.floor { extent(west.floor).min.y } else { door.low },
            if west.ceiling == east.ceiling { extent(west.ceiling).max.y } else { door.high },
        ]
    }

    /// The box around the region.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The sum of the trapezoids' areas.
    pub fn area(&self) -> f64 {
        self.area
    }

    /// The length of the boundary, in L1.
    pub fn perimeter(&self) -> f64 {
        self.outline
            .edges()
            .map(|edge| self.outline.edge(edge))
            .map(|[a, b]| a.l1_distance(b))
            .sum()
    }

    /// Exactly whether the closed trapezoid holds the point.
    pub fn holds(&self, trapezoid: TrapezoidId, point: Point) -> bool {
        let LinkedTrapezoid { shape, floor, ceiling, .. } = self.trapezoid(trapezoid);
        (shape.x[0]..=shape.x[1]).contains(&point.x)
            && self.outline.side(*floor, point).is_ge()
            && self.outline.side(*ceiling, point).is_le()
    }

    /// A bound on the rounding error of a mean distance, if no distance exceeds `reach`.
    pub fn rounding(&self, reach: f64) -> f64 {
        rounding::even_mean(reach, self.bounds.magnitude(), self.swept() / self.area)
    }

    /// Whether the area stands well clear of its rounding error.
    pub(crate) fn has_area(&self) -> bool {
        self.area > rounding::least_measure(self.swept())
    }

    fn swept(&self) -> f64 {
        let edges = self.outline.edges().map(|edge| self.outline.edge(edge));
        let slanted = edges.filter(|[a, b]| a.x != b.x && a.y != b.y);
        slanted.map(|edge| rounding::swept(edge, self.bounds.magnitude())).sum()
    }
}
