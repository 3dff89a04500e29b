//! Several sites among candidates, on lines, beside far fixed sites, and in separate parts.

use std::time::Duration;

use fw_geom::convex::Convex;
use fw_kmedian::{KMedian, KMedianError, Placement};
use fw_solve::{Demand, Distance, Metric, Options, Point, Polygon, Problem, Region};
use fw_solve::{SolveError, Status};
use fw_testkit::{Sample, config, connected, half_grid, scattered};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

fn p(x: f64, y: f64) -> Point {
    Point::new(x, y)
}

/// Strips of height 1, each from an x and with a width.
fn strips(sides: &[(f64, f64)]) -> Region {
    let strip =
        |&(x, w): &(f64, f64)| Polygon::new([(x, 0.0), (x + w, 0.0), (x + w, 1.0), (x, 1.0)]);
    Region::new(sides.iter().map(strip)).unwrap()
}

fn placed(request: KMedian, problem: &Problem) -> Result<Placement, KMedianError> {
    request.solve(problem, &Options::new())
}

#[test]
fn sites_are_shared_out_among_the_islands_that_have_demand() {
    let islands = strips(&[(0.0, 3.0), (3.1, 1e-3), (5.0, 1.0), (8.0, 1.0)]);
    let demand = Demand::new().with_density(&strips(&[(0.0, 7.0)]), 1.0).unwrap();
    let problem = Problem::new(&islands).demand(&demand);
    let counts = |found: &Placement| {
        let count =
            |(from, to)| found.points().iter().filter(|at| (from..=to).contains(&at.x)).count();
        [(0.0, 3.0), (3.1, 3.2), (5.0, 6.0), (8.0, 9.0)].map(count)
    };
    let found = placed(KMedian::new(5), &problem).unwrap();
    assert_eq!(counts(&found), [3, 1, 1, 0]);
    assert!(found.mean() <= (2.0 + 1e-3 * 0.25025) / 4.001 + 1e-7, "{found:?}");
    let areas = found.service_areas(&problem).unwrap();
    for (polygons, share) in areas.iter().zip(found.shares()) {
        assert!((polygons.iter().map(Polygon::area).sum::<f64>() - 4.001 * share).abs() < 1e-9);
    }
    let hurried = KMedian::new(3).solve(&problem, &Options::new().time_limit(Duration::ZERO));
    assert_eq!(counts(&hurried.unwrap()), [1, 1, 1, 0]);
    let beside = placed(KMedian::new(2).fixed([p(0.0, 0.0), p(8.0, 0.0)]), &problem);
    assert_eq!(counts(&beside.unwrap()), [0, 1, 1, 0]);

    let error = placed(KMedian::new(2), &problem);
    assert!(matches!(error, Err(KMedianError::TooFewSites { sites: 2, parts: 3, .. })));
    let error = placed(KMedian::new(3).certify(true), &problem);
    assert!(matches!(error, Err(KMedianError::CertifyInParts { parts: 4, .. })));
    let plots = strips(&[(0.0, 4.0)]);
    let error = placed(KMedian::new(3), &Problem::new(&islands).feasible(&plots).demand(&demand));
    assert!(matches!(error, Err(KMedianError::Problem(SolveError::Unserved { parts: 1, .. }))));
}

#[test]
fn every_candidate_is_taken_once_and_no_more_are_had() {
    let (strip, home) =
        (strips(&[(0.0, 9.0)]), Demand::new().with_point(p(0.0, 0.0), 1.0).unwrap());
    let lots = [p(0.1, 0.7), p(3.3, 0.2), p(8.9, 1.0), p(3.3, 0.2), p(11.0, 0.0)];
    let problem = Problem::new(&strip).demand(&home).candidates(&lots);
    for options in [Options::new(), Options::new().time_limit(Duration::ZERO)] {
        assert_eq!(KMedian::new(3).solve(&problem, &options).unwrap().points(), &lots[..3]);
    }
    let error = placed(KMedian::new(4), &problem);
    assert!(matches!(error, Err(KMedianError::TooFewCandidates { sites: 4, candidates: 3, .. })));
}

#[test]
fn thousands_of_candidates_or_a_road_give_the_middles_of_squares() {
    let strip = strips(&[(0.0, 4.0)]);
    let at = |index: i32| p(f64::from(index / 31) / 30.0, f64::from(index % 31) / 30.0);
    let (lots, road) = (Vec::from_iter((0..3700).map(at)), [vec![p(-9.0, 0.5), p(9.0, 0.5)]]);
    for distance in [Distance::Geodesic, Distance::Straight] {
        let problem = || Problem::new(&strip).distance(distance);
        let found = placed(KMedian::new(4), &problem().feasible_lines(&road)).unwrap();
        assert!((found.mean() - 0.5).abs() < 1e-7, "{found:?}");
        // Two neighbours that are one step off can gain only together, which no swap sees.
        let found = placed(KMedian::new(4), &problem().candidates(&lots)).unwrap();
        for (site, x) in found.points().iter().zip([0.5, 1.5, 2.5, 3.5]) {
            assert!(site.l1_distance(p(x, 0.5)) < 1.5 / 30.0, "{found:?}");
        }
    }
}

#[test]
fn a_fixed_site_outside_serves_in_a_straight_line_and_a_far_one_harms_no_bound() {
    let (strip, fixed) = (strips(&[(0.0, 4.0)]), [p(-1.0, 0.5), p(3e17, -2e17)]);
    let problem = Problem::new(&strip).distance(Distance::Straight);
    let found = placed(KMedian::new(1).fixed(fixed).certify(true), &problem).unwrap();
    // The new site at 7/3 serves from 2/3 on, and every point is 1/4 from the middle line.
    let least = (8.0 / 9.0 + 25.0 / 9.0) / 4.0 + 0.25;
    assert_eq!((found.status(), found.shares()[2]), (Status::WithinGap, 0.0));
    assert!(
        found.lower_bound() <= Some(least) && found.mean() <= least * (1.0 + 1e-4),
        "{found:?}"
    );
}

/// All but the places for sites.
#[derive(Clone, Debug)]
struct Case {
    sample: Sample,
    metric: Metric,
    distance: Distance,
    /// None for even demand.
    homes: Vec<(Index, u8)>,
    fixed: Option<Index>,
}

fn cases(samples: impl Strategy<Value = Sample>) -> impl Strategy<Value = Case> {
    let hexagon = Metric::directions([0.0, 45.0, 90.0]).unwrap();
    let metrics = select(vec![Metric::l1(), Metric::l1(), hexagon, Metric::euclidean()]);
    let distances = select(vec![Distance::Geodesic, Distance::Geodesic, Distance::Straight]);
    let homes = prop_oneof![Just(vec![]), vec((any::<Index>(), 1..4u8), 1..12)];
    (samples, metrics, distances, homes, any::<Option<Index>>()).prop_map(
        |(sample, metric, distance, homes, fixed)| Case { sample, metric, distance, homes, fixed },
    )
}

impl Case {
    fn at(&self, index: &Index) -> Point {
        *index.get(&half_grid(&self.sample.region))
    }

    fn demand(&self) -> Demand {
        let add =
            |all: Demand, (at, weight): &(Index, u8)| all.with_point(self.at(at), (*weight).into());
        self.homes.iter().try_fold(Demand::new(), add).unwrap()
    }

    fn fixed(&self) -> Vec<Point> {
        self.fixed.iter().map(|index| self.at(index)).collect()
    }

    fn problem<'a>(&'a self, demand: &'a Demand) -> Problem<'a> {
        let problem = Problem::new(&self.sample.region).metric(self.metric.clone());
        if self.homes.is_empty() { problem } else { problem.demand(demand) }.distance(self.distance)
    }

    /// The least mean of any k of some points, if any serve all demand.
    fn least(&self, problem: &Problem, lots: &[Point], chosen: &[Point], k: usize) -> Option<f64> {
        if chosen.len() == k {
            return problem.mean_with_fixed(chosen, &self.fixed()).ok();
        }
        let with =
            |i: usize| self.least(problem, &lots[i + 1..], &[chosen, &lots[i..=i]].concat(), k);
        (0..lots.len()).filter_map(with).reduce(f64::min)
    }

    /// Whether the problem itself gives the placement's figures.
    fn check(&self, problem: &Problem, found: &Placement) -> Result<(), TestCaseError> {
        let service = problem.service(found.points(), &self.fixed(), None)?;
        let gap = problem.path_gap().map_or(1e-12, |gap| gap * found.mean() + 1e-12);
        prop_assert!((service.mean() - found.mean()).abs() <= gap);
        for (site, share) in service.sites().iter().zip(found.shares()) {
            prop_assert!((site.share() - share).abs() <= 1e-10, "{service:?} against {found:?}");
        }
        Ok(())
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn the_best_choice_of_candidates_is_found_and_certified(
        case in cases(prop_oneof![connected(), scattered()]),
        lots in vec(any::<Index>(), 4..11),
        k in 1..5usize,
    ) {
        let mut lots: Vec<Point> = lots.iter().map(|index| case.at(index)).collect();
        lots.sort_by(Point::lexicographic);
        lots.dedup();
        let demand = case.demand();
        let (request, problem) = (KMedian::new(k).fixed(case.fixed()), case.problem(&demand).candidates(&lots));
        let Some(least) = case.least(&case.problem(&demand), &lots, &[], k) else {
            // Only a candidate at which parts touch can make up for it, by being taken twice.
            let found = placed(request, &problem);
            prop_assert!(found.is_err() || found?.points().windows(2).any(|pair| pair[0] == pair[1]));
            return Ok(());
        };
        let found = placed(request.clone(), &problem)?;
        prop_assert!((found.mean() - least).abs() <= 1e-12, "{found:?} against {least}");
        prop_assert!(found.points().iter().all(|site| lots.contains(site)));
        prop_assert!(found.points().windows(2).all(|pair| pair[0] != pair[1]));
        case.check(&problem, &found)?;
        if k < 4 && (case.distance == Distance::Straight || case.sample.region.polygons().len() == 1) {
            let proved = request.certify(true).solve(&problem, &Options::new().gap(1e-3))?;
            prop_assert!(proved.lower_bound() <= Some(least));
            prop_assert!(proved.gap() <= Some(1e-3) || least < 1e-9, "{proved:?}");
        }
    }

    #[test]
    fn no_two_points_of_a_road_beat_the_bound(
        case in cases(connected()),
        road in vec(any::<Index>(), 2..5),
    ) {
        // Each of the polygon's fifty directions would take a map for each box.
        prop_assume!(!case.metric.is_euclidean() || case.distance == Distance::Straight);
        let (demand, roads) = (case.demand(), [road.iter().map(|index| case.at(index)).collect::<Vec<_>>()]);
        let problem = case.problem(&demand).feasible_lines(&roads);
        let request = KMedian::new(2).fixed(case.fixed()).certify(true);
        let found = request.solve(&problem, &Options::new().gap(0.03))?;
        let ends = || roads[0].windows(2);
        let along = ends().flat_map(|ends| (0..=4).map(|step| ends[0].towards(ends[1], f64::from(step) / 4.0)));
        let least = case.least(&case.problem(&demand), &Vec::from_iter(along), &[], 2);
        prop_assert!(found.lower_bound() <= least, "{found:?} against {least:?}");
        prop_assert!(found.status() == Status::WithinGap || found.mean() < 1e-6, "{found:?}");
        for &site in found.points() {
            prop_assert!(ends().any(|ends| Convex::new(ends.to_vec()).distance(site) <= 1e-13));
        }
        case.check(&problem, &found)?;
    }

    #[test]
    fn one_site_for_each_part_is_enough(case in cases(scattered()), spare in 0..3usize) {
        let (demand, k) = (case.demand(), case.sample.region.polygons().len() + spare);
        prop_assume!((2..7).contains(&k) && case.distance == Distance::Geodesic);
        let problem = case.problem(&demand);
        case.check(&problem, &placed(KMedian::new(k).fixed(case.fixed()), &problem)?)?;
    }
}
