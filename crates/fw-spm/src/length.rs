//! The numbers in which paths are measured.

use std::ops::{Add, Sub};

use fw_geom::decomposition::{Door, TrapezoidId};

/// A path length. It can be added and compared exactly, and that is all a search needs.
///
/// The solvers pass fixed-point integers, and lengths that move with the site and take note of
/// every comparison. So decide by comparing lengths, and never by another measure of them.
pub trait Length: Clone + Ord + Add<Output = Self> + Sub<Output = Self> {
    #[doc(hidden)]
    fn from_ticks(ticks: Ticks) -> Self;

    /// The present value, for choices that affect only speed.
    #[doc(hidden)]
    fn estimate(&self) -> Ticks;
}

/// A length in whole steps of a [`Scale`]. Sums are exact, so equal paths tie exactly.
pub type Ticks = i64;

impl Length for Ticks {
    #[inline]
    fn from_ticks(ticks: Ticks) -> Self {
        ticks
    }

    #[inline]
    fn estimate(&self) -> Ticks {
        *self
    }
}

/// The size of a tick, a power of two.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    tick: f64,
}

impl Scale {
    /// The finest scale on which eight times `largest` does not overflow.
    pub(crate) fn new(largest: f64) -> Self {
        let exponent_only = f64::from_bits(largest.to_bits() & (0x7ff << 52));
        Self { tick: exponent_only / (1u64 << 59) as f64 }
    }

    /// Whole numbers as they are.
    pub(crate) const UNIT: Self = Self { tick: 1.0 };

    /// The length of one tick.
    #[inline]
    pub fn tick(self) -> f64 {
        self.tick
    }

    /// The nearest whole number of ticks.
    #[inline]
    pub fn ticks(self, length: f64) -> Ticks {
        // `round` is a library call on most x86 targets.
        let exact = length / self.tick;
        let whole = exact as Ticks;
        whole.saturating_add((2.0 * (exact - whole as f64)) as Ticks)
    }

    /// The nearest double.
    #[inline]
    pub fn real(self, ticks: Ticks) -> f64 {
        ticks as f64 * self.tick
    }
}

/// A door in ticks. Heights are doubled, like the apex of a cone, so nothing is ever halved.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TickDoor {
    pub(crate) x: Ticks,
    pub(crate) twice_low: Ticks,
    pub(crate) twice_high: Ticks,
    pub(crate) trapezoids: [TrapezoidId; 2],
}

impl TickDoor {
    pub(crate) fn new(scale: Scale, door: &Door, ends: [f64; 2]) -> Self {
        let [twice_low, twice_high] = ends.map(|y| 2 * scale.ticks(y));
        Self { x: scale.ticks(door.x), twice_low, twice_high, trapezoids: door.trapezoids }
    }
}
