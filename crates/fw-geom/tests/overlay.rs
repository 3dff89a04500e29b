//! Differences, intersections and clipped paths, against tests of single points.

use fw_geom::{Point, Polygon, Region};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A union of triangles on a small grid, where shared edges and vertices are common.
fn regions() -> impl Strategy<Value = Region> {
    let corner =
        || (0..7, 0..7).prop_map(|(x, y)| Point::new(0.1 * f64::from(x), 0.1 * f64::from(y)));
    let triangle = [corner(), corner(), corner()].prop_map(Polygon::new);
    let all = prop::collection::vec(triangle.prop_filter("thin", |own| own.area() > 1e-3), 1..4);
    all.prop_filter_map("invalid", |all| Region::union(all).ok())
}

/// Points that lie on no line through two of the grid's.
fn probes() -> impl Iterator<Item = Point> {
    (1..400)
        .map(|i| Point::new(f64::from(i) * 0.754_877_666 % 0.6, f64::from(i) * 0.569_840_291 % 0.6))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn difference_and_intersection_divide_a_region(own in regions(), other in regions()) {
        let (rest, shared) = (own.difference(&other).unwrap(), own.intersection(&other).unwrap());
        let area = |part: &Option<Region>| part.as_ref().map_or(0.0, Region::area);
        prop_assert!((area(&rest) + area(&shared) - own.area()).abs() < 1e-14);
        for point in probes() {
            let holds = |part: &Option<Region>| part.as_ref().is_some_and(|part| part.contains(point));
            prop_assert_eq!(holds(&rest), own.contains(point) && !other.contains(point));
            prop_assert_eq!(holds(&shared), own.contains(point) && other.contains(point));
        }
    }

    #[test]
    fn a_clipped_path_is_as_long_as_its_points_in_the_region(region in regions(), from in 0..390usize) {
        let path: Vec<Point> = probes().skip(from).take(3).collect();
        let length = |path: &[Point]| path.windows(2).map(|leg| leg[0].l1_distance(leg[1])).sum::<f64>();
        let counted = path.windows(2).map(|leg| {
            let steps = (0..2000).map(|step| leg[0].towards(leg[1], (f64::from(step) + 0.5) / 2000.0));
            steps.filter(|&point| region.contains(point)).count() as f64 / 2000.0 * length(leg)
        });
        let clipped: f64 = region.clip_path(&path).iter().map(|own| length(own)).sum();
        prop_assert!((clipped - counted.sum::<f64>()).abs() < 3e-3);
    }

    #[test]
    fn the_nearest_point_within_reach_is_the_nearest_of_all(region in regions(), reach in 0.0..0.3) {
        for point in probes().take(60) {
            let away = |near: Point| (near.x - point.x).hypot(near.y - point.y);
            let least = away(region.nearest(point));
            let found = region.nearest_within(point, reach).map(away);
            prop_assert_eq!(found.is_some(), least <= reach);
            prop_assert!(found.is_none_or(|found| (found - least).abs() < 1e-14));
        }
    }
}
