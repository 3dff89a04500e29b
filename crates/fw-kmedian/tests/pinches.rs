//! Sites and service areas where rings touch.

use fw_kmedian::KMedian;
use fw_solve::{Demand, Distance, Options, Point, Polygon, Problem, Region};
use fw_testkit::region;

fn points(weights: &[(f64, f64, f64)]) -> Demand {
    let add = |all: Demand, &(x, y, weight)| all.with_point(Point::new(x, y), weight).unwrap();
    weights.iter().fold(Demand::new(), add)
}

#[test]
fn a_fixed_site_takes_the_side_that_suits_the_new_one() {
    let yard = region(&[&[(0, 0), (6, 0), (6, 4), (0, 4)], &[(3, 2), (5, 1), (3, 4)]]);
    let demand = points(&[(2.0, 4.0, 3.0), (4.0, 4.0, 1.0)]);
    let request = KMedian::new(1).fixed([Point::new(3.0, 4.0)]);
    let found = request.solve(&Problem::new(&yard).demand(&demand), &Options::new()).unwrap();
    assert_eq!(found.points(), [Point::new(2.0, 4.0)]);
    assert!((found.mean() - 0.25).abs() < 1e-12);
}

#[test]
fn many_fixed_sites_on_pinches_each_take_their_better_side() {
    let notches: Vec<_> = (1..=6).map(|i| [(4 * i, 2), (4 * i + 1, 1), (4 * i, 4)]).collect();
    let shell = [(0, 0), (30, 0), (30, 4), (0, 4)];
    let rings: Vec<&[_]> = [&shell[..]].into_iter().chain(notches.iter().map(|n| &n[..])).collect();
    let (yard, pinches) = (region(&rings), (1..=6).map(|i| Point::new(f64::from(4 * i), 4.0)));
    for side in [-1.0, 1.0] {
        let beside = pinches.clone().map(|p| (p.x + side, p.y, 1.0));
        let demand = points(&beside.chain([(29.0, 0.0, 2.0)]).collect::<Vec<_>>());
        let request = KMedian::new(1).fixed(pinches.clone());
        let found = request.solve(&Problem::new(&yard).demand(&demand), &Options::new()).unwrap();
        assert!((found.mean() - 6.0 / 8.0).abs() < 1e-9, "{found:?}");
    }
}

#[test]
fn only_a_fixed_site_takes_a_side_that_is_not_feasible() {
    let yard = region(&[&[(0, 0), (6, 0), (6, 6), (0, 6)], &[(4, 3), (2, 1), (3, 0)]]);
    let (plot, fixed) = (region(&[&[(3, 0), (1, 1), (3, 1)]]), Point::new(3.0, 0.0));
    let demand = points(&[(5.0, 1.0, 2.0), (2.0, 4.0, 3.0)]);
    let problem = Problem::new(&yard).demand(&demand).feasible(&plot);
    let found = KMedian::new(1).fixed([fixed]).solve(&problem, &Options::new()).unwrap();
    let means = [
        Ok(found.mean()),
        problem.mean_with_fixed(found.points(), &[fixed]),
        problem.mean(&[found.points()[0], fixed]),
    ];
    for (mean, expected) in means.into_iter().zip([3.0, 3.0, 4.6]) {
        assert!((mean.unwrap() - expected).abs() < 1e-9);
    }
}

#[test]
fn service_areas_stay_valid_far_from_the_origin() {
    let far = |p: Point| Point::new(p.x + 500_000.0, p.y + 4_000_000.0);
    let near = region(&[&[(6, 0), (6, 3), (0, 3), (0, 0)], &[(4, 2), (1, 0), (2, 2)]]);
    let yard = Region::new(near.polygons().iter().map(|part| part.map(far))).unwrap();
    let homes = [(4.0, 3.0), (6.0, 0.0), (6.0, 1.0)].map(|home| far(home.into()));
    let demand = points(&homes.map(|home| (home.x, home.y, 1.0)));
    let problem = Problem::new(&yard).demand(&demand).distance(Distance::Straight);
    let found = KMedian::new(2).solve(&problem, &Options::new()).unwrap();
    let areas = found.service_areas(&problem).unwrap();
    let total: f64 = areas.iter().flatten().map(Polygon::area).sum();
    assert!((total - 16.0).abs() < 1e-6 && (found.mean() - 1.0 / 3.0).abs() < 1e-9);
    for area in areas {
        Region::new(area).unwrap();
    }
}
