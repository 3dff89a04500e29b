//! The mean distance from fixed sites, as a fraction.

use fw_geom::decomposition::TrapezoidId;
use fw_geom::exact::{ExactPoint, ExactRegion, Rational};
use fw_spm::cones::{ConeField, Strips};
use fw_spm::graph::DoorGraph;
use fw_spm::{MapError, PathFinder};

use super::cubic::ExactCubic;
use super::integrand::{ExactSlab, add_integral, slabs};
use super::trace::{ExactLength, ExactTrace};

/// The geodesic mean, in steps of the grid, from points of the given trapezoids.
pub fn geodesic_mean(
    region: &ExactRegion,
    graph: &DoorGraph,
    finder: &impl PathFinder,
    sites: &[(TrapezoidId, &ExactPoint)],
) -> Result<Rational, MapError> {
    let trace = ExactTrace::default();
    let sources: Vec<_> =
        sites.iter().map(|&(trapezoid, site)| trace.fixed_source(trapezoid, site)).collect();
    let field = ConeField::with_finder(graph, &sources, finder)?;
    Ok(mean(region, |trapezoid, slab, sum| {
        field.pieces(trapezoid, slab, ExactLength::lift, &mut |part, form| {
            add_integral(sum, &part, &form)
        });
    }))
}

/// The straight-line mean, in steps of the grid.
pub fn straight_mean(region: &ExactRegion, sites: &[ExactPoint]) -> Rational {
    let trace = ExactTrace::default();
    let strips = Strips::straight(
        &sites.iter().map(|site| trace.fixed_source(TrapezoidId::NONE, site)).collect::<Vec<_>>(),
    );
    mean(region, |_, slab, sum| {
        strips.pieces(slab, ExactLength::lift, &mut |part, form| add_integral(sum, &part, &form))
    })
}

fn mean<'a>(
    region: &ExactRegion,
    add: impl Fn(TrapezoidId, ExactSlab<'a>, &mut ExactCubic),
) -> Rational {
    let decomposition = region.grid().vertical();
    let integrals = decomposition.ids().map(|trapezoid| {
        let mut sum = ExactCubic::default();
        slabs(decomposition, trapezoid).for_each(|slab| add(trapezoid, slab, &mut sum));
        sum.coefficient(0, 0)
    });
    integrals.sum::<Rational>() / (Rational::from(6) * region.grid_area())
}
