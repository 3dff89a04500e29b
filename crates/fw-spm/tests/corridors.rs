//! Folded maps against the search that visits every trapezoid, and overlays against quadrature.

use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::decomposition::TrapezoidId;
use fw_geom::slab::Slab;
use fw_geom::{Point, Polygon, Region};
use fw_spm::cones::{ConeField, ConeSource};
use fw_spm::corridors::{CorridorGraph, FoldedField, Local, Overlay};
use fw_spm::graph::{DoorGraph, Ticks};
use fw_spm::{Bends, DoorSearch, Length, PathFinder};
use fw_testkit::{Sample, config, connected, families};
use proptest::prelude::*;
use proptest::sample::Index;

/// Takes the route that a foreign finder takes.
struct Wrapped;

impl PathFinder for Wrapped {
    fn complete<L: Length>(&self, bends: &Bends<'_>, distances: &mut [Option<L>]) {
        DoorSearch::default().complete(bends, distances);
    }
}

/// A corner or the middle of a trapezoid.
fn place(graph: &DoorGraph, (trapezoid, corner): (Index, usize)) -> (TrapezoidId, Point) {
    let trapezoid = TrapezoidId::new(trapezoid.index(graph.decomposition().trapezoids().len()));
    let shape = graph.decomposition().trapezoid(trapezoid).shape;
    (trapezoid, shape.corners().get(corner).copied().unwrap_or(shape.centroid()))
}

fn fold(
    corridors: &CorridorGraph,
    sources: &[ConeSource<Ticks>],
    neighbours: &[&FoldedField],
) -> FoldedField {
    FoldedField::new(corridors, &DoorSearch::default(), sources, neighbours).unwrap()
}

fn picks() -> impl Strategy<Value = [(Index, usize); 4]> {
    std::array::from_fn(|_| (any::<Index>(), 0..6usize))
}

/// Columns of pillars of uneven heights, between which trapezoids have many doors.
fn pillars() -> impl Strategy<Value = Region> {
    proptest::collection::vec((0..3, 0..4), 28).prop_map(|pillars| {
        let yard = Polygon::new([(0.0, 0.0), (9.0, 0.0), (9.0, 29.0), (0.0, 29.0)]);
        let hole = |((from, to), index): ((i32, i32), i32)| {
            let (x, y) = (1 + 2 * (index % 4), 1 + 4 * (index / 4));
            let corners = [(x, y + from), (x + 1, y + from), (x + 1, y + to), (x, y + to)];
            (from < to).then(|| corners.map(|(x, y)| (f64::from(x), f64::from(y))))
        };
        let holes = pillars.into_iter().zip(0..).filter_map(hole);
        Region::new([holes.fold(yard, Polygon::with_hole)]).unwrap()
    })
}

fn regions() -> impl Strategy<Value = Sample> {
    prop_oneof![
        1 => pillars(),
        4 => connected().prop_map(|sample| sample.region),
        1 => (1..4u32, 8..40usize).prop_map(|(side, shore)| families::archipelago(side, shore)),
    ]
    .prop_map(|region| Sample { area: region.area(), region })
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn folding_changes_no_distance_and_no_mean(sample in regions(), picks in picks(), size in 1..40usize) {
        let graph = DoorGraph::new(&sample.region).unwrap();
        let corridors = CorridorGraph::with_corridors_of(&graph, size);
        let plain = CorridorGraph::with_corridors_of(&graph, size).with_baseline_instructions();
        let all = picks.map(|pick| place(&graph, pick)).map(|(trapezoid, at)| graph.source(trapezoid, at));
        let (neighbour, mut local) = (fold(&corridors, &all[3..], &[]), Local::default());
        for sources in [&all[..1], &all[..3]] {
            let field = ConeField::with_finder(&graph, sources, &DoorSearch::default()).unwrap();
            let folded = fold(&corridors, sources, &[]);
            let allowance = graph.rounding() + corridors.rounding();
            let error = folded.mean() - field.mean(&graph);
            prop_assert!(error.abs() <= allowance, "off by {error:e}");
            prop_assert_eq!(folded.mean(), fold(&corridors, sources, &[&neighbour]).mean());
            prop_assert_eq!(folded.mean(), fold(&plain, sources, &[]).mean());
            if sample.region.vertex_count() < 60 {
                let foreign = FoldedField::new(&corridors, &Wrapped, sources, &[]).unwrap();
                prop_assert!((folded.mean() - foreign.mean()).abs() <= allowance);
            }
            for (trapezoid, index) in graph.decomposition().trapezoids().iter().zip(graph.decomposition().ids()) {
                for at in trapezoid.shape.corners() {
                    let distance = graph.scale().real(local.distance(&corridors, &folded, index, at));
                    prop_assert!((distance - field.distance(&graph, index, at)).abs() <= 1e-13);
                }
            }
        }
    }

    /// The overlay's mean is convex in the offsets, and the shares are a subgradient.
    #[test]
    fn an_overlay_integrates_the_highest_map(sample in regions(), picks in picks(), size in 1..40usize) {
        let graph = DoorGraph::new(&sample.region).unwrap();
        let (corridors, scale) = (CorridorGraph::with_corridors_of(&graph, size), graph.scale());
        let places = picks.map(|pick| place(&graph, pick));
        let sources = places.map(|(trapezoid, at)| [graph.source(trapezoid, at)]);
        let fields = sources.map(|sources| fold(&corridors, &sources, &[]));
        let (trapezoid, at) = place(&graph, (picks[0].0, 5));
        let offsets = fields.each_ref().map(|s| Local::default().distance(&corridors, s, trapezoid, at));
        let overlay = |offsets: [Ticks; 4]| {
            Overlay::new(&corridors, std::array::from_fn(|i| (&fields[i], offsets[i])))
        };
        let Overlay { mean, shares, .. } = overlay(offsets);
        let error = mean - highest(&graph, sources, offsets);
        prop_assert!(error.abs() <= 1e-12, "off by {error:e}");
        prop_assert!((shares.iter().sum::<f64>() - 1.0).abs() <= 1e-13);
        for (index, step) in (0..4).flat_map(|index| [(index, 1e-4), (index, -1e-4)]) {
            let mut moved = offsets;
            moved[index] -= scale.ticks(step);
            prop_assert!(overlay(moved).mean >= mean + step * shares[index] - 1e-12);
        }
    }
}

/// The mean of the greatest distance less offset, by clipping polygons.
fn highest(graph: &DoorGraph, sources: [[ConeSource<Ticks>; 1]; 4], offsets: [Ticks; 4]) -> f64 {
    let (scale, mut total) = (graph.scale(), 0.0);
    let fields = sources
        .map(|sources| ConeField::with_finder(graph, &sources, &DoorSearch::default()).unwrap());
    for (trapezoid, index) in
        graph.decomposition().trapezoids().iter().zip(graph.decomposition().ids())
    {
        let mut parts: Vec<(Slab<f64>, Vec<HalfPlane>)> =
            trapezoid.shape.slabs().map(|slab| (slab, vec![])).collect();
        for (field, offset) in fields.iter().zip(offsets) {
            for (slab, planes) in std::mem::take(&mut parts) {
                field.pieces(index, slab, |ticks| scale.real(ticks), &mut |part, form| {
                    let normal = [form.east, form.north].map(|up| if up { 1.0 } else { -1.0 });
                    let value = form.constant - scale.real(offset);
                    let plane = HalfPlane { origin: Point::default(), value, normal };
                    parts.push((part, [&planes[..], &[plane]].concat()));
                });
            }
        }
        for (Slab { y, west, east }, mut planes) in parts {
            let corners = [(west, y[0]), (east, y[0]), (east, y[1]), (west, y[1])];
            planes.sort_by(|a, b| {
                a.normal.partial_cmp(&b.normal).unwrap().then(b.value.total_cmp(&a.value))
            });
            planes.dedup_by_key(|plane| plane.normal);
            for plane in &planes {
                let mut part = Convex::new(corners.map(|(side, y)| Point::new(side.at(y), y)));
                for other in &planes {
                    let normal = [0, 1].map(|i| plane.normal[i] - other.normal[i]);
                    part.clip(HalfPlane { value: plane.value - other.value, normal, ..*plane });
                }
                total +=
                    if part.is_empty() { 0.0 } else { part.area() * plane.at(part.centroid()) };
            }
        }
    }
    total / graph.decomposition().area()
}
