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

/// How many built-in searches each question takes.
fn searches(problem: &Problem) -> [u64; 6] {
    let (options, site) = (Options::new().gap(0.05), Point::new(1.3, 0.4));
    let placement = KMedian::new(2).solve(problem, &options).unwrap();
    let questions: [&dyn Fn(); 6] = [
        &|| _ = problem.mean(&[site]).unwrap(),
        &|| _ = problem.gradient(site).unwrap(),
        &|| _ = problem.median(&options).unwrap(),
        &|| _ = KMedian::new(2).solve(problem, &options).unwrap(),
        &|| _ = KMedian::new(2).certify(true).solve(problem, &options).unwrap(),
        &|| _ = placement.service_areas(problem).unwrap(),
    ];
    questions.map(|ask| {
        let before = built_in_searches();
        ask();
        built_in_searches() - before
    })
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
    for problem in problems() {
        searches(&problem.map(Arc::new(map::VisibilityMap)));
        assert_eq!(built_in_searches(), 0);
    }
    let [plain, skew, ..] = problems();
    for counts in [plain, skew].iter().map(searches) {
        assert!(counts.iter().all(|&count| count > 0), "{counts:?}");
    }
}
