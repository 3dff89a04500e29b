//! Builds the cell around a site, and its cubic.

use fw_geom::convex::Convex;
use fw_geom::decomposition::{Side, TrapezoidId};
use fw_geom::number::Sum;
use fw_geom::slab::{Form, Line, Slab};
use fw_geom::{Point, Region, rounding};
use fw_spm::cones::{ConeField, ConeSource};
use fw_spm::corridors::Traced;
use fw_spm::graph::{DoorGraph, sides};
use fw_spm::{DoorSearch, Length, MapError, PathFinder};

use crate::Cubic;
use crate::symbolic::{Moving, MovingLength, Trace, radius};

/// A convex polygon on which the mean geodesic distance is one cubic, in floating point.
///
/// The cubic may hold beyond the polygon too: cells are not maximal.
#[derive(Clone, Debug)]
pub struct CubicCell {
    corners: Vec<Point>,
    cubic: Cubic,
}

impl CubicCell {
    /// A cell that holds the site. Where several meet, it is one of them; on a pinch, one on the
    /// better side.
    ///
    /// # Errors
    /// If the region has separate parts, or the site is not in it.
    pub fn around(region: &Region, site: Point) -> Result<Self, MapError> {
        Self::with_finder(region, site, &DoorSearch::default())
    }

    /// As [`around`](Self::around), with distances from another algorithm.
    ///
    /// # Errors
    /// As `around`, or if the finder leaves a bend out.
    pub fn with_finder(
        region: &Region,
        site: Point,
        finder: &impl PathFinder,
    ) -> Result<Self, MapError> {
        let graph = DoorGraph::new(region)?;
        let cell = |side: &Side| {
            let trapezoid = side.trapezoids[0];
            let within = Convex::new(graph.decomposition().trapezoid(trapezoid).shape.corners());
            let inwards = [within.centre().x - side.point.x, within.centre().y - side.point.y];
            // Tilted off the axes and diagonals, along which paths tie.
            let tilt = 1e-9 * (inwards[0].abs() + inwards[1].abs()) + graph.scale().tick();
            let heading = [inwards[0] + 2.0 * tilt, inwards[1] + tilt];
            LocalCubic::new(&graph, finder, trapezoid, within, side.point, heading)
        };
        let sides = sides(region, site)?;
        let mut best = cell(&sides[0])?;
        for side in &sides[1..] {
            let other = cell(side)?;
            if other.cubic.coefficient(0, 0) < best.cubic.coefficient(0, 0) {
                best = other;
            }
        }
        let LocalCubic { polygon, cubic, .. } = best;
        let corners = polygon.corners().iter().map(|&p| region.frame().world(p)).collect();
        Ok(Self { corners, cubic: Cubic { origin: site, ..cubic } })
    }

    /// The corners, anticlockwise and rounded.
    pub fn corners(&self) -> &[Point] {
        &self.corners
    }

    /// The mean distance from a site in the cell.
    pub fn cubic(&self) -> &Cubic {
        &self.cubic
    }
}

/// A cell in local coordinates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LocalCubic {
    /// Where the cubic holds.
    pub polygon: Convex,
    /// Expanded about the site.
    pub cubic: Cubic,
    /// A bound on the rounding error that the cubic gains from the site to the polygon's edge.
    pub error: f64,
    /// Whether the site may be where paths tie, so that another heading may give another gradient.
    pub tied: bool,
}

impl LocalCubic {
    /// The cell of a site that is about to move along `heading`, within a part of its trapezoid.
    ///
    /// # Errors
    /// If the finder leaves a bend out.
    pub fn new(
        graph: &DoorGraph,
        finder: &impl PathFinder,
        trapezoid: TrapezoidId,
        within: Convex,
        site: Point,
        heading: [f64; 2],
    ) -> Result<Self, MapError> {
        let (decomposition, tick) = (graph.decomposition(), graph.scale().tick());
        let size = decomposition.bounds().magnitude();
        let size = size.x + size.y + graph.reach();
        let trace = Trace::new(site, heading, within, tick, rounding::tie(4, size));
        let fixed = graph.source(trapezoid, site);
        let [x, y] = [(fixed.x, [1.0, 0.0]), (fixed.y, [0.0, 1.0])]
            .map(|(ticks, gradient)| MovingLength::new(ticks, gradient, &trace));
        let source = ConeSource { trapezoid, x, y, offset: MovingLength::from_ticks(fixed.offset) };
        let field = ConeField::with_finder(graph, &[source], finder)?;

        let mut masses = Masses::default();
        for (trapezoid, index) in decomposition.trapezoids().iter().zip(decomposition.ids()) {
            for slab in trapezoid.shape.slabs() {
                let mut add = |part, form| masses.add(part, form);
                field.pieces(index, slab, |length| length.lift(tick), &mut add);
            }
        }
        let (polygon, tied) = trace.finish();
        let error = masses.rounding(radius(&polygon, site), size) / decomposition.area();
        Ok(Self { polygon, cubic: masses.cubic(site, decomposition.area()), error, tied })
    }
}

/// The powers of the offset in a quadratic's terms.
const QUADRATIC: [(usize, usize); 6] = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)];

/// By Lemma 3, the gradient is a signed sum of areas, each quadratic in the site. Integrating that
/// avoids the cancellation that expanding each piece's integral would suffer.
#[derive(Default)]
pub(crate) struct Masses {
    pub(crate) integral: Sum,
    /// The terms of each partial derivative.
    pub(crate) gradient: [[Sum; 6]; 2],
    /// How fast the pieces' sides move, which scales the rounding error of each term but the first.
    pub(crate) speeds: [f64; 5],
}

impl Masses {
    #[inline]
    fn add(&mut self, slab: Slab<Moving>, form: Form<Moving>) {
        let line = |line: Line<Moving>| Line { x: line.x.value, y: line.y, slope: line.slope };
        let here =
            Slab { y: slab.y.map(|y| y.value), west: line(slab.west), east: line(slab.east) };
        let Form { constant, east, north } = form;
        self.integral += here.integral(Form { constant: constant.value, east, north });

        let [bottom, top] = slab.widths();
        let (h, w) = (slab.y[1] - slab.y[0], (bottom + top) * 0.5);
        let ([hx, hy], [wx, wy]) = (h.gradient, w.gradient);
        let (h, w) = (h.value, w.value);
        let area = [h * w, hx * w + h * wx, hy * w + h * wy, hx * wx, hx * wy + hy * wx, hy * wy];
        let [hx, hy, wx, wy] = [hx, hy, wx, wy].map(f64::abs);
        let speeds = [hx + wx, hy + wy, hx * wx, hx * wy + hy * wx, hy * wy];
        let terms = if speeds == [0.0; 5] { 1 } else { area.len() };
        for (sums, sign) in self.gradient.iter_mut().zip(constant.gradient) {
            sums.iter_mut().zip(&area[..terms]).for_each(|(sum, term)| *sum += sign * term);
        }
        self.speeds.iter_mut().zip(speeds).for_each(|(sum, speed)| *sum += speed);
    }

    /// A bound on the error that the integral gains up to so far from the site along each axis.
    pub(crate) fn rounding(&self, [rx, ry]: [f64; 2], size: f64) -> f64 {
        let [x, y, xx, xy, yy] = self.speeds;
        rounding::cubic(rx + ry, size, x * rx + y * ry, xx * rx * rx + xy * rx * ry + yy * ry * ry)
    }

    pub(crate) fn cubic(&self, origin: Point, area: f64) -> Cubic {
        let mut terms = [[0.0; 4]; 4];
        terms[0][0] = self.integral.total() / area;
        // Euler's identity: u·∂/∂u + v·∂/∂v multiplies each term by its degree.
        for (index, (i, j)) in QUADRATIC.into_iter().enumerate() {
            let divisor = (i + j + 1) as f64 * area;
            terms[i + 1][j] += self.gradient[0][index].total() / divisor;
            terms[i][j + 1] += self.gradient[1][index].total() / divisor;
        }
        Cubic { origin, terms }
    }
}
