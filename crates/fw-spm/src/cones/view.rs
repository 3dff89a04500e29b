//! The distance within one trapezoid: the least of the cones that enter and of its sources.

use fw_geom::decomposition::Heading;
use fw_geom::number::{Amount, Scalar, Sum};
use fw_geom::slab::{Form, Line, Slab};
use fw_geom::{Point, Trapezoid};

use super::envelope::{Strips, pieces};
use super::{Cone, ConeSource, along};
use crate::graph::Measures;
use crate::length::{Length, Scale, Ticks};

#[derive(Clone, Copy)]
pub(crate) struct View<'a, L> {
    /// For each heading, a lower envelope from bottom to top.
    pub(crate) envelopes: [&'a [Cone<L>]; 2],
    pub(crate) sources: &'a [ConeSource<L>],
}

/// A convex function that is nowhere in its trapezoid below the distance.
#[derive(Clone, Copy, Debug)]
struct Majorant {
    apex: Point,
    offset: f64,
}

impl Majorant {
    /// The value at a point of the trapezoid.
    #[inline]
    fn at(self, point: Point) -> f64 {
        self.offset + self.apex.l1_distance(point)
    }
}

impl<L: Length + Copy> View<'_, L> {
    /// The distance at a point; `None` only if nothing reaches the trapezoid.
    pub(crate) fn value(self, [x, y]: [L; 2]) -> Option<L> {
        let at = |cone: Cone<L>, heading| cone.at(y) + along(heading, x);
        let entering = Heading::BOTH.into_iter().flat_map(|heading| {
            self.envelopes[heading as usize].iter().map(move |&cone| at(cone, heading))
        });
        let sourced = self.sources.iter().map(|source| {
            let [west, east] = Heading::BOTH.map(|heading| at(source.cone(heading), heading));
            west.max(east)
        });
        entering.chain(sourced).min()
    }

    /// Cuts a slab into the pieces on which the distance is linear.
    #[inline]
    pub(crate) fn pieces<R: Amount<S>, S: Scalar>(
        self,
        slab: Slab<R, S>,
        lift: impl Fn(L) -> R + Copy,
        visit: &mut impl FnMut(Slab<R, S>, Form<R>),
    ) {
        match self.sources {
            [] => pieces(self.envelopes, slab, lift, visit),
            // A trapezoid with one source and no way back into it needs no lists.
            [source] if self.envelopes.iter().all(|cones| cones.is_empty()) => {
                slab.divide(Line::vertical(lift(source.x)), |part, east| {
                    let (cone, mut envelopes) =
                        ([source.cone(Heading::BOTH[usize::from(east)])], [&[][..]; 2]);
                    envelopes[usize::from(east)] = &cone;
                    pieces(envelopes, part, lift, visit);
                });
            }
            sources => Strips::new(self.envelopes, sources).pieces(slab, lift, visit),
        }
    }
}

impl View<'_, Ticks> {
    /// The majorant that touches the distance at a point, in a trapezoid with these walls.
    fn majorant(self, scale: Scale, walls: [f64; 2], point: Point) -> Majorant {
        let real = |ticks| scale.real(ticks);
        let mut nearest = (f64::INFINITY, Majorant { apex: point, offset: f64::INFINITY });
        let mut offer = |majorant: Majorant| {
            if majorant.at(point) < nearest.0 {
                nearest = (majorant.at(point), majorant);
            }
        };
        for heading in Heading::BOTH {
            let x = walls[heading.back() as usize];
            for cone in self.envelopes[heading as usize] {
                offer(Majorant {
                    apex: Point::new(x, 0.5 * real(cone.down - cone.up)),
                    offset: 0.5 * real(cone.down + cone.up) + heading.sign() * x,
                });
            }
        }
        for source in self.sources {
            let apex = Point::new(real(source.x), real(source.y));
            offer(Majorant { apex, offset: real(source.offset) });
        }
        nearest.1
    }

    /// The greater of `most` and the greatest distance in the trapezoid.
    #[inline]
    pub(crate) fn max(self, scale: Scale, shape: &Trapezoid, mut most: f64) -> f64 {
        let corners = shape.corners();
        let majorant = self.majorant(scale, shape.walls(), corners[0].towards(corners[2], 0.5));
        if corners.iter().all(|&corner| majorant.at(corner) <= most) {
            return most;
        }
        for slab in shape.slabs() {
            self.pieces(slab, |ticks| scale.real(ticks), &mut |part: Slab<f64>, form| {
                for (y, side) in part.y.into_iter().flat_map(|y| [(y, part.west), (y, part.east)]) {
                    // A side that is level but for rounding can put its x anywhere.
                    let x = side.at(y).clamp(corners[0].x, corners[1].x);
                    most = most.max(form.at(x, y));
                }
            });
        }
        most
    }

    /// The integral of the distance over the trapezoid.
    #[inline]
    pub(crate) fn integral(self, scale: Scale, shape: &Trapezoid, measures: &Measures) -> f64 {
        debug_assert!(self.envelopes.iter().all(|cones| {
            cones.is_sorted_by(|below, above| below.down < above.down && below.up > above.up)
        }));
        // Most trapezoids lie wholly on one arm of one cone.
        if let ([[cone], []] | [[], [cone]], []) = (self.envelopes, self.sources) {
            let north = cone.down - cone.up <= measures.twice_y[0];
            if north || cone.down - cone.up >= measures.twice_y[1] {
                let constant = scale.real(if north { cone.up } else { cone.down });
                let form = Form { constant, east: self.envelopes[0].is_empty(), north };
                return measures.area * form.at(measures.centroid.x, measures.centroid.y);
            }
        }
        // There can be a piece for every vertex of the region, so the sum is compensated.
        let mut integral = Sum::default();
        for slab in shape.slabs() {
            let mut add = |part: Slab<f64>, form| integral += part.integral(form);
            self.pieces(slab, |ticks| scale.real(ticks), &mut add);
        }
        integral.total()
    }
}

#[cfg(test)]
mod tests {
    use fw_geom::{Polygon, Region};

    use super::*;
    use crate::graph::DoorGraph;

    /// In a plain sum, equal terms round the same way again and again.
    #[test]
    fn very_many_creases_add_no_rounding() {
        let (count, pitch, width) = (100_000, 1_000_004.0, 1e12 + 6.0);
        let top = f64::from(count) * pitch;
        let hall = Polygon::new([(0.0, 0.0), (width, 0.0), (width, top), (0.0, top)]);
        let region = Region::new([hall]).unwrap();
        let graph = DoorGraph::new(&region).unwrap();
        let apexes = (0..count).map(|k| graph.scale().ticks((f64::from(k) + 0.5) * pitch));
        let cones: Vec<_> = apexes.map(|y| Cone { up: -y, down: y }).collect();
        let view = View { envelopes: [&[], &cones], sources: &[] };
        let shape = &region.vertical().trapezoids()[0].shape;
        let mean = view.integral(graph.scale(), shape, &graph.measures[0]) / region.area();
        let ratio = (mean - (width / 2.0 + pitch / 4.0)).abs() / graph.rounding();
        assert!(ratio <= 1.0, "{ratio} of the allowance");
    }
}
