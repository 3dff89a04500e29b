//! The least mean over cells: the best of their corners, edge minima and inner minima (Theorem 10).

use fw_arrangement::ExactCubic;
use fw_arrangement::exact::CubicPatch;
use fw_geom::exact::{Affine, Algebraic, ExactPoint, Polynomial, Rational};
use rayon::prelude::*;

use super::optimal_set::{Element, Solution};
use super::spot::{Spot, dip, line};
use super::stationary::strict_minimum;
use crate::driver::Clock;

/// A point that may be optimal, with its mean as a polynomial in the point's parameter.
pub(super) struct Candidate {
    spot: Spot,
    mean: Polynomial,
    bounds: [Rational; 2],
}

impl Candidate {
    pub(super) fn new(spot: Spot, mean: &Polynomial) -> Self {
        let mean = spot.parameter.reduce(mean);
        Self { bounds: spot.parameter.bounds_of(&mean), spot, mean }
    }

    fn on(cubic: &ExactCubic, spot: Spot) -> Self {
        let mean = cubic.along(&spot.curve[0], &spot.curve[1]);
        Self::new(spot, &mean)
    }
}

/// The least mean, and the points in each group that have it.
pub(super) fn least(groups: Vec<Vec<Candidate>>) -> Option<(Algebraic, Vec<Vec<Spot>>)> {
    let ceiling = groups.iter().flatten().map(|candidate| &candidate.bounds[1]).min()?.clone();
    let valued = |group: Vec<Candidate>| -> Vec<(Algebraic, Spot)> {
        let close = group.into_iter().filter(|candidate| candidate.bounds[0] <= ceiling);
        close.map(|Candidate { spot, mean, .. }| (spot.parameter.value_of(&mean), spot)).collect()
    };
    let groups: Vec<_> = groups.into_par_iter().map(valued).collect();
    let mean = groups.iter().flatten().map(|valued| &valued.0).min()?.clone();
    let best = |group: Vec<(Algebraic, Spot)>| {
        group.into_iter().filter(|v| v.0 == mean).map(|v| v.1).collect()
    };
    let spots = groups.into_iter().map(best).collect();
    Some((mean, spots))
}

/// `None` if there is no cell, or once the clock is over: the cells may then be too few.
pub(super) fn solve(patches: &[CubicPatch], clock: &Clock) -> Option<Solution> {
    let in_time = || patches.par_iter().filter(|_| !clock.is_over());
    let ceiling = in_time().map(|patch| patch.cubic.value(&patch.polygon.corners()[0])).min()?;
    let groups = Some(in_time().map(|patch| candidates(patch, &ceiling)).collect());
    let (mean, spots) = least(groups.filter(|_| !clock.is_over())?)?;
    let elements = patches.iter().zip(spots).flat_map(|(patch, spots)| floors(patch, spots));
    Some(Solution { mean, elements: elements.collect() })
}

/// None if the cell lies wholly above `ceiling`.
fn candidates(CubicPatch { polygon, cubic }: &CubicPatch, ceiling: &Rational) -> Vec<Candidate> {
    let middle = polygon.inner_point();
    let local = cubic.of(
        &Affine { constant: middle.x.clone(), normal: [1.into(), 0.into()] },
        &Affine { constant: middle.y.clone(), normal: [0.into(), 1.into()] },
    );
    let reach = |axis: fn(&ExactPoint) -> &Rational| {
        polygon
            .corners()
            .iter()
            .map(|corner| (axis(corner) - axis(&middle)).abs())
            .max()
            .unwrap_or_default()
    };
    let (u, v) = (reach(|p| &p.x), reach(|p| &p.y));
    // How far a polynomial can stray in the cell from its value in the middle.
    let swing = |local: &ExactCubic| -> Rational {
        let term = |((i, j), term): ((usize, usize), &Rational)| {
            std::iter::repeat_n(&u, i)
                .chain(std::iter::repeat_n(&v, j))
                .fold(term.abs(), |product, r| product * r)
        };
        local.terms().filter(|term| term.0 != (0, 0)).map(term).sum()
    };
    if local.coefficient(0, 0) - swing(&local) > *ceiling {
        return vec![];
    }
    let mut spots: Vec<Spot> = polygon.corners().iter().map(Spot::rational).collect();
    for curve in polygon.edges().map(|(a, b)| line(a, b)) {
        let dip = dip(&cubic.along(&curve[0], &curve[1]), [&0.into(), &1.into()]);
        spots.extend(dip.map(|parameter| Spot { parameter, curve }));
    }
    if local.derivatives().iter().all(|slope| slope.coefficient(0, 0).abs() <= swing(slope)) {
        let is_inside =
            |spot: &Spot| polygon.edges().all(|(a, b)| spot.sign(&Affine::left_of(a, b)).is_gt());
        spots.extend(strict_minimum(cubic).filter(is_inside));
    }
    spots.into_iter().map(|spot| Candidate::on(cubic, spot)).collect()
}

/// All of a cell on which its cubic is as low as at `spots`, its best candidates.
///
/// A flat segment ends at two of them. Either it is rational, or the cubic depends on one linear
/// function alone: the gradient vanishes on an irrational line only if it does on its conjugate.
fn floors(CubicPatch { polygon, cubic }: &CubicPatch, spots: Vec<Spot>) -> Vec<Element> {
    if spots.is_empty() {
        return vec![];
    } else if cubic.terms().all(|term| term.0 == (0, 0)) {
        return vec![Element::area(polygon)];
    }
    let only = only_variable(cubic);
    let flat_line = |a: &Spot, b: &Spot| match a.as_rational().zip(b.as_rational()) {
        Some((a, b)) => {
            let [x, y] = line(&a, &b);
            (a != b && cubic.along(&x, &y).degree() == 0).then(|| Affine::left_of(&a, &b))
        }
        None => only.clone().filter(|variable| a.value(variable) == b.value(variable)),
    };
    let pairs = spots.iter().enumerate().flat_map(|(i, a)| spots[..i].iter().map(move |b| (a, b)));
    let segments =
        pairs.filter_map(|(a, b)| Some(Element::segment([a.clone(), b.clone()], flat_line(a, b)?)));
    segments.chain(spots.iter().cloned().map(Element::spot)).collect()
}

/// The linear function of which the cubic is a function, if there is one.
fn only_variable(cubic: &ExactCubic) -> Option<Affine> {
    let [gx, gy] = cubic.derivatives();
    let powers = || gx.terms().chain(gy.terms()).map(|term| term.0);
    let (i, j) = powers().next()?;
    let (x, y) = (gx.coefficient(i, j), gy.coefficient(i, j));
    let is_parallel = powers().all(|(i, j)| gx.coefficient(i, j) * &y == gy.coefficient(i, j) * &x);
    is_parallel.then(|| Affine { constant: 0.into(), normal: [x, y] })
}

#[cfg(test)]
mod tests {
    use fw_geom::exact::ExactConvex;

    use super::*;

    /// The mean and the number of corners in the largest part of each optimum, on [-2, 2]².
    fn solved(terms: &[(usize, usize, i64)]) -> (String, Vec<usize>) {
        let square = |x: i64| {
            [(x, -2), (x + 2, -2), (x + 2, 2), (x, 2)]
                .map(|(x, y)| ExactPoint::new(x.into(), y.into()))
        };
        let cubic = ExactCubic::from_terms(terms.iter().map(|&(i, j, term)| ((i, j), term.into())));
        let patches = [-2, 0]
            .map(|x| CubicPatch { polygon: ExactConvex::new(square(x)), cubic: cubic.clone() });
        let solution = solve(&patches, &Clock::start(&crate::Options::new())).unwrap();
        let largest = |optimum: &Vec<&Element>| {
            optimum.iter().map(|element| element.corners.len()).max().unwrap()
        };
        (solution.mean.to_string(), solution.optima().iter().map(largest).collect())
    }

    #[test]
    fn singular_cubics_give_their_whole_optimal_set() {
        assert_eq!(solved(&[(0, 0, 5)]), ("5".into(), vec![4]));
        // Flat along the irrational line y = √2, which crosses both cells.
        assert_eq!(solved(&[(0, 3, 1), (0, 1, -6)]), ("−4√2".into(), vec![2]));
        // (x - y)² (x + 3) is flat along the diagonal alone.
        let valley = [(3, 0, 1), (2, 1, -2), (1, 2, 1), (2, 0, 3), (1, 1, -6), (0, 2, 3)];
        assert_eq!(solved(&valley), ("0".into(), vec![2]));
        assert_eq!(solved(&[(2, 0, -1)]), ("−4".into(), vec![2, 2]));
        assert_eq!(solved(&[(1, 1, 1)]), ("−4".into(), vec![1, 1]));
    }
}
