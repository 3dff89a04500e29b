//! The distance within one trapezoid: the least of the cones that enter by either wall, and of its sources.

use fw_geom::decomposition::Heading;
use fw_geom::slab::{Form, Line, Real, Slab, Slope};
use fw_geom::{Point, Trapezoid};

use super::envelope::{Strips, pieces};
use crate::cones::{Cone, ConeSource, along};
use crate::graph::Moments;
use crate::length::{Length, Scale, Ticks};

#[derive(Clone, Copy)]
pub(crate) struct View<'a, L> {
    /// For each heading, a lower envelope from bottom to top.
    pub(crate) envelopes: [&'a [Cone<L>]; 2],
    pub(crate) sources: &'a [ConeSource<L>],
}

/// A convex function that is nowhere in its trapezoid below the distance.
#[derive(Clone, Copy, Debug)]
pub struct Majorant {
    apex: Point,
    offset: f64,
}

impl Majorant {
    /// The value at a point of the trapezoid.
    #[inline]
    pub fn at(self, point: Point) -> f64 {
        self.offset + self.apex.l1_distance(point)
    }

    /// The gradient at a point; on a crease, that of one side.
    pub fn slope(self, point: Point) -> [f64; 2] {
        [point.x - self.apex.x, point.y - self.apex.y].map(f64::signum)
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
    pub(crate) fn pieces<R: Real<S>, S: Slope>(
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
    pub(crate) fn majorant(self, scale: Scale, walls: [f64; 2], point: Point) -> Majorant {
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

    /// The integral of the distance over the trapezoid.
    #[inline]
    pub(crate) fn integral(self, scale: Scale, shape: &Trapezoid, moments: &Moments) -> f64 {
        if let ([[cone], []] | [[], [cone]], []) = (self.envelopes, self.sources) {
            let north = cone.down - cone.up <= moments.twice_y[0];
            if north || cone.down - cone.up >= moments.twice_y[1] {
                let constant = scale.real(if north { cone.up } else { cone.down });
                let form = Form { constant, east: self.envelopes[0].is_empty(), north };
                return moments.area * form.at(moments.centroid.x, moments.centroid.y);
            }
        }
        let mut integral = 0.0;
        for slab in shape.slabs() {
            let mut add = |part: Slab<f64>, form| integral += part.integral(form);
            self.pieces(slab, |ticks| scale.real(ticks), &mut add);
        }
        integral
    }
}
