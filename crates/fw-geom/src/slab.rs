//! Slabs: the convex pieces on which L1 distance is linear and integrates in closed form.
//!
//! L1 distance has creases only along the axes and the diagonals, and most are horizontal. A slab
//! is cut there by one comparison, and both parts are slabs again, with no list of corners. That is
//! why slabs have a clipper and an integral of their own, beside those of
//! [`convex`](crate::convex).

use crate::count::count;
use crate::number::{Amount, Scalar};

/// The function `constant ± x ± y`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Form<R> {
    /// The value at the origin.
    pub constant: R,
    /// Whether it grows eastwards.
    pub east: bool,
    /// Whether it grows northwards.
    pub north: bool,
}

#[inline]
fn sign(positive: bool) -> f64 {
    if positive { 1.0 } else { -1.0 }
}

impl<R> Form<R> {
    /// The value at a point.
    #[inline]
    pub fn at<S: Scalar>(&self, x: R, y: R) -> R
    where
        R: Amount<S>,
    {
        self.constant.clone() + x * S::of(sign(self.east)) + y * S::of(sign(self.north))
    }
}

/// A line that is not horizontal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line<R, S = f64> {
    /// Its x at height `y`.
    pub x: R,
    /// The height at which `x` is given.
    pub y: f64,
    /// The change in x for each unit of y.
    pub slope: S,
}

impl<R: Amount<S>, S: Scalar> Line<R, S> {
    /// The vertical line at `x`.
    #[inline]
    pub fn vertical(x: R) -> Self {
        Self { x, y: 0.0, slope: S::of(0.0) }
    }

    /// Its x at a height.
    #[inline]
    pub fn at(&self, y: R) -> R {
        self.x.clone() + (y - R::fixed(S::of(self.y))) * self.slope.clone()
    }
}

/// A trapezoid with a horizontal bottom and top.
#[derive(Clone, Copy, Debug)]
pub struct Slab<R, S = f64> {
    /// The bottom and the top.
    pub y: [R; 2],
    /// The west side.
    pub west: Line<R, S>,
    /// The east side.
    pub east: Line<R, S>,
}

impl<R: Amount<S>, S: Scalar> Slab<R, S> {
    /// The parts below and above a height.
    #[inline]
    pub fn cut(self, y: R) -> [Option<Self>; 2] {
        count(1);
        if !self.y[0].is_below(&y) {
            [None, Some(self)]
        } else if !y.is_below(&self.y[1]) {
            [Some(self), None]
        } else {
            let (mut lower, mut upper) = (self.clone(), self);
            (lower.y[1], upper.y[0]) = (y.clone(), y);
            [Some(lower), Some(upper)]
        }
    }

    /// The heights at which `line` is west of one side, and those at which it is not.
    #[inline]
    fn cut_at_crossing(self, line: &Line<R, S>, east: bool) -> [Option<Self>; 2] {
        let side = if east { &self.east } else { &self.west };
        let offset = |y: &R| line.at(y.clone()) - side.at(y.clone());
        let (bottom, top) = (offset(&self.y[0]), offset(&self.y[1]));
        let zero = R::fixed(S::of(0.0));
        let is_west = [bottom.is_below(&zero), top.is_below(&zero)];
        let [lower, upper] = if is_west[0] == is_west[1] || line.slope == side.slope {
            [Some(self), None]
        } else {
            let rise = bottom * (S::of(1.0) / (side.slope.clone() - line.slope.clone()));
            let y = self.y[0].clone() + rise;
            self.cut(y)
        };
        if is_west[0] { [lower, upper] } else { [upper, lower] }
    }

    /// Visits the parts on either side of a line, saying whether each is east of it.
    ///
    /// ```text
    ///     +-----+/    all west of the line
    ///     +- - -/
    ///     |   / |     crossed: two parts, with the line as a side of each
    ///     | /   |
    ///     /- - -+
    ///    /+-----+     all east of it
    /// ```
    #[inline]
    pub fn divide(self, line: Line<R, S>, mut visit: impl FnMut(Self, bool)) {
        let [all_east, rest] = self.cut_at_crossing(&line, false);
        if let Some(part) = all_east {
            visit(part, true);
        }
        let Some(rest) = rest else { return };
        let [crossed, all_west] = rest.cut_at_crossing(&line, true);
        if let Some(part) = all_west {
            visit(part, false);
        }
        if let Some(Self { y, west, east }) = crossed {
            visit(Self { y: y.clone(), west, east: line.clone() }, false);
            visit(Self { y, west: line, east }, true);
        }
    }

    /// Visits the parts on which `a` is less than `b` (with `true`), and the others.
    #[inline]
    pub fn compare(self, a: &Form<R>, b: &Form<R>, mut visit: impl FnMut(Self, bool)) {
        let half =
            |positive| (b.constant.clone() - a.constant.clone()) * S::of(0.5 * sign(positive));
        if a.east != b.east {
            let slope = if a.north == b.north { 0.0 } else { -sign(a.east) * sign(a.north) };
            let line = Line { x: half(a.east), y: 0.0, slope: S::of(slope) };
            self.divide(line, |part, east| visit(part, east != a.east));
        } else if a.north != b.north {
            for (part, north) in self.cut(half(a.north)).into_iter().zip([false, true]) {
                if let Some(part) = part {
                    visit(part, north != a.north);
                }
            }
        } else {
            visit(self, a.constant.is_below(&b.constant));
        }
    }

    /// The width at the bottom and at the top.
    #[inline]
    pub fn widths(&self) -> [R; 2] {
        let width = |y: &R| self.east.at(y.clone()) - self.west.at(y.clone());
        [width(&self.y[0]), width(&self.y[1])]
    }

    /// Factors `h`, `w` and `g` with 6·∫ form = h·(w₀·g₀ + w₁·g₁).
    ///
    /// Across the slab the form averages to its middle value, and both that value and the width
    /// are linear in y.
    #[inline]
    pub fn integral_factors(&self, form: &Form<R>) -> (R, [R; 2], [R; 2]) {
        count(1);
        let middle = |y: &R| (self.west.at(y.clone()) + self.east.at(y.clone())) * S::of(0.5);
        let value = |y: &R| form.at(middle(y), y.clone());
        let (g0, g1) = (value(&self.y[0]), value(&self.y[1]));
        let both = g0.clone() + g1.clone();
        (self.y[1].clone() - self.y[0].clone(), self.widths(), [g0 + both.clone(), g1 + both])
    }
}

impl Slab<f64> {
    /// The area.
    #[inline]
    pub fn area(self) -> f64 {
        let [bottom, top] = self.widths();
        0.5 * (self.y[1] - self.y[0]) * (bottom + top)
    }

    /// The integral of a form over the slab.
    #[inline]
    pub fn integral(self, form: Form<f64>) -> f64 {
        let (h, w, g) = self.integral_factors(&form);
        h * (1.0 / 6.0) * (w[0] * g[0] + w[1] * g[1])
    }
}
