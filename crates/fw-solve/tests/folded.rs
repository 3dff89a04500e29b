//! Searches on folded maps against searches on plain ones, on tie-rich regions with much demand.

use fw_geom::convex::Convex;
use fw_solve::{Demand, Median, Metric, Optimum, Options, Point, Polygon, Problem, Region, Status};
use fw_testkit::{config, connected, families, half_grid};
use fw_visibility::VisibilityGraph;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

fn rectangle([west, south, east, north]: [f64; 4]) -> Region {
    Region::new([Polygon::new([(west, south), (east, south), (east, north), (west, north)])])
        .unwrap()
}

/// Every kind of demand, over a region's box. The points are so many that they get no maps of their
/// own, and lie on a grid, so that they tie.
fn demand(region: &Region, kind: usize, picks: &[Index]) -> Demand {
    let (bounds, weight) = (region.bounds(), |index: usize| (1 + picks[index].index(3)) as f64);
    let corner = |column, row| {
        Point::new(bounds.min.x + 0.25 * column as f64, bounds.min.y + 0.25 * row as f64)
    };
    match kind {
        0 => {
            let grid = half_grid(region);
            let add = |all: Demand, pick: &Index| all.with_point(*pick.get(&grid), 1.0).unwrap();
            picks.iter().fold(Demand::new(), add)
        }
        1 => {
            let [columns, rows] =
                [bounds.width(), bounds.height()].map(|side| (4.0 * side) as usize);
            let totals: Vec<f64> = (0..columns * rows).map(|i| weight(i % picks.len())).collect();
            Demand::new().with_cells(columns, &totals, corner).unwrap()
        }
        2 => {
            let west = rectangle([bounds.min.x, bounds.min.y, bounds.centre().x, bounds.max.y]);
            Demand::even(region).with_density(&west, weight(0)).unwrap()
        }
        _ => {
            let samples =
                bounds.corners().into_iter().chain([bounds.centre()]).zip((0..).map(weight));
            Demand::new().with_samples(samples).unwrap()
        }
    }
}

/// How far a point is from the hull of an optimum.
fn apart(point: Point, optimum: &Optimum) -> f64 {
    Convex::hull(optimum.points()).distance(point)
}

/// A path finder takes a problem off the folded maps.
fn both<'a>(problem: impl Fn() -> Problem<'a>) -> [Median; 2] {
    let plain = problem().path_finder(VisibilityGraph::new());
    let [folded, other] =
        [problem().median(&Options::new()), plain.median(&Options::new())].map(Result::unwrap);
    let rounding = 1e-12 * other.mean();
    assert!(matches!(folded.status(), Status::WithinGap | Status::Optimal), "{folded:?}");
    assert!(
        (plain.mean(&[folded.point()]).unwrap() - folded.mean()).abs() <= rounding,
        "{folded:?}"
    );
    assert!(
        folded.lower_bound() <= other.mean() && other.lower_bound() <= folded.mean(),
        "{folded:?} {other:?}"
    );
    let most = [
        problem().service(&[folded.point()], &[], None),
        plain.service(&[folded.point()], &[], None),
    ];
    let [own, plain] = most.map(|service| service.unwrap().max());
    assert!((own - plain).abs() <= 10.0 * rounding, "{own} is the greatest distance, not {plain}");
    [folded, other]
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn folded_and_plain_searches_find_the_same_optima(
        sample in connected().prop_filter("has holes", |sample| !sample.region.is_tree()),
        (kind, picks) in (0..4usize, vec(any::<Index>(), 300)),
        directions in select(vec![vec![0.0, 90.0], vec![45.0, 135.0], vec![0.0, 60.0, 120.0]]),
    ) {
        let (demand, metric) = (demand(&sample.region, kind, &picks), Metric::directions(directions).unwrap());
        let [folded, plain] = both(|| Problem::new(&sample.region).demand(&demand).metric(metric.clone()));
        for (these, those) in [(&folded, &plain), (&plain, &folded)] {
            for point in these.optima().iter().flat_map(Optimum::points) {
                prop_assert!(those.optima().iter().any(|other| apart(point, other) <= 1e-3), "{folded:?} {plain:?}");
            }
        }
    }
}

/// These are large enough to be searched in their images.
#[test]
fn two_slanted_directions_keep_their_optima_through_the_linear_map() {
    let picks =
        vec(any::<Index>(), 300).new_tree(&mut TestRunner::deterministic()).unwrap().current();
    let (region, plot) = (families::archipelago(2, 20), rectangle([0.1, 0.2, 0.9, 0.7]));
    assert!(region.trapezoids().len() > 64);
    for (kind, directions) in
        [[30.0, 120.0], [0.0, 50.0], [20.0, 90.0], [75.0, 100.0]].into_iter().enumerate()
    {
        let (demand, metric) =
            (demand(&region, kind, &picks), Metric::directions(directions).unwrap());
        let even = || Problem::new(&region).metric(metric.clone());
        for [folded, plain] in [
            both(even),
            both(|| even().demand(&demand)),
            both(|| even().demand(&demand).feasible(&plot)),
        ] {
            assert_eq!(folded.optima().len(), plain.optima().len(), "{folded:?} {plain:?}");
            assert!(region.contains(folded.point()));
        }
    }
}

/// Between two equal points, all that lies on a shortest path ties: here a parallelogram of the hall.
#[test]
fn a_flat_optimum_keeps_its_shape_under_slanted_directions() {
    let tooth = |step: i32| [(0, 2 * step), (-1, 2 * step), (-1, 2 * step + 1), (0, 2 * step + 1)];
    let corners = (0..40).flat_map(tooth).chain([(0, 80), (10, 80), (10, 0)]);
    let saw = (1..70).rev().map(|step| Point::new(f64::from(step) / 7.0, -f64::from(step % 2)));
    let corners = corners.map(|(x, y)| Point::new(x.into(), y.into())).chain(saw);
    let region = Region::new([Polygon::new(corners)]).unwrap();
    assert!(region.trapezoids().len() > 64);
    // Few points get maps of their own, and many do not.
    for copies in [1, 200] {
        let ends = [Point::new(2.0, 3.0), Point::new(5.0, 10.0)].repeat(copies);
        let demand =
            ends.into_iter().fold(Demand::new(), |all, at| all.with_point(at, 1.0).unwrap());
        let problem =
            Problem::new(&region).demand(&demand).metric(Metric::directions([45.0, 90.0]).unwrap());
        let median = problem.median(&Options::new()).unwrap();
        let [optimum] = median.optima() else { panic!("{median:?}") };
        let area = Region::new(optimum.polygons().to_vec()).unwrap().area();
        assert!((area - 3.0 * 4.0).abs() < 1e-6, "{copies} copies give {median:?}");
    }
}
