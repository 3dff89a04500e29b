//! A region's corners: one for each vertex, or for each side of it where rings touch.

use std::ops::Range;

use fw_geom::decomposition::{Decomposition, EdgeId, Heading, TrapezoidId};
use fw_geom::{Orientation, Point, orientation};

fw_geom::typed_index! {
    /// One of the [`Corners`].
    pub(crate) CornerId
}

#[derive(Clone, Debug)]
pub(crate) struct Corner {
    pub(crate) point: Point,
    /// A trapezoid that has it on a wall.
    pub(crate) trapezoid: TrapezoidId,
    /// Whether its angle exceeds a half turn. Shortest paths bend nowhere else.
    pub(crate) reflex: bool,
}

#[derive(Debug)]
pub(crate) struct Corners {
    pub(crate) all: Vec<Corner>,
    /// The corners on each wall, from bottom to top, wall after wall.
    on_walls: Vec<CornerId>,
    wall_starts: Vec<u32>,
}

impl Corners {
    pub(crate) fn new(decomposition: &Decomposition) -> Self {
        let outline = decomposition.outline();
        let mut vertices: Vec<(Point, EdgeId)> =
            outline.points().iter().copied().zip(outline.edges()).collect();
        vertices.sort_unstable_by(|a, b| a.0.lexicographic(&b.0));
        let places: Vec<&[(Point, EdgeId)]> = vertices.chunk_by(|a, b| a.0 == b.0).collect();

        let mut corners = Self { all: vec![], on_walls: vec![], wall_starts: vec![0] };
        let mut place_of = vec![];
        for (trapezoid, index) in decomposition.trapezoids().iter().zip(decomposition.ids()) {
            for (x, wall) in trapezoid.shape.walls().into_iter().zip(Heading::BOTH) {
                let before =
                    |p: Point| p.x < x || (p.x == x && outline.side(trapezoid.floor, p).is_lt());
                let first = places.partition_point(|place| before(place[0].0));
                for (place, point) in (first..places.len()).map(|place| (place, places[place][0].0))
                {
                    if point.x != x || outline.side(trapezoid.ceiling, point).is_gt() {
                        break;
                    }
                    let shared = (wall == Heading::West)
                        .then(|| corners.across(decomposition, index, point).next());
                    let corner = shared.flatten().unwrap_or_else(|| {
                        corners.all.push(Corner { point, trapezoid: index, reflex: false });
                        place_of.push(place);
                        CornerId::new(corners.all.len() - 1)
                    });
                    corners.on_walls.push(corner);
                }
                corners.wall_starts.push(corners.on_walls.len() as u32);
            }
        }
        corners.merge_behind_tips(decomposition, &mut place_of);
        corners.mark_reflex(decomposition, &places, &place_of);
        corners
    }

    fn range(&self, trapezoid: TrapezoidId, wall: Heading) -> Range<usize> {
        let index = 2 * trapezoid.index() + wall as usize;
        self.wall_starts[index] as usize..self.wall_starts[index + 1] as usize
    }

    /// The corners on a wall, from bottom to top.
    pub(crate) fn on_wall(&self, trapezoid: TrapezoidId, wall: Heading) -> &[CornerId] {
        &self.on_walls[self.range(trapezoid, wall)]
    }

    fn find(&self, trapezoid: TrapezoidId, wall: Heading, point: Point) -> Option<CornerId> {
        let on_wall = self.on_wall(trapezoid, wall);
        let index = on_wall.partition_point(|&corner| self.all[corner].point.y < point.y);
        on_wall.get(index).copied().filter(|&corner| self.all[corner].point == point)
    }

    /// The corners at a point of a trapezoid's west wall that its doors lead to: at most two.
    fn across(
        &self,
        decomposition: &Decomposition,
        trapezoid: TrapezoidId,
        point: Point,
    ) -> impl Iterator<Item = CornerId> {
        let doors = decomposition.trapezoid(trapezoid).doors(Heading::West);
        let doors = &decomposition.doors()[doors.positions()];
        let first = doors.partition_point(|door| door.high < point.y);
        let near = doors[first..].iter().take_while(move |door| door.low <= point.y);
        near.filter_map(move |door| self.find(door.trapezoids[0], Heading::East, point))
    }

    /// A tip that points east ends two trapezoids, which each made a corner of it.
    fn merge_behind_tips(&mut self, decomposition: &Decomposition, place_of: &mut Vec<usize>) {
        let mut kept: Vec<CornerId> = CornerId::up_to(self.all.len()).collect();
        for trapezoid in decomposition.ids() {
            for &corner in self.on_wall(trapezoid, Heading::West) {
                for twin in self.across(decomposition, trapezoid, self.all[corner].point) {
                    kept[twin] = corner;
                }
            }
        }
        let survivors: Vec<_> = CornerId::up_to(kept.len()).filter(|&id| kept[id] == id).collect();
        let mut renamed = vec![CornerId::NONE; kept.len()];
        survivors.iter().enumerate().for_each(|(new, &old)| renamed[old] = CornerId::new(new));
        self.on_walls.iter_mut().for_each(|id| *id = renamed[kept[*id]]);
        self.all = survivors.iter().map(|&old| self.all[old].clone()).collect();
        *place_of = survivors.iter().map(|&old| place_of[old]).collect();
    }

    /// A reflex corner has an edge that is a floor or ceiling, and no other within a half turn.
    fn mark_reflex(
        &mut self,
        decomposition: &Decomposition,
        places: &[&[(Point, EdgeId)]],
        place_of: &[usize],
    ) {
        let outline = decomposition.outline();
        let mut sides = vec![0; places.len()];
        place_of.iter().for_each(|&place| sides[place] += 1);
        for (trapezoid, index) in decomposition.trapezoids().iter().zip(decomposition.ids()) {
            for (edge, wall) in [trapezoid.floor, trapezoid.ceiling]
                .map(|e| Heading::BOTH.map(|w| (e, w)))
                .into_iter()
                .flatten()
            {
                let ends = outline.span(edge);
                let (at, far) = (ends[wall as usize], ends[wall.back() as usize]);
                let Some(corner) = self.find(index, wall, at) else { continue };
                let place = place_of[corner];
                let outside = match outline.edge(edge)[0] == at {
                    true => Orientation::Clockwise,
                    false => Orientation::Anticlockwise,
                };
                let edges = places[place].iter().flat_map(|&(_, v)| [outline.previous(v), v]);
                let mut others =
                    edges.flat_map(|e| outline.edge(e)).filter(|&p| p != at && p != far);
                // More sides than vertices means that an edge runs straight through the point.
                self.all[corner].reflex = sides[place] == places[place].len()
                    && others.all(|p| orientation(at, far, p) == outside);
            }
        }
    }
}
