//! The solvers on the example's map, against themselves on the built-in one.

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fw_kmedian::KMedian;
use fw_solve::{Demand, Distance, Metric, Options, Point, Polygon, Problem, Region, Status};
use fw_spm::{CellMap, MapBuilder, MapSource, PreparedMap};
use fw_testkit::{Visibility, config, connected, half_grid, region, scattered};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::inputs::metrics;
use crate::map::VisibilityMap;

#[derive(Debug)]
struct Case {
    region: Region,
    metric: Metric,
    demand: Option<Demand>,
    feasible: Option<Region>,
    distance: Distance,
}

impl Case {
    /// With the built-in map, and with the example's.
    fn problems(&self) -> [Problem<'_>; 2] {
        let problem = || {
            let mut problem =
                Problem::new(&self.region).metric(self.metric.clone()).distance(self.distance);
            if let Some(demand) = &self.demand {
                problem = problem.demand(demand);
            }
            if let Some(feasible) = &self.feasible {
                problem = problem.feasible(feasible);
            }
            problem
        };
        [problem(), problem().map(Arc::new(VisibilityMap))]
    }

    /// Points of the half grid where a site may stand: on pinches, vertices and edges too.
    fn sites(&self) -> Vec<Point> {
        let mut sites = half_grid(self.feasible.as_ref().unwrap_or(&self.region));
        sites.retain(|&site| self.distance == Distance::Mixed || self.region.contains(site));
        sites
    }
}

fn cases() -> impl Strategy<Value = Case> {
    let picks = prop::collection::vec((any::<Index>(), 1..5), 1..5);
    let parts = (connected(), metrics(), (0..4, scattered(), picks), (0..4, scattered()));
    parts.prop_map(|(sample, metric, (demand, dense, picks), (feasible, within))| {
        let (region, grid) = (sample.region.clone(), half_grid(&sample.region));
        let add = |demand: Demand, &(pick, weight): &(Index, i32)| {
            demand.with_point(*pick.get(&grid), weight.into()).unwrap()
        };
        let demand = match demand {
            0 => Some(picks.iter().fold(Demand::new(), add)),
            1 => Some(
                picks
                    .iter()
                    .fold(Demand::even(&region), add)
                    .with_density(&dense.region, 3.0)
                    .unwrap(),
            ),
            _ => None,
        };
        let distance = if feasible == 0 { Distance::Mixed } else { Distance::Geodesic };
        Case { region, metric, demand, feasible: (feasible < 2).then_some(within.region), distance }
    })
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-11 * (1.0 + a.abs())
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn means_are_the_built_in_ones(case in cases(), picks in prop::collection::vec(any::<Index>(), 1..4)) {
        let ([built_in, own], all) = (case.problems(), case.sites());
        prop_assume!(!all.is_empty());
        let sites: Vec<Point> = picks.iter().map(|pick| *pick.get(&all)).collect();
        match (built_in.mean(&sites), own.mean(&sites)) {
            (Ok(expected), Ok(found)) => prop_assert!(is_close(expected, found), "{found}, not {expected}"),
            (expected, found) => prop_assert_eq!(expected.err(), found.err()),
        }
    }

    #[test]
    fn means_are_those_of_brute_force(sample in connected(), pick: Index) {
        let (region, site) = (&sample.region, *pick.get(&half_grid(&sample.region)));
        let found = Problem::new(region).map(Arc::new(VisibilityMap)).mean(&[site]).unwrap();
        prop_assert!(is_close(found, Visibility::new(region).mean(&[site])));
    }

    #[test]
    fn gradients_off_the_creases_are_the_built_in_ones(case in cases(), pick: Index) {
        let ([built_in, own], all) = (case.problems(), case.sites());
        prop_assume!(!all.is_empty());
        let site = Point::new(pick.get(&all).x + 0.1173, pick.get(&all).y + 0.0419);
        if let Ok(Some(expected)) = built_in.gradient(site) {
            let found = own.gradient(site).unwrap().unwrap();
            prop_assert!((0..2).all(|axis| (expected[axis] - found[axis]).abs() < 1e-7), "{found:?}, not {expected:?}");
        }
    }
}

proptest! {
    #![proptest_config(config(20))]

    #[test]
    fn a_medians_bound_is_true(case in cases()) {
        let [built_in, own] = case.problems();
        let Ok(best) = built_in.median(&Options::new()) else { return Ok(()) };
        let found = own.median(&Options::new().gap(case.metric.euclidean_gap().unwrap_or(1e-3))).unwrap();
        prop_assert!(found.lower_bound() <= best.mean(), "{found:?} against {best:?}");
        prop_assert!(is_close(built_in.mean(&[found.point()]).unwrap(), found.mean()));
        prop_assert!(matches!(found.status(), Status::WithinGap | Status::Optimal) || best.mean() < 1e-9, "{found:?}");
    }
}

/// The example's builder, or a map that it has prepared, with a count of the maps asked for.
struct Counted<T>(Arc<AtomicUsize>, T);

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

impl MapBuilder for Counted<()> {
    fn prepare(&self, region: &Region, metric: &Metric) -> Outcome<Box<dyn PreparedMap>> {
        Ok(Box::new(Counted(Arc::clone(&self.0), VisibilityMap.prepare(region, metric)?)))
    }
}

impl PreparedMap for Counted<Box<dyn PreparedMap>> {
    fn map(&self, sources: &[MapSource]) -> Outcome<CellMap> {
        self.0.fetch_add(1, Ordering::Relaxed);
        self.1.map(sources)
    }
}

/// The mean is smooth along the edge, so a bound of first order would take thousands of maps.
#[test]
fn the_default_gap_closes_against_a_slanted_edge() {
    let yard = region(&[&[(0, 0), (10, 0), (10, 10), (0, 10)], &[(4, 6), (8, 4), (7, 9)]]);
    let corner = region(&[&[(0, 0), (6, 0), (0, 5)]]);
    let problem = || Problem::new(&yard).feasible(&corner);
    let best = problem().median(&Options::new()).unwrap();
    assert!(corner.is_on_boundary(best.point()) && (1.0..5.0).contains(&best.point().x));
    let maps = Arc::new(AtomicUsize::new(0));
    let found =
        problem().map(Arc::new(Counted(Arc::clone(&maps), ()))).median(&Options::new()).unwrap();
    assert!((1..1000).contains(&maps.load(Ordering::Relaxed)), "{maps:?}");
    assert_eq!(found.status(), Status::WithinGap);
    assert!(found.lower_bound() <= best.mean() && best.lower_bound() <= found.mean());
}

#[test]
fn certified_sites_have_a_true_bound_and_the_built_in_shares() {
    let yard = region(&[&[(0, 0), (12, 0), (12, 6), (0, 6)], &[(4, 2), (7, 1), (6, 4)]]);
    let (built_in, own) = (Problem::new(&yard), Problem::new(&yard).map(Arc::new(VisibilityMap)));
    let best = KMedian::new(2).solve(&built_in, &Options::new()).unwrap();
    let found = KMedian::new(2).certify(true).solve(&own, &Options::new().gap(0.01)).unwrap();
    assert!((0.98 * best.mean()..=best.mean()).contains(&found.lower_bound().unwrap()));
    assert!(is_close(built_in.mean(found.points()).unwrap(), found.mean()));
    for (area, share) in found.service_areas(&built_in).unwrap().iter().zip(found.shares()) {
        assert!((area.iter().map(Polygon::area).sum::<f64>() / yard.area() - share).abs() < 1e-7);
    }
}

/// In L1, two sites on a diagonal tie over two whole quadrants.
#[test]
fn of_tied_sites_the_earlier_serves() {
    let yard = region(&[&[(0, 0), (12, 0), (12, 9), (0, 9)], &[(7, 1), (9, 1), (9, 2), (7, 2)]]);
    for tied in [[(0.0, 0.0), (4.0, 4.0)], [(9.0, 2.0), (5.0, 6.0)]] {
        for fixed in [tied, [tied[1], tied[0]]] {
            let sites = fixed.map(Point::from);
            let [expected, found] =
                [Problem::new(&yard), Problem::new(&yard).map(Arc::new(VisibilityMap))].map(
                    |problem| {
                        let objective = problem.objective(1.0).unwrap();
                        let positions = sites.map(|site| (yard.sides(site)[0].trapezoids[0], site));
                        objective.shares(&positions).unwrap()[0].mass
                    },
                );
            assert!(is_close(expected, found), "{found}, not {expected}, at {fixed:?}");
        }
    }
}

#[test]
fn a_solver_hands_back_the_builders_error() {
    struct Failing;
    impl MapBuilder for Failing {
        fn prepare(&self, _: &Region, _: &Metric) -> Outcome<Box<dyn PreparedMap>> {
            Err(std::fmt::Error.into())
        }
    }
    let ell = region(&[&[(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]]);
    let problem = Problem::new(&ell).map(Arc::new(Failing));
    let is_own = |error: &(dyn Error + 'static)| {
        std::iter::successors(Some(error), |&error| error.source())
            .any(|error| error.is::<std::fmt::Error>())
    };
    assert!(is_own(&problem.median(&Options::new()).unwrap_err()));
    assert!(is_own(&KMedian::new(2).solve(&problem, &Options::new()).unwrap_err()));
}
