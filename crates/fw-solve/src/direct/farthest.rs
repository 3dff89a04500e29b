//! The greatest L1 distance from a site, where finding it takes no map.

use fw_geom::Point;
use fw_geom::count::count;
use fw_geom::decomposition::{Decomposition, DoorId, TrapezoidId};

/// In a straight line, it is the distance to a vertex.
pub(crate) fn in_a_straight_line(decomposition: &Decomposition, site: Point) -> f64 {
    most(decomposition.outline().points(), site)
}

/// Where the trapezoids form a tree, one sequence of doors leads to each, and a shortest path takes
/// every door at its nearest point.
pub(crate) fn in_a_tree(decomposition: &Decomposition, first: TrapezoidId, site: Point) -> f64 {
    let (mut stack, mut longest) = (Vec::with_capacity(8), 0f64);
    stack.push((first, DoorId::NONE, site, 0.0));
    while let Some((trapezoid, entry, at, length)) = stack.pop() {
        count(1);
        let trapezoid = decomposition.trapezoid(trapezoid);
        longest = longest.max(length + most(&trapezoid.shape.corners(), at));
        for (id, heading) in trapezoid.exits().filter(|exit| exit.0 != entry) {
            let door = decomposition.door(id);
            let exit = Point::new(door.x, at.y.max(door.low).min(door.high));
            stack.push((
                door.trapezoids[heading as usize],
                id,
                exit,
                length + at.l1_distance(exit),
            ));
        }
    }
    longest
}

fn most(points: &[Point], from: Point) -> f64 {
    points.iter().map(|point| point.l1_distance(from)).fold(0.0, f64::max)
}
