//! Slope sources, for a builder that takes only points.
//!
//! The field must be nowhere above g(p), the least ℓ(q) + d(q, p) over a convex polygon in one
//! trapezoid. In that trapezoid the source's own wavelets see to it. For any other p, ℓ is no
//! steeper than the norm, so q may be taken where the path last leaves the polygon, on an edge e.
//!
//! Slide q along e. The sum changes at the rate (∇ℓ − n) · e, where n is the normal of the sector
//! in which the path begins. Over the directions that leave the edge n · e is monotone, so the
//! rate changes sign at no more than one travel direction u. Sliding downhill therefore ends
//!
//! 1. at a corner of the polygon; or
//! 2. where the path runs along u to a vertex, and bends there; or
//! 3. where it runs along u all the way to p.
//!
//! The points q of the first two kinds are few, and go to the builder as sources. The third kind
//! fills the *beam* that the edge casts along u, which sends a wavelet through each door that it
//! passes. So the field equals g outside the beams and the source's own trapezoid. A beam is no
//! wider than the polygon, and in it the field is low by no more than the polygon's size.

use fw_geom::convex::Convex;
use fw_geom::decomposition::{Decomposition, DoorId, Heading, TrapezoidId};
use fw_geom::number::{dot, minus};
use fw_geom::{Norm, Point};

use crate::wavelets::Departure;
use crate::wavelets::field::Term;

/// The wavelet that a beam sends through a door.
pub(super) struct Crossing {
    pub(super) door: DoorId,
    pub(super) heading: Heading,
    pub(super) terms: Vec<Term<f64>>,
}

/// The point sources, each with its offset, that with some more `crossings` stand for a slope source.
pub(super) fn sample(
    decomposition: &Decomposition,
    norm: &Norm<f64>,
    trapezoid: TrapezoidId,
    points: &[Point],
    slope: [f64; 2],
    crossings: &mut Vec<Crossing>,
) -> Vec<(Point, f64)> {
    let hull = Convex::hull(points.iter().copied());
    let mut samples = hull.corners().to_vec();
    for beam in hull.edges().filter_map(|edge| Beam::new(norm, edge, slope)) {
        beam.cast(decomposition, trapezoid, &mut samples, crossings);
    }
    samples.sort_by(Point::lexicographic);
    samples.dedup();
    samples.into_iter().map(|point| (point, dot(&slope, &point.into()))).collect()
}

/// Parallel rays from an edge. Each is named by its *offset*, which grows along the edge.
struct Beam<'a> {
    norm: &'a Norm<f64>,
    edge: [Point; 2],
    slope: [f64; 2],
    /// The gradient of the offset: the rays' direction, turned a quarter anticlockwise.
    across: [f64; 2],
}

impl<'a> Beam<'a> {
    /// `None` if the rate keeps its sign, or if the rays are vertical and so pass no door.
    fn new(norm: &'a Norm<f64>, edge: [Point; 2], slope: [f64; 2]) -> Option<Self> {
        let along = minus(&edge[1].into(), &edge[0].into());
        let rises = |normal: &[f64; 2]| dot(&minus(&slope, normal), &along) > 0.0;
        // Anticlockwise, n · e grows over the directions to the right of e, which leave the polygon.
        let mut neighbours = norm.normals().iter().zip(norm.normals().iter().cycle().skip(1));
        let (before, after) = neighbours.find(|(a, b)| rises(a) && !rises(b))?;
        let across = minus(after, before);
        (across[1] != 0.0 && dot(&across, &along) > 0.0).then_some(Self {
            norm,
            edge,
            slope,
            across,
        })
    }

    fn offset(&self, point: Point) -> f64 {
        dot(&self.across, &minus(&point.into(), &self.edge[0].into()))
    }

    /// Where the ray with an offset meets a segment, or else the nearer end.
    fn meet(&self, [a, b]: [Point; 2], offset: f64) -> Point {
        let share = (offset - self.offset(a)) / (self.offset(b) - self.offset(a));
        a.towards(b, if share > 0.0 { share.min(1.0) } else { 0.0 })
    }

    /// Follows the rays from door to door, and notes where those that graze a vertex begin.
    fn cast(
        &self,
        decomposition: &Decomposition,
        from: TrapezoidId,
        samples: &mut Vec<Point>,
        crossings: &mut Vec<Crossing>,
    ) {
        let heading = if self.across[1] > 0.0 { Heading::East } else { Heading::West };
        let mut bundles = vec![(from, [0.0, self.offset(self.edge[1])])];
        while let Some((trapezoid, [first, last])) = bundles.pop() {
            for id in decomposition.trapezoid(trapezoid).doors(heading) {
                let door = decomposition.door(id);
                let ends = [door.low, door.high].map(|y| Point::new(door.x, y));
                let offsets = ends.map(|end| self.offset(end));
                let [west, east] = door.trapezoids.map(|side| decomposition.trapezoid(side));
                let is_vertex = [west.floor != east.floor, west.ceiling != east.ceiling];
                for (offset, is_vertex) in offsets.into_iter().zip(is_vertex) {
                    if is_vertex && (first..=last).contains(&offset) {
                        samples.push(self.meet(self.edge, offset));
                    }
                }
                let passed =
                    [first.max(offsets[0].min(offsets[1])), last.min(offsets[0].max(offsets[1]))];
                if passed[0] <= passed[1] {
                    let terms = self.terms(heading, ends, passed);
                    crossings.push(Crossing { door: id, heading, terms });
                    bundles.push((decomposition.beyond(id, heading), passed));
                }
            }
        }
    }

    /// The highest wavelet below the paths along a bundle of rays and on from a door.
    ///
    /// Their length is linear along the door, so in each sector one of the outer rays is least.
    fn terms(&self, heading: Heading, door: [Point; 2], offsets: [f64; 2]) -> Vec<Term<f64>> {
        let [a, b] = offsets.map(|offset| {
            let [from, to] = [self.edge, door].map(|segment| self.meet(segment, offset).into());
            (to, dot(&self.slope, &from) + self.norm.length(&minus(&to, &from)))
        });
        let term = |place: usize| {
            let [a, b] =
                [a, b].map(|(at, length)| length - dot(self.norm.normal(heading, place), &at));
            let departure = Departure::straight(0, self.norm.sector(heading, place)).bent();
            Term { value: a.min(b), departure }
        };
        (0..self.norm.fan()).map(term).collect()
    }
}
