//! Finds a point's root by walking back along the paths that are monotone in x and y.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::sync::OnceLock;

use fw_geom::Point;
use fw_geom::count::count;
use fw_geom::decomposition::{Heading, Side, TrapezoidId};

use crate::cones::ConeField;
use crate::corners::CornerId;
use crate::graph::DoorGraph;
use crate::length::Ticks;

/// About how many corners of a wall a walk passes in one step.
const STRIDE: usize = 2;

fw_geom::typed_index! {
    /// One of a tree's roots: the corners, in their own order, and then the source.
    pub(super) RootId
}

/// The tree of shortest paths from one source. Its edges are found when they are asked for.
#[derive(Debug)]
pub(super) struct Tree<'a> {
    pub(super) graph: DoorGraph<'a>,
    pub(super) field: ConeField<Ticks>,
    pub(super) source_trapezoid: TrapezoidId,
    /// The source in local coordinates, on the side that it took.
    start: Point,
    roots: OnceLock<Vec<Root>>,
}

/// A point with its distance from the source.
#[derive(Clone, Copy, Debug)]
pub(super) struct Root {
    pub(super) point: Point,
    pub(super) at: [Ticks; 2],
    pub(super) trapezoid: TrapezoidId,
    pub(super) distance: Ticks,
}

/// A walk that has entered a trapezoid, having strayed from its start's y no further than it must.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Walk {
    length: Ticks,
    trapezoid: TrapezoidId,
    heading: Heading,
    /// 1 going north, -1 going south.
    climb: Ticks,
    /// The least value of `climb * y` that it can still reach.
    least: Ticks,
}

impl<'a> Tree<'a> {
    pub(super) fn new(graph: DoorGraph<'a>, source: &Side, field: ConeField<Ticks>) -> Self {
        let (source_trapezoid, start) = (source.trapezoids[0], source.point);
        Self { graph, field, source_trapezoid, start, roots: OnceLock::new() }
    }

    pub(super) fn world(&self, local: Point) -> Point {
        self.graph.region().frame().world(local)
    }

    pub(super) fn roots(&self) -> &[Root] {
        self.roots.get_or_init(|| {
            let corners = self.graph.vertices();
            let source = (self.source_trapezoid, self.start);
            corners.chain([source]).map(|(trapezoid, point)| self.reach(trapezoid, point)).collect()
        })
    }

    pub(super) fn source_id(&self) -> RootId {
        RootId::new(self.roots().len() - 1)
    }

    /// A corner's index among the roots. A corner at the source is the source.
    pub(super) fn root_id(&self, corner: CornerId) -> RootId {
        if self.roots()[corner].distance == 0 {
            self.source_id()
        } else {
            RootId::new(corner.index())
        }
    }

    pub(super) fn reach(&self, trapezoid: TrapezoidId, point: Point) -> Root {
        let at = self.graph.ticks(point);
        Root {
            point,
            at,
            trapezoid,
            distance: self.field.value(trapezoid, at).unwrap_or(Ticks::MAX),
        }
    }

    /// The nearest root through which a shortest path reaches `start`; `None` at the source.
    pub(super) fn predecessor(&self, start: &Root) -> Option<&Root> {
        if start.distance == 0 {
            return None;
        }
        let [x, y] = start.at;
        let mut queue = BinaryHeap::new();
        for trapezoid in self.trapezoids_around(start) {
            for (heading, climb) in Heading::BOTH.into_iter().flat_map(|h| [(h, 1), (h, -1)]) {
                queue.push(Reverse(Walk {
                    length: 0,
                    trapezoid,
                    heading,
                    climb,
                    least: climb * y,
                }));
            }
        }
        let mut passed = HashSet::new();
        // The detour is 0 for some root unless a point lies outside by rounding.
        let mut best = ((Ticks::MAX, 0, 0), self.source_id());
        while let Some(Reverse(walk)) = queue.pop() {
            let ((detour, leg, _), _) = best;
            if detour == 0 && walk.length > leg {
                break;
            }
            count(1);
            let (band, next) = self.band(walk);
            queue.extend(next.map(Reverse));
            for id in self.roots_in(walk.trapezoid, band) {
                let root = &self.roots()[id];
                let (dx, dy) = (root.at[0] - x, root.at[1] - y);
                let is_ahead = if walk.heading == Heading::East { dx >= 0 } else { dx <= 0 };
                if is_ahead
                    && walk.climb * root.at[1] >= walk.least
                    && root.distance < start.distance
                {
                    let leg = dx.abs() + dy.abs();
                    let detour = (root.distance + leg - start.distance).max(0);
                    best = best.min(((detour, leg, dy.abs()), id));
                }
            }
            let doors = self.graph.decomposition().trapezoid(walk.trapezoid).doors(walk.heading);
            let ahead = &self.graph.doors[doors.positions()];
            let below = ahead.partition_point(|door| door.twice_high / 2 < band[0]);
            let ahead = ahead.iter().zip(doors).skip(below);
            for (door, id) in ahead.take_while(|(door, _)| door.twice_low / 2 <= band[1]) {
                let [a, b] = [door.twice_low, door.twice_high].map(|end| walk.climb * end / 2);
                if a.max(b) >= walk.least && passed.insert((id, walk.heading, walk.climb)) {
                    let least = walk.least.max(a.min(b));
                    let length = (door.x - x).abs() + (least - walk.climb * y);
                    let trapezoid = door.trapezoids[walk.heading as usize];
                    queue.push(Reverse(Walk { length, trapezoid, least, ..walk }));
                }
            }
        }
        Some(&self.roots()[best.1])
    }

    /// The point's trapezoid and those that its side shares: up to three at the tip of a hole.
    fn trapezoids_around(&self, root: &Root) -> Vec<TrapezoidId> {
        let decomposition = self.graph.decomposition();
        let mut around = vec![root.trapezoid];
        let mut visited = 0;
        while let Some(&trapezoid) = around.get(visited) {
            visited += 1;
            for heading in Heading::BOTH {
                let ids = decomposition.trapezoid(trapezoid).doors(heading);
                let doors = &decomposition.doors()[ids.positions()];
                let doors = &doors[doors.partition_point(|door| door.high < root.point.y)..];
                for door in doors.iter().take_while(|door| door.low <= root.point.y) {
                    let next = door.trapezoids[heading as usize];
                    if door.x == root.point.x && !around.contains(&next) {
                        around.push(next);
                    }
                }
            }
        }
        around
    }

    /// The heights that a walk looks at in one step, and the walk that goes on from there. A wall
    /// can have a corner for every vertex of the region.
    fn band(&self, walk: Walk) -> ([Ticks; 2], Option<Walk>) {
        let (from, height) = (walk.climb * walk.least, |id: &CornerId| self.height(*id));
        let ends = Heading::BOTH.into_iter().filter_map(|wall| {
            let corners = self.graph.corners().on_wall(walk.trapezoid, wall);
            let index = match walk.climb {
                1 => corners.partition_point(|id| height(id) <= from) + STRIDE,
                _ => corners.partition_point(|id| height(id) < from).checked_sub(STRIDE)?,
            };
            Some(walk.climb * height(corners.get(index)?))
        });
        let end = ends.min();
        let to = walk.climb * end.unwrap_or(Ticks::MAX);
        let next = |least| Walk { length: walk.length + (least - walk.least), least, ..walk };
        ([from.min(to), from.max(to)], end.map(next))
    }

    fn height(&self, corner: CornerId) -> Ticks {
        self.roots()[corner].at[1]
    }

    /// Those between two heights, and the source.
    fn roots_in(
        &self,
        trapezoid: TrapezoidId,
        [low, high]: [Ticks; 2],
    ) -> impl Iterator<Item = RootId> {
        let corners = Heading::BOTH.into_iter().flat_map(move |wall| {
            let all = self.graph.corners().on_wall(trapezoid, wall);
            let from = all.partition_point(|&corner| self.height(corner) < low);
            all[from..].iter().take_while(move |&&corner| self.height(corner) <= high)
        });
        let roots = corners.map(|&corner| self.root_id(corner));
        roots.chain((trapezoid == self.source_trapezoid).then(|| self.source_id()))
    }
}
