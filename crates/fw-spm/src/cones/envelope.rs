//! Cuts slabs along the creases of a lower envelope of cones.

use fw_geom::decomposition::{Heading, TrapezoidId};
use fw_geom::number::{Amount, Scalar, Sum};
use fw_geom::slab::{Form, Line, Slab};
use fw_geom::{Point, Region};

use super::{Cone, ConeSource, prune};
use crate::length::{Length, Scale};

/// Visits the linear pieces of the least of the cones that travel west and east.
#[inline]
pub(crate) fn pieces<L: Length + Copy, R: Amount<S>, S: Scalar>(
    [west, east]: [&[Cone<L>]; 2],
    slab: Slab<R, S>,
    lift: impl Fn(L) -> R + Copy,
    visit: &mut impl FnMut(Slab<R, S>, Form<R>),
) {
    if west.is_empty() || east.is_empty() {
        return bands(
            if west.is_empty() { east } else { west },
            west.is_empty(),
            slab,
            lift,
            visit,
        );
    }
    bands(west, false, slab, lift, &mut |band, a| {
        bands(east, true, band, lift, &mut |band, b| {
            band.compare(&a, &b, |part, is_a| visit(part, if is_a { &a } else { &b }.clone()));
        });
    });
}

/// Visits the horizontal bands on which one envelope is linear.
#[inline]
fn bands<L: Length + Copy, R: Amount<S>, S: Scalar>(
    mut cones: &[Cone<L>],
    east: bool,
    mut slab: Slab<R, S>,
    lift: impl Fn(L) -> R,
    visit: &mut impl FnMut(Slab<R, S>, Form<R>),
) {
    let meet = |rising: L, falling: L| lift(falling - rising) * S::of(0.5);
    // Skips cones that are least only below the slab, as long as half of them are.
    while cones.len() > 4 {
        let middle = cones.len() / 2;
        if slab.y[0].is_below(&meet(cones[middle - 1].up, cones[middle].down)) {
            break;
        }
        cones = &cones[middle..];
    }
    for (index, cone) in cones.iter().enumerate() {
        let [falling, rest] = slab.cut(meet(cone.up, cone.down));
        if let Some(band) = falling {
            visit(band, Form { constant: lift(cone.down), east, north: false });
        }
        let Some(rest) = rest else { return };
        let [rising, rest] = match cones.get(index + 1) {
            Some(next) => rest.cut(meet(cone.up, next.down)),
            None => [Some(rest), None],
        };
        if let Some(band) = rising {
            visit(band, Form { constant: lift(cone.up), east, north: true });
        }
        let Some(rest) = rest else { return };
        slab = rest;
    }
}

/// The envelopes in the vertical strips between sources.
#[derive(Debug)]
pub struct Strips<L> {
    /// The sources' x, in order. Strip `i` lies west of `walls[i]`.
    walls: Vec<L>,
    envelopes: Vec<[Vec<Cone<L>>; 2]>,
}

impl<L: Length + Copy> Strips<L> {
    /// The straight-line distance to the nearest source.
    pub fn straight(sources: &[ConeSource<L>]) -> Self {
        Self::new([&[], &[]], sources)
    }

    pub(crate) fn new(entering: [&[Cone<L>]; 2], sources: &[ConeSource<L>]) -> Self {
        let mut sources = sources.to_vec();
        sources.sort_by_key(|source| source.x);
        let mut envelopes = vec![[vec![], vec![]]; sources.len() + 1];
        for heading in Heading::BOTH {
            let mut cones = entering[heading as usize].to_vec();
            for step in 0..=sources.len() {
                let (strip, passed) = match heading {
                    Heading::East => (step, step.wrapping_sub(1)),
                    Heading::West => (sources.len() - step, sources.len() - step),
                };
                cones.extend(sources.get(passed).map(|source| source.cone(heading)));
                prune(&mut cones, 0);
                envelopes[strip][heading as usize].clone_from(&cones);
            }
        }
        Self { walls: sources.iter().map(|source| source.x).collect(), envelopes }
    }

    /// Visits the pieces of a slab on which the distance is linear.
    pub fn pieces<R: Amount<S>, S: Scalar>(
        &self,
        slab: Slab<R, S>,
        lift: impl Fn(L) -> R + Copy,
        visit: &mut impl FnMut(Slab<R, S>, Form<R>),
    ) {
        self.descend([0, self.walls.len()], slab, lift, visit);
    }

    fn descend<R: Amount<S>, S: Scalar>(
        &self,
        [first, last]: [usize; 2],
        slab: Slab<R, S>,
        lift: impl Fn(L) -> R + Copy,
        visit: &mut impl FnMut(Slab<R, S>, Form<R>),
    ) {
        if first == last {
            let [west, east] = &self.envelopes[first];
            return pieces([west, east], slab, lift, visit);
        }
        let middle = (first + last) / 2;
        slab.divide(Line::vertical(lift(self.walls[middle])), |part, east| {
            self.descend(
                if east { [middle + 1, last] } else { [first, middle] },
                part,
                lift,
                visit,
            );
        });
    }
}

/// The mean straight-line distance to the nearest of some local points in the region's bounds.
pub fn straight_mean(region: &Region, sites: &[Point]) -> f64 {
    let decomposition = region.vertical();
    let size = decomposition.bounds().magnitude();
    let scale = Scale::new(2.0 * (size.x + size.y));
    let source = |p: &Point| ConeSource {
        trapezoid: TrapezoidId::NONE,
        x: scale.ticks(p.x),
        y: scale.ticks(p.y),
        offset: 0,
    };
    let strips = Strips::straight(&sites.iter().map(source).collect::<Vec<_>>());
    let mut sum = Sum::default();
    for slab in decomposition.trapezoids().iter().flat_map(|trapezoid| trapezoid.shape.slabs()) {
        strips
            .pieces(slab, |ticks| scale.real(ticks), &mut |part, form| sum += part.integral(form));
    }
    sum.total() / decomposition.area()
}
