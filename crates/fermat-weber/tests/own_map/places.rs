//! Services, candidates, lines and separate parts on the example's map, against the built-in one.

use std::sync::Arc;

use fw_solve::{Demand, Options, Point, Problem};
use fw_testkit::{config, connected, half_grid, scattered};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::inputs::metrics;
use crate::map::VisibilityMap;

proptest! {
    #![proptest_config(config(30))]

    #[test]
    fn sites_in_any_parts_serve_the_same(
        sample in scattered(),
        metric in metrics(),
        picks in vec(any::<Index>(), 1..7),
    ) {
        let region = &sample.region;
        let mut grid = half_grid(region);
        grid.retain(|&site| region.sides(site).len() == 1);
        let sites: Vec<Point> = picks.iter().map(|pick| *pick.get(&grid)).collect();
        let problem = || Problem::new(region).metric(metric.clone());
        let own = problem().map(Arc::new(VisibilityMap)).service(&sites, &[], Some(1.3));
        match (problem().service(&sites, &[], Some(1.3)), own) {
            (Ok(a), Ok(b)) => {
                let [a, b] = [a, b].map(|all| [all.mean(), all.max(), all.within().unwrap()]);
                prop_assert!(a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-9), "{a:?} {b:?}");
            }
            (a, b) => prop_assert_eq!(a, b),
        }
    }

    #[test]
    fn the_best_site_on_a_road_or_among_candidates_is_as_good(
        sample in connected(),
        metric in metrics(),
        picks in vec(any::<Index>(), 2..6),
    ) {
        let (region, grid) = (&sample.region, half_grid(&sample.region));
        let road = [picks.iter().map(|pick| *pick.get(&grid)).collect::<Vec<Point>>()];
        let demand = Demand::even(region).with_point(grid[0], 2.0)?;
        let free = || Problem::new(region).metric(metric.clone()).demand(&demand);
        for problem in [free().candidates(&road[0]), free().feasible_lines(&road)] {
            let options = Options::new().gap(2e-3);
            let built_in = problem.median(&options)?;
            let own = problem.map(Arc::new(VisibilityMap)).median(&options)?;
            prop_assert!(own.lower_bound() <= built_in.mean() && own.gap() <= 2e-3, "{own:?}");
            prop_assert!(built_in.lower_bound() <= own.mean());
        }
    }
}
