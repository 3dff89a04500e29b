//! Times the steps of branch and bound, and what vector instructions gain in them.

mod generated;

use std::sync::Arc;
use std::time::Duration;

use criterion::Criterion;
use fw_geom::Metric;
use fw_spm::DoorSearch;
use fw_spm::cones::ConeField;
use fw_spm::corridors::CorridorGraph;
use fw_spm::graph::DoorGraph;

fn main() {
    let criterion = Criterion::default().sample_size(20).warm_up_time(Duration::from_millis(200));
    let mut criterion = criterion.measurement_time(Duration::from_secs(1)).configure_from_args();
    for (name, region) in
        fw_benches::regions(generated::regions).into_iter().filter(|named| !named.1.is_tree())
    {
        let (graph, norm) = (Arc::new(DoorGraph::new(&region).unwrap()), Metric::l1().norm().0);
        let fold = || CorridorGraph::new(Arc::clone(&graph), &norm, None).unwrap();
        // A small node near the middle of the map.
        let trapezoid = region.sides(region.nearest(region.bounds().centre()))[0].trapezoids[0];
        let shape = graph.decomposition().trapezoid(trapezoid).shape;
        let (site, node) =
            (shape.centroid(), shape.corners().map(|p| shape.centroid().towards(p, 0.1)));

        let mut group = criterion.benchmark_group(name);
        group.bench_function("corridors", |b| b.iter(fold));
        group.bench_function("unfolded_map", |b| {
            let (sources, finder) = ([graph.source(trapezoid, site)], DoorSearch::default());
            b.iter(|| ConeField::with_finder(&graph, &sources, &finder).unwrap().mean(&graph))
        });
        for (set, corridors) in
            [("vector", fold()), ("baseline", fold().with_baseline_instructions())]
        {
            let overlay = || corridors.overlay(&[trapezoid], &node);
            group.bench_function(format!("{set}/map"), |b| {
                let mut sites = node.iter().cycle().map(|&corner| [(trapezoid, corner)]);
                b.iter(|| sites.next().map(|sites| corridors.shares(&sites, 0.0)))
            });
            group.bench_function(format!("{set}/overlay"), |b| b.iter(overlay));
            group.bench_function(format!("{set}/plane"), |b| {
                let overlay = overlay();
                b.iter(|| overlay.plane(site))
            });
        }
        group.finish();
    }
    criterion.final_summary();
}
