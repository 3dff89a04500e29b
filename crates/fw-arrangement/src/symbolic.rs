//! Numbers that are affine in the site, and that narrow its cell whenever they are compared.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use fw_geom::Point;
use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::number::Amount;
use fw_geom::rounding;
use fw_spm::Length;
use fw_spm::corridors::Traced;
use fw_spm::graph::Ticks;

/// The sites for which every comparison so far has the same outcome.
pub(crate) struct Trace {
    site: Point,
    /// Ties go as they would if the site moved a little this way.
    heading: [f64; 2],
    tick: f64,
    /// A difference below this between two coordinates is rounding.
    noise: f64,
    cell: RefCell<Convex>,
    /// How far the cell reaches from the site along each axis.
    radius: Cell<[f64; 2]>,
    tied: Cell<bool>,
}

impl Trace {
    pub(crate) fn new(
        site: Point,
        heading: [f64; 2],
        within: Convex,
        tick: f64,
        noise: f64,
    ) -> Self {
        let radius = Cell::new(radius(&within, site));
        Self {
            site,
            heading,
            tick,
            noise,
            cell: RefCell::new(within),
            radius,
            tied: Cell::new(false),
        }
    }

    /// The cell, and whether two paths tied that would not if the site moved.
    pub(crate) fn finish(&self) -> (Convex, bool) {
        (self.cell.borrow().clone(), self.tied.get())
    }

    /// The sign of an affine function that is not constant, where `noise` counts as zero.
    ///
    /// If the function could change its sign within the cell, the cell is cut at its zero.
    #[inline]
    fn sign(&self, value: f64, gradient: [f64; 2], noise: f64) -> Ordering {
        let [rx, ry] = self.radius.get();
        let swing = gradient[0].abs() * rx + gradient[1].abs() * ry;
        let (value, positive) = match value.abs() > noise {
            true => (value, value > 0.0),
            false if swing <= noise && noise > 0.0 => return Ordering::Equal,
            false => (0.0, gradient[0] * self.heading[0] + gradient[1] * self.heading[1] > 0.0),
        };
        if value.abs() < swing {
            let half = HalfPlane { origin: self.site, value, normal: gradient };
            self.narrow(if positive { half } else { half.flipped() });
        }
        if positive { Ordering::Greater } else { Ordering::Less }
    }

    #[cold]
    fn narrow(&self, half: HalfPlane) {
        let mut cell = self.cell.borrow_mut();
        if cell.clip(half) {
            // The site satisfies every comparison, but rounding can leave it just outside a sliver.
            if cell.is_empty() {
                cell.reset([self.site]);
            }
            self.radius.set(radius(&cell, self.site));
        }
    }
}

pub(crate) fn radius(cell: &Convex, site: Point) -> [f64; 2] {
    let widen =
        |[x, y]: [f64; 2], p: &Point| [x.max((p.x - site.x).abs()), y.max((p.y - site.y).abs())];
    cell.corners().iter().fold([0.0; 2], widen)
}

/// An exact length.
#[derive(Clone, Copy)]
pub(crate) struct MovingLength<'a> {
    ticks: Ticks,
    gradient: [f64; 2],
    trace: Option<&'a Trace>,
}

impl<'a> MovingLength<'a> {
    /// One of the site's own lengths.
    pub(crate) fn new(ticks: Ticks, gradient: [f64; 2], trace: &'a Trace) -> Self {
        Self { ticks, gradient, trace: Some(trace) }
    }
}

impl<'a> Traced for MovingLength<'a> {
    type Amount = Moving<'a>;

    #[inline]
    fn lift(self, tick: f64) -> Moving<'a> {
        Moving { value: self.ticks as f64 * tick, gradient: self.gradient, trace: self.trace }
    }

    #[inline]
    fn is_still(self) -> bool {
        self.gradient.iter().all(|slope| slope.abs() <= rounding::STILL)
    }
}

impl Length for MovingLength<'_> {
    #[inline]
    fn from_ticks(ticks: Ticks) -> Self {
        Self { ticks, gradient: [0.0; 2], trace: None }
    }

    #[inline]
    fn estimate(&self) -> Ticks {
        self.ticks
    }
}

impl Add for MovingLength<'_> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let gradient = [0, 1].map(|i| self.gradient[i] + other.gradient[i]);
        Self { ticks: self.ticks + other.ticks, gradient, trace: self.trace.or(other.trace) }
    }
}

impl Sub for MovingLength<'_> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        let gradient = [0, 1].map(|i| self.gradient[i] - other.gradient[i]);
        Self { ticks: self.ticks - other.ticks, gradient, trace: self.trace.or(other.trace) }
    }
}

impl Ord for MovingLength<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match *self - *other {
            lead @ Self { ticks, gradient, trace: Some(trace) } if !lead.is_still() => {
                if ticks == 0 {
                    trace.tied.set(true);
                }
                trace.sign(ticks as f64 * trace.tick, gradient, 0.0)
            }
            difference => difference.ticks.cmp(&0),
        }
    }
}

impl PartialOrd for MovingLength<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for MovingLength<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for MovingLength<'_> {}

/// A rounded coordinate.
#[derive(Clone, Copy)]
pub(crate) struct Moving<'a> {
    pub(crate) value: f64,
    pub(crate) gradient: [f64; 2],
    trace: Option<&'a Trace>,
}

impl<'a> Moving<'a> {
    /// The site's own x and y.
    pub(crate) fn site(site: Point, trace: &'a Trace) -> [Self; 2] {
        [(site.x, [1.0, 0.0]), (site.y, [0.0, 1.0])].map(|(value, gradient)| Self {
            value,
            gradient,
            trace: Some(trace),
        })
    }
}

impl Amount<f64> for Moving<'_> {
    #[inline]
    fn fixed(value: f64) -> Self {
        Self { value, gradient: [0.0; 2], trace: None }
    }

    #[inline]
    fn is_below(&self, other: &Self) -> bool {
        // Slanted directions leave rounding in a gradient that should vanish.
        let Self { value, gradient, trace } = *self - *other;
        match trace.filter(|_| gradient.iter().any(|slope| slope.abs() > rounding::STILL)) {
            Some(trace) => trace.sign(value, gradient, trace.noise).is_lt(),
            None => value < 0.0,
        }
    }

    #[inline]
    fn estimate(&self) -> f64 {
        self.value
    }
}

impl Add for Moving<'_> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let gradient = [0, 1].map(|i| self.gradient[i] + other.gradient[i]);
        Self { value: self.value + other.value, gradient, trace: self.trace.or(other.trace) }
    }
}

impl Sub for Moving<'_> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        let gradient = [0, 1].map(|i| self.gradient[i] - other.gradient[i]);
        Self { value: self.value - other.value, gradient, trace: self.trace.or(other.trace) }
    }
}

impl Mul<f64> for Moving<'_> {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, gradient: self.gradient.map(|g| g * factor), ..self }
    }
}
