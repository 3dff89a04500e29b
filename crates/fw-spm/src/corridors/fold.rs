//! A corridor's demand as a distribution of mass along one of its ports.
//!
//! From a point p of the corridor, the distance along the port is φ(p) + |y − t(p)|, where t(p) is
//! p's height clamped to the opening of the way there. So a distance that enters by this port alone
//! is φ(p) plus its value at t(p).

use fw_geom::Trapezoid;
use fw_geom::count::count;
use fw_geom::number::Sum;
use pulp::Simd;

use super::member::Member;
use crate::length::Scale;

const LANES: usize = 4;

#[derive(Clone, Debug, Default)]
pub(super) struct Fold {
    /// The integrals of φ − t and of φ + t.
    pub(super) lines: [f64; 2],
    /// Whether no thin trapezoid lies open to the port.
    pub(super) is_sound: bool,
    blocks: Vec<Block>,
    /// What the trapezoids' parts above their openings would add to a moment.
    overhang: f64,
}

/// Some trapezoids, side by side for vector instructions. One that folds to a point has no width.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
struct Block {
    low: [f64; LANES],
    high: [f64; LANES],
    area: [f64; LANES],
    width: [f64; LANES],
    /// The lower and the higher end.
    floor: [[f64; LANES]; 2],
    ceiling: [[f64; LANES]; 2],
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

/// The width, and the floor's and the ceiling's ends in order of height.
#[inline]
fn measures(shape: &Trapezoid) -> (f64, [f64; 2], [f64; 2]) {
    let [a, b, c, d] = shape.corners();
    (b.x - a.x, [min(a.y, b.y), max(a.y, b.y)], [min(c.y, d.y), max(c.y, d.y)])
}

/// A trapezoid's area above a height within it, and that area's moment about the height.
#[inline]
pub(super) fn above(shape: &Trapezoid, y: f64) -> [f64; 2] {
    count(1);
    let (width, floor, ceiling) = measures(shape);
    between(width, floor, ceiling, y)
}

impl Fold {
    /// Folds a corridor's members onto the entry in a slot.
    pub(super) fn new(scale: Scale, members: &[Member], slot: usize, lines: [f64; 2]) -> Self {
        let blocks = vec![Block::default(); members.len().div_ceil(LANES)];
        let mut fold = Self { lines, is_sound: true, blocks, overhang: 0.0 };
        for (row, member) in members.iter().enumerate() {
            let (block, lane) = (&mut fold.blocks[row / LANES], row % LANES);
            let transfer = &member.transfers[slot];
            let [low, high] =
                [transfer.twice_low, transfer.twice_high].map(|y| 0.5 * scale.real(y));
            (block.low[lane], block.high[lane], block.area[lane]) =
                (low, high, member.measures.area);
            if low < high {
                let (width, floor, ceiling) = measures(&member.shape);
                block.width[lane] = width;
                for end in 0..2 {
                    (block.floor[end][lane], block.ceiling[end][lane]) = (floor[end], ceiling[end]);
                }
                fold.is_sound &= !member.is_thin;
            }
        }
        let tops =
            fold.blocks.iter().flat_map(|block| (0..LANES).map(|i| block.part(i, block.high[i])));
        Self { overhang: tops.map(|part| part[1]).collect::<Sum>().total(), ..fold }
    }

    /// The length of the longest plain sum.
    pub(super) fn additions(&self) -> usize {
        self.blocks.len()
    }

    /// The mass that folds to above a height, and its moment about that height.
    #[inline]
    pub(super) fn above(&self, arch: pulp::Arch, y: f64) -> [f64; 2] {
        count(self.blocks.len());
        let [mass, moment] = arch.dispatch(Above(&self.blocks, y));
        [mass, moment - self.overhang]
    }
}

impl Block {
    /// As [`above`], for one lane.
    #[inline(always)]
    fn part(&self, lane: usize, y: f64) -> [f64; 2] {
        let floor = [self.floor[0][lane], self.floor[1][lane]];
        between(self.width[lane], floor, [self.ceiling[0][lane], self.ceiling[1][lane]], y)
    }
}

struct Above<'a>(&'a [Block], f64);

impl pulp::WithSimd for Above<'_> {
    type Output = [f64; 2];

    /// Each lane has its own sums, so every instruction set gives the same bits.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> [f64; 2] {
        let is_vector = !S::IS_SCALAR && LANES.is_multiple_of(S::F64_LANES);
        let sums = if is_vector { self.by_vectors(simd) } else { self.by_lanes() };
        sums.map(|[a, b, c, d]| (a + b) + (c + d))
    }
}

impl Above<'_> {
    #[inline(always)]
    fn by_lanes(self) -> [[f64; LANES]; 2] {
        let Self(blocks, y) = self;
        let (mut masses, mut moments) = ([0.0; LANES], [0.0; LANES]);
        for block in blocks {
            for lane in 0..LANES {
                let (low, high, area) = (block.low[lane], block.high[lane], block.area[lane]);
                let [mass, moment] = block.part(lane, min(max(y, low), high));
                let mass = if y < high { mass } else { 0.0 };
                masses[lane] += if y < low { area } else { mass };
                moments[lane] += moment + area * max(low - y, 0.0);
            }
        }
        [masses, moments]
    }

    /// The same, step for step. Left to itself, the compiler makes wide vectors slower than none.
    #[inline(always)]
    fn by_vectors<S: Simd>(self, s: S) -> [[f64; LANES]; 2] {
        let (y, zero) = (s.splat_f64s(self.1), s.splat_f64s(0.0));
        let mut sums = [[0.0; LANES]; 2];
        for index in 0..LANES / S::F64_LANES {
            let load = |lanes: &[f64; LANES]| S::as_simd_f64s(lanes).0[index];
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
