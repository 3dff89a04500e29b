//! Points whose coordinates lie in one number field.

use std::cmp::Ordering;

use fw_geom::exact::{Affine, Algebraic, ExactPoint, Polynomial, Rational};

/// The point of a curve at an algebraic value of its parameter.
#[derive(Clone, Debug)]
pub(super) struct Spot {
    pub(super) parameter: Algebraic,
    pub(super) curve: [Polynomial; 2],
}

impl Spot {
    pub(super) fn rational(point: &ExactPoint) -> Self {
        Self { parameter: Rational::default().into(), curve: line(point, point) }
    }

    pub(super) fn as_rational(&self) -> Option<ExactPoint> {
        self.parameter
            .as_rational()
            .map(|t| ExactPoint::new(self.curve[0].at(t), self.curve[1].at(t)))
    }

    pub(super) fn coordinates(&self) -> [Algebraic; 2] {
        self.curve.each_ref().map(|axis| self.parameter.value_of(axis))
    }

    fn polynomial(&self, function: &Affine) -> Polynomial {
        let [x, y] = &function.normal;
        let linear = &self.curve[0].scaled(x) + &self.curve[1].scaled(y);
        &linear + &Polynomial::new([function.constant.clone()])
    }

    pub(super) fn value(&self, function: &Affine) -> Algebraic {
        self.parameter.value_of(&self.polynomial(function))
    }

    pub(super) fn sign(&self, function: &Affine) -> Ordering {
        self.parameter.sign_of(&self.polynomial(function))
    }
}

/// The line that is at `a` for 0 and at `b` for 1.
pub(super) fn line(a: &ExactPoint, b: &ExactPoint) -> [Polynomial; 2] {
    [(&a.x, &b.x), (&a.y, &b.y)].map(|(from, to)| Polynomial::new([from.clone(), to - from]))
}

/// The root in a closed interval at which the derivative of a cubic rises through 0, if any.
pub(super) fn dip(cubic: &Polynomial, [from, to]: [&Rational; 2]) -> Option<Algebraic> {
    let (slope, bend) = (cubic.derivative(), cubic.derivative().derivative());
    let [from, to] = [from, to].map(|end| Algebraic::from(end.clone()));
    let roots = Algebraic::roots(slope.terms())?;
    roots.into_iter().find(|root| from <= *root && *root <= to && root.sign_of(&bend).is_gt())
}
