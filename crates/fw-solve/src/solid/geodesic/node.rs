//! A box of sites within one cell, and a lower bound on their means.
//!
//! The geodesic mean is the straight-line mean plus the mean *detour*. The first is convex and
//! known everywhere. The second is concave on a cell: each way from Z to p leaves, on each axis,
//! either for p's coordinate or for a wall of the cell. That adds 0, or a linear function less
//! |Z − p|. So the detour is no less than what its values at the corners interpolate.

use std::array::from_fn;

use fw_geom::solid::pieces::Block;

use crate::solid::{Profiles, dot, minus};

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) cell: usize,
    pub(super) block: Block<3>,
    /// The detour at each corner, or a lower bound on it.
    pub(super) detours: [f64; 8],
    pub(super) bound: f64,
}

impl Node {
    /// The bound from the straight-line mean's tangent plane at a point.
    pub(super) fn bound_from(&self, profiles: &Profiles<3>, point: [f64; 3]) -> f64 {
        let gradient = profiles.gradient(point);
        let at = |k: usize| self.detours[k] + dot(gradient, minus(self.block.corner(k), point));
        profiles.mean(point) + (0..8).map(at).fold(f64::INFINITY, f64::min)
    }

    /// Raises the bound, and returns the point where the interpolated mean seems least.
    pub(super) fn tighten(&mut self, profiles: &Profiles<3>) -> [f64; 3] {
        let Block { min, max } = self.block;
        let mut point = self.block.centre();
        self.bound = self.bound.max(self.bound_from(profiles, point));
        for k in [0, 1, 2, 0, 1, 2].into_iter().filter(|&k| min[k] < max[k]) {
            let [low, high] = [min[k], max[k]]
                .map(|end| self.detour(from_fn(|axis| if axis == k { end } else { point[axis] })));
            point[k] = profiles.axes[k].reaching((low - high) / (max[k] - min[k]), min[k], max[k]);
        }
        self.bound = self.bound.max(self.bound_from(profiles, point));
        point
    }

    /// The trilinear interpolation of the detours.
    pub(super) fn detour(&self, point: [f64; 3]) -> f64 {
        let sides = self.block.sides();
        let share = |k: usize| (point[k] - self.block.min[k]) / sides[k];
        let shares: [f64; 3] = from_fn(|k| if sides[k] > 0.0 { share(k) } else { 0.0 });
        let weight = |corner: usize| -> f64 {
            (0..3).map(|k| if corner >> k & 1 == 1 { shares[k] } else { 1.0 - shares[k] }).product()
        };
        (0..8).map(|corner| weight(corner) * self.detours[corner]).sum()
    }

    /// A bound for the part that it has in common with a box that it touches.
    pub(super) fn bound_on(&self, profiles: &Profiles<3>, other: &Block<3>) -> f64 {
        let block = self.block.common(other);
        let mut part = Self { block, detours: from_fn(|k| self.detour(block.corner(k))), ..*self };
        part.tighten(profiles);
        part.bound
    }
}
