//! Exact means and cells in a rational norm, over even densities and points.

use fw_geom::Norm;
use fw_geom::convex::Corner;
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::Moments;
use fw_geom::exact::{Affine, ExactConvex, ExactPoint, Rational};
use fw_geom::number::{Amount, Linear, dot};
use fw_spm::wavelets::{Domain, Part, Splitter, WaveletSource};
use fw_spm::{MapError, PathFinder};

use super::cells::{CubicPatch, cover, tightest};
use super::cubic::ExactCubic;
use super::trace::{ExactCoordinate, ExactTrace};

/// A problem on its door graph's grid.
pub struct ExactWeighted<'a, F> {
    /// The door graph and the demand.
    pub domain: &'a Domain<'a, Rational>,
    /// The metric.
    pub norm: &'a Norm<Rational>,
    /// For distances between bends.
    pub finder: &'a F,
}

impl<F: PathFinder> ExactWeighted<'_, F> {
    /// The mean distance to the nearest of some points, each in a trapezoid.
    pub fn mean(&self, sites: &[(TrapezoidId, &ExactPoint)]) -> Result<Rational, MapError> {
        let Self { domain, norm, finder } = *self;
        let source = |&(trapezoid, ExactPoint { x, y }): &(TrapezoidId, &ExactPoint)| {
            WaveletSource::point(norm, trapezoid, [x.clone(), y.clone()], Rational::default(), 0)
        };
        let field = domain.field(norm, finder, sites.iter().map(source).collect())?;
        let (demand, mut integrals) = (&domain.demand, vec![]);
        Splitter::new(domain, norm, &field).all(&mut |_, part, leg| {
            integrals.push(match part {
                Part::Node(node) => demand.node(node).moments.integral(&leg.length),
                Part::Polygon(corners, piece) => {
                    Moments::of(corners, &demand.piece(piece).density).integral(&leg.length)
                }
            });
        });
        Ok(integrals.into_iter().sum::<Rational>() / &demand.mass)
    }

    /// Cells that partition a polygon in a trapezoid, or only some of them if `stop` says so.
    pub fn cover(
        &self,
        trapezoid: TrapezoidId,
        polygon: ExactConvex,
        stop: &impl Fn() -> bool,
    ) -> Result<Vec<CubicPatch>, MapError> {
        let Self { domain, norm, finder } = *self;
        let demand = &domain.demand;
        cover(polygon, stop, |site| {
            let trace = ExactTrace::new(site);
            let zero = ExactCoordinate::fixed(0.into());
            let source = WaveletSource::point(norm, trapezoid, trace.symbols(), zero, 0);
            let (field, mut integrals) = (domain.field(norm, finder, vec![source])?, vec![]);
            Splitter::new(domain, norm, &field).all(&mut |_, part, leg| {
                integrals.push(match part {
                    Part::Node(node) => {
                        let Moments { mass, first } = &demand.node(node).moments;
                        let rest = ExactCoordinate::fixed(dot(&leg.length.normal, first));
                        let integral = leg.length.constant.clone() * mass.clone() + rest;
                        ExactCubic::linear(integral.value)
                    }
                    Part::Polygon(corners, piece) => {
                        let density = &demand.piece(piece).density.constant;
                        six_integrals(corners, &leg.length).scaled(&(density / Rational::from(6)))
                    }
                });
            });
            let halves = tightest(trace.take_halves().iter().map(Affine::normalised).collect());
            Ok((halves, ExactCubic::total(&integrals).scaled(&(Rational::from(1) / &demand.mass))))
        })
    }
}

/// Six times the integral of a function over a polygon, as a cubic in the site.
///
/// [`Moments`] cannot serve: it multiplies corners, and a product of amounts is not an amount.
fn six_integrals<'a>(
    corners: &[Corner<ExactCoordinate<'a>, Rational>],
    function: &Linear<ExactCoordinate<'a>, Rational>,
) -> ExactCubic {
    let apex = &corners[0].at;
    corners[1..].windows(2).fold(ExactCubic::default(), |sum, pair| {
        let [[ax, ay], [bx, by]] = [&pair[0].at, &pair[1].at]
            .map(|corner| [0, 1].map(|axis| (corner[axis].clone() - apex[axis].clone()).value));
        let twice_area =
            ExactCubic::linear(ax).times(&by).plus(&ExactCubic::linear(ay.flipped()).times(&bx));
        let values = function.at(apex) + function.at(&pair[0].at) + function.at(&pair[1].at);
        sum.plus(&twice_area.times(&values.value))
    })
}
