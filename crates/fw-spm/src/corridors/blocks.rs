//! The area of trapezoids above a height, for many at once with vector instructions.

use fw_geom::Trapezoid;
use fw_geom::count::count;
use fw_geom::number::Sum;
use pulp::Simd;

const ROWS: usize = 4;

/// Trapezoids whose heights are each clamped to an opening.
#[derive(Clone, Debug, Default)]
pub(super) struct Blocks {
    blocks: Vec<Block>,
    /// What their parts above their openings would add to a moment.
    overhang: f64,
}

/// Some trapezoids, side by side for vector instructions. One that folds to a point has no width.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
struct Block {
    low: [f64; ROWS],
    high: [f64; ROWS],
    area: [f64; ROWS],
    width: [f64; ROWS],
    /// The lower and the higher end.
    floor: [[f64; ROWS]; 2],
    ceiling: [[f64; ROWS]; 2],
}

/// These compile to one instruction each, where `f64::max` takes several for the sake of NaN.
#[inline(always)]
fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The area above a height and below an edge of unit width, and its moment about that height.
#[inline(always)]
fn under([low, high]: [f64; 2], y: f64) -> [f64; 2] {
    let (low, high) = (low - y, high - y);
    let (p, q) = (max(high, 0.0), max(low, 0.0));
    let reach = p / max(p - min(low, 0.0), f64::MIN_POSITIVE);
    [reach * (p + q) * 0.5, reach * (p * p + (p + q) * q) * (1.0 / 6.0)]
}

#[inline(always)]
fn between(width: f64, floor: [f64; 2], ceiling: [f64; 2], y: f64) -> [f64; 2] {
    let (floor, ceiling) = (under(floor, y), under(ceiling, y));
    [width * (ceiling[0] - floor[0]), width * (ceiling[1] - floor[1])]
}

/// A trapezoid as a lane sees it: sheared, and narrowed so that it keeps its area. These are its
/// width, and the ends of its floor and of its ceiling in order of height.
#[inline]
fn sheared(shape: &Trapezoid, [a, b]: [f64; 2]) -> (f64, [f64; 2], [f64; 2]) {
    let corners = shape.corners();
    let height = |corner: usize| a * corners[corner].x + b * corners[corner].y;
    let ordered = |u: f64, v: f64| [min(u, v), max(u, v)];
    let width = (corners[1].x - corners[0].x) / b;
    (width, ordered(height(0), height(1)), ordered(height(2), height(3)))
}

/// A trapezoid's area on which a linear function is above a height, and the integral of the excess.
#[inline]
pub(super) fn above(shape: &Trapezoid, normal: [f64; 2], height: f64) -> [f64; 2] {
    count(1);
    let (width, floor, ceiling) = sheared(shape, normal);
    between(width, floor, ceiling, height)
}

impl Blocks {
    /// From trapezoids with their openings, in the lane with this gradient.
    pub(super) fn new<'a>(
        rows: impl ExactSizeIterator<Item = (&'a Trapezoid, [f64; 2])>,
        normal: [f64; 2],
    ) -> Self {
        let mut blocks = vec![Block::default(); rows.len().div_ceil(ROWS)];
        let mut overhang = Sum::default();
        for (index, (shape, [low, high])) in rows.enumerate() {
            let (block, row) = (&mut blocks[index / ROWS], index % ROWS);
            (block.low[row], block.high[row], block.area[row]) = (low, high, shape.area());
            if low < high {
                let (width, floor, ceiling) = sheared(shape, normal);
                block.width[row] = width;
                for end in 0..2 {
                    (block.floor[end][row], block.ceiling[end][row]) = (floor[end], ceiling[end]);
                }
                overhang += block.part(row, high)[1];
            }
        }
        Self { blocks, overhang: overhang.total() }
    }

    /// The heights around one between which the area above falls at a steady rate, and that rate;
    /// unless a floor or a ceiling passes it.
    pub(super) fn clearing(&self, height: f64) -> Option<([f64; 2], f64)> {
        count(self.blocks.len());
        let (mut below, mut above, mut width) = (f64::NEG_INFINITY, f64::INFINITY, 0.0);
        let rows = self.blocks.iter().flat_map(|block| (0..ROWS).map(move |row| (block, row)));
        for (block, row) in rows.filter(|(block, row)| block.area[*row] > 0.0) {
            let (low, high) = (block.low[row], block.high[row]);
            let (floor, ceiling) =
                (max(low, block.floor[1][row]), min(high, block.ceiling[0][row]));
            if high < height {
                below = max(below, high);
            } else if height < low {
                above = min(above, low);
            } else if low < high && floor < height && height < ceiling {
                (below, above, width) =
                    (max(below, floor), min(above, ceiling), width + block.width[row]);
            } else {
                return None;
            }
        }
        Some(([below, above], width))
    }

    /// The area whose clamped height is above another, and the integral of the excess.
    #[inline]
    pub(super) fn above(&self, arch: pulp::Arch, height: f64) -> [f64; 2] {
        count(self.blocks.len());
        let [mass, moment] = arch.dispatch(Above(&self.blocks, height));
        [mass, moment - self.overhang]
    }
}

impl Block {
    /// As [`above`], for one row.
    #[inline(always)]
    fn part(&self, row: usize, y: f64) -> [f64; 2] {
        let floor = [self.floor[0][row], self.floor[1][row]];
        between(self.width[row], floor, [self.ceiling[0][row], self.ceiling[1][row]], y)
    }
}

struct Above<'a>(&'a [Block], f64);

impl pulp::WithSimd for Above<'_> {
    type Output = [f64; 2];

    /// Each row has its own sums, so every instruction set gives the same bits.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> [f64; 2] {
        let is_vector = !S::IS_SCALAR && ROWS.is_multiple_of(S::F64_LANES);
        let sums = if is_vector { self.by_vectors(simd) } else { self.by_rows() };
        sums.map(|[a, b, c, d]| (a + b) + (c + d))
    }
}

impl Above<'_> {
    #[inline(always)]
    fn by_rows(self) -> [[f64; ROWS]; 2] {
        let Self(blocks, y) = self;
        let (mut masses, mut moments) = ([0.0; ROWS], [0.0; ROWS]);
        for block in blocks {
            for row in 0..ROWS {
                let (low, high, area) = (block.low[row], block.high[row], block.area[row]);
                let [mass, moment] = block.part(row, min(max(y, low), high));
                let mass = if y < high { mass } else { 0.0 };
                masses[row] += if y < low { area } else { mass };
                moments[row] += moment + area * max(low - y, 0.0);
            }
        }
        [masses, moments]
    }

    /// The same, step for step. Left to itself, the compiler makes wide vectors slower than none.
    #[inline(always)]
    fn by_vectors<S: Simd>(self, s: S) -> [[f64; ROWS]; 2] {
        let (y, zero) = (s.splat_f64s(self.1), s.splat_f64s(0.0));
        let mut sums = [[0.0; ROWS]; 2];
        for index in 0..ROWS / S::F64_LANES {
            let load = |rows: &[f64; ROWS]| S::as_simd_f64s(rows).0[index];
            let (mut masses, mut moments) = (zero, zero);
            for block in self.0 {
                let (low, high, area) = (load(&block.low), load(&block.high), load(&block.area));
                let at = s.min_f64s(s.max_f64s(y, low), high);
                let floor = all_under(s, [load(&block.floor[0]), load(&block.floor[1])], at);
                let ceiling = all_under(s, [load(&block.ceiling[0]), load(&block.ceiling[1])], at);
                let mass = s.mul_f64s(load(&block.width), s.sub_f64s(ceiling[0], floor[0]));
                let moment = s.mul_f64s(load(&block.width), s.sub_f64s(ceiling[1], floor[1]));
                let mass = s.select_f64s(s.less_than_f64s(y, high), mass, zero);
                masses = s.add_f64s(masses, s.select_f64s(s.less_than_f64s(y, low), area, mass));
                let lifted = s.mul_f64s(area, s.max_f64s(s.sub_f64s(low, y), zero));
                moments = s.add_f64s(moments, s.add_f64s(moment, lifted));
            }
            S::as_mut_simd_f64s(&mut sums[0]).0[index] = masses;
            S::as_mut_simd_f64s(&mut sums[1]).0[index] = moments;
        }
        sums
    }
}

/// As [`under`], for a vector of edges.
#[inline(always)]
fn all_under<S: Simd>(s: S, [low, high]: [S::f64s; 2], y: S::f64s) -> [S::f64s; 2] {
    let (zero, low) = (s.splat_f64s(0.0), s.sub_f64s(low, y));
    let (p, q) = (s.max_f64s(s.sub_f64s(high, y), zero), s.max_f64s(low, zero));
    let rise = s.max_f64s(s.sub_f64s(p, s.min_f64s(low, zero)), s.splat_f64s(f64::MIN_POSITIVE));
    let (reach, both) = (s.div_f64s(p, rise), s.add_f64s(p, q));
    let squares = s.add_f64s(s.mul_f64s(p, p), s.mul_f64s(both, q));
    [
        s.mul_f64s(s.mul_f64s(reach, both), s.splat_f64s(0.5)),
        s.mul_f64s(s.mul_f64s(reach, squares), s.splat_f64s(1.0 / 6.0)),
    ]
}
