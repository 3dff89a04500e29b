//! A polygonal norm as a sum of distances along lines.
//!
//! A symmetric polygon is a sum of segments, so the length of (x, y) is λ|x| + Σ|tⱼ(x, y)|. Each
//! linear function tⱼ is a *lane*: it is 0 along one travel direction, and its value at a point is
//! that point's *height* in the lane. L1 has λ = 1 and the one lane y.
//!
//! Through a given sequence of doors, the taut path varies least in every lane at once. So each lane
//! is a problem in one dimension, whatever the others do.

use fw_geom::decomposition::Heading;
use fw_geom::number::dot;
use fw_geom::{Norm, Point};

use crate::length::{Scale, TickDoor, Ticks};

/// The longest fan.
pub(super) const MOST_TERMS: usize = 5;
/// With more creases than this, the terms of one integral would cancel too much.
pub(super) const MOST_CREASES: usize = 12;
/// The bits of a coefficient after the point. None exceeds 1.
const BITS: u32 = 62;
/// Heights in a lane cancel in proportion to the slope of its travel direction.
const STEEPEST: f64 = 64.0;

#[derive(Clone, Debug)]
pub(super) struct Lanes<const N: usize> {
    pub(super) norm: Norm<f64>,
    pub(super) scale: Scale,
    /// λ.
    pub(super) across: f64,
    /// The gradients, by the slopes of their travel directions. Heights grow with y.
    pub(super) normals: [[f64; 2]; N],
    /// For each heading and place in its fan, the least that a path gains over that sector's
    /// length for each unit of x that it goes the other way.
    pub(super) detours: [[f64; MOST_TERMS]; 2],
    /// λ and the gradients in fixed point.
    fixed: (i64, [[i64; 2]; N]),
}

/// A door, or a box: λx, and the least and greatest height in each lane.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gate<const N: usize> {
    pub(super) x: Ticks,
    pub(super) spans: [[Ticks; 2]; N],
}

/// The lanes in the order in which their creases cross a door, from bottom to top.
#[inline(always)]
pub(super) fn upwards<const N: usize>(heading: Heading) -> [usize; N] {
    std::array::from_fn(|place| if heading == Heading::East { place } else { N - 1 - place })
}

impl<const N: usize> Lanes<N> {
    /// Of a norm that is at most L1, with fans of N + 1; unless a direction is nearly vertical.
    pub(super) fn new(norm: &Norm<f64>, scale: Scale) -> Option<Self> {
        let normal = |place: usize| norm.normal(Heading::East, place);
        let half = |lane: usize, axis: usize| (normal(lane + 1)[axis] - normal(lane)[axis]) / 2.0;
        let normals: [[f64; 2]; N] = std::array::from_fn(|lane| [half(lane, 0), half(lane, 1)]);
        let across = (normal(0)[0] + normal(N)[0]) / 2.0;
        let fix = |value: f64| (value * (1u64 << BITS) as f64) as i64;
        let fixed = (fix(across), normals.map(|normal| normal.map(fix)));
        let detours = Heading::BOTH.map(|heading| {
            let steps = normals.map(|[a, b]| [-heading.sign(), heading.sign() * a / b]);
            std::array::from_fn(|place| {
                let gain = |step| norm.length(step) - dot(norm.normal(heading, place.min(N)), step);
                steps.iter().map(gain).fold(f64::INFINITY, f64::min).max(0.0)
            })
        });
        let is_sound = normals.iter().all(|&[a, b]| b > 0.0 && a.abs() <= STEEPEST * b);
        is_sound.then(|| Self { norm: norm.clone(), scale, across, normals, detours, fixed })
    }

    /// λx.
    #[inline]
    pub(super) fn abscissa(&self, x: Ticks) -> Ticks {
        ((i128::from(self.fixed.0) * i128::from(x)) >> BITS) as Ticks
    }

    /// A point's heights, each to within a tick.
    #[inline]
    pub(super) fn heights(&self, [x, y]: [Ticks; 2]) -> [Ticks; N] {
        let product = |a: i64, b: Ticks| i128::from(a) * i128::from(b);
        std::array::from_fn(|lane| {
            let [a, b] = self.fixed.1[lane];
            ((product(a, x) + product(b, y)) >> BITS) as Ticks
        })
    }

    #[inline]
    pub(super) fn ticks(&self, point: Point) -> [Ticks; 2] {
        [self.scale.ticks(point.x), self.scale.ticks(point.y)]
    }

    #[inline]
    pub(super) fn gate(&self, door: &TickDoor) -> Gate<N> {
        let (low, high) = (
            self.heights([door.x, door.twice_low / 2]),
            self.heights([door.x, door.twice_high / 2]),
        );
        Gate {
            x: self.abscissa(door.x),
            spans: std::array::from_fn(|lane| [low[lane], high[lane]]),
        }
    }

    /// The y at which a lane has a height above x.
    #[inline]
    pub(super) fn level(&self, lane: usize, height: Ticks, x: f64) -> f64 {
        let [a, b] = self.normals[lane];
        (self.scale.real(height) - a * x) / b
    }
}
