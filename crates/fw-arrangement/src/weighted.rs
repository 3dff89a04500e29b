//! The cell around a site in any polygonal norm, over any demand.

use fw_geom::convex::{Convex, Corner};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::Moments;
use fw_geom::number::{Amount, Linear, estimate};
use fw_geom::{Norm, Point, rounding};
use fw_spm::corridors::{CorridorGraph, Portion};
use fw_spm::wavelets::{Domain, Part, Splitter, WaveletSource};
use fw_spm::{MapError, PathFinder};

use crate::Cubic;
use crate::cell::{LocalCubic, Masses};
use crate::symbolic::{Moving, MovingLength, Trace, radius};

/// A problem whose norm is at most L1.
pub struct Weighted<'a, F> {
    /// The door graph and the demand.
    pub domain: &'a Domain<'a, f64>,
    /// The metric.
    pub norm: &'a Norm<f64>,
    /// For distances between bends.
    pub finder: &'a F,
    /// A bound on every coordinate and distance.
    pub size: f64,
}

impl<F: PathFinder> Weighted<'_, F> {
    /// As [`LocalCubic::new`]. A sloping density adds quartic terms, which count as error.
    ///
    /// # Errors
    /// If the finder fails.
    pub fn cell(
        &self,
        trapezoid: TrapezoidId,
        within: Convex,
        site: Point,
        heading: [f64; 2],
    ) -> Result<LocalCubic, MapError> {
        let Self { domain, norm, finder, size } = *self;
        let demand = &domain.demand;
        let trace = Trace::new(site, heading, within, 0.0, rounding::tie(8, size));
        let (at, zero) = (Moving::site(site, &trace), Moving::fixed(0.0));
        let source = WaveletSource::point(norm, trapezoid, at, zero, 0);
        let field = domain.field(norm, finder, vec![source])?;
        let mut tally = Tally::default();
        Splitter::new(domain, norm, &field).all(&mut |_, part, leg| {
            let length = Linear { constant: leg.length.constant.value, normal: leg.length.normal };
            let moments = match part {
                Part::Node(node) => {
                    tally.add(Portion::Node(node, demand.node(node).moments), leg.length.constant)
                }
                Part::Polygon(corners, piece) => {
                    let portion = Portion::Polygon(corners, &demand.piece(piece).density);
                    tally.add(portion, leg.length.constant)
                }
            };
            tally.masses.integral += moments.integral(&length);
        });
        Ok(tally.cell(&trace, site, size, demand.mass))
    }
}

/// The gradient of the mean, as it is summed over the demand.
#[derive(Default)]
struct Tally {
    masses: Masses,
    /// The size of the masses' cubic terms.
    cubic: f64,
}

impl Tally {
    /// Adds a portion whose distance changes as `length` does, and gives its present moments.
    #[inline]
    fn add(&mut self, portion: Portion<'_, Moving>, length: Moving) -> Moments<f64> {
        let (moments, mut mass) = match portion {
            Portion::Node(_, moments) => (moments, [0.0; 6]),
            Portion::Point(at, mass) => {
                (Moments { mass, first: at.map(|own| own * mass) }, [0.0; 6])
            }
            Portion::Polygon(moving, density) => {
                let corners = moving.iter().map(|corner| estimate(&corner.at).into());
                (Moments::of_points(corners, density), self.moving_mass(moving, density))
            }
        };
        let terms = if mass == [0.0; 6] { 1 } else { mass.len() };
        mass[0] = moments.mass;
        for (sums, slope) in self.masses.gradient.iter_mut().zip(length.gradient) {
            sums.iter_mut().zip(&mass[..terms]).for_each(|(sum, term)| *sum += slope * term);
        }
        moments
    }

    fn cell(self, trace: &Trace, site: Point, size: f64, total: f64) -> LocalCubic {
        let (polygon, _) = trace.finish();
        let radius @ [rx, ry] = radius(&polygon, site);
        let error = (self.masses.rounding(radius, size) + self.cubic * (rx + ry).powi(4)) / total;
        LocalCubic { polygon, cubic: self.masses.cubic(site, total), error, tied: true }
    }

    /// A polygon's mass as a quadratic in the site's offset.
    ///
    /// [`Moments`] cannot serve: it multiplies corners, and a product of amounts is not an amount.
    fn moving_mass(&mut self, corners: &[Corner<Moving, f64>], density: &Linear<f64>) -> [f64; 6] {
        let gradients = corners.iter().flat_map(|corner| corner.at).map(|value| value.gradient);
        let [sx, sy] =
            gradients.fold([0f64; 2], |[x, y], own| [x.max(own[0].abs()), y.max(own[1].abs())]);
        let mut mass = [0.0; 6];
        if sx + sy == 0.0 {
            return mass;
        }
        let density = Linear { constant: Moving::fixed(density.constant), normal: density.normal };
        let apex = corners[0].at;
        for pair in corners[1..].windows(2) {
            let [a, b] = [pair[0].at, pair[1].at].map(|p| [p[0] - apex[0], p[1] - apex[1]]);
            let (plus, minus) = (product(a[0], b[1]), product(a[1], b[0]));
            let area: [f64; 6] = std::array::from_fn(|term| (plus[term] - minus[term]) / 2.0);
            let mean = match density.is_level() {
                true => density.constant,
                false => {
                    density.at(&[0, 1].map(|axis| apex[axis] + (a[axis] + b[axis]) * (1.0 / 3.0)))
                }
            };
            let ([x, y], [c, u, v, ..]) = (mean.gradient, area);
            let sloped = [0.0, c * x, c * y, u * x, u * y + v * x, v * y];
            (0..6).for_each(|term| mass[term] += area[term] * mean.value + sloped[term]);
            let speeds = [sx, sy, sx * sx, 2.0 * sx * sy, sy * sy];
            self.masses
                .speeds
                .iter_mut()
                .zip(speeds)
                .for_each(|(sum, own)| *sum += mean.value.abs() * own);
            self.cubic +=
                (x.abs() + y.abs()) * area[3..].iter().map(|term| term.abs()).sum::<f64>();
        }
        mass
    }
}

fn product(a: Moving, b: Moving) -> [f64; 6] {
    let ([ax, ay], [bx, by], a, b) = (a.gradient, b.gradient, a.value, b.value);
    [a * b, ax * b + a * bx, ay * b + a * by, ax * bx, ax * by + ay * bx, ay * by]
}

impl LocalCubic {
    /// As [`Weighted::cell`], by a folded map. `size` bounds every coordinate and distance.
    pub fn folded(
        corridors: &CorridorGraph,
        size: f64,
        site: (TrapezoidId, Point),
        within: Convex,
        heading: [f64; 2],
    ) -> Self {
        let trace = Trace::new(site.1, heading, within, corridors.tick(), rounding::tie(8, size));
        let (mut tally, mass) = (Tally::default(), corridors.mass());
        let length = |ticks, gradient| MovingLength::new(ticks, gradient, &trace);
        corridors.trace(site, length, &mut |portion, length| _ = tally.add(portion, length));
        tally.masses.integral += corridors.shares(&[site], 0.0)[0].cost * mass;
        tally.cell(&trace, site.1, size, mass)
    }

    /// A polygon on which the mean is linear.
    pub fn linear(polygon: Convex, origin: Point, mean: &Linear<f64>) -> Self {
        let mut terms = [[0.0; 4]; 4];
        [terms[0][0], terms[1][0], terms[0][1]] =
            [mean.at(&origin.into()), mean.normal[0], mean.normal[1]];
        Self { polygon, cubic: Cubic { origin, terms }, error: 0.0, tied: false }
    }
}
