//! Trapezoids as exact slabs, and the integral of the distance over one.

use fw_geom::decomposition::{Decomposition, TrapezoidId};
use fw_geom::exact::{ExactPoint, Rational};
use fw_geom::number::Amount;
use fw_geom::slab::{Form, Line, Slab};

use super::cubic::ExactCubic;
use super::trace::ExactCoordinate;

pub(super) type ExactSlab<'a> = Slab<ExactCoordinate<'a>, Rational>;

/// Up to three slabs that partition a trapezoid.
pub(super) fn slabs<'a>(
    decomposition: &Decomposition,
    trapezoid: TrapezoidId,
) -> impl Iterator<Item = ExactSlab<'a>> {
    let corners = decomposition.exact_corners(trapezoid);
    let mut levels: Vec<Rational> = corners.iter().map(|corner| corner.y.clone()).collect();
    levels.sort();
    levels.dedup();
    let side = move |bottom: usize, y: &Rational| {
        let edge = match y {
            y if *y < corners[bottom].y => decomposition.trapezoid(trapezoid).floor,
            y if *y >= corners[3 - bottom].y => decomposition.trapezoid(trapezoid).ceiling,
            _ => return Line::vertical(ExactCoordinate::fixed(corners[bottom].x.clone())),
        };
        let ends = decomposition.outline().edge(edge);
        let [a, b] = ends.map(ExactPoint::of);
        let slope = (b.x - &a.x) / (b.y - a.y);
        Line { x: ExactCoordinate::fixed(a.x), y: ends[0].y, slope }
    };
    (1..levels.len()).map(move |top| Slab {
        y: [top - 1, top].map(|level| ExactCoordinate::fixed(levels[level].clone())),
        west: side(0, &levels[top - 1]),
        east: side(1, &levels[top - 1]),
    })
}

/// Adds six times the integral of a form over a slab.
pub(super) fn add_integral<'a>(
    sum: &mut ExactCubic,
    slab: &ExactSlab<'a>,
    form: &Form<ExactCoordinate<'a>>,
) {
    let (h, [w0, w1], [g0, g1]) = slab.integral_factors(form);
    let mean = ExactCubic::linear(w0.value)
        .times(&g0.value)
        .plus(&ExactCubic::linear(w1.value).times(&g1.value));
    *sum = std::mem::take(sum).plus(&mean.times(&h.value));
}
