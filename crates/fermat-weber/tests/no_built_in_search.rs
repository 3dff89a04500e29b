//! With a swapped map, no built-in search runs. The count is the process's, so this test is alone.

#[path = "../examples/own_map/map/mod.rs"]
mod map;

use std::sync::Arc;

use fw_kmedian::KMedian;
use fw_solve::{Demand, Distance, Metric, Options, Point, Polygon, Problem, Region};
use fw_spm::built_in_searches;

fn rectangle([west, south, east, north]: [f64; 4]) -> Polygon {
    Polygon::new([(west, south), (east, south), (east, north), (west, north)])
}

fn searches<T>(ask: impl FnOnce() -> T) -> (u64, T) {
    let (before, answer) = (built_in_searches(), ask());
    (built_in_searches() - before, answer)
}

/// How many built-in searches each question about one site takes.
fn for_one_site(problem: &Problem) -> [u64; 3] {
    let site = Point::new(1.3, 0.4);
    [
        searches(|| problem.mean(&[site]).unwrap()).0,
        searches(|| problem.gradient(site).unwrap()).0,
        searches(|| problem.median(&Options::new().gap(0.01)).unwrap()).0,
    ]
}

/// The same for two sites, and for their service areas.
fn for_two_sites(problem: &Problem, certify: bool) -> [u64; 2] {
    let (request, options) = (KMedian::new(2).certify(certify), Options::new().gap(0.1));
    let (count, placement) = searches(|| request.solve(problem, &options).unwrap());
    [count, searches(|| placement.service_areas(problem).unwrap()).0]
}

#[test]
fn a_swapped_map_takes_the_place_of_every_search() {
    let yard = rectangle([0.0, 0.0, 12.0, 6.0]).with_hole([(4.0, 2.0), (7.0, 1.0), (6.0, 4.0)]);
    let ell =
        Polygon::new([(0.0, 0.0), (9.0, 0.0), (9.0, 2.0), (2.0, 3.0), (2.0, 6.0), (0.0, 6.0)]);
    let [yard, ell, strip] =
        [yard, ell, rectangle([-1.0, 0.0, 9.0, 0.9])].map(|p| Region::new([p]).unwrap());
    let add = |demand: Demand, at: [f64; 2]| demand.with_point(at.into(), at[0]).unwrap();
    let homes =
        [[1.0, 1.0], [9.0, 5.0], [11.0, 1.0], [3.0, 5.0]].into_iter().fold(Demand::new(), add);
    let problems = || {
        [
            Problem::new(&yard),
            Problem::new(&yard).metric(Metric::directions([10.0, 80.0]).unwrap()).feasible(&strip),
            Problem::new(&yard).demand(&homes),
            Problem::new(&yard).feasible(&ell).distance(Distance::Mixed),
            Problem::new(&ell),
        ]
    };
    let swapped = problems().map(|problem| problem.map(Arc::new(map::VisibilityMap)));
    assert_eq!(swapped.each_ref().map(for_one_site), [[0; 3]; 5]);
    let [plain, _, at_points, _, no_holes] = &swapped;
    for (problem, certify) in [(plain, true), (at_points, true), (no_holes, false)] {
        assert_eq!(for_two_sites(problem, certify), [0; 2]);
    }
    assert_eq!(built_in_searches(), 0);

    let [plain, skew, ..] = problems();
    for problem in [plain, skew] {
        assert!(
            !for_one_site(&problem).contains(&0) && !for_two_sites(&problem, true).contains(&0)
        );
    }
}
