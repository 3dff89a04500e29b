//! Exact predicates on triangles in space.

use std::array::from_fn;

use robust::{Coord, Coord3D, orient2d, orient3d};

use super::block::Block;
use crate::number::Sum;

pub(super) type Vertex = [f64; 3];
pub(super) type Triangle = [Vertex; 3];

/// How two triangles lie to each other.
pub(super) enum Contact {
    /// Apart, or touching at points or along edges of both.
    Clear,
    /// In one plane, with area in common.
    Overlap,
    /// Each passes through the inside of the other.
    Crossing,
    /// An edge of the first or the second runs through the inside of the other. The opposite corner
    /// is above that other's plane.
    Resting { is_first: bool, edge: usize },
}

/// `axes` are those that the two are [`facing`].
pub(super) fn contact(a: &Triangle, b: &Triangle, axes: [usize; 2]) -> Contact {
    // Shadows decide first, since `side` is slow for the nearly coplanar triangles of a fan.
    if is_beside(a, b, axes[0]) || is_beside(b, a, axes[1]) {
        return Contact::Clear;
    }
    let a_sides = a.map(|corner| side(b, corner));
    if a_sides == [0; 3] {
        return Contact::Overlap;
    }
    let b_sides = b.map(|corner| side(a, corner));
    if let (Some(i), Some(j)) = (lone(a_sides), lone(b_sides)) {
        // Guigue and Devillers: compare the two intervals on the line where the planes meet.
        let from = |t: &Triangle, first: usize, other_side: i8| {
            let [p, q, r] = from_fn(|k| t[(first + k) % 3]);
            if other_side > 0 { [p, q, r] } else { [p, r, q] }
        };
        let ([p, q, r], [s, t, u]) = (from(a, i, b_sides[j]), from(b, j, a_sides[i]));
        let cross = side(&[p, q, s], t) < 0 && side(&[p, r, u], s) < 0;
        return if cross { Contact::Crossing } else { Contact::Clear };
    }
    for (is_first, own, sides, other, other_sides) in
        [(true, a, a_sides, b, b_sides), (false, b, b_sides, a, a_sides)]
    {
        let rests = |&k: &usize| [0, 1, 2].map(|step| sides[(k + step) % 3]) == [0, 0, 1];
        if let (Some(edge), Some(_)) = ((0..3).find(rests), lone(other_sides))
            && enters([own[edge], own[(edge + 1) % 3]], other)
        {
            return Contact::Resting { is_first, edge };
        }
    }
    Contact::Clear
}

/// The corner that is alone on its side of a plane that cuts the triangle.
fn lone(sides: [i8; 3]) -> Option<usize> {
    let count = |side| sides.iter().filter(|&&other| other == side).count();
    (0..3).find(|&k| sides[k] != 0 && count(sides[k]) == 1 && count(-sides[k]) > 0)
}

/// Whether a segment in the triangle's plane meets its inside.
pub(super) fn enters(segment: [Vertex; 2], triangle: &Triangle) -> bool {
    let axis = facing(triangle).unwrap_or(0);
    let turns = triangle.map(|corner| turn(segment[0], segment[1], corner, axis));
    turns.contains(&1) && turns.contains(&-1) && !is_beside(triangle, &segment, axis)
}

/// Whether some edge of the triangle's shadow has points on its outer side and none on its inner.
fn is_beside(t: &Triangle, points: &[Vertex], axis: usize) -> bool {
    let inner = turn(t[0], t[1], t[2], axis);
    (0..3).any(|k| {
        let mut turns = points.iter().map(|&p| turn(t[k], t[(k + 1) % 3], p, axis));
        turns.try_fold(false, |outer, turn| (turn != inner).then_some(outer || turn != 0))
            == Some(true)
    })
}

/// Whether the closed triangle holds the point.
pub(super) fn holds(t: &Triangle, point: Vertex) -> bool {
    let axis = facing(t).unwrap_or(0);
    let outer = -turn(t[0], t[1], t[2], axis);
    side(t, point) == 0 && (0..3).all(|k| turn(t[k], t[(k + 1) % 3], point, axis) != outer)
}

/// The box that holds a ray up an axis.
pub(super) fn ray<const D: usize>(from: [f64; D], axis: usize) -> Block<D> {
    Block { min: from, max: from_fn(|k| if k == axis { f64::INFINITY } else { from[k] }) }
}

/// Whether a ray up an axis passes through `t`. It starts at a + ε(b − a) + ε²(c − a), an
/// infinitesimal step into the triangle `probe`, so it never grazes an edge.
pub(super) fn is_hit(t: &Triangle, probe: &Triangle, axis: usize) -> bool {
    let first = |sign: &dyn Fn(Vertex) -> i8| probe.iter().map(|&p| sign(p)).find(|&s| s != 0);
    let inner = turn(t[0], t[1], t[2], axis);
    inner != 0
        && (0..3).all(|k| first(&|p| turn(t[k], t[(k + 1) % 3], p, axis)) == Some(inner))
        && first(&|p| side(t, p)) == Some(-inner)
}

/// The axis that the triangle faces most, or `None` if its corners are on a line.
pub(super) fn facing(t: &Triangle) -> Option<usize> {
    let areas: [f64; 3] = from_fn(|axis| doubled_area(t[0], t[1], t[2], axis).abs());
    (0..3).filter(|&axis| areas[axis] > 0.0).max_by(|&a, &b| areas[a].total_cmp(&areas[b]))
}

/// 1 if the points turn anticlockwise as seen from high on the axis, −1 if clockwise, else 0.
pub(super) fn turn(a: Vertex, b: Vertex, c: Vertex, axis: usize) -> i8 {
    sign(doubled_area(a, b, c, axis))
}

/// Its sign is exact.
fn doubled_area(a: Vertex, b: Vertex, c: Vertex, axis: usize) -> f64 {
    let [a, b, c] = [a, b, c].map(|p| Coord { x: p[(axis + 1) % 3], y: p[(axis + 2) % 3] });
    if c == a || c == b { 0.0 } else { orient2d(a, b, c) }
}

/// 1 on the side from which the triangle runs anticlockwise, −1 on the other, 0 in its plane.
pub(super) fn side(t: &Triangle, point: Vertex) -> i8 {
    // These zeros are common, and the slowest case for the adaptive predicate.
    if t.contains(&point) || (0..3).any(|k| t.iter().all(|corner| corner[k] == point[k])) {
        return 0;
    }
    let [a, b, c, d] = [t[0], t[1], t[2], point].map(|[x, y, z]| Coord3D { x, y, z });
    -sign(orient3d(a, b, c, d))
}

fn sign(value: f64) -> i8 {
    i8::from(value > 0.0) - i8::from(value < 0.0)
}

/// The signed area of a triangle's shadow along an axis, in twice the working precision.
pub fn shadow(t: &Triangle, axis: usize) -> f64 {
    let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
    if t.iter().all(|p| p[u] == t[0][u]) || t.iter().all(|p| p[v] == t[0][v]) {
        return 0.0;
    }
    let mut sum = Sum::default();
    for k in 0..3 {
        let (p, q) = (t[k], t[(k + 1) % 3]);
        for (x, y) in [(p[u], q[v]), (-p[v], q[u])] {
            sum += x * y;
            sum += x.mul_add(y, -(x * y));
        }
    }
    sum.total() / 2.0
}
