//! Times the steps of branch and bound, and what vector instructions gain in them.

mod generated;

use std::time::Duration;

use criterion::Criterion;
use fw_spm::DoorSearch;
use fw_spm::cones::ConeField;
use fw_spm::corridors::{CorridorGraph, FoldedField, Local, Overlay};
use fw_spm::graph::DoorGraph;

fn main() {
    let criterion = Criterion::default().sample_size(20).warm_up_time(Duration::from_millis(200));
    let mut criterion = criterion.measurement_time(Duration::from_secs(1)).configure_from_args();
    for (name, region) in
        fw_benches::regions(generated::regions).into_iter().filter(|named| !named.1.is_tree())
    {
        let (graph, finder) = (DoorGraph::new(&region).unwrap(), DoorSearch::default());
        // Four landmarks close together, as around a small node.
        let site = &region.sides(region.nearest(region.bounds().centre()))[0];
        let (trapezoid, shape) =
            (site.trapezoids[0], graph.decomposition().trapezoid(site.trapezoids[0]).shape);
        let sources =
            shape.corners().map(|p| [graph.source(trapezoid, shape.centroid().towards(p, 0.1))]);

        let mut group = criterion.benchmark_group(name);
        group.bench_function("corridors", |b| b.iter(|| CorridorGraph::new(&graph)));
        group.bench_function("unfolded_map", |b| {
            b.iter(|| ConeField::with_finder(&graph, &sources[0], &finder).unwrap().mean(&graph))
        });
        let baseline = CorridorGraph::new(&graph).with_baseline_instructions();
        for (set, corridors) in [("vector", &CorridorGraph::new(&graph)), ("baseline", &baseline)] {
            let folded = |sources, known: &[&FoldedField]| {
                FoldedField::new(corridors, &finder, sources, known).unwrap()
            };
            let fields = sources.each_ref().map(|sources| folded(sources, &[]));
            let offset =
                |folded| Local::default().distance(corridors, folded, trapezoid, shape.centroid());
            let with_offsets = fields.each_ref().map(|folded| (folded, offset(folded)));
            group.bench_function(format!("{set}/folds"), |b| {
                b.iter(|| corridors.halve_every_fold())
            });
            group.bench_function(format!("{set}/map"), |b| b.iter(|| folded(&sources[0], &[])));
            group.bench_function(format!("{set}/map_beside_another"), |b| {
                b.iter(|| folded(&sources[0], &[&fields[2]]))
            });
            group.bench_function(format!("{set}/overlay"), |b| {
                b.iter(|| Overlay::new(corridors, with_offsets))
            });
        }
        group.finish();
    }
    criterion.final_summary();
}
