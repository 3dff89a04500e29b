//! One site among candidates or on lines, against closed forms and against trying many.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use fw_geom::convex::Convex;
use fw_solve::{Distance, Median, Metric, Optimum, Options, Point, Problem, Region};
use fw_solve::{SolveError, Status};
use fw_testkit::{config, connected, half_grid, region};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::case::{assert_close, block, cases, p, points};

const BOTH: [Distance; 2] = [Distance::Geodesic, Distance::Straight];

fn yard() -> Region {
    region(&[&[(0, 0), (10, 0), (10, 10), (0, 10)], &[(3, 4), (7, 3), (6, 7)]])
}

fn solved(problem: &Problem) -> Median {
    let median = problem.median(&Options::new()).unwrap();
    assert!(matches!(median.status(), Status::WithinGap | Status::Optimal), "{median:?}");
    assert_eq!(problem.mean(&[median.point()]), Ok(median.mean()));
    median
}

fn distance_to_paths(paths: &[Vec<Point>], point: Point) -> f64 {
    let segments = paths.iter().flat_map(|path| path.windows(2));
    segments.map(|ends| Convex::new(ends.to_vec()).distance(point)).fold(f64::INFINITY, f64::min)
}

fn distance_to(optimum: &Optimum, point: Point) -> f64 {
    let areas = Region::new(optimum.polygons().to_vec()).map(|areas| areas.nearest(point));
    let points = optimum.points().into_iter().chain(areas).map(|other| other.l1_distance(point));
    points.fold(distance_to_paths(optimum.paths(), point), f64::min)
}

#[test]
fn a_road_outside_counts_only_in_a_straight_line() {
    let (town, road) = (block(0.0, 0.0, 2.0, 2.0), [vec![p(-50.0, 7.0), p(60.0, 7.0)]]);
    let problem = |distance| Problem::new(&town).feasible_lines(&road).distance(distance);
    let median = solved(&problem(Distance::Straight));
    assert_eq!((median.optima(), median.mean()), (&[Optimum::Point(p(1.0, 7.0))][..], 6.5));
    assert_eq!(problem(Distance::Straight).gradient(p(2.0, 7.0)), Ok(Some([1.0, 1.0])));
    let error = problem(Distance::Straight).mean(&[p(1.0, 1.0)]).unwrap_err();
    assert_eq!(error, SolveError::infeasible(p(1.0, 1.0), p(1.0, 7.0)));
    assert_eq!(problem(Distance::Geodesic).median(&Options::new()), Err(SolveError::LinesOutside));
    assert_eq!(problem(Distance::Mixed).mean(&[]), Err(SolveError::MixedNeedsFeasible));
    assert_eq!(problem(Distance::Mixed).feasible(&town).mean(&[]), Err(SolveError::MixedWithLines));
}

#[test]
fn candidates_that_do_not_count_or_are_no_numbers_are_refused() {
    let (yard, lots) = (yard(), [p(5.0, 4.5), p(-1.0, 0.0), p(f64::NAN, 0.0)]);
    let error = |lots| Problem::new(&yard).candidates(lots).median(&Options::new()).unwrap_err();
    assert!(matches!(error(&lots[..2]), SolveError::NoCandidates { given: 2, .. }));
    assert!(error(&lots).to_string().contains("not finite"));
}

#[test]
fn a_stretch_of_road_between_two_homes_ties_and_so_does_a_crossing() {
    let (town, homes) = (block(0.0, 0.0, 9.0, 9.0), points(&[(1.0, 1.0, 1.0), (7.0, 4.0, 1.0)]));
    let roads = [vec![p(-1.0, 0.0), p(3.0, 2.0)], vec![p(5.0, 9.0), p(5.0, 0.0)]];
    let problem = || Problem::new(&town).demand(&homes).feasible_lines(&roads);
    let assert_ends = |median: Median, expected: &[&[Point]]| {
        assert_eq!(median.optima().len(), expected.len(), "{median:?}");
        let found = median.optima().iter().flat_map(Optimum::points);
        assert!(found.zip(expected.concat()).all(|(a, b)| a.l1_distance(b) < 1e-8), "{median:?}");
    };
    let first = [p(1.0, 1.0), p(3.0, 2.0)];
    for distance in BOTH {
        assert_ends(solved(&problem().distance(distance)), &[&first, &[p(5.0, 1.0), p(5.0, 4.0)]]);
    }
    let round = problem().distance(Distance::Straight).metric(Metric::euclidean());
    assert_ends(solved(&round), &[&first, &[p(5.0, 3.0)]]);
}

#[test]
fn a_road_along_a_rounded_boundary_counts_all_the_way() {
    for angle in [1e-13, 0.3, 1.0, std::f64::consts::FRAC_PI_2] {
        let (sin, cos) = f64::sin_cos(angle);
        let turned = |q: Point| {
            p(5e5 + 99.0 * (cos * q.x - sin * q.y), 4e6 + 99.0 * (sin * q.x + cos * q.y))
        };
        let town = Region::new([yard().polygons()[0].map(turned)]).unwrap();
        let road = [Vec::from([-3.3, 1.7, 4.1, 12.9].map(|x| turned(p(x, 0.0))))];
        let (free, problem) = (Problem::new(&town), Problem::new(&town).feasible_lines(&road));
        let median = solved(&problem);
        assert!(town.contains(median.point()) && distance_to_paths(&road, median.point()) < 1e-8);
        for site in (0..=50).map(|step| turned(p(f64::from(step) / 5.0, 0.0))) {
            assert_close(problem.mean(&[site]).unwrap(), free.mean(&[site]).unwrap());
            assert!(median.lower_bound() <= free.mean(&[site]).unwrap());
        }
    }
}

#[test]
fn many_candidates_and_roads_take_few_maps() {
    let (yard, homes) = (yard(), points(&[(1.0, 1.0, 1.0)]).with_weight(&yard(), 9.0).unwrap());
    let at = |i: i32, j: i32| p(f64::from(i) / 10.0 + 1e-4 * f64::from(j), f64::from(j) / 10.0);
    let roads: Vec<Vec<Point>> = (0..100).map(|j| (0..100).map(|i| at(i, j)).collect()).collect();
    let lots = roads.concat();
    let hexagon = Metric::directions([0.0, 60.0, 120.0]).unwrap();
    let plain = || Problem::new(&yard);
    let other = || plain().demand(&homes).metric(hexagon.clone());
    for problem in [
        plain().candidates(&lots),
        other().candidates(&lots),
        plain().feasible_lines(&roads),
        other().feasible_lines(&roads),
    ] {
        let maps = Arc::new(AtomicUsize::new(0));
        let seen = Arc::clone(&maps);
        let options =
            Options::new().on_progress(move |now| seen.store(now.maps, Ordering::Relaxed));
        let median = problem.median(&options).unwrap();
        assert!(median.gap() <= 1e-9 && maps.load(Ordering::Relaxed) < 1500, "{maps:?}");
        let early = problem.median(&Options::new().time_limit(Duration::ZERO)).unwrap();
        assert_eq!(early.status(), Status::TimeLimit);
        assert_eq!(problem.mean(&[early.point()]), Ok(early.mean()));
    }
}

fn grid_points(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Point>> {
    let halves = |range: std::ops::Range<i32>| range.prop_map(|v| f64::from(v) / 2.0);
    let whole = (-1..9i32, -1..9i32).prop_map(|(x, y)| p(x.into(), y.into()));
    vec(prop_oneof![whole, (halves(-4..16), halves(-4..16)).prop_map(Point::from)], count)
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_best_candidates_are_those_that_trying_all_finds(
        case in cases(connected()),
        outer in grid_points(0..9),
        inner in vec(any::<Index>(), 1..30),
        road in prop_oneof![3 => Just(vec![]), 1 => vec(grid_points(2..5), 1..3)],
    ) {
        let (demand, grid) = (case.demand(), half_grid(&case.sample.region));
        let lots: Vec<Point> = inner.iter().map(|index| *index.get(&grid)).chain(outer).collect();
        let free = case.problem(&demand).feasible_lines(&road);
        prop_assume!(free.objective(1.0).is_ok());
        let is_anywhere = case.distance == Distance::Straight && case.feasible.is_none() && road.is_empty();
        let mean = |lot| if is_anywhere { free.mean_with_fixed(&[], &[lot]) } else { free.mean(&[lot]) };
        let means: Vec<_> = lots.iter().filter_map(|&lot| Some((lot, mean(lot).ok()?))).collect();
        let problem = case.problem(&demand).feasible_lines(&road).candidates(&lots);
        let Some(least) = means.iter().map(|lot| lot.1).reduce(f64::min) else {
            let is_refused = matches!(problem.mean(&[]), Err(SolveError::NoCandidates { .. }));
            prop_assert!(is_refused);
            return Ok(());
        };
        let (median, gap) = (problem.median(&Options::new())?, problem.path_gap());
        prop_assert_eq!(median.status(), if gap.is_some() { Status::WithinGap } else { Status::Optimal });
        prop_assert!(median.lower_bound() <= least && median.mean() <= least + 1e-12);
        prop_assert!(median.optima().contains(&Optimum::Point(median.point())));
        for &(lot, mean) in &means {
            prop_assert!((problem.mean(&[lot])? - mean).abs() <= 1e-12);
            let is_listed = median.optima().contains(&Optimum::Point(lot));
            let gap = gap.unwrap_or(1e-9);
            prop_assert!(if is_listed { mean <= least * (1.0 + gap) + 1e-11 } else { mean > least + 1e-12 }, "{lot}");
        }
        problem.gradient(median.point())?;
        let samples = problem.sample(7)?;
        prop_assert!(!samples.is_empty() && samples.iter().all(|sample| lots.contains(&sample.site)));
    }

    #[test]
    fn no_point_of_a_road_beats_the_bound_and_all_that_tie_are_listed(
        case in cases(connected()),
        roads in vec(grid_points(2..5), 1..4),
        is_on_the_fence in proptest::bool::weighted(0.2),
    ) {
        prop_assume!(case.distance != Distance::Mixed);
        let (demand, region) = (case.demand(), &case.sample.region);
        let fence = region.polygons()[0].rings().last().filter(|_| is_on_the_fence);
        let roads: Vec<Vec<Point>> = roads.into_iter().chain(fence.map(<[Point]>::to_vec)).collect();
        let (free, problem) = (case.free(&demand), case.problem(&demand).feasible_lines(&roads));
        prop_assume!(free.objective(1.0).is_ok());
        let ends = roads.iter().flat_map(|road| road.windows(2));
        let along = ends.flat_map(|ends| (0..=24).map(|step| ends[0].towards(ends[1], f64::from(step) / 24.0)));
        let mut means: Vec<_> = along.filter_map(|at| Some((at, free.mean_with_fixed(&[], &[at]).ok()?))).collect();
        let median = match problem.median(&Options::new()) {
            Err(SolveError::LinesOutside) if means.is_empty() => return Ok(()),
            other => other?,
        };
        for &(at, mean) in &means {
            prop_assert!((problem.mean(&[at])? - mean).abs() <= 1e-11, "{at}");
        }
        if let Some(feasible) = &case.feasible {
            let areas = case.problem(&demand);
            let grid = half_grid(&feasible.region).into_iter();
            means.extend(grid.filter_map(|at| Some((at, areas.mean(&[at]).ok()?))));
        }
        let (site, gap) = (median.point(), problem.path_gap().unwrap_or(1e-9));
        prop_assert!(median.status() == Status::WithinGap || median.mean() < 1e-9, "{median:?}");
        prop_assert_eq!(problem.mean(&[site])?, median.mean());
        let is_in_areas = case.feasible.as_ref().is_some_and(|feasible| feasible.region.contains(site));
        prop_assert!(is_in_areas || distance_to_paths(&roads, site) <= 1e-13);
        prop_assert!(case.distance == Distance::Straight || region.contains(site));
        for &(at, mean) in &means {
            prop_assert!(median.lower_bound() <= mean, "{at}: {mean} beats {median:?}");
            let is_listed = median.optima().iter().any(|optimum| distance_to(optimum, at) <= 1e-5);
            prop_assert!(is_listed || gap > 1e-9 || mean > median.mean() + 1e-12, "{at}: {median:?}");
        }
        for at in median.optima().iter().flat_map(Optimum::points) {
            prop_assert!(problem.mean(&[at])? <= median.mean() * (1.0 + 2.0 * gap) + 1e-9, "{at}: {median:?}");
        }
        problem.gradient(site)?;
        let samples = problem.sample(5)?;
        prop_assert!(!samples.is_empty() && samples.iter().all(|s| s.mean >= median.lower_bound()));
    }
}
