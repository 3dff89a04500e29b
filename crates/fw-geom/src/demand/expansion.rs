//! The Euclidean distance to all demand in a box, as a Taylor series about its centre.
//!
//! [`rounding::EXPANSION`](crate::rounding::EXPANSION) bounds what is left out.

use std::array::from_fn;

use super::cells::twice_area;
use super::piece::DemandPiece;
use crate::{Bounds, Point, rounding};

/// The highest degree. It is even, so that the moments give the mean of a distance to this power.
const ORDER: usize = 12;
const TERMS: usize = term(ORDER + 1, 0);
/// A site is at least so many radii from the centre.
const NEAREST: f64 = 6.0;
/// So many quadrilaterals are taken side by side, for vector instructions.
const LANES: usize = 4;

/// The position of the monomial of some degree, of which so much is in y.
const fn term(degree: usize, in_y: usize) -> usize {
    degree * (degree + 1) / 2 + in_y
}

/// Each degree with each of its parts in y, in the order of the terms.
fn monomials() -> impl Iterator<Item = (usize, usize)> {
    (0..=ORDER).flat_map(|degree| (0..=degree).map(move |in_y| (degree, in_y)))
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1, |product, i| product * (n - i) / (i + 1)) as f64
}

/// The moments of the demand in a box, about its centre, with its radius as the unit.
#[derive(Clone, Debug)]
pub struct Expansion {
    centre: Point,
    radius: f64,
    /// The series holds for a site further than this from the centre.
    reach: f64,
    moments: [f64; TERMS],
}

/// Two triangles that share the diagonal from the first corner to the third, with their masses.
type Pair = ([Point; 4], [f64; 2]);

impl Expansion {
    /// Of the pieces that `each` visits, which lie in a box.
    pub(super) fn new(
        bounds: Bounds,
        each: impl FnOnce(&mut dyn FnMut(&DemandPiece<f64>)),
    ) -> Self {
        let (centre, radius) = (bounds.centre(), bounds.width().hypot(bounds.height()) / 2.0);
        let (mut own, mut pairs) =
            (Self { centre, radius, reach: 0.0, moments: [0.0; TERMS] }, vec![]);
        each(&mut |piece| {
            let (density, last) = (piece.density.constant, piece.corners.len() - 1);
            if !piece.density.is_level() || density < 0.0 {
                own.reach = f64::INFINITY;
            } else if let Some(&at) = piece.as_point() {
                own.add_point(at.into(), density);
            }
            for second in (1..last).step_by(2) {
                let fan = [0, second, second + 1, last.min(second + 2)];
                let [a, b, c, d] = fan.map(|index| Point::from(piece.corners[index].at));
                let masses =
                    [twice_area(a, b, c), twice_area(a, c, d)].map(|own| density * own / 2.0);
                pairs.push(([a, b, c, d].map(|corner| own.scaled(corner)), masses));
            }
        });
        own.add_pairs(&pairs);
        own
    }

    #[inline]
    fn scaled(&self, at: Point) -> Point {
        let scale = if self.radius > 0.0 { 1.0 / self.radius } else { 0.0 };
        Point::new((at.x - self.centre.x) * scale, (at.y - self.centre.y) * scale)
    }

    fn add_point(&mut self, at: Point, weight: f64) {
        let (Point { x, y }, mut row) = (self.scaled(at), [weight; ORDER + 2]);
        for degree in 0..=ORDER {
            row[degree + 1] = row[degree] * y;
            for (moment, value) in
                self.moments[term(degree, 0)..].iter_mut().zip(&mut row[..=degree])
            {
                *moment += *value;
                *value *= x;
            }
        }
    }

    /// The mean of xⁱyʲ on a triangle is the coefficient of sⁱtʲ in the product of 1/(1 − xs − yt)
    /// over its corners, times 2·i!·j!/(i + j + 2)!. Each factor is a recurrence from degree to
    /// degree, in which nothing cancels that does not in the moment itself.
    fn add_pairs(&mut self, pairs: &[Pair]) {
        type Lanes = [f64; LANES];
        let mut sums = [[0.0; LANES]; TERMS];
        for chunk in pairs.chunks(LANES) {
            let lanes =
                |of: &dyn Fn(&Pair) -> f64| -> Lanes { from_fn(|i| chunk.get(i).map_or(0.0, of)) };
            let xs: [Lanes; 4] = from_fn(|corner| lanes(&|pair| pair.0[corner].x));
            let ys: [Lanes; 4] = from_fn(|corner| lanes(&|pair| pair.0[corner].y));
            let [first, second] = [0, 1].map(|triangle| lanes(&|pair| pair.1[triangle]));
            let both: Lanes = from_fn(|i| first[i] + second[i]);
            // For the latest degree, after a column of zeros: the products up to each corner.
            let mut row = [[[0.0; LANES]; 4]; ORDER + 2];
            row[1] = [both, first, both, second];
            sums[0] = from_fn(|i| sums[0][i] + both[i]);
            for degree in 1..=ORDER {
                for in_y in (0..=degree).rev() {
                    let (by_x, by_y) = (row[in_y + 1], row[in_y]);
                    let step = |c: usize| -> Lanes {
                        from_fn(|i| xs[c][i] * by_x[c][i] + ys[c][i] * by_y[c][i])
                    };
                    let (a, b, c, d) = (step(0), step(1), step(2), step(3));
                    let c: Lanes = from_fn(|i| c[i] + (b[i] + d[i]));
                    let a: Lanes = from_fn(|i| a[i] + c[i]);
                    row[in_y + 1] = [a, b, c, d];
                    let sum = &mut sums[term(degree, in_y)];
                    *sum = from_fn(|i| sum[i] + a[i]);
                }
            }
        }
        for ((degree, in_y), sum) in monomials().zip(sums).filter(|_| !pairs.is_empty()) {
            let divisor = binomial(degree + 2, 2) * binomial(degree, in_y);
            self.moments[term(degree, in_y)] += sum.iter().sum::<f64>() / divisor;
        }
    }

    /// Adds the demand of a box within this one.
    pub(super) fn add(&mut self, other: &Self) {
        let ratio = if self.radius > 0.0 { other.radius / self.radius } else { 0.0 };
        let (Point { x, y }, mut moments, mut power) =
            (self.scaled(other.centre), other.moments, 1.0);
        for degree in 1..=ORDER {
            power *= ratio;
            moments[term(degree, 0)..term(degree + 1, 0)].iter_mut().for_each(|own| *own *= power);
        }
        // Pascal's rule, along each axis in turn.
        for (shift, up) in [(x, 0), (y, 1)] {
            for round in 1..=ORDER {
                for degree in (round..=ORDER).rev() {
                    for in_y in up * round..=up * round + degree - round {
                        moments[term(degree, in_y)] += shift * moments[term(degree - 1, in_y - up)];
                    }
                }
            }
        }
        self.moments.iter_mut().zip(moments).for_each(|(own, more)| *own += more);
        self.reach = if other.reach.is_finite() { self.reach } else { f64::INFINITY };
    }

    /// Finds the reach, once all demand is there. The index has summed its mass with less error.
    pub(super) fn close(&mut self, mass: f64) {
        self.moments[0] = mass;
        let highest = |k: usize| binomial(ORDER / 2, k) * self.moments[term(ORDER, 2 * k)];
        // The mean of the distance from the centre to the power ORDER, and more than its error.
        let spread = ((0..=ORDER / 2).map(highest).sum::<f64>() / mass + 1e-9).min(1.0);
        let radii = (spread / rounding::EXPANSION).powf(1.0 / (ORDER + 1) as f64);
        self.reach = self.reach.max(self.radius * radii.max(NEAREST));
    }

    /// The mass, the integral of the distance from a site, and that integral's gradient; or `None`
    /// if the site is too near.
    pub fn at(&self, site: Point) -> Option<[f64; 4]> {
        let (x, y) = (self.centre.x - site.x, self.centre.y - site.y);
        let distance = (x * x + y * y).sqrt();
        if distance <= self.reach {
            return None;
        }
        // The Taylor coefficients of |e + v| in v, for the unit vector e towards the centre. With
        // T(i, j) for xⁱyʲ and n = i + j, r²·∇r = r·(e + v) gives
        // n·T(i, j) = (3 − 2n)·(T(i − 1, j)·eₓ + T(i, j − 1)·eᵧ) + (3 − n)·(T(i − 2, j) + T(i, j − 2)).
        // Each row has two zeros before it.
        let (x, y, ratio) = (x / distance, y / distance, self.radius / distance);
        let mut rows = [[0.0; ORDER + 4]; ORDER + 3];
        rows[1][2] = 1.0;
        let (mut sums, mut power) = ([0.0; 3], 1.0);
        for degree in 0..=ORDER {
            let [before, row, next, ..] = &mut rows[degree..] else { break };
            let n = (degree + 1) as f64;
            let (first, second) = ((3.0 - 2.0 * n) / n, (3.0 - n) / n);
            for j in 2..degree + 4 {
                next[j] =
                    first * (row[j] * x + row[j - 1] * y) + second * (before[j] + before[j - 2]);
            }
            let (mut own, mut in_y) = ([0.0; 3], 0.0);
            for (j, moment) in self.moments[term(degree, 0)..term(degree + 1, 0)].iter().enumerate()
            {
                own[0] += moment * row[j + 2];
                own[1] += moment * next[j + 2] * (n - in_y);
                in_y += 1.0;
                own[2] += moment * next[j + 3] * in_y;
            }
            sums = from_fn(|i| sums[i] + power * own[i]);
            power *= ratio;
        }
        Some([self.moments[0], distance * sums[0], -sums[1], -sums[2]])
    }
}
