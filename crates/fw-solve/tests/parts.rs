//! Metric, demand and feasible set are independent, and what only touches a region is not in it.

use fw_solve::{Demand, Options, Point, Polygon, Problem, Region, SolveError, Status};
use fw_testkit::{Visibility, config, connected, half_grid, scattered};
use proptest::prelude::*;
use proptest::sample::select;

/// The nearest doubles to points that are given in thousandths from an origin.
fn decimal(origin: (i64, i64), points: &[(i64, i64)]) -> Polygon {
    let value = |origin: i64, thousandths: i64| (1000 * origin + thousandths) as f64 / 1000.0;
    Polygon::new(points.iter().map(|&(x, y)| (value(origin.0, x), value(origin.1, y))))
}

#[test]
fn a_site_avoids_the_part_that_only_touches_a_steep_edge() {
    let at = |points: &[(i64, i64)]| decimal((1000, 0), points);
    let region = Region::new([at(&[(0, 0), (1000, 0), (1010, 10_000), (0, 10_000)])]).unwrap();
    let touching = at(&[(1003, 3000), (2000, 3000), (2000, 7000), (1007, 7000)]);
    let plots = Region::new([touching, at(&[(0, 0), (250, 0), (250, 250), (0, 250)])]).unwrap();
    let median = Problem::new(&region).feasible(&plots).median(&Options::new()).unwrap();
    assert_eq!(median.point(), Point::new(1000.25, 0.25));
    assert!((median.mean() - 5.079_204_498).abs() < 1e-8);
}

/// Both cases are meridians and parallels after a projection.
#[test]
fn shared_vertices_on_nearly_vertical_edges_neither_add_nor_lose_sites() {
    let of = |ring: &[(f64, f64)]| Region::new([Polygon::new(ring.iter().copied())]).unwrap();
    let (region, touching) = (
        of(&[
            (-106.52166019876715, -163.41631765691622),
            (-21.31376503823783, -490.1383042696535),
            (63.89412526281449, 54.40095221602839),
            (106.51728481015103, 490.03133985529996),
            (63.90437099884362, 490.03267532315385),
            (-106.5430136771722, 381.1234259714509),
            (-106.53874302914205, 272.21550124593034),
            (-63.926682602092605, 163.30890029694228),
        ]),
        of(&[
            (-276.9212192360075, -272.3363213888868),
            (-234.32026186428436, -272.33231511843076),
            (-234.31086684562828, -381.2403114632362),
            (-149.1123680842653, -381.2343021696515),
            (-149.10638918403984, -490.1423107039368),
            (-106.5088478258278, -490.1403076041916),
            (-106.52166019876715, -163.41631765691622),
            (-106.53020166160482, 54.399615777704206),
            (-106.53874302914205, 272.21550124593034),
            (-106.5430136771722, 381.1234259714509),
            (-106.54728430137631, 490.03133867993904),
            (-149.1542194519614, 381.1214222584277),
            (-149.16019808535816, 490.029334890301),
            (-234.38602552738217, 490.02332375688246),
            (-234.37663087560463, 381.11541135485425),
        ]),
    );
    let median = Problem::new(&region).feasible(&touching).median(&Options::new());
    assert_eq!(median, Err(SolveError::NothingFeasible));

    let (region, overlapping) = (
        of(&[
            (-106.5164358309121, -435.6863020171974),
            (-106.51430031121458, -490.1403078181221),
            (-63.91675892563445, -490.13897225445555),
            (106.47340667147286, -490.14030621558817),
            (106.47625293657019, -417.5349658127285),
            (191.73765788679137, 490.026665749812),
        ]),
        of(&[
            (-106.5164358309121, -435.6863020171974),
            (-63.91675892563445, -490.13897225445555),
            (106.47625293657019, -417.5349658127285),
            (-0.02045337884194999, 381.1255135150214),
        ]),
    );
    let (site, anywhere) = (Point::new(-65.0, -381.0), Problem::new(&region));
    assert!(region.contains(site) && overlapping.contains(site));
    assert_eq!(Problem::new(&region).feasible(&overlapping).mean(&[site]), anywhere.mean(&[site]));
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn what_shares_only_an_edge_is_outside_and_a_thousandth_more_is_inside(
        origin in select(vec![(0, 0), (1000, 0), (-7, 3), (500_000, 4_000_000)]),
        (run, rise) in (select(vec![0, 1, 3, 70, 1100]), select(vec![1, 7, 300, 1000])),
        (from, to) in (0..5i64, 5..=10i64),
        is_turned: bool,
    ) {
        let at = |points: &[(i64, i64)]| {
            let turned = points.iter().map(|&(x, y)| if is_turned { (y, x) } else { (x, y) });
            Region::new([decimal(origin, &turned.collect::<Vec<_>>())]).unwrap()
        };
        let edge = |step: i64, inwards: i64| (1000 + step * run - inwards, step * rise);
        let region = at(&[(0, 0), edge(0, 0), edge(10, 0), (0, 10 * rise)]);
        let beside = |inwards| {
            at(&[edge(from, inwards), (20_000, from * rise), (20_000, to * rise), edge(to, inwards)])
        };
        let site = Point::new(origin.0 as f64, origin.1 as f64);
        let errors = |polygon: &Region| {
            let demand = Demand::even(polygon);
            let nearest = Problem::new(&region).feasible(polygon).nearest_site(site);
            (nearest.err(), Problem::new(&region).demand(&demand).mean(&[site]).err())
        };
        let refused = (Some(SolveError::NothingFeasible), Some(SolveError::DemandOutside));
        prop_assert_eq!(errors(&beside(0)), refused);
        prop_assert_eq!(errors(&beside(1)), (None, None));
    }
}

proptest! {
    #![proptest_config(config(96))]

    /// Demand that is stated takes the general kernel, and the default one the tuned kernel.
    #[test]
    fn both_kernels_agree_on_any_feasible_set(sample in connected(), plots in scattered()) {
        let (region, demand) = (&sample.region, Demand::even(&sample.region));
        let tuned = Problem::new(region).feasible(&plots.region);
        let general = Problem::new(region).feasible(&plots.region).demand(&demand);
        let [a, b] = [&tuned, &general].map(|problem| problem.median(&Options::new()));
        let (Ok(a), Ok(b)) = (&a, &b) else {
            prop_assert_eq!([a, b], [const { Err(SolveError::NothingFeasible) }; 2]);
            return Ok(());
        };
        prop_assert_eq!([a.status(), b.status()], [Status::WithinGap; 2]);
        prop_assert!(a.lower_bound() <= b.mean() && b.lower_bound() <= a.mean(), "{:?} {:?}", a, b);
        prop_assert_eq!(a.optima().len(), b.optima().len());
        prop_assert!(region.contains(a.point()) && plots.region.contains(a.point()));
        prop_assert_eq!(tuned.mean(&[a.point()]), Ok(a.mean()));
        let brute_force = Visibility::new(region);
        for site in half_grid(region).into_iter().step_by(5) {
            let Ok(mean) = tuned.mean(&[site]) else { continue };
            // On a pinch the brute force may take a side that the feasible set does not reach.
            prop_assert!(a.lower_bound() <= mean && brute_force.mean(&[site]) <= mean + 1e-9);
            let [own, other] = [&tuned, &general].map(|problem| problem.gradient(site).unwrap());
            let apart = own.zip(other).map(|(a, b)| (a[0] - b[0]).abs() + (a[1] - b[1]).abs());
            prop_assert!(own == other || apart.is_some_and(|apart| apart < 1e-9), "{}", site);
        }
    }
}
