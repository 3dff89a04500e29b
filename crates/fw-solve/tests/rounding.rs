//! The allowances for any demand, metric and solid, against exact arithmetic.

use fw_geom::rounding;
use fw_solve::solid::{Solid, SolidProblem};
use fw_solve::{
    Demand, Distance, ExactDemand, ExactPoint, ExactProblem, Metric, Options, Point, Polygon,
    Problem, Rational, Region,
};
use fw_testkit::families;
use fw_testkit::hard::{self, Worst, fraction};

fn rectangle([west, south]: [f64; 2], [east, north]: [f64; 2]) -> Region {
    let corners = [(west, south), (east, south), (east, north), (west, north)];
    Region::new([Polygon::new(corners)]).unwrap()
}

fn allowance(problem: &Problem) -> f64 {
    let objective = problem.objective(Options::DEFAULT_GAP).unwrap();
    objective.rounding() * objective.gauge().unit
}

/// Compares the means from a vertex, over regions with the densities 1, 2, and so on.
fn compare(
    worst: &mut Worst,
    name: &str,
    region: &Region,
    towns: &[Region],
    how: (Metric, Distance),
) {
    let (mut demand, mut exact_demand) = (Demand::new(), ExactDemand::new());
    for (town, density) in towns.iter().zip(1..) {
        demand = demand.with_density(town, f64::from(density)).unwrap();
        exact_demand =
            exact_demand.with_density(&hard::exact(town), fraction(density.into())).unwrap();
    }
    let (exact_region, site) = (hard::exact(region), region.polygons()[0].exterior()[1]);
    let problem = Problem::new(region).demand(&demand).metric(how.0.clone()).distance(how.1);
    let exact =
        ExactProblem::new(&exact_region).demand(&exact_demand).metric(how.0).distance(how.1);
    let exact = exact.mean(&[ExactPoint::of(site)]).unwrap();
    worst.note(name, problem.mean(&[site]).unwrap(), &exact, allowance(&problem));
}

#[test]
fn wavelets_over_any_demand_are_within_their_allowance() {
    let corners = [(3.0, 0.0), (2.0, 3.0), (-1.0, 3.0)].map(Point::from);
    let hexagon =
        Metric::unit_ball(corners.into_iter().flat_map(|p| [p, Point::new(-p.x, -p.y)])).unwrap();
    for distance in [Distance::Straight, Distance::Geodesic] {
        let mut worst = Worst::default();
        for (name, region) in hard::regions() {
            let all = rectangle(region.bounds().min.into(), region.bounds().max.into());
            let town = if distance == Distance::Straight { region.clone() } else { all };
            compare(&mut worst, name, &region, &[town], (hexagon.clone(), distance));
        }
        worst.check(&format!("demand_mean and wavelets, {distance:?}"));
    }
}

#[test]
fn thin_and_tiny_demand_keeps_its_mass() {
    let mut worst = Worst::default();
    // Two thin arms cut from a wide town: their heights must not be rounded.
    for (low, high, long) in [
        (300_000_000_007.0, 900_000_000_011.0, 700_000_000_003.0),
        (1e11 + 1.0, 7e11 + 3.0, 9e11 + 7.0),
    ] {
        let arm = |y: f64, end: f64| [(1.0, y), (end, y), (end, y + 1.0), (1.0, y + 1.0)];
        let ring = arm(low, long).into_iter().chain(arm(high, long + 12_345.0));
        let back = [(0.0, high + 1.0), (0.0, low), (0.0, 0.0), (1.0, 0.0)];
        let fork = Region::new([Polygon::new(ring.chain(back))]).unwrap();
        let town = rectangle([5.0, -1.0], [1e12, 1e12]);
        compare(&mut worst, "thin arms", &fork, &[town], (Metric::l1(), Distance::Geodesic));
    }
    // The region's local coordinates are far coarser than those of the first town.
    let region = rectangle([1000.0; 2], [1001.0; 2]);
    let towns = [0.1, 700.3].map(|at| rectangle([at; 2], [at + 1e-7; 2]));
    compare(&mut worst, "tiny towns", &region, &towns, (Metric::l1(), Distance::Straight));
    worst.check("demand_mean, thin and tiny");
}

/// From south-west of a triangle, distance is linear on it, and so has an exact mean.
#[test]
fn sloping_densities_are_within_their_allowance() {
    let mut worst = Worst::default();
    let region = rectangle([-0.3; 2], [1e4; 2]);
    for (name, size, width) in [("large", 1e3, 0.7), ("tiny", 1e-4, 0.7), ("thin", 1e3, 1e-8)] {
        let corners = [(0.0, 0.0), (1.0, 0.9), (0.3, 0.27 + width)];
        let corners = corners.map(|(x, y)| Point::new(5000.1 + size * x, 7000.7 + size * y));
        let densities = [0.1, 7.3, 2.9];
        let demand = Demand::new().with_samples(corners.into_iter().zip(densities)).unwrap();
        // The product of two linear functions has the mean (Σf·Σg + Σfg)/12 on a triangle.
        let (f, g) = (densities.map(fraction), corners.map(|p| fraction(p.x) + fraction(p.y)));
        let products: Rational = f.iter().zip(&g).map(|(f, g)| f * g).sum();
        let [f, g] = [f, g].map(|values| values.into_iter().sum::<Rational>());
        let exact = (g + products / f) / Rational::from(4);
        for distance in [Distance::Straight, Distance::Geodesic] {
            let problem = Problem::new(&region).demand(&demand).distance(distance);
            worst.note(
                name,
                problem.mean(&[Point::default()]).unwrap(),
                &exact,
                allowance(&problem),
            );
        }
    }
    worst.check("demand_mean, sloping");
}

/// Over a small square with side s, centred at a distance d, the mean is d + s²/24d + O(s⁴/d³).
#[test]
fn the_euclidean_closed_form_is_within_its_allowance() {
    let mut worst = Worst::default();
    for (x, y, distance) in
        [(3.0, 4.0, 5.0), (20.0, 21.0, 29.0), (99.0, 20.0, 101.0), (1.0, 0.0, 1.0)]
    {
        for scale in [1e5 + 1.0, 1e7 + 3.0, 1e9 + 7.0] {
            let (x, y, distance) = (x * scale, y * scale, distance * scale);
            let region = rectangle([0.0; 2], [1.0; 2]);
            let town =
                [(x - 3.0, y - 1.0), (x + 1.0, y - 3.0), (x + 3.0, y + 1.0), (x - 1.0, y + 3.0)];
            let demand = Demand::even(&Region::new([Polygon::new(town)]).unwrap());
            let problem = Problem::new(&region).demand(&demand).distance(Distance::Straight);
            let problem = problem.metric(Metric::euclidean());
            let exact = fraction(distance) + fraction(20.0) / fraction(24.0 * distance);
            let mean = problem.mean(&[Point::default()]).unwrap();
            worst.note("a tiny square", mean, &exact, allowance(&problem));
        }
    }
    worst.check("euclidean");
}

#[test]
fn bounds_stay_below_the_exact_optimum() {
    let ponds = hard::moved(&families::archipelago(1, 5), |x, y| (1e9 * x + 3e8 * y, 1e9 * y));
    let far = hard::moved(&ponds, |x, y| (x + 1e15, y - 1e15));
    for region in [ponds, far] {
        let exact = ExactProblem::new(&hard::exact(&region)).median(&Options::new()).unwrap();
        let median = Problem::new(&region).median(&Options::new().gap(0.0)).unwrap();
        assert!(
            median.lower_bound() < exact.mean()
                && exact.mean() - median.lower_bound() < 1e-9 * exact.mean()
        );
    }
}

/// A direct method's bound is its mean less its allowance.
#[test]
fn a_solids_mean_is_within_its_allowance() {
    let mut worst = Worst::default();
    for (name, shift, thickness) in [("plain", 0.0, 0.7), ("far", 1e6, 0.7), ("thin", 0.0, 1e-6)] {
        let corners = [
            [0.1, 0.2, 0.3],
            [1.3, 0.9, 1.1],
            [0.4, 1.7, 1.0],
            [0.6, 14.0 / 15.0, 0.8 + thickness],
        ];
        let corners = corners.map(|corner| corner.map(|value| value + shift));
        let faces = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]];
        // The first corner is least on every axis, so distance from it is linear.
        let rises =
            corners.iter().flat_map(|p| (0..3).map(|k| fraction(p[k]) - fraction(corners[0][k])));
        let exact = rises.sum::<Rational>() / Rational::from(4);
        for solid in [Solid::from_mesh(&corners, faces), Solid::from_simplices([corners])] {
            let solid = solid.unwrap();
            let problem = SolidProblem::new(&solid).distance(Distance::Straight);
            let median = problem.median(&Options::new()).unwrap();
            let allowance = median.mean() - median.lower_bound();
            worst.note(name, problem.mean(&[corners[0]]).unwrap(), &exact, allowance);
        }
    }
    worst.check("axis_mean");
}

/// From the foot of a staircase every path is monotone, and the mean is that of x + y + z.
#[test]
fn a_mean_over_a_grid_is_within_its_allowance() {
    let step = |k: i32| {
        let (x, z) = (0.1 * f64::from(k), 0.07 * f64::from(k));
        [[x, 0.0, z], [0.1 * f64::from(k + 1), 0.3, z + 0.11]]
    };
    let steps: Vec<_> = (0..150).map(step).collect();
    let (mut volume, mut moment) = (Rational::default(), Rational::default());
    for [low, high] in steps.iter().map(|step| step.map(|corner| corner.map(fraction))) {
        let own = (0..3).fold(Rational::from(1), |all, k| all * (&high[k] - &low[k]));
        moment = moment + &own * low.into_iter().chain(high).sum::<Rational>() / Rational::from(2);
        volume = volume + own;
    }
    let solid = Solid::from_boxes(steps).unwrap();
    let (mean, mut worst) =
        (SolidProblem::new(&solid).mean(&[[0.0; 3]]).unwrap(), Worst::default());
    worst.note("a staircase", mean, &(moment / volume), rounding::grid_mean(450.0, 26.0));
    worst.check("grid_mean");
}
