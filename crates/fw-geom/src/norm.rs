//! Norms whose unit ball is a polygon.

use crate::decomposition::Heading;
use crate::number::{Scalar, dot, estimate, left, minus};

/// The greatest of some linear functions. Each is the length in one *sector* of directions.
///
/// A *fan* is the sectors that lead east, or those that lead west, from bottom to top.
#[derive(Clone, Debug)]
pub struct Norm<S> {
    /// Anticlockwise, beginning with the eastward fan.
    normals: Vec<[S; 2]>,
    fan: usize,
}

impl<S: Scalar> Norm<S> {
    /// From the ball's corners east of the origin or straight south of it, anticlockwise.
    pub(crate) fn new(half: &[[S; 2]]) -> Self {
        let opposite = |corner: &[S; 2]| corner.clone().map(|value| -value);
        let corners: Vec<[S; 2]> = half.iter().cloned().chain(half.iter().map(opposite)).collect();
        let normal = |(a, b): (&[S; 2], &[S; 2])| {
            let outwards = left(&minus(a, b));
            let height = dot(&outwards, a);
            outwards.map(|value| value / height.clone())
        };
        let mut normals: Vec<[S; 2]> =
            corners.iter().zip(&corners[1..]).take(half.len()).map(normal).collect();
        normals.extend(normals.iter().map(opposite).collect::<Vec<_>>());
        // Unless travel runs north and south, one sector at each end belongs to both fans.
        let shared = usize::from(half[0][0] != S::of(0.0));
        normals.rotate_right(shared);
        Self { normals, fan: half.len() + shared }
    }

    /// The gradient of the length in each sector.
    #[inline]
    pub fn normals(&self) -> &[[S; 2]] {
        &self.normals
    }

    /// The number of sectors in a fan.
    #[inline]
    pub fn fan(&self) -> usize {
        self.fan
    }

    /// The sector at a place in a fan.
    #[inline]
    pub fn sector(&self, heading: Heading, index: usize) -> usize {
        let count = self.normals.len();
        match (heading, self.fan - 1 - index + count / 2) {
            (Heading::East, _) => index,
            (Heading::West, sector) if sector == count => 0,
            (Heading::West, sector) => sector,
        }
    }

    /// The gradient at a place in a fan. Its y grows with the index.
    #[inline]
    pub fn normal(&self, heading: Heading, index: usize) -> &[S; 2] {
        &self.normals[self.sector(heading, index)]
    }

    /// The length of a vector.
    pub fn length(&self, vector: &[S; 2]) -> S {
        let lengths = self.normals.iter().map(|normal| dot(normal, vector));
        lengths.fold(S::of(0.0), |most, length| if length > most { length } else { most })
    }

    /// The most that it exceeds L1 by, as a factor.
    pub fn steepest(&self) -> f64 {
        self.normals.iter().flatten().map(S::estimate).fold(0.0, f64::max)
    }

    /// The nearest doubles.
    pub fn rounded(&self) -> Norm<f64> {
        Norm { normals: self.normals.iter().map(|n| estimate(n).into()).collect(), fan: self.fan }
    }

    /// Whether it is |x| + |y|.
    pub fn is_l1(&self) -> bool {
        let is_unit = |slope: &S| *slope == S::of(1.0) || *slope == S::of(-1.0);
        self.normals.iter().flatten().all(is_unit)
    }
}

impl Norm<f64> {
    /// The norm over a power of two, so that it is at most L1; and that power.
    pub fn normalised(mut self) -> (Self, f64) {
        let unit = 2f64.powi(self.steepest().log2().ceil() as i32);
        self.normals.iter_mut().flatten().for_each(|slope| *slope /= unit);
        (self, unit)
    }
}
