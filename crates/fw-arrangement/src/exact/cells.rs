//! Covers convex polygons with cells on which the mean is one cubic, by construction.
//!
//! Each cell takes a search with a symbolic site. Its cubic is the last cell's, updated for the
//! trapezoids whose integrals have changed. An integral that was met before is looked up.

use std::collections::HashMap;
use std::rc::Rc;

use fw_geom::decomposition::TrapezoidId;
use fw_geom::exact::{Affine, ExactConvex, ExactPoint, ExactRegion, Rational};
use fw_spm::cones::ConeField;
use fw_spm::graph::{DoorGraph, Ticks};
use fw_spm::{MapError, PathFinder};

use super::cubic::ExactCubic;
use super::integrand::{add_integral, slabs};
use super::trace::{ExactLength, ExactTrace, is_positive};

/// A cell in grid coordinates.
#[derive(Clone, Debug)]
pub struct CubicPatch {
    /// Where the cubic holds.
    pub polygon: ExactConvex,
    /// The mean distance, in steps of the grid.
    pub cubic: ExactCubic,
}

/// Six times a trapezoid's integral, for sites in all the half-planes.
#[derive(Default)]
struct Integral {
    halves: Vec<Affine>,
    cubic: ExactCubic,
}

/// The cones and sources in a trapezoid.
type Signature = Vec<Option<(Ticks, [i32; 2])>>;

/// Builds the cells within one convex part of one trapezoid.
pub struct CellBuilder<'a, F> {
    graph: &'a DoorGraph<'a>,
    finder: &'a F,
    trapezoid: TrapezoidId,
    within: ExactConvex,
    known: Vec<HashMap<Signature, Vec<Rc<Integral>>>>,
    /// The last cell's integrals, and their sum.
    last: Vec<Rc<Integral>>,
    total: ExactCubic,
    to_mean: Rational,
}

impl<'a, F: PathFinder> CellBuilder<'a, F> {
    /// `graph` must be on the region's grid.
    pub fn new(
        region: &ExactRegion,
        graph: &'a DoorGraph<'a>,
        finder: &'a F,
        trapezoid: TrapezoidId,
        within: ExactConvex,
    ) -> Self {
        let count = graph.decomposition().trapezoids().len();
        let (known, last) =
            (vec![HashMap::new(); count], std::iter::repeat_n(Rc::default(), count).collect());
        let to_mean = Rational::from(1) / (Rational::from(6) * region.grid_area());
        Self {
            graph,
            finder,
            trapezoid,
            within,
            known,
            last,
            total: ExactCubic::default(),
            to_mean,
        }
    }

    /// Cells that partition the polygon, or only some of them if `stop` says so.
    pub fn cover(
        &mut self,
        polygon: ExactConvex,
        stop: &impl Fn() -> bool,
    ) -> Result<Vec<CubicPatch>, MapError> {
        cover(polygon, stop, |site| Ok((self.visit(site)?, self.total.scaled(&self.to_mean))))
    }

    /// Moves to a site's cell, and gives the half-planes that bound it.
    fn visit(&mut self, site: ExactPoint) -> Result<Vec<Affine>, MapError> {
        let trace = ExactTrace::new(site.clone());
        let field = ConeField::with_finder(
            self.graph,
            &[trace.symbolic_source(self.trapezoid)],
            self.finder,
        )?;
        let trapezoids = self.graph.decomposition().ids();
        let integrals: Vec<_> =
            trapezoids.map(|trapezoid| self.integral(&field, &trace, trapezoid, &site)).collect();

        let changed = integrals.iter().zip(&self.last).filter(|(new, old)| !Rc::ptr_eq(new, old));
        let change = ExactCubic::difference(
            &changed.map(|(new, old)| (&new.cubic, &old.cubic)).collect::<Vec<_>>(),
        );
        self.total = std::mem::take(&mut self.total).plus(&change);
        self.last = integrals;
        let lengths = trace.length_halves().into_iter().map(|half| half.normalised());
        Ok(tightest(
            lengths.chain(self.last.iter().flat_map(|integral| integral.halves.clone())).collect(),
        ))
    }

    fn integral(
        &mut self,
        field: &ConeField<ExactLength>,
        trace: &ExactTrace,
        trapezoid: TrapezoidId,
        site: &ExactPoint,
    ) -> Rc<Integral> {
        let signature =
            field.signature(trapezoid).map(|length| length.map(ExactLength::key)).collect();
        let known = self.known[trapezoid].entry(signature).or_default();
        if let Some(found) =
            known.iter().rev().find(|old| old.halves.iter().all(|half| is_positive(half, site)))
        {
            return Rc::clone(found);
        }
        let mut cubic = ExactCubic::default();
        for slab in slabs(self.graph.decomposition(), trapezoid) {
            field.pieces(trapezoid, slab, ExactLength::lift, &mut |part, form| {
                add_integral(&mut cubic, &part, &form)
            });
        }
        let mut halves = tightest(trace.take_halves().iter().map(Affine::normalised).collect());
        halves.retain(|half| {
            self.within.corners().iter().any(|corner| half.value(corner).sign().is_lt())
        });
        if trapezoid == self.trapezoid {
            // Cutting at the source compares lengths too, which a later cell would not repeat.
            halves.extend(trace.length_halves().iter().map(Affine::normalised));
        }
        let integral = Rc::new(Integral { halves, cubic });
        known.push(Rc::clone(&integral));
        integral
    }
}

/// `visit` gives the half-planes that bound a site's cell, and its cubic.
pub(super) fn cover(
    polygon: ExactConvex,
    stop: &impl Fn() -> bool,
    mut visit: impl FnMut(ExactPoint) -> Result<(Vec<Affine>, ExactCubic), MapError>,
) -> Result<Vec<CubicPatch>, MapError> {
    let (mut patches, mut uncovered) = (vec![], vec![polygon]);
    while let Some(part) = uncovered.pop().filter(|_| !stop()) {
        let (halves, cubic) = visit(part.inner_point())?;
        // The site is strictly inside the part and, nudged, in each half-plane: area remains.
        let Some(cell) = part.clone().clipped(&halves) else { continue };
        let mut rest = Some(part).filter(|part| *part != cell);
        for (a, b) in cell.edges() {
            let [inside, outside] =
                rest.map_or([None, None], |rest| rest.split(&Affine::left_of(a, b)));
            uncovered.extend(outside);
            rest = inside;
        }
        patches.push(CubicPatch { polygon: cell, cubic });
    }
    Ok(patches)
}

/// Of normalised half-planes that face one way, only the smallest.
pub(super) fn tightest(mut halves: Vec<Affine>) -> Vec<Affine> {
    halves.sort_unstable_by(|a, b| (&a.normal, &a.constant).cmp(&(&b.normal, &b.constant)));
    halves.dedup_by(|next, kept| next.normal == kept.normal);
    halves
}
