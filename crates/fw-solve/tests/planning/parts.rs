//! Geodesic distance in a region of several parts.

use fw_solve::{Distance, MapError, Options, Point, Problem, Region, SolveError};
use fw_testkit::{config, half_grid, scattered};
use fw_visibility::VisibilityGraph;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::case::{assert_close, block, cases, p, points, rectangle};
use crate::service::check_service;

fn islands() -> Region {
    let sides = [(0.0, 1.0), (1.25, 8.0), (20.0, 1.0)];
    Region::new(sides.map(|(x, width)| rectangle(x, 0.0, width, 1.0))).unwrap()
}

#[test]
fn no_demand_crosses_to_a_nearer_site_on_another_island() {
    let (islands, sites) = (islands(), [p(1.0, 0.5), p(9.25, 0.5), p(20.5, 0.5)]);
    let problem = Problem::new(&islands);
    assert_close(problem.mean(&sites).unwrap(), (0.75 + 8.0 * 4.25 + 0.5) / 10.0);
    assert_close(problem.service(&sites[..1], &sites[1..], None).unwrap().max(), 8.5);

    let error = problem.mean(&[sites[1], p(2.0, 0.0)]).unwrap_err();
    let SolveError::Unserved { parts: 2, point, .. } = error else { panic!("{error}") };
    assert!(islands.contains(point) && !(1.25..=9.25).contains(&point.x));
    let one = [problem.mean(&sites[..1]).err(), problem.median(&Options::new()).err()];
    for error in one.into_iter().chain([problem.sample(3).err()]) {
        assert!(matches!(error, Some(SolveError::Map(MapError::SeparateParts { .. }))));
    }
}

#[test]
fn one_site_serves_the_only_island_with_demand() {
    let (islands, homes) = (islands(), points(&[(2.0, 0.0, 1.0), (9.0, 1.0, 3.0)]));
    let problem = || Problem::new(&islands).demand(&homes);
    let median = problem().median(&Options::new()).unwrap();
    assert_eq!((median.point(), median.mean()), (p(9.0, 1.0), 2.0));
    assert!(
        problem().sample(9).unwrap().iter().all(|sample| (1.25..=9.25).contains(&sample.site.x))
    );

    let plot = block(0.0, 0.0, 1.0, 1.0);
    let errors = [
        problem().mean(&[p(0.0, 0.0)]).err(),
        problem().feasible(&plot).median(&Options::new()).err(),
    ];
    assert!(
        errors.iter().all(|error| matches!(error, Some(SolveError::Unserved { parts: 1, .. })))
    );
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn each_part_is_served_from_within_or_is_refused(
        mut case in cases(scattered().prop_filter("one part", |s| s.region.polygons().len() > 1)),
        dice in vec(any::<Index>(), 7),
    ) {
        (case.distance, case.feasible) = (Distance::Geodesic, None);
        let (demand, rule) = (case.demand(), case.rule());
        let problem = case.problem(&demand);
        prop_assume!(problem.objective(1.0).is_ok());
        let parts = case.sample.region.polygons().iter().map(|part| Region::new([part.clone()]).unwrap());
        let grids = parts.map(|part| half_grid(&part)).chain([half_grid(&case.sample.region)]);
        let sites: Vec<Point> = grids.zip(&dice).map(|(grid, die)| *die.get(&grid)).collect();
        let sites = &sites[dice[6].index(4) / 3..];
        let sides: Vec<_> = sites.iter().map(|&site| case.distances(site, &rule)).collect();
        let sides: Vec<_> = sides.iter().map(Vec::from_iter).collect();
        let serves = |rows: Vec<&Vec<f64>>| (0..rule.len()).all(|i| rows.iter().any(|row| row[i].is_finite()));
        if fw_solve::parts::choices(&sides)?.any(serves) {
            check_service(&case, &problem, sites, 1.5)?;
            let other = case.problem(&demand).path_finder(VisibilityGraph::default());
            prop_assert!((other.mean(sites)? - problem.mean(sites)?).abs() <= 1e-10);
        } else {
            let is_refused = matches!(problem.mean(sites), Err(SolveError::Unserved { .. }));
            prop_assert!(is_refused);
        }
        let grid = half_grid(&case.sample.region);
        let least = grid.iter().filter_map(|&site| problem.mean(&[site]).ok()).reduce(f64::min);
        match problem.median(&Options::new()) {
            Ok(median) => {
                let least = least.unwrap();
                prop_assert!(median.lower_bound() <= least && median.mean() <= least * 1.001 + 1e-12);
            }
            Err(_) => prop_assert_eq!(least, None),
        }
    }
}
