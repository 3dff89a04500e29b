//! The straight-line mean, as a sum of one convex piecewise polynomial for each axis.
//!
//! Polynomials are in Bernstein form on their own interval. Restricting one then takes only
//! averages, so a thin piece with huge derivatives costs its neighbours no digits.

use std::array::from_fn;

use fw_geom::number::Sum;
use fw_geom::rounding;
use fw_geom::solid::Solid;
use fw_geom::solid::pieces::{Block, PieceKind, shadow};

use super::{first_where, minus, resized};

/// The mean in local coordinates.
#[derive(Debug)]
pub(super) struct Profiles<const D: usize> {
    pub(super) axes: [Profile; D],
}

impl<const D: usize> Profiles<D> {
    pub(super) fn new(solid: &Solid<D>) -> Self {
        let origin = solid.origin();
        let bounds = Block::around(solid.bounds().map(|corner| minus(corner, origin)));
        let profile = |axis: usize| {
            let mut spans = vec![];
            for piece in solid.pieces() {
                let mut knots: Vec<f64> =
                    piece.corners.iter().map(|corner| corner[axis] - origin[axis]).collect();
                knots.sort_by(f64::total_cmp);
                if solid.kind() == PieceKind::Triangle {
                    let triangle = piece.triangle().map(|p| minus(p, resized(origin)));
                    column(triangle, axis, bounds.centre()[(axis + 1) % 3], &mut spans);
                } else {
                    spline(&knots, piece.volume, &mut spans);
                }
            }
            Profile::new(spans)
        };
        Self { axes: from_fn(profile) }
    }

    /// The profiles of boxes that do not overlap.
    pub(super) fn of_blocks(blocks: impl Iterator<Item = Block<D>> + Clone) -> Self {
        let profile = |axis: usize| {
            let mut spans = vec![];
            for block in blocks.clone() {
                spline(&[block.min[axis], block.max[axis]], block.volume(), &mut spans);
            }
            Profile::new(spans)
        };
        Self { axes: from_fn(profile) }
    }

    pub(super) fn mean(&self, site: [f64; D]) -> f64 {
        (0..D).map(|k| self.axes[k].mean(site[k])).sum()
    }

    pub(super) fn gradient(&self, site: [f64; D]) -> [f64; D] {
        from_fn(|k| self.axes[k].slope(site[k]))
    }

    /// A bound on the error of a mean, or of a tangent plane within the solid's bounds.
    pub(super) fn rounding(&self) -> f64 {
        self.axes.iter().map(|axis| axis.rounding).sum()
    }
}

/// A term of the cross-section's area, over a stretch of the axis.
struct Span {
    ends: [f64; 2],
    area: Vec<f64>,
    /// The magnitude to which its rounding errors are relative.
    size: f64,
}

/// The signed column between a boundary triangle and the plane at `base` on the next axis.
fn column(mut triangle: [[f64; 3]; 3], axis: usize, base: f64, spans: &mut Vec<Span>) {
    let up = (axis + 1) % 3;
    let area = shadow(&triangle, up);
    triangle.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
    let ([from, bend, to], [first, second, last]) =
        (triangle.map(|p| p[axis]), triangle.map(|p| p[up] - base));
    if area == 0.0 || from == to {
        return;
    }
    // A slice's width and mean height are both linear on either side of the middle corner.
    let width = 2.0 * area / (to - from);
    let height = (second + first + (last - first) * ((bend - from) / (to - from))) / 2.0;
    let size = width.abs() * first.abs().max(second.abs()).max(last.abs()) / 2.0;
    let (rising, falling) = ([0.0, first / 2.0, height], [height, last / 2.0, 0.0]);
    for (ends, shape) in [([from, bend], rising), ([bend, to], falling)] {
        spans.push(Span { ends, area: shape.map(|value| value * width).to_vec(), size });
    }
}

/// A simplex's cross-section is the B-spline whose knots are its corners (Curry and Schoenberg).
/// With two knots it is a box's.
fn spline(knots: &[f64], volume: f64, spans: &mut Vec<Span>) {
    let order = knots.len() - 1;
    for own in (0..order).filter(|&k| knots[k] < knots[k + 1]) {
        let ends = [knots[own], knots[own + 1]];
        let mut splines: Vec<_> = (0..order).map(|k| vec![f64::from(k == own)]).collect();
        for degree in 1..order {
            let raise = |k: usize| {
                let mut sum = vec![0.0; degree + 1];
                for (term, zero, one) in [(k, k, k + degree), (k + 1, k + degree + 1, k + 1)] {
                    if knots[zero] == knots[one] {
                        continue;
                    }
                    let [low, high] = ends.map(|x| (x - knots[zero]) / (knots[one] - knots[zero]));
                    for (j, value) in splines[term].iter().enumerate() {
                        sum[j] += value * low * (degree - j) as f64 / degree as f64;
                        sum[j + 1] += value * high * (j + 1) as f64 / degree as f64;
                    }
                }
                sum
            };
            splines = (0..order - degree).map(raise).collect();
        }
        let scale = volume * order as f64 / (knots[order] - knots[0]);
        let area: Vec<f64> = splines[0].iter().map(|value| value * scale).collect();
        spans.push(Span { ends, size: area.iter().copied().fold(0.0, f64::max), area });
    }
}

/// The mean distance along one axis.
#[derive(Debug)]
pub(super) struct Profile {
    knots: Vec<f64>,
    /// Between each two knots: the demand's density, its integral and that one's integral.
    stretches: Vec<[Vec<f64>; 3]>,
    /// The mean distance to the last knot.
    at_end: f64,
    rounding: f64,
}

impl Profile {
    fn new(mut spans: Vec<Span>) -> Self {
        spans.retain(|span| span.ends[0] < span.ends[1]);
        let mut knots: Vec<f64> = spans.iter().flat_map(|span| span.ends).collect();
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        let order = spans.first().map_or(1, |span| span.area.len());
        let mut areas = vec![];
        add_up(&knots, &spans.iter().collect::<Vec<_>>(), vec![0.0; order], &mut areas);

        let widths = || knots.windows(2).map(|pair| pair[1] - pair[0]);
        let mass = |(area, width): (&Vec<f64>, f64)| area.iter().sum::<f64>() * width;
        let volume = areas.iter().zip(widths()).map(mass).collect::<Sum>().total() / order as f64;
        let (mut below, mut at_end) = (Sum::default(), Sum::default());
        let stretch = |(area, width): (Vec<f64>, f64)| {
            let density: Vec<f64> = area.iter().map(|area| area / volume).collect();
            let share = integral(&density, width, &mut below);
            let moment = integral(&share, width, &mut at_end);
            [density, share, moment]
        };
        let stretches = areas.into_iter().zip(widths()).map(stretch).collect();

        let size: f64 = spans.iter().map(|span| span.size * (span.ends[1] - span.ends[0])).sum();
        let ends = [knots[0], knots[knots.len() - 1]];
        let rounding = rounding::axis_mean(knots.len(), order, size / volume.abs(), ends);
        Self { knots, stretches, at_end: at_end.total(), rounding }
    }

    pub(super) fn mean(&self, at: f64) -> f64 {
        let (low, high) = (self.knots[0], self.knots[self.knots.len() - 1]);
        let inside = at.clamp(low, high);
        2.0 * self.value(inside, 2) + (high - inside) - self.at_end + (at - inside).abs()
    }

    pub(super) fn slope(&self, at: f64) -> f64 {
        2.0 * self.value(at, 1) - 1.0
    }

    pub(super) fn curvature(&self, at: f64) -> f64 {
        2.0 * self.value(at, 0).max(0.0)
    }

    /// The least point of `low..=high` with at least this slope, or else `high`.
    pub(super) fn reaching(&self, slope: f64, low: f64, high: f64) -> f64 {
        first_where(low, high, |at| self.slope(at) >= slope)
    }

    /// A point that halves the demand.
    pub(super) fn median(&self) -> f64 {
        let (low, high) = (self.knots[0], self.knots[self.knots.len() - 1]);
        // The middle of the doubles that rounding cannot tell apart keeps a symmetric answer exact.
        let [from, to] = [-1.0, 1.0].map(|by| self.reaching(rounding::tie(4, by), low, high));
        let middle = (low + high) / 2.0;
        if (from..=to).contains(&middle) { middle } else { self.reaching(0.0, from, to) }
    }

    fn value(&self, at: f64, integrals: usize) -> f64 {
        let k = self.knots[1..self.knots.len() - 1].partition_point(|&knot| knot <= at);
        let t = ((at - self.knots[k]) / (self.knots[k + 1] - self.knots[k])).clamp(0.0, 1.0);
        let coefficients = &self.stretches[k][integrals];
        let (mut sum, mut weight) = (coefficients[0], 1.0);
        for (j, value) in coefficients.iter().enumerate().skip(1) {
            weight *= t * (coefficients.len() - j) as f64 / j as f64;
            sum = sum * (1.0 - t) + weight * value;
        }
        sum
    }
}

/// Appends the whole area between each two knots. `above` is the sum of the spans that were found
/// earlier to cover all these knots, so each span is handled O(log n) times.
fn add_up(knots: &[f64], spans: &[&Span], above: Vec<f64>, areas: &mut Vec<Vec<f64>>) {
    let ends = [knots[0], knots[knots.len() - 1]];
    let mut sums: Vec<Sum> = above.into_iter().map(|value| [value].into_iter().collect()).collect();
    let mut partial = vec![];
    for &span in spans.iter().filter(|span| span.ends[0] < ends[1] && ends[0] < span.ends[1]) {
        if span.ends[0] <= ends[0] && ends[1] <= span.ends[1] {
            let terms = restrict(&span.area, span.ends, ends);
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        } else {
            partial.push(span);
        }
    }
    let area: Vec<f64> = sums.into_iter().map(Sum::total).collect();
    if knots.len() == 2 {
        return areas.push(area);
    }
    let half = knots.len() / 2;
    for part in [&knots[..=half], &knots[half..]] {
        add_up(part, &partial, restrict(&area, ends, [part[0], part[part.len() - 1]]), areas);
    }
}

/// The same polynomial on a part of its interval (de Casteljau).
fn restrict(coefficients: &[f64], [low, high]: [f64; 2], [from, to]: [f64; 2]) -> Vec<f64> {
    let (mut part, count) = (coefficients.to_vec(), coefficients.len());
    let (end, start) = ((to - low) / (high - low), (from - low) / (to - low));
    for round in 1..count {
        for k in (round..count).rev() {
            part[k] = part[k - 1] * (1.0 - end) + part[k] * end;
        }
    }
    for round in 1..count {
        for k in 0..count - round {
            part[k] = part[k] * (1.0 - start) + part[k + 1] * start;
        }
    }
    part
}

/// The antiderivative that starts at `running`, which moves on to its end.
fn integral(coefficients: &[f64], width: f64, running: &mut Sum) -> Vec<f64> {
    let mut sums = vec![running.total()];
    for value in coefficients {
        *running += value * width / coefficients.len() as f64;
        sums.push(running.total());
    }
    sums
}
