//! Even demand on a trapezoid with vertical walls, which is what polygons are made of.

use super::piece::{DemandPiece, Moments};
use crate::Trapezoid;
use crate::convex::Corner;
use crate::decomposition::{Decomposition, EdgeId, TrapezoidId};
use crate::number::Linear;

/// It takes a third of the memory of a piece, and no allocation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    pub(super) shape: Trapezoid,
    /// Of the edges that the floor and the ceiling lie on, since their rounded ends can be level.
    slopes: [f64; 2],
    pub(super) density: f64,
}

/// What a band shares with a trapezoid.
pub(super) enum Shared {
    Nothing,
    Band(Band),
    /// Their floors or ceilings cross.
    Other,
}

impl Band {
    /// The piece, if it is a band.
    pub(super) fn of(piece: &DemandPiece<f64>) -> Option<Self> {
        let (mut sides, mut from) = ([None; 2], piece.corners.last()?);
        for to in &piece.corners {
            let is_wall = from.at[0] == to.at[0];
            let side = &mut sides[usize::from(to.at[0] < from.at[0])];
            if is_wall != (from.along[0] == 0.0) || (!is_wall && side.is_some()) {
                return None;
            } else if !is_wall {
                *side = Some((from.at, to.at, from.along[1] / from.along[0]));
            }
            from = to;
        }
        let ((sw, se, floor), (ne, nw, ceiling)) = (sides[0]?, sides[1]?);
        let shape = Trapezoid { x: [sw[0], se[0]], bottom: [sw[1], se[1]], top: [nw[1], ne[1]] };
        let band = Self { shape, slopes: [floor, ceiling], density: piece.density.constant };
        (piece.density.is_level() && floor.is_finite() && ceiling.is_finite()).then_some(band)
    }

    /// Even demand on a box.
    #[inline]
    pub(super) fn level(x: [f64; 2], [low, high]: [f64; 2], density: f64) -> Self {
        Self { shape: Trapezoid { x, bottom: [low; 2], top: [high; 2] }, slopes: [0.0; 2], density }
    }

    /// Each height is found from the nearer end of one edge, as [`height`](crate::rounding::height)
    /// assumes. It is the same on both sides of a wall.
    #[inline]
    pub(super) fn within(&self, decomposition: &Decomposition, trapezoid: TrapezoidId) -> Shared {
        let (own, other) = (&self.shape, decomposition.trapezoid(trapezoid));
        let x = [own.x[0].max(other.shape.x[0]), own.x[1].min(other.shape.x[1])];
        if x[0] >= x[1] {
            return Shared::Nothing;
        }
        let ours = |y: [f64; 2]| {
            let slope = (y[1] - y[0]) / (own.x[1] - own.x[0]);
            let at = |x: f64| {
                let near = usize::from(x - own.x[0] > own.x[1] - x);
                y[near] + (x - own.x[near]) * slope
            };
            [at(x[0]), at(x[1])]
        };
        let outline = decomposition.outline();
        let theirs = |y: [f64; 2], edge: EdgeId| {
            if x == other.shape.x {
                y
            } else {
                [outline.height(edge, x[0]), outline.height(edge, x[1])]
            }
        };
        let (bottom, top) = (ours(own.bottom), ours(own.top));
        let floor = theirs(other.shape.bottom, other.floor);
        let ceiling = theirs(other.shape.top, other.ceiling);
        let is_under = |a: [f64; 2], b: [f64; 2]| (a[0] <= b[0]) & (a[1] <= b[1]);
        if is_under(top, floor) | is_under(ceiling, bottom) {
            return Shared::Nothing;
        }
        let slope = |edge: EdgeId| {
            let [a, b] = outline.edge(edge);
            (b.y - a.y) / (b.x - a.x)
        };
        let (bottom, lower) = match () {
            () if is_under(floor, bottom) => (bottom, self.slopes[0]),
            () if is_under(bottom, floor) => (floor, slope(other.floor)),
            () => return Shared::Other,
        };
        let (top, upper) = match () {
            () if is_under(top, ceiling) => (top, self.slopes[1]),
            () if is_under(ceiling, top) => (ceiling, slope(other.ceiling)),
            () => return Shared::Other,
        };
        if !is_under(bottom, top) {
            return Shared::Other;
        }
        Shared::Band(Self { shape: Trapezoid { x, bottom, top }, slopes: [lower, upper], ..*self })
    }

    /// Writes its corners, and says how many there are: three, if one wall is a point.
    #[inline]
    pub(super) fn corners(&self, corners: &mut [Corner<f64>]) -> usize {
        let Trapezoid { x, bottom, top } = self.shape;
        corners[0] = Corner { at: [x[0], bottom[0]], along: [1.0, self.slopes[0]] };
        corners[1] = Corner { at: [x[1], bottom[1]], along: [0.0, 1.0] };
        let next = 1 + usize::from(bottom[1] != top[1]);
        corners[next] = Corner { at: [x[1], top[1]], along: [1.0, self.slopes[1]] };
        corners[next + 1] = Corner { at: [x[0], top[0]], along: [0.0, 1.0] };
        next + 1 + usize::from(bottom[0] != top[0])
    }

    /// The south-west and the north-east corner of its box.
    #[inline]
    pub(super) fn bounds(&self) -> [[f64; 2]; 2] {
        let Trapezoid { x, bottom: [a, b], top: [c, d] } = self.shape;
        [[x[0], if a < b { a } else { b }], [x[1], if c > d { c } else { d }]]
    }

    /// Adds its moments where a function is not positive and where it is, and says that it has,
    /// unless the line between these crosses its floor or its ceiling.
    #[inline]
    pub(super) fn divide(&self, by: &Linear<f64>, sums: &mut [Moments<f64>; 2]) -> bool {
        let Trapezoid { x, bottom, top } = self.shape;
        let values = |y: [f64; 2]| [by.at(&[x[0], y[0]]), by.at(&[x[1], y[1]])];
        let (low, high) = (values(bottom), values(top));
        let (floor, ceiling) = (low[0] > 0.0, high[0] > 0.0);
        if (floor != (low[1] > 0.0)) | (ceiling != (high[1] > 0.0)) {
            return false;
        }
        let mut add = |side: bool, bottom, top| {
            let part = Self { shape: Trapezoid { x, bottom, top }, ..*self };
            sums[usize::from(side)] = sums[usize::from(side)].plus(&part.moments());
        };
        if floor == ceiling {
            add(floor, bottom, top);
        } else {
            let at = |i: usize| bottom[i] + (top[i] - bottom[i]) * (low[i] / (low[i] - high[i]));
            let middle = [at(0), at(1)];
            add(floor, bottom, middle);
            add(ceiling, middle, top);
        }
        true
    }

    /// As two triangles on the diagonal from the south-west corner, and about that corner.
    #[inline]
    pub(super) fn moments(&self) -> Moments<f64> {
        let (Trapezoid { x, bottom, top }, [west, east]) = (self.shape, self.shape.heights());
        let (width, rise) = (x[1] - x[0], top[1] - bottom[0]);
        let scale = 0.5 * self.density * width;
        let (mass, third) = (scale * (west + east), scale / 3.0);
        let across = width * (west + 2.0 * east);
        let up = west * (west + rise) + east * (bottom[1] - bottom[0] + rise);
        Moments { mass, first: [third * across + mass * x[0], third * up + mass * bottom[0]] }
    }
}
