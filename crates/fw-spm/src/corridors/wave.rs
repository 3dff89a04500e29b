//! The distance by one sequence of doors, and what further doors do to it.

use fw_geom::count::count;
use fw_geom::decomposition::Heading;
use fw_geom::number::Amount;

use super::lanes::{Gate, Lanes, upwards};
use crate::length::{Length, Ticks};

/// A length that may move with the site, so that a map can be traced to find where it keeps its form.
pub trait Traced: Length + Copy {
    /// The same as a coordinate.
    type Amount: Amount + Copy;

    /// The nearest coordinate, where a tick is so long.
    fn lift(self, tick: f64) -> Self::Amount;

    /// Whether it stays the same as the site moves.
    fn is_still(self) -> bool;
}

impl Traced for Ticks {
    type Amount = f64;

    #[inline]
    fn lift(self, tick: f64) -> f64 {
        self as f64 * tick
    }

    fn is_still(self) -> bool {
        true
    }
}

/// How paths begin: at which site, with which heading, and which way each lane was first forced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Outset(
    /// From the top: 20 bits of site, 4 of heading, and two for each lane: up, and down.
    u32,
);

impl Outset {
    pub(super) fn new(site: usize, heading: Heading) -> Self {
        Self((site << 12 | (heading as usize) << 8) as u32)
    }

    /// Of paths that all begin in the sector at a place in a fan.
    pub(super) fn in_sector<const N: usize>(heading: Heading, place: usize) -> Self {
        let lanes = upwards::<N>(heading).into_iter().enumerate();
        lanes.fold(Self::new(0, heading), |own, (k, lane)| own.forced(lane, k < place, k >= place))
    }

    #[inline]
    pub(super) fn site(self) -> usize {
        (self.0 >> 12) as usize
    }

    #[inline]
    fn lane(self, lane: usize) -> u32 {
        self.0 >> (2 * lane) & 3
    }

    #[inline(always)]
    fn forced(self, lane: usize, up: bool, down: bool) -> Self {
        let way = if self.lane(lane) == 0 { u32::from(up) | u32::from(down) << 1 } else { 0 };
        Self(self.0 | way << (2 * lane))
    }

    /// Whether all its paths begin in one sector.
    #[inline]
    pub(super) fn is_forced<const N: usize>(self) -> bool {
        (0..N).all(|lane| self.lane(lane) != 0)
    }

    /// The gradient, as the site moves, of the distance to a point at a place in the fan (Lemma 3).
    #[inline]
    pub(super) fn pull<const N: usize>(
        self,
        lanes: &Lanes<N>,
        heading: Heading,
        place: usize,
    ) -> [f64; 2] {
        let mut pull = [if self.0 >> 8 & 1 == 1 { -lanes.across } else { lanes.across }, 0.0];
        for (k, lane) in upwards::<N>(heading).into_iter().enumerate() {
            let rises = if self.lane(lane) == 0 { k < place } else { self.lane(lane) == 1 };
            let ([a, b], sign) = (lanes.normals[lane], if rises { 1.0 } else { -1.0 });
            pull = [pull[0] - sign * a, pull[1] - sign * b];
        }
        pull
    }
}

/// Along a door, the function `base` + Σ |tⱼ − `apexes[j]`|. With one lane it is a cone.
///
/// Its creases fan out, so it is also the greatest of N + 1 linear *terms*, from bottom to top.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wave<L, const N: usize> {
    pub(super) base: L,
    pub(super) apexes: [L; N],
    pub(super) outset: Outset,
}

impl<L: Length + Copy, const N: usize> Wave<L, N> {
    #[inline(always)]
    pub(super) fn raised(self, by: L) -> Self {
        Self { base: self.base + by, ..self }
    }

    /// The same function between these heights, with its apexes among them. At a door, that is
    /// what is left of it beyond.
    #[inline(always)]
    pub(super) fn within(mut self, spans: &[[Ticks; 2]; N]) -> Self {
        count(1);
        for (lane, span) in spans.iter().enumerate() {
            let (apex, low, high) =
                (self.apexes[lane], L::from_ticks(span[0]), L::from_ticks(span[1]));
            let raised = apex.max(low);
            self.apexes[lane] = raised.min(high);
            self.base = self.base + (raised - apex) + (raised - self.apexes[lane]);
            self.outset = self.outset.forced(lane, apex < low, high < apex);
        }
        self
    }

    /// The constants of its terms.
    #[inline(always)]
    pub(super) fn terms(&self, heading: Heading) -> impl Iterator<Item = L> {
        let first = self.apexes.iter().fold(self.base, |sum, &apex| sum + apex);
        let later = upwards::<N>(heading).into_iter().scan(first, |term, lane| {
            *term = *term - self.apexes[lane] - self.apexes[lane];
            Some(*term)
        });
        std::iter::once(first).chain(later)
    }

    /// Whether it is plain that it is nowhere above another by more than `margin`.
    ///
    /// If the two share a `heading`, their terms decide. Else each lane is taken at its worst.
    #[inline(always)]
    pub(super) fn is_below(&self, other: &Self, margin: L, heading: Option<Heading>) -> bool {
        count(1);
        let spare = other.base - self.base + margin;
        let apart: [L; N] = std::array::from_fn(|lane| self.apexes[lane] - other.apexes[lane]);
        let zero = L::from_ticks(0);
        let Some(heading) = heading.filter(|_| N > 1) else {
            return apart.into_iter().fold(zero, |sum, own| sum + own.max(zero - own)) <= spare;
        };
        let mut excess = apart.into_iter().fold(zero, |sum, own| sum + own);
        let mut is_below = excess <= spare;
        for lane in upwards::<N>(heading) {
            excess = excess - apart[lane] - apart[lane];
            is_below = is_below && excess <= spare;
        }
        is_below
    }
}

impl<const N: usize> Wave<Ticks, N> {
    /// The value at some heights.
    #[inline]
    pub(super) fn at(&self, heights: [Ticks; N]) -> Ticks {
        self.apexes
            .iter()
            .zip(heights)
            .fold(self.base, |sum, (apex, height)| sum + (apex - height).abs())
    }
}

/// What a sequence of doors does to a wave, as one step.
///
/// In each lane, it moves the apex into the opening that all doors share. Where they share none, the
/// opening is the one point that paths leave the first door by, and the apex is then shifted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transfer<const N: usize> {
    pub(super) openings: [[Ticks; 2]; N],
    pub(super) shifts: [Ticks; N],
    pub(super) gain: Ticks,
}

impl<const N: usize> Transfer<N> {
    /// Stands in until a transfer is known.
    pub(super) const NONE: Self = Self { openings: [[0; 2]; N], shifts: [0; N], gain: 0 };

    /// From a door to itself.
    pub(super) fn at(gate: &Gate<N>) -> Self {
        Self { openings: gate.spans, ..Self::NONE }
    }

    #[inline(always)]
    pub(super) fn apply<L: Length + Copy>(&self, wave: Wave<L, N>) -> Wave<L, N> {
        let mut wave = wave.within(&self.openings).raised(L::from_ticks(self.gain));
        for (apex, shift) in wave.apexes.iter_mut().zip(self.shifts) {
            *apex = *apex + L::from_ticks(shift);
        }
        wave
    }

    pub(super) fn raised(self, by: Ticks) -> Self {
        Self { gain: self.gain + by, ..self }
    }

    /// The same, and then through another door.
    pub(super) fn through(mut self, gate: &Gate<N>) -> Self {
        for lane in 0..N {
            let ([low, high], shift) = (self.openings[lane], self.shifts[lane]);
            let [from, to] = gate.spans[lane].map(|end| end - shift);
            // If the door misses the opening, every path makes up the difference.
            let step = (from - high).max(0) + (to - low).min(0);
            self.openings[lane] = [from.clamp(low, high), to.clamp(low, high)];
            self.shifts[lane] += step;
            self.gain += step.abs();
        }
        self
    }
}
