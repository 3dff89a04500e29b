//! A problem with rational data on its grid, beside the same in doubles.

use std::sync::Arc;

use fw_arrangement::exact::{CellBuilder, CubicPatch, ExactWeighted, geodesic_mean, straight_mean};
use fw_geom::convex::{Corner, convex};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::exact::{ExactConvex, ExactDemand, ExactPoint, ExactRegion, Rational};
use fw_geom::{Metric, Norm};
use fw_spm::graph::DoorGraph;
use fw_spm::wavelets::Domain;
use fw_spm::{MapError, PathFinder};

use crate::kernels::{self, Kernel};
use crate::parts::maps::Finder;
use crate::parts::{FeasibleSet, Gauge, Instance, Objective, PieceId, layout};
use crate::{Distance, SolveError};

#[derive(Debug)]
pub(super) struct Setting<'a> {
    pub(super) region: &'a ExactRegion,
    pub(super) demand: Option<&'a ExactDemand>,
    pub(super) feasible: Option<&'a ExactRegion>,
    pub(super) metric: Metric,
    pub(super) distance: Distance,
}

impl<'a> Setting<'a> {
    /// The region on whose grid all is worked out, and the feasible set if that is another.
    pub(super) fn regions(&self) -> (&'a ExactRegion, Option<&'a ExactRegion>) {
        self.distance.regions(self.region, self.feasible)
    }
}

/// What integrates the distance: the exact twin of each [kernel](crate::kernels).
#[derive(Debug)]
pub(super) enum Integrand<'a> {
    Cones(DoorGraph<'a>),
    Axes,
    Wavelets(Domain<'a, Rational>),
}

#[derive(Debug)]
pub(super) struct ExactInstance<'a> {
    region: &'a ExactRegion,
    norm: Norm<Rational>,
    pub(super) integrand: Integrand<'a>,
    /// The shape of each feasible piece, unless they are the trapezoids.
    shapes: Option<Vec<ExactConvex>>,
    pub(super) rough: Instance<'a>,
}

impl<'a> ExactInstance<'a> {
    pub(super) fn new(setting: &Setting<'a>) -> Result<Self, SolveError> {
        let ((region, within), distance) = (setting.regions(), setting.distance);
        let grid = region.grid();
        match distance {
            Distance::Mixed if setting.feasible.is_none() => {
                return Err(SolveError::MixedNeedsFeasible);
            }
            Distance::Geodesic if grid.polygons().len() > 1 => drop(DoorGraph::new(grid)?),
            _ => {}
        }
        let norm = setting.metric.exact_norm().ok_or(SolveError::IrrationalMetric)?;
        let graph = || DoorGraph::of_parts(grid).on_grid();
        let on_grid = |demand: &ExactDemand| demand.pieces(Some(region)).collect::<Vec<_>>();
        let even = |region: &ExactRegion| on_grid(&ExactDemand::even(region));
        let is_moved = !std::ptr::eq(region, setting.region);
        let pieces = setting.demand.map(on_grid).or_else(|| is_moved.then(|| even(setting.region)));
        let sides = |[x, y]: &[Rational; 2]| {
            let sides = sides(region, &ExactPoint::new(x.clone(), y.clone()));
            sides.into_iter().map(|side| side[0]).collect()
        };
        let laid =
            pieces.map(|pieces| layout::demand(grid, distance, pieces, sides)).transpose()?;
        let cut = within.map(|within| layout::feasible(grid, &even(within))).transpose()?;

        let rough_cut = cut.as_ref().map(|cut| cut.iter().map(|p| (p.0, convex(&p.1))).collect());
        let rough_demand = laid.as_ref().map(|(demand, left_out)| (demand.rounded(), *left_out));
        let rough = Instance::of(FeasibleSet::new(grid, rough_cut, None), rough_demand, distance);
        let integrand = match (rough.is_uniform() && norm.is_l1(), distance) {
            (true, Distance::Straight) => Integrand::Axes,
            (true, _) => Integrand::Cones(graph()?),
            (false, _) => {
                let demand =
                    laid.map_or_else(|| layout::even_demand(grid, distance), |laid| laid.0);
                Integrand::Wavelets(Domain::new(Arc::new(graph()?), demand))
            }
        };
        let shape = |(_, corners): layout::Cut<Rational>| {
            ExactConvex::new(
                corners.into_iter().map(|Corner { at: [x, y], .. }| ExactPoint::new(x, y)),
            )
        };
        let shapes = cut.map(|cut| cut.into_iter().map(shape).collect());
        Ok(Self { region, norm, integrand, shapes, rough })
    }

    /// The same problem in doubles, on the grid.
    pub(super) fn kernel<'k>(&'k self, finder: &'k dyn Finder) -> Box<dyn Kernel + 'k> {
        kernels::choose(Objective::new(&self.rough, Gauge::of_norm(self.norm.rounded()), finder))
    }

    /// The mean distance to the nearest of some points, each in a trapezoid.
    pub(super) fn mean(
        &self,
        finder: &impl PathFinder,
        sites: &[(TrapezoidId, &ExactPoint)],
    ) -> Result<Rational, MapError> {
        match &self.integrand {
            Integrand::Cones(graph) => geodesic_mean(self.region, graph, finder, sites),
            Integrand::Axes => {
                let points: Vec<ExactPoint> = sites.iter().map(|site| site.1.clone()).collect();
                Ok(straight_mean(self.region, &points))
            }
            Integrand::Wavelets(domain) => {
                ExactWeighted { domain, norm: &self.norm, finder }.mean(sites)
            }
        }
    }

    /// Cells that partition a part of a feasible piece, or only some of them if `stop` says so.
    pub(super) fn cover(
        &self,
        finder: &impl PathFinder,
        (piece, part): (PieceId, ExactConvex),
        stop: &impl Fn() -> bool,
    ) -> Result<Vec<CubicPatch>, MapError> {
        let trapezoid = self.rough.feasible().trapezoid(piece);
        match &self.integrand {
            Integrand::Cones(graph) => {
                CellBuilder::new(self.region, graph, finder, trapezoid, part.clone())
                    .cover(part, stop)
            }
            Integrand::Axes => {
                unreachable!("a feasible set would be the region, so the axes' medians apply")
            }
            Integrand::Wavelets(domain) => {
                ExactWeighted { domain, norm: &self.norm, finder }.cover(trapezoid, part, stop)
            }
        }
    }

    pub(super) fn shape(&self, piece: PieceId) -> ExactConvex {
        let feasible = self.rough.feasible();
        match &self.shapes {
            Some(shapes) => shapes[piece].clone(),
            None => {
                ExactConvex::new(feasible.decomposition().exact_corners(feasible.trapezoid(piece)))
            }
        }
    }

    /// A trapezoid on each side of a point on which a site may stand.
    pub(super) fn sides(&self, point: &ExactPoint) -> Vec<TrapezoidId> {
        let holds = |&trapezoid: &TrapezoidId| {
            self.rough
                .feasible()
                .in_trapezoid(trapezoid)
                .any(|piece| self.shape(piece).contains(point))
        };
        let most = if self.rough.distance() == Distance::Straight { 1 } else { usize::MAX };
        let sides = sides(self.region, point).into_iter();
        sides.filter_map(|side| side.into_iter().find(holds)).take(most).collect()
    }
}

/// The trapezoids on each side of a point in grid coordinates.
fn sides(region: &ExactRegion, point: &ExactPoint) -> Vec<Vec<TrapezoidId>> {
    region.grid().vertical().connected(region.trapezoids_at(point))
}
