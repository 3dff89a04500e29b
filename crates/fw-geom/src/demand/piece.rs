//! Convex pieces of demand, and their moments.

use crate::convex::Corner;
use crate::number::{Linear, Scalar, dot, estimate, left, minus};

/// A convex polygon with a linear density, or one corner whose density is its weight.
#[derive(Clone, Debug)]
pub struct DemandPiece<S> {
    /// Its shape.
    pub corners: Vec<Corner<S>>,
    /// Demand for each unit of area.
    pub density: Linear<S>,
}

/// What integrates a linear function over some demand.
#[derive(Clone, Copy, Debug)]
pub struct Moments<S> {
    /// How much there is.
    pub mass: S,
    /// The integrals of x and of y.
    pub first: [S; 2],
}

impl<S: Scalar> Moments<S> {
    /// Of a convex polygon with a linear density.
    #[inline]
    pub fn of(corners: &[Corner<S>], density: &Linear<S>) -> Self {
        Self::of_points(corners.iter().map(|corner| corner.at.clone()), density)
    }

    /// The same from its corners alone.
    #[inline]
    pub fn of_points(mut corners: impl Iterator<Item = [S; 2]>, density: &Linear<S>) -> Self {
        let zero = S::of(0.0);
        let (mut mass, mut first) = (zero.clone(), [zero.clone(), zero]);
        let (Some(apex), Some(second)) = (corners.next(), corners.next()) else {
            return Self { mass, first };
        };
        // A fan of triangles, in coordinates from the apex. With corners 0, a and b, and densities
        // t, u and v there, one has the mass area·(t + u + v)/3, and about the apex the moment
        // area·((t + 2u + v)·a + (t + u + 2v)·b)/12.
        let (at_apex, mut last) = (density.at(&apex), minus(&second, &apex));
        for corner in corners {
            let b = minus(&corner, &apex);
            let a = std::mem::replace(&mut last, b.clone());
            let twice_area = dot(&left(&a), &b);
            let [u, v] = [&a, &b].map(|side| at_apex.clone() + dot(&density.normal, side));
            let sum = at_apex.clone() + u.clone() + v.clone();
            let weights = [u + sum.clone(), v + sum.clone()];
            for (axis, moment) in first.iter_mut().enumerate() {
                let arms = [a[axis].clone(), b[axis].clone()];
                *moment = moment.clone() + twice_area.clone() * dot(&weights, &arms);
            }
            mass = mass + twice_area * sum;
        }
        let mass = mass / S::of(6.0);
        let moved =
            |axis: usize| first[axis].clone() / S::of(24.0) + mass.clone() * apex[axis].clone();
        Self { first: [moved(0), moved(1)], mass }
    }

    /// The integral of a function.
    #[inline]
    pub fn integral(&self, function: &Linear<S>) -> S {
        self.mass.clone() * function.constant.clone() + dot(&function.normal, &self.first)
    }

    /// Of both.
    #[inline]
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        let first = [0, 1].map(|axis| self.first[axis].clone() + other.first[axis].clone());
        Self { mass: self.mass.clone() + other.mass.clone(), first }
    }
}

impl<S: Scalar> DemandPiece<S> {
    /// Room for a piece.
    pub(super) fn blank() -> Self {
        Self { corners: vec![], density: Linear::level(S::of(0.0)) }
    }

    pub(crate) fn point(at: [S; 2], weight: S) -> Self {
        let corners = vec![Corner { at, along: [S::of(0.0), S::of(0.0)] }];
        Self { corners, density: Linear::level(weight) }
    }

    /// Where it is, if it is a point.
    #[inline]
    pub fn as_point(&self) -> Option<&[S; 2]> {
        if let [corner] = &self.corners[..] { Some(&corner.at) } else { None }
    }

    /// Its mass and first moments.
    pub fn moments(&self) -> Moments<S> {
        let weight = &self.density.constant;
        match self.as_point() {
            Some(at) => {
                Moments { mass: weight.clone(), first: at.clone().map(|v| v * weight.clone()) }
            }
            None => Moments::of(&self.corners, &self.density),
        }
    }

    /// The same demand, with each point taken to `shift + scale · point`.
    pub fn moved(&self, shift: &[S; 2], scale: &S) -> Self {
        let corner = |Corner { at, along }: &Corner<S>| Corner {
            at: [0, 1].map(|axis| shift[axis].clone() + at[axis].clone() * scale.clone()),
            along: along.clone(),
        };
        let thinning =
            if self.as_point().is_some() { S::of(1.0) } else { scale.clone() * scale.clone() };
        let normal = self.density.normal.clone().map(|v| v / (thinning.clone() * scale.clone()));
        let constant = self.density.constant.clone() / thinning - dot(&normal, shift);
        Self {
            corners: self.corners.iter().map(corner).collect(),
            density: Linear { constant, normal },
        }
    }

    /// The piece that cancels this one.
    pub fn negated(&self) -> Self {
        let density = Linear::level(S::of(0.0)).minus(&self.density);
        Self { corners: self.corners.clone(), density }
    }

    /// The nearest doubles.
    pub fn rounded(&self) -> DemandPiece<f64> {
        let (constant, normal) = (self.density.constant.estimate(), estimate(&self.density.normal));
        DemandPiece {
            corners: self.corners.iter().map(Corner::rounded).collect(),
            density: Linear { constant, normal: normal.into() },
        }
    }
}
