//! The strict local minimum of a cubic in the plane, where two conics meet.
//!
//! A cubic has at most one: on the line through two, it would have two dips. Where the Hessian is
//! singular at a minimum, the cubic is constant along a line, which reaches the edge of any cell.

use fw_arrangement::ExactCubic;
use fw_geom::exact::{Affine, Algebraic, Polynomial, Rational};

use super::spot::Spot;

/// Seen along a direction, a simple common point of two conics can be read off their subresultant,
/// unless the line through it holds one of the three others or is an asymptote of both. So one of
/// this many directions serves.
const DIRECTIONS: i64 = 9;

pub(super) fn strict_minimum(cubic: &ExactCubic) -> Option<Spot> {
    let gradient = cubic.derivatives();
    let [[xx, xy], [_, yy]] = gradient.each_ref().map(ExactCubic::derivatives);
    let is_bowl = |spot: &Spot| {
        let [xx, xy, yy] = [&xx, &xy, &yy].map(|entry| entry.along(&spot.curve[0], &spot.curve[1]));
        let sign = |polynomial: &Polynomial| spot.parameter.sign_of(polynomial);
        sign(&xx).is_gt() && sign(&(&(&xx * &yy) - &(&xy * &xy))).is_gt()
    };
    for shear in 0..DIRECTIONS {
        let (spots, is_complete) = common_points(&gradient, shear.into());
        let found = spots.into_iter().find(is_bowl);
        if found.is_some() || is_complete {
            return found;
        }
    }
    None
}

/// The isolated zeros of the gradient that t = x + shear · y tells apart, and whether that is all.
fn common_points(gradient: &[ExactCubic; 2], shear: Rational) -> (Vec<Spot>, bool) {
    let x = Affine { constant: 0.into(), normal: [1.into(), -&shear] };
    let y = Affine { constant: 0.into(), normal: [0.into(), 1.into()] };
    // Each conic as a quadratic in y, with coefficients in t.
    let [a, b] = gradient.each_ref().map(|conic| {
        let conic = conic.of(&x, &y);
        [0, 1, 2].map(|j| Polynomial::new((0..3).map(|i| conic.coefficient(i, j))))
    });
    let minor = |i: usize, j: usize| &(&a[i] * &b[j]) - &(&a[j] * &b[i]);
    // At a common point each of these, as a constant and a slope in y, is 0.
    let (resultant, linear) = if a[2].is_zero() && b[2].is_zero() {
        (minor(1, 0), vec![[a[0].clone(), a[1].clone()], [b[0].clone(), b[1].clone()]])
    } else {
        (
            &(&minor(2, 0) * &minor(2, 0)) - &(&minor(2, 1) * &minor(1, 0)),
            vec![[minor(2, 0), minor(2, 1)]],
        )
    };
    // A resultant of 0 means a common factor, or that neither conic has y.
    let Some(roots) = Algebraic::roots(resultant.terms()) else { return (vec![], false) };
    let count = roots.len();
    let spot = |parameter: Algebraic| {
        let solve = |[constant, slope]: &[Polynomial; 2]| {
            Some(&constant.scaled(&(-1).into()) * &parameter.invert(slope)?)
        };
        let y = parameter.reduce(&linear.iter().find_map(solve)?);
        Some(Spot {
            curve: [&Polynomial::new([0.into(), 1.into()]) - &y.scaled(&shear), y],
            parameter,
        })
    };
    let spots: Vec<Spot> = roots.into_iter().filter_map(spot).collect();
    let is_complete = spots.len() == count;
    (spots, is_complete)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn minima_are_found_whatever_the_conics_share() {
        let minimum = |terms: &[(usize, usize, i64)]| {
            let cubic =
                ExactCubic::from_terms(terms.iter().map(|&(i, j, term)| ((i, j), term.into())));
            strict_minimum(&cubic)
                .map(|spot| spot.coordinates().map(|value| value.to_string()).join(", "))
        };
        // Separate in x and y; with no cubic terms; with mixed terms.
        assert_eq!(minimum(&[(3, 0, 1), (1, 0, -6), (0, 3, 1), (0, 1, -9)]).unwrap(), "√2, √3");
        assert_eq!(minimum(&[(2, 0, 1), (1, 1, 1), (0, 2, 1), (1, 0, -3)]).unwrap(), "2, −1");
        assert_eq!(minimum(&[(3, 0, 1), (0, 3, 1), (1, 1, -3)]).unwrap(), "1, 1");
        // A saddle, a monkey saddle, a valley, a valley that narrows, and a plane.
        let others: [&[_]; 5] =
            [&[(1, 1, 1)], &[(3, 0, 1), (1, 2, -3)], &[(3, 0, 1), (1, 0, -6)], &[(2, 1, 1)], &[]];
        assert!(others.into_iter().all(|terms| minimum(terms).is_none()));
    }
}
