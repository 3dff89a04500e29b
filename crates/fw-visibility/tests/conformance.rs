//! The visibility graph passes the conformance check, and faulty finders do not.

use fw_geom::{Metric, Point};
use fw_spm::{Bends, Length, PathFinder, ShortestPathMap, check_finder};
use fw_testkit::{Visibility, config, connected, half_grid};
use fw_visibility::VisibilityGraph;
use proptest::prelude::*;

#[test]
fn the_visibility_graph_conforms() {
    check_finder(&VisibilityGraph::new()).unwrap();
}

#[test]
fn a_finder_that_walks_through_obstacles_does_not() {
    struct Ghost;
    impl PathFinder for Ghost {
        fn complete<L: Length>(&self, bends: &Bends<'_>, distances: &mut [Option<L>]) {
            let starts = distances.to_vec();
            for (to, distance) in distances.iter_mut().enumerate() {
                let through = |from: usize| Some(starts[from].clone()? + bends.leg(from, to));
                *distance = (0..starts.len()).filter_map(through).min();
            }
        }
    }
    let fault = check_finder(&Ghost).unwrap_err();
    assert!(fault.found < fault.expected && fault.region.starts_with("POLYGON(("), "{fault}");
    assert!(
        fault.starts.len() == 1 && fault.region.matches(',').count() <= 16,
        "not shrunk: {fault}"
    );
}

#[test]
fn a_finder_that_takes_only_the_first_start_does_not() {
    struct Single(VisibilityGraph);
    impl PathFinder for Single {
        fn complete<L: Length>(&self, bends: &Bends<'_>, distances: &mut [Option<L>]) {
            distances
                .iter_mut()
                .filter(|distance| distance.is_some())
                .skip(1)
                .for_each(|d| *d = None);
            self.0.complete(bends, distances);
        }
    }
    assert!(check_finder(&Single(VisibilityGraph::new())).unwrap_err().starts.len() > 1);
}

#[test]
fn a_finder_that_is_wrong_in_another_metric_does_not() {
    struct Taxi(bool);
    impl PathFinder for Taxi {
        fn takes_any_norm(&self) -> bool {
            self.0
        }

        fn complete<L: Length>(&self, bends: &Bends<'_>, distances: &mut [Option<L>]) {
            let (starts, points) = (distances.to_vec(), bends.points());
            VisibilityGraph::new().complete(bends, distances);
            // A shortcut that holds in L1 alone: a diagonal step is as long as two along the axes.
            let find = |x, y| points.iter().position(|&point| point == Point::new(x, y));
            for (from, to) in (0..points.len()).flat_map(|a| (0..points.len()).map(move |b| (a, b)))
            {
                if let (Some(start), Some(corner)) =
                    (&starts[from], find(points[from].x, points[to].y))
                    && distances[to] == Some(start.clone() + bends.leg(from, to))
                {
                    distances[to] =
                        Some(start.clone() + bends.leg(from, corner) + bends.leg(corner, to));
                }
            }
        }
    }
    check_finder(&Taxi(false)).unwrap();
    let fault = check_finder(&Taxi(true)).unwrap_err();
    assert!(fault.metric != Metric::l1() && fault.found > fault.expected, "{fault}");
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn its_maps_match_brute_force(sample in connected(), pick: prop::sample::Index) {
        let (region, source) = (&sample.region, *pick.get(&half_grid(&sample.region)));
        let map = ShortestPathMap::with_finder(region, source, &VisibilityGraph::new()).unwrap();
        prop_assert!((map.mean_distance() - Visibility::new(region).mean(&[source])).abs() < 1e-11);
    }
}
