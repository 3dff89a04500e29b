//! The cell around a site in any polygonal norm, over any demand.

use fw_geom::convex::{Convex, Corner};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::Moments;
use fw_geom::number::{Amount, Linear, estimate};
use fw_geom::{Norm, Point, rounding};
use fw_spm::wavelets::{Domain, Part, Splitter, WaveletSource};
use fw_spm::{MapError, PathFinder};

use crate::Cubic;
use crate::cell::{LocalCubic, Masses};
use crate::symbolic::{Moving, Trace, radius};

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
        let (mut masses, mut errors) = (Masses::default(), [0.0; 3]);
        Splitter::new(domain, norm, &field).all(&mut |_, part, leg| {
            let length = Linear { constant: leg.length.constant.value, normal: leg.length.normal };
            let (moments, mut mass) = match part {
                Part::Node(node) => (demand.node(node).moments, [0.0; 6]),
                Part::Polygon(moving, piece) => {
                    let density = &demand.piece(piece).density;
                    let corners = moving.iter().map(|corner| estimate(&corner.at).into());
                    let mass = moving_mass(moving, density, &mut errors);
                    (Moments::of_points(corners, density), mass)
                }
            };
            mass[0] = moments.mass;
            masses.integral += moments.integral(&length);
            for (sums, slope) in masses.gradient.iter_mut().zip(leg.length.constant.gradient) {
                sums.iter_mut().zip(mass).for_each(|(sum, term)| *sum += slope * term);
            }
        });
        let (polygon, _) = trace.finish();
        let reach: f64 = radius(&polygon, site).iter().sum();
        let [speed, square, cubic] = errors;
        let rounding = rounding::cubic(reach, size, speed * reach, square * reach * reach);
        let error = (rounding + cubic * reach.powi(4)) / demand.mass;
        Ok(LocalCubic { polygon, cubic: masses.cubic(site, demand.mass), error, tied: true })
    }
}

/// A polygon's mass as a quadratic in the site's offset. Adds to `errors` what scales the rounding
/// of its linear and quadratic terms, and the size of its cubic ones.
///
/// [`Moments`] cannot serve: it multiplies corners, and a product of amounts is not an amount.
fn moving_mass(
    corners: &[Corner<Moving, f64>],
    density: &Linear<f64>,
    errors: &mut [f64; 3],
) -> [f64; 6] {
    let speeds = corners.iter().flat_map(|corner| corner.at).flat_map(|value| value.gradient);
    let (speed, mut mass) = (speeds.map(f64::abs).fold(0.0, f64::max), [0.0; 6]);
    if speed == 0.0 {
        return mass;
    }
    let density = Linear { constant: Moving::fixed(density.constant), normal: density.normal };
    let apex = corners[0].at;
    for pair in corners[1..].windows(2) {
        let [a, b] = [pair[0].at, pair[1].at].map(|p| [p[0] - apex[0], p[1] - apex[1]]);
        let (plus, minus) = (product(a[0], b[1]), product(a[1], b[0]));
        let area: [f64; 6] = std::array::from_fn(|term| (plus[term] - minus[term]) / 2.0);
        let mean =
            (density.at(&apex) + density.at(&pair[0].at) + density.at(&pair[1].at)) * (1.0 / 3.0);
        let ([x, y], [c, u, v, ..]) = (mean.gradient, area);
        let sloped = [0.0, c * x, c * y, u * x, u * y + v * x, v * y];
        (0..6).for_each(|term| mass[term] += area[term] * mean.value + sloped[term]);
        errors[0] += mean.value.abs() * speed;
        errors[1] += mean.value.abs() * speed * speed;
        errors[2] += (x.abs() + y.abs()) * area[3..].iter().map(|term| term.abs()).sum::<f64>();
    }
    mass
}

fn product(a: Moving, b: Moving) -> [f64; 6] {
    let ([ax, ay], [bx, by], a, b) = (a.gradient, b.gradient, a.value, b.value);
    [a * b, ax * b + a * bx, ay * b + a * by, ax * bx, ax * by + ay * bx, ay * by]
}

impl LocalCubic {
    /// A polygon on which the mean is linear.
    pub fn linear(polygon: Convex, origin: Point, mean: &Linear<f64>) -> Self {
        let mut terms = [[0.0; 4]; 4];
        [terms[0][0], terms[1][0], terms[0][1]] =
            [mean.at(&origin.into()), mean.normal[0], mean.normal[1]];
        Self { polygon, cubic: Cubic { origin, terms }, error: 0.0, tied: false }
    }
}
