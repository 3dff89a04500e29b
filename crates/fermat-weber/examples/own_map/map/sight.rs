//! What a point sees. Every decision is an exact orientation test, so degenerate input needs no care.

use std::cmp::Ordering;

use fermat_weber::map::Orientation::{Anticlockwise, Clockwise, Collinear};
use fermat_weber::map::{HalfPlane, Region, orientation};
use fermat_weber::{Point, Polygon};

/// The interior is on its left.
type Edge = [Point; 2];

/// A vertex with more than a half turn of interior. At a pinch, it is the one wide side.
pub struct Bend {
    pub point: Point,
    /// The directions that are closed to it, anticlockwise from the first point to the second.
    closed: [Point; 2],
}

/// A triangle between an eye and one edge.
pub struct Wedge {
    /// Vertices on its two rays, anticlockwise.
    pub rays: [Point; 2],
    pub edge: Edge,
}

/// All that one point sees.
pub struct View {
    pub wedges: Vec<Wedge>,
    /// Indices of the bends.
    pub bends: Vec<usize>,
}

pub struct Boundary {
    edges: Vec<Edge>,
    bends: Vec<Bend>,
}

impl Boundary {
    pub fn new(region: &Region) -> Self {
        // Where rings touch, both now have a vertex.
        let polygons = region.noded();
        let rings = polygons.iter().flat_map(Polygon::rings);
        let edges = rings.flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let edges: Vec<Edge> = edges.map(|(&a, &b)| [a, b]).collect();
        // An edge leaves a bend if all other edges there lie to its right.
        let bend = |&[point, next]: &Edge| {
            let ends = edges.iter().filter(|edge| edge.contains(&point)).flatten().copied();
            let mut others = ends.filter(|&end| end != point && end != next);
            let furthest = |a, b| if orientation(point, a, b) == Clockwise { b } else { a };
            let last = others.clone().reduce(furthest)?;
            let is_wide = others.all(|end| orientation(point, next, end) == Clockwise);
            is_wide.then_some(Bend { point, closed: [last, next] })
        };
        Self { bends: edges.iter().filter_map(bend).collect(), edges }
    }

    pub fn bends(&self) -> &[Bend] {
        &self.bends
    }

    /// From a point strictly inside.
    pub fn view(&self, eye: Point) -> View {
        self.look(eye, |_| true)
    }

    pub fn view_from_bend(&self, bend: &Bend) -> View {
        self.look(bend.point, |ray| !spans(bend.point, bend.closed, ray))
    }

    /// Between two neighbouring rays through vertices, one edge is nearest throughout.
    fn look(&self, eye: Point, is_open: impl Fn(Point) -> bool) -> View {
        let mut rays: Vec<Point> = self.edges.iter().map(|e| e[0]).filter(|&p| p != eye).collect();
        rays.sort_by(|&a, &b| by_angle(eye, a, b));
        rays.dedup_by(|a, b| by_angle(eye, *a, *b).is_eq());
        let faces = |&[a, b]: &Edge| orientation(a, b, eye) == Anticlockwise;
        let facing: Vec<Edge> = self.edges.iter().copied().filter(faces).collect();
        let mut wedges: Vec<Wedge> = vec![];
        for (&from, &to) in rays.iter().zip(rays.iter().cycle().skip(1)) {
            let across = facing.iter().copied().filter(|&edge| spans(eye, edge, from));
            let Some(edge) = across.reduce(nearer).filter(|_| is_open(from)) else { continue };
            match wedges.last_mut() {
                Some(last) if last.edge == edge && last.rays[1] == from => last.rays[1] = to,
                _ => wedges.push(Wedge { rays: [from, to], edge }),
            }
        }
        let is_seen = |&bend: &usize| {
            let Bend { point, closed: [first, last] } = self.bends[bend];
            // From a narrow side of a pinch, the point is in sight but the bend is not.
            let is_behind = orientation(point, first, eye) == Anticlockwise
                && orientation(point, last, eye) == Clockwise;
            point != eye && !is_behind && wedges.iter().any(|wedge| wedge.holds(eye, point))
        };
        View { bends: (0..self.bends.len()).filter(is_seen).collect(), wedges }
    }
}

impl Wedge {
    fn holds(&self, eye: Point, point: Point) -> bool {
        let sides = [[eye, self.rays[0]], self.edge, [self.rays[1], eye]];
        sides.iter().all(|&[a, b]| orientation(a, b, point) != Clockwise)
    }

    /// Anticlockwise. The two on the edge are rounded.
    pub fn corners(&self, eye: Point) -> [Point; 3] {
        let [first, last] = self.rays.map(|ray| {
            let [a, b] = self.edge.map(|end| HalfPlane::left_of(eye, ray).at(end));
            self.edge[0].towards(self.edge[1], if a < 0.0 { a / (a - b.max(0.0)) } else { 0.0 })
        });
        [eye, first, last]
    }
}

/// Anticlockwise from the south.
fn by_angle(eye: Point, a: Point, b: Point) -> Ordering {
    let is_west = |p: Point| p.lexicographic(&eye).is_lt();
    is_west(a).cmp(&is_west(b)).then_with(|| match orientation(eye, a, b) {
        Anticlockwise => Ordering::Less,
        Collinear => Ordering::Equal,
        Clockwise => Ordering::Greater,
    })
}

/// Whether an angle of less than a half turn holds the directions just anticlockwise of a ray.
fn spans(eye: Point, [first, last]: [Point; 2], ray: Point) -> bool {
    orientation(eye, first, ray) != Clockwise && orientation(eye, ray, last) == Anticlockwise
}

/// Of two edges that face the eye across one wedge. They do not cross, so one of them lies wholly
/// on one side of the other.
fn nearer(a: Edge, b: Edge) -> Edge {
    let avoids = |edge: Edge, side, [from, to]: Edge| {
        edge.iter().all(|&end| orientation(from, to, end) != side)
    };
    if avoids(b, Anticlockwise, a) || avoids(a, Clockwise, b) { a } else { b }
}
