//! The allowances for points, L1 maps and cubic cells, against exact arithmetic.

use std::sync::Arc;

use fw_arrangement::exact::geodesic_mean;
use fw_arrangement::local::LocalCubic;
use fw_geom::Metric;
use fw_geom::convex::Convex;
use fw_geom::decomposition::{Heading, TrapezoidId};
use fw_geom::exact::{ExactPoint, Rational};
use fw_geom::{Point, Polygon, Region, rounding};
use fw_spm::DoorSearch;
use fw_spm::cones::ConeField;
use fw_spm::corridors::CorridorGraph;
use fw_spm::graph::DoorGraph;
use fw_testkit::hard::{self, Worst, fraction};

type Site = (TrapezoidId, Point);

/// The middles of a few trapezoids, in local coordinates.
fn sites(region: &Region, count: usize) -> impl Iterator<Item = Site> {
    let (all, decomposition) = (region.vertical().ids(), region.vertical());
    let step = all.len().div_ceil(count);
    all.step_by(step).map(|id| (id, decomposition.trapezoid(id).shape.centroid()))
}

/// The grid has the same trapezoids, since it is only shifted and scaled.
fn exact_mean(region: &Region, sites: &[Site]) -> Rational {
    let exact = hard::exact(region);
    let graph = DoorGraph::new(exact.grid()).unwrap().on_grid().unwrap();
    let origin = ExactPoint::of(region.frame().world(Point::default()));
    let on_grid = |&(_, p): &Site| {
        exact.to_grid(&ExactPoint::new(&origin.x + fraction(p.x), &origin.y + fraction(p.y)))
    };
    let points: Vec<_> = sites.iter().map(on_grid).collect();
    let sites: Vec<_> = sites.iter().map(|site| site.0).zip(&points).collect();
    geodesic_mean(&exact, &graph, &DoorSearch::default(), &sites).unwrap() * exact.unit()
}

fn plain_mean(graph: &DoorGraph, sites: &[Site]) -> f64 {
    let sources: Vec<_> = sites.iter().map(|&(id, point)| graph.source(id, point)).collect();
    ConeField::with_finder(graph, &sources, &DoorSearch::default()).unwrap().mean(graph)
}

#[test]
fn heights_and_areas_are_near_and_doors_are_never_too_narrow() {
    let (mut heights, mut areas) = (Worst::default(), Worst::default());
    for (name, region) in hard::regions() {
        let decomposition = region.vertical();
        let magnitude = decomposition.bounds().magnitude();
        for id in decomposition.ids() {
            let trapezoid = decomposition.trapezoid(id);
            let exact = decomposition.exact_corners(id);
            for (corner, exact) in trapezoid.shape.corners().iter().zip(&exact) {
                heights.note(name, corner.y, &exact.y, rounding::height(magnitude.y));
            }
            for door in trapezoid.doors(Heading::East).map(|door| decomposition.door(door)) {
                let beyond = decomposition.exact_corners(door.trapezoids[1]);
                assert!(&fraction(door.low) <= (&exact[1].y).max(&beyond[0].y), "{name}");
                assert!(&fraction(door.high) >= (&exact[2].y).min(&beyond[3].y), "{name}");
            }
        }
        let edges = decomposition.outline().edges().map(|edge| decomposition.outline().edge(edge));
        let swept: f64 = edges.map(|edge| rounding::swept(edge, magnitude)).sum();
        let allowance = 0.003 * rounding::least_measure(swept);
        areas.note(name, region.area(), &hard::exact(&region).area(), allowance);
    }
    heights.check("height");
    areas.check("least_measure");
}

#[test]
fn a_point_computed_on_an_edge_is_on_the_boundary() {
    let mut worst = Worst::default();
    for (name, region) in hard::regions() {
        for ring in region.polygons().iter().flat_map(Polygon::rings) {
            for (ends, t) in ring.windows(2).flat_map(|ends| [0.1, 0.37, 0.9].map(|t| (ends, t))) {
                let point = ends[0].towards(ends[1], t);
                let exact = ExactPoint::of(ends[0]).towards(&ExactPoint::of(ends[1]), &fraction(t));
                let gap = (fraction(point.x) - exact.x).abs() + (fraction(point.y) - exact.y).abs();
                worst.note(name, 0.0, &gap, region.tolerance());
                assert!(!region.sides(point).is_empty() && region.is_on_boundary(point), "{name}");
            }
        }
    }
    worst.check("position");
}

#[test]
fn plain_and_folded_means_are_within_their_allowances() {
    let (mut plain, mut folded) = (Worst::default(), Worst::default());
    for (name, region) in hard::regions() {
        let (graph, norm) = (Arc::new(DoorGraph::new(&region).unwrap()), Metric::l1().norm().0);
        let fold = |size| CorridorGraph::with_corridors_of(Arc::clone(&graph), &norm, None, size);
        let all = [4, 1000].map(|size| fold(size).unwrap());
        for site in sites(&region, 4) {
            let exact = exact_mean(&region, &[site]);
            plain.note(name, plain_mean(&graph, &[site]), &exact, graph.rounding());
            for corridors in &all {
                let plane = corridors.overlay(&[site.0], &[site.1]).plane(site.1);
                for mean in [corridors.shares(&[site], 0.0)[0].cost, plane.value] {
                    folded.note(name, mean, &exact, corridors.rounding());
                }
            }
        }
    }
    plain.check("even_mean");
    folded.check("folding");
}

/// The path turns at the tips of walls that are tiny beside the region, and each is rounded
/// outwards.
#[test]
fn coordinates_finer_than_a_tick_cost_a_tick_each() {
    let (walls, tick) = (40, 2f64.powi(-57));
    let [low, high] = [100.45 * tick, 900.55 * tick];
    let wall = |k: i32, foot: f64, tip: f64| {
        [(-8.0, foot), (0.0, tip), (8.0, foot)].map(|(x, y)| ((64.0 * f64::from(k) + x) * tick, y))
    };
    let (end, top) = (64.0 * f64::from(walls + 1) * tick, 1024.0 * tick);
    let floor = (1..=walls).step_by(2).flat_map(|k| wall(k, 0.0, high));
    let ceiling = (1..=walls / 2).flat_map(|k| wall(2 * k, top, low)).rev();
    let hall = [(1.0, 0.0), (1.0, top)];
    let ring = [(0.0, 0.0)].into_iter().chain(floor).chain(hall).chain(ceiling).chain([(0.0, top)]);
    let region = Region::new([Polygon::new(ring)]).unwrap();
    let graph = DoorGraph::new(&region).unwrap();
    assert_eq!(graph.scale().tick(), tick);

    let source = graph.source(TrapezoidId::new(0), Point::default());
    let field = ConeField::with_finder(&graph, &[source], &DoorSearch::default()).unwrap();
    let target = Point::new(end, 0.0);
    let length = field.distance(&graph, region.sides(target)[0].trapezoids[0], target);
    let turns = (fraction(high) - fraction(low)) * Rational::from(i64::from(walls));
    let mut worst = Worst::default();
    let exact = fraction(end) + turns + fraction(2.0 * low);
    worst.note("a zigzag", length, &exact, rounding::ticks(walls as usize, tick));
    worst.check("ticks");
}

/// At a corner, a cell has both its own error and that of the mean at its site.
#[test]
fn a_cubic_holds_to_the_corners_of_its_cell() {
    let mut worst = Worst::default();
    for (name, region) in hard::regions() {
        let graph = DoorGraph::new(&region).unwrap();
        for (id, site) in sites(&region, 2) {
            let within = Convex::new(region.vertical().trapezoid(id).shape.corners());
            let cell =
                LocalCubic::new(&graph, &DoorSearch::default(), id, within, site, [0.8, 0.3]);
            let LocalCubic { polygon, cubic, error, .. } = cell.unwrap();
            for &corner in polygon.corners() {
                let exact = exact_mean(&region, &[(id, corner)]);
                worst.note(name, cubic.value(corner), &exact, graph.rounding() + error);
            }
        }
    }
    worst.check("cubic");
}
