//! The validated region.

use std::sync::OnceLock;

use crate::decomposition::{Decomposition, EdgeId, Frame, Outline, Side};
use crate::predicates::turn;
use crate::sweep::sweep;
use crate::{Bounds, MAX_COORDINATE, MIN_COORDINATE, Point, Polygon, RegionError, RingId};
use crate::{Trapezoid, rounding, union};

/// Trapezoids, doors and cones are indexed by 32 bits, and there are a few of each for a vertex.
const MAX_VERTICES: usize = 1 << 27;

/// A closed part of the plane that is valid as a multipolygon by the OGC rules.
///
/// Rings may touch at points. Such a pinch belongs to the region but is not a passage.
#[derive(Clone, Debug)]
pub struct Region {
    polygons: Vec<Polygon>,
    bounds: Bounds,
    frame: Frame,
    vertical: Decomposition,
    horizontal: OnceLock<Decomposition>,
}

impl Region {
    /// Checks polygons whose interiors and edges do not overlap, in O(n log n).
    ///
    /// Ring direction, repeated points and a missing closing point make no difference.
    ///
    /// # Errors
    /// The first fault found, with its ring and place.
    pub fn new(polygons: impl IntoIterator<Item = Polygon>) -> Result<Self, RegionError> {
        Self::checked(normalised(polygons)?, 0)
    }

    /// The union of polygons that may overlap or share edges. Each must be valid by itself.
    ///
    /// A vertex within rounding of another polygon's slanted edge counts as on it, so neighbours
    /// leave no hairline wall between them. Points where edges cross are rounded.
    ///
    /// # Errors
    /// The first fault within a polygon, with its ring and place.
    pub fn union(polygons: impl IntoIterator<Item = Polygon>) -> Result<Self, RegionError> {
        Self::merged(normalised(polygons)?, true)
    }

    /// The union of normalised polygons. Without `weld`, only vertices exactly on an edge are on
    /// it.
    pub(crate) fn merged(polygons: Vec<Polygon>, weld: bool) -> Result<Self, RegionError> {
        if polygons.len() == 1 {
            return Self::checked(polygons, 0);
        }
        let welded = if weld { union::weld(&polygons) } else { polygons.clone() };
        if let Ok(region) = Self::checked(welded.clone(), 0) {
            return Ok(region);
        }
        for (index, polygon) in polygons.into_iter().enumerate() {
            match Self::checked(vec![polygon], index) {
                Ok(_) | Err(RegionError::TooThin { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        // Rounding the finer result to doubles can break it; the coarser one needs no rounding.
        let rings = || welded.iter().flat_map(Polygon::rings);
        Self::new(union::merge_finely(&welded)).or_else(|_| Self::new(union::merge_rings(rings())))
    }

    fn checked(polygons: Vec<Polygon>, first: usize) -> Result<Self, RegionError> {
        let bounds = Bounds::around(polygons.iter().flat_map(Polygon::rings).flatten().copied());
        let frame = Frame::new(bounds);
        let vertical = sweep(Outline::new(&polygons, frame, first), frame)?;
        // Euler's formula: each polygon's trapezoids are connected, with a cycle for each hole that
        // touches no other ring.
        let cycles = (vertical.doors().len() + polygons.len()).checked_sub(vertical.ids().len());
        let holes = vertical.outline().ring_count() - polygons.len();
        debug_assert!(cycles.is_some_and(|cycles| cycles <= holes));
        if !vertical.has_area() {
            return Err(RegionError::TooThin { at: polygons[0].exterior()[0] });
        }
        Ok(Self { polygons, bounds, frame, vertical, horizontal: OnceLock::new() })
    }

    /// The separate parts. Outer rings run anticlockwise, holes clockwise, and no point repeats.
    pub fn polygons(&self) -> &[Polygon] {
        &self.polygons
    }

    /// The number of vertices on all rings.
    pub fn vertex_count(&self) -> usize {
        self.vertical.outline().points().len()
    }

    /// The number of holes in all parts.
    pub fn hole_count(&self) -> usize {
        self.vertical.outline().ring_count() - self.polygons.len()
    }

    /// The area.
    pub fn area(&self) -> f64 {
        self.vertical.area()
    }

    /// The smallest box around the region.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The pieces left by the vertical chords through all vertices, from west to east.
    pub fn trapezoids(&self) -> impl ExactSizeIterator<Item = Trapezoid> {
        self.vertical.trapezoids().iter().map(|trapezoid| {
            let [a, b, c, d] = trapezoid.shape.corners().map(|p| self.frame.world(p));
            Trapezoid { x: [a.x, b.x], bottom: [a.y, b.y], top: [d.y, c.y] }
        })
    }

    /// Exactly whether the point is in the region or on its boundary.
    pub fn contains(&self, point: Point) -> bool {
        let local = self.frame.local(point);
        let mut trapezoids = self.vertical.trapezoids_near(Bounds::at(local)).into_iter();
        self.bounds.meets(Bounds::at(point))
            && trapezoids.any(|trapezoid| self.vertical.holds(trapezoid, local))
    }

    /// A point that the region [`contains`](Self::contains), as near to `point` as doubles allow.
    ///
    /// Takes O(n) for a point outside. In a sliver that holds no double, it is a vertex.
    pub fn nearest(&self, point: Point) -> Point {
        if self.contains(point) { point } else { self.nearest_on_boundary(point) }
    }

    /// The region's nearest point, up to [rounding](Self::tolerance), unless that is further than
    /// `reach`. It looks only at the trapezoids within reach.
    pub fn nearest_within(&self, point: Point, reach: f64) -> Option<Point> {
        if self.contains(point) {
            return Some(point);
        }
        let (local, reach) = (self.frame.local(point), reach.max(self.tolerance()));
        let near = self.vertical.trapezoids_near(Bounds::at(local).grown(reach)).into_iter();
        let feet = near.flat_map(|id| {
            let corners = self.vertical.trapezoid(id).shape.corners();
            [0, 1, 2, 3].map(|side| local.project(corners[side], corners[(side + 1) % 4]))
        });
        let feet = feet.map(|foot| (foot, (foot.x - local.x).hypot(foot.y - local.y)));
        let (foot, _) = feet.filter(|foot| foot.1 <= reach).min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(self.frame.world(foot))
    }

    /// A point that the region contains, within rounding of the boundary's nearest. Takes O(n).
    pub fn nearest_on_boundary(&self, point: Point) -> Point {
        // From further away, all edges would round to one distance.
        let near = self.bounds.grown(1e6 * self.bounds.size()).clamp(point);
        let (outline, local) = (self.vertical.outline(), self.frame.local(near));
        let (mut least, mut foot, mut ends) =
            (f64::INFINITY, outline.points()[0], outline.edge(EdgeId::new(0)));
        for [a, b] in outline.edges().map(|edge| outline.edge(edge)) {
            let p = local.project(a, b);
            let distance = (p.x - local.x).hypot(p.y - local.y);
            if distance < least {
                (least, foot, ends) = (distance, p, [a, b]);
            }
        }
        let (foot, ends) = (self.frame.world(foot), ends.map(|p| self.frame.world(p)));
        let ulp = Bounds::around(ends).magnitude();
        let ulp = [ulp.x, ulp.y].map(|v| v.next_up() - v);
        let steps = [0.0, 1.0, -1.0, 2.0, -2.0, 4.0, -4.0];
        let nudged = steps.iter().flat_map(|i| {
            steps.iter().map(move |j| Point::new(foot.x + i * ulp[0], foot.y + j * ulp[1]))
        });
        let candidates = nudged.filter(|&p| self.contains(p)).chain(ends);
        candidates
            .min_by(|a, b| a.l1_distance(foot).total_cmp(&b.l1_distance(foot)))
            .unwrap_or(foot)
    }

    /// Whether a point is within [rounding](Self::tolerance) of the boundary.
    pub fn is_on_boundary(&self, point: Point) -> bool {
        self.vertical.is_near_boundary(self.frame.local(point), self.tolerance())
    }

    /// The polygons, with a vertex on both rings wherever two touch, so that they survive bending.
    pub fn noded(&self) -> Vec<Polygon> {
        union::node(&self.polygons)
    }

    /// Whether it is in one part, and no path can go around a hole.
    pub fn is_tree(&self) -> bool {
        self.polygons.len() == 1 && self.vertical.doors().len() < self.vertical.trapezoids().len()
    }

    /// The sides of a point; none if it is outside by more than rounding.
    pub fn sides(&self, point: Point) -> Vec<Side> {
        self.vertical.sides(self.frame.local(point), self.tolerance())
    }

    /// How far rounding may put a point of the boundary outside.
    pub fn tolerance(&self) -> f64 {
        rounding::position(self.bounds.magnitude())
    }

    /// The shift to the local coordinates of its decompositions.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// The trapezoids with their doors, in local coordinates.
    pub fn vertical(&self) -> &Decomposition {
        &self.vertical
    }

    /// The decomposition of the region with its axes swapped.
    pub fn horizontal(&self) -> &Decomposition {
        self.horizontal.get_or_init(|| {
            sweep(self.vertical.outline().transposed(), self.frame)
                .expect("validity is decided exactly, so it does not depend on the axes")
        })
    }
}

pub(crate) fn normalised(
    polygons: impl IntoIterator<Item = Polygon>,
) -> Result<Vec<Polygon>, RegionError> {
    let mut polygons: Vec<Polygon> = polygons.into_iter().collect();
    let mut vertices = 0;
    for (polygon, rings) in polygons.iter_mut().enumerate() {
        for (ring, points) in rings.rings.iter_mut().enumerate() {
            normalise(points, RingId { polygon, ring })?;
            vertices += points.len();
        }
    }
    match vertices {
        0 => Err(RegionError::Empty),
        1..=MAX_VERTICES => Ok(polygons),
        _ => Err(RegionError::TooLarge { vertices, limit: MAX_VERTICES }),
    }
}

/// Drops repeated points and turns the ring so that the interior is on its left.
fn normalise(points: &mut Vec<Point>, ring: RingId) -> Result<(), RegionError> {
    check_range(points, ring)?;
    points.dedup();
    if points.len() > 1 && points.first() == points.last() {
        points.pop();
    }
    let count = points.len();
    let first = (0..count).min_by(|&a, &b| points[a].lexicographic(&points[b]));
    let first = first.ok_or(RegionError::EmptyRing { ring })?;
    if points.iter().skip(2).all(|&p| turn(points[0], points[1], p).is_eq()) {
        return Err(RegionError::ZeroArea { ring, at: points[0] });
    }
    let corner =
        turn(points[(first + count - 1) % count], points[first], points[(first + 1) % count]);
    if corner.is_gt() == ring.hole().is_some() {
        points[1..].reverse();
    }
    Ok(())
}

pub(crate) fn check_range(points: &[Point], ring: RingId) -> Result<(), RegionError> {
    let in_range = |v: f64| v == 0.0 || (MIN_COORDINATE..=MAX_COORDINATE).contains(&v.abs());
    if let Some(index) = points.iter().position(|p| !(in_range(p.x) && in_range(p.y))) {
        return Err(match points[index] {
            at if at.is_finite() => RegionError::OutOfRange { ring, index, at },
            at => RegionError::NotFinite { ring, index, at },
        });
    }
    Ok(())
}
