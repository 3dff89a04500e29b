//! The greatest L1 distance from a site, where finding it takes no map.
//!
//! In a tree of trapezoids, one sequence of doors leads to each point. So from a height on a wall, the
//! greatest distance to all that lies beyond is one cone, and cones are passed from the leaves to the
//! site. As for the [median](super::chains), one pass in the order of the sweep first sums up each
//! chain, which is several times faster than following the doors through memory.

use fw_geom::count::count;
use fw_geom::decomposition::{Decomposition, Door, DoorId, Heading, TrapezoidId};
use fw_geom::{Point, Trapezoid};

/// In a straight line, it is the distance to a vertex.
pub(crate) fn in_a_straight_line(decomposition: &Decomposition, site: Point) -> f64 {
    let vertices = decomposition.outline().points().iter();
    vertices.map(|vertex| vertex.l1_distance(site)).fold(0.0, max)
}

/// From a site in the trapezoid `own`, where no path goes around a hole.
pub(crate) fn in_a_tree(decomposition: &Decomposition, own: TrapezoidId, site: Point) -> f64 {
    let (mut chains, root) = chains(decomposition, own);
    for first in 0..chains.len() as u32 {
        // A later chain waits for its own turn, which keeps to the order in memory.
        let mut index = first;
        while index <= first && index != root && chains[index as usize].ways == 1 {
            count(1);
            let leaf = chains[index as usize];
            let (near, door) = (leaf.link as usize % 2, DoorId::new(leaf.door as usize));
            let cone = Passage::of(decomposition.door(door)).carry(leaf.all_from(near));
            chains[index as usize].ways = 0;
            let next = &mut chains[leaf.link as usize / 2];
            next.beyond[1 - near] = next.beyond[1 - near].or(cone);
            (next.ways, next.door) = (next.ways - 1, next.door ^ leaf.door);
            next.link ^= 2 * index + 1 - near as u32;
            index = leaf.link / 2;
        }
    }
    let Chain { walls, beyond, .. } = chains[root as usize];
    let beyond = [0, 1].map(|end| beyond[end].at(site.y) + (site.x - walls[end]).abs());
    let corners = decomposition.trapezoid(own).shape.corners().map(|p| p.l1_distance(site));
    beyond.into_iter().chain(corners).fold(0.0, max)
}

/// One instruction, where `f64::max` takes several to look for NaN.
#[inline]
fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The function max(up + y, down - y) along a wall.
#[derive(Clone, Copy)]
struct Cone([f64; 2]);

impl Cone {
    const NOTHING: Self = Self([f64::NEG_INFINITY; 2]);

    /// The greatest distance from the wall at `x` to a trapezoid's corners.
    #[inline]
    fn of(shape: &Trapezoid, x: f64) -> Self {
        let cone = |p: Point| Self([-p.y, p.y]).raised((p.x - x).abs());
        shape.corners().map(cone).into_iter().fold(Self::NOTHING, Self::or)
    }

    fn at(self, y: f64) -> f64 {
        max(self.0[0] + y, self.0[1] - y)
    }

    #[inline]
    fn raised(self, by: f64) -> Self {
        Self(self.0.map(|value| value + by))
    }

    /// The greater of the two.
    #[inline]
    fn or(self, other: Self) -> Self {
        Self([max(self.0[0], other.0[0]), max(self.0[1], other.0[1])])
    }
}

/// What some doors do to a cone: the images of its two arms, as in a max-plus matrix.
#[derive(Clone, Copy)]
struct Passage([Cone; 2]);

impl Passage {
    const OPEN: Self = Self([Cone([0.0, f64::NEG_INFINITY]), Cone([f64::NEG_INFINITY, 0.0])]);

    /// A door moves a cone's apex into its opening.
    #[inline]
    fn of(door: &Door) -> Self {
        Self([Cone([0.0, 2.0 * door.low]), Cone([-2.0 * door.high, 0.0])])
    }

    #[inline]
    fn carry(self, Cone([up, down]): Cone) -> Cone {
        self.0[0].raised(up).or(self.0[1].raised(down))
    }

    /// The same doors in the other order.
    fn reversed(self) -> Self {
        let [Cone([a, b]), Cone([c, d])] = self.0;
        Self([Cone([d, b]), Cone([c, a])])
    }
}

/// Trapezoids that follow each other with no branch. Pairs are for the west and the east end.
#[derive(Clone, Copy)]
struct Chain {
    walls: [f64; 2],
    /// Its own doors, from east to west.
    passage: Passage,
    /// The greatest distance from each end to its own points.
    own: [Cone; 2],
    /// The same to what has come in by that end.
    beyond: [Cone; 2],
    ways: u32,
    /// The exclusive or of its ways, each a neighbour's index times two plus its own end; and that of
    /// their doors. So for a leaf they name the one way.
    link: u32,
    door: u32,
}

impl Chain {
    /// The greatest distance from one end to its own points and all that has come in.
    fn all_from(&self, end: usize) -> Cone {
        let passage = if end == 0 { self.passage } else { self.passage.reversed() };
        let across = passage.carry(self.beyond[1 - end]).raised(self.walls[1] - self.walls[0]);
        self.own[end].or(self.beyond[end]).or(across)
    }

    /// Adds the trapezoid beyond a door at its east end.
    #[inline]
    fn extend(&mut self, door: Passage, shape: &Trapezoid) {
        let ([west, wall], east) = (self.walls, shape.walls()[1]);
        self.passage = Passage(door.0.map(|arm| self.passage.carry(arm)));
        self.own = [
            self.own[0].or(self.passage.carry(Cone::of(shape, west))),
            door.carry(self.own[1]).raised(east - wall).or(Cone::of(shape, east)),
        ];
        self.walls[1] = east;
    }
}

/// The chains, and the one that is the trapezoid `alone`.
fn chains(decomposition: &Decomposition, alone: TrapezoidId) -> (Vec<Chain>, u32) {
    let mut chains: Vec<Chain> = Vec::with_capacity(decomposition.trapezoids().len());
    // Each trapezoid's chain, times two, plus one if the chain can go on from it.
    let mut chain_of: Vec<u32> = Vec::with_capacity(decomposition.trapezoids().len());
    for (id, trapezoid) in decomposition.ids().zip(decomposition.trapezoids()) {
        count(1);
        let doors = || trapezoid.doors(Heading::West);
        let before = |door| chain_of[decomposition.beyond(door, Heading::West)];
        let only =
            doors().next().filter(|&d| doors().len() == 1 && before(d) % 2 == 1 && id != alone);
        let (shape, mut index) = (&trapezoid.shape, chains.len() as u32);
        if let Some(door) = only {
            index = before(door) / 2;
            chains[index as usize].extend(Passage::of(decomposition.door(door)), shape);
        } else {
            let (mut link, mut all) = (0, 0);
            for (door, west) in doors().map(|door| (door.index() as u32, before(door) / 2)) {
                let other = &mut chains[west as usize];
                (other.ways, other.door) = (other.ways + 1, other.door ^ door);
                other.link ^= 2 * index + 1;
                (link, all) = (link ^ (2 * west), all ^ door);
            }
            chains.push(Chain {
                walls: shape.walls(),
                passage: Passage::OPEN,
                own: shape.walls().map(|x| Cone::of(shape, x)),
                beyond: [Cone::NOTHING; 2],
                ways: doors().len() as u32,
                link,
                door: all,
            });
        }
        let goes_on = trapezoid.doors(Heading::East).len() == 1 && id != alone;
        chain_of.push(2 * index + u32::from(goes_on));
    }
    (chains, chain_of[alone] / 2)
}
