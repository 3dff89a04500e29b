//! Fields from the example's map, against the built-in search.

use std::sync::Arc;

use fw_geom::convex::Convex;
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::DemandIndex;
use fw_geom::{Metric, Norm, Point, Polygon, Region};
use fw_spm::DoorSearch;
use fw_spm::graph::DoorGraph;
use fw_spm::wavelets::{Domain, Splitter, SwappedMap, WaveletField, WaveletSource};
use fw_testkit::{config, connected, half_grid, scattered};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::inputs::{Motion, metrics, motions};
use crate::map::VisibilityMap;

struct Setting<'a> {
    domain: Domain<'a, f64>,
    norm: Norm<f64>,
    swapped: SwappedMap,
}

impl<'a> Setting<'a> {
    fn new(region: &'a Region, metric: &Metric) -> Self {
        let graph = Arc::new(DoorGraph::of_parts(region));
        let swapped = SwappedMap::new(&VisibilityMap, &graph, metric).unwrap();
        let domain = Domain::new(graph, DemandIndex::new(vec![])).with_doors();
        Self { domain, norm: metric.norm().0.normalised().0, swapped }
    }

    fn built_in(&self, sources: Vec<WaveletSource<f64>>) -> WaveletField<f64> {
        self.domain.field(&self.norm, &DoorSearch::default(), sources).unwrap()
    }

    /// At the corners of each trapezoid and at points all over it; infinite where no path leads.
    fn distances(&self, field: &WaveletField<f64>) -> Vec<(TrapezoidId, Point, f64)> {
        let decomposition = self.domain.graph.decomposition();
        let (mut splitter, mut distances) =
            (Splitter::new(&self.domain, &self.norm, field), vec![]);
        for id in decomposition.ids() {
            for point in
                spread(decomposition.trapezoid(id).shape.corners(), &[0.0, 0.13, 0.5, 0.79, 1.0])
            {
                let leg = splitter.path_to(id, &point.into());
                distances.push((
                    id,
                    point,
                    leg.map_or(f64::INFINITY, |leg| leg.length.at(&point.into())),
                ));
            }
        }
        distances
    }

    fn compare(&self, sources: Vec<WaveletSource<f64>>) {
        let found = self.distances(&self.swapped.field(&self.domain, sources.clone()).unwrap());
        for ((_, at, found), (.., expected)) in
            found.into_iter().zip(self.distances(&self.built_in(sources)))
        {
            let is_equal = found == expected || (found - expected).abs() <= self.rounding();
            assert!(is_equal, "{found} at {at}, not {expected}");
        }
    }

    fn rounding(&self) -> f64 {
        SwappedMap::rounding(&self.domain.graph)
    }
}

fn spread([sw, se, ne, nw]: [Point; 4], shares: &[f64]) -> Vec<Point> {
    let column = |&x| shares.iter().map(move |&y| sw.towards(se, x).towards(nw.towards(ne, x), y));
    shares.iter().flat_map(column).collect()
}

proptest! {
    #![proptest_config(config(200))]

    /// Turned, a grid has trapezoids an ulp wide, and vertices that only just miss sight lines.
    #[test]
    fn point_sources_give_the_built_in_distances(
        sample in scattered(),
        metric in metrics(),
        motion in motions(),
        picks in prop::collection::vec((any::<Index>(), 0..3), 1..4),
    ) {
        let Some(region) = motion.region(&sample.region) else { return Ok(()) };
        let (setting, grid) = (Setting::new(&region, &metric), half_grid(&sample.region));
        let source = |(site, (pick, offset)): (usize, &(Index, i32))| {
            let side = pick.get(&region.sides(region.nearest(motion.point(*pick.get(&grid))))).clone();
            let (trapezoid, offset) = (*pick.get(&side.trapezoids), f64::from(*offset) * motion.scale);
            WaveletSource::point(&setting.norm, trapezoid, side.point.into(), offset, site)
        };
        setting.compare(picks.iter().enumerate().map(source).collect());
    }

    #[test]
    fn a_slope_is_below_all_its_points_and_meets_them_outside_thin_strips(
        sample in connected(),
        metric in metrics(),
        (trapezoid, sector) in any::<(Index, Index)>(),
        (first, size) in (0..3, prop::sample::select(vec![1.0, 0.3, 1e-3])),
    ) {
        let setting = Setting::new(&sample.region, &metric);
        let (norm, decomposition) = (&setting.norm, sample.region.vertical());
        let id = TrapezoidId::new(trapezoid.index(decomposition.trapezoids().len()));
        let from = f64::from(first) / 2.0 * (1.0 - size);
        let hull = Convex::hull(spread(decomposition.trapezoid(id).shape.corners(), &[from, from + size]));
        let slope = norm.normals().get(sector.index(norm.normals().len() + 1)).copied().unwrap_or_default();
        let source = WaveletSource::slope(norm, id, hull.corners(), slope);
        let found = setting.distances(&setting.swapped.field(&setting.domain, vec![source]).unwrap());

        const STEPS: u32 = 200;
        let dense = hull.edges().flat_map(|[a, b]| (0..STEPS).map(move |i| a.towards(b, f64::from(i) / f64::from(STEPS))));
        let dense = dense.map(|q| WaveletSource::point(norm, id, q.into(), slope[0] * q.x + slope[1] * q.y, 0));
        let (extent, mut low) = (2.0 * hull.bounds().size(), vec![]);
        for ((other, at, found), (.., least)) in found.into_iter().zip(setting.distances(&setting.built_in(dense.collect()))) {
            prop_assert!(found <= least + setting.rounding(), "{found} at {at} is above {least}");
            prop_assert!(found >= least - 2.0 * extent, "{found} at {at} is far below {least}");
            if other != id && found < least - 2.0 * extent / f64::from(STEPS) {
                low.push(at);
            }
        }
        // Each of those lies on a line through the hull along a travel direction.
        for at in low {
            let is_in_strip = |(a, b): (&[f64; 2], &[f64; 2])| {
                let side = |q: &Point| (a[0] - b[0]) * (q.x - at.x) + (a[1] - b[1]) * (q.y - at.y);
                hull.corners().iter().any(|q| side(q) <= 0.0) && hull.corners().iter().any(|q| side(q) >= 0.0)
            };
            prop_assert!(norm.normals().iter().zip(&norm.normals()[1..]).any(is_in_strip), "low at {at}");
        }
    }
}

#[test]
fn a_source_may_stand_on_any_vertex_of_a_needle_or_beside_a_short_door() {
    let needle = Polygon::new([
        (0.0, 0.0),
        (9.0, 0.0),
        (9.0, 5.0),
        (20.0, 5.0),
        (9.0, 5.000_001),
        (9.0, 9.0),
        (0.0, 9.0),
    ])
    .with_hole([(3.0, 3.0), (5.0, 2.0), (4.0, 6.0)]);
    let pinched =
        Polygon::new([(0.0, 0.0), (4.0, 0.0), (4.0, 2.0), (6.0, 2.0), (6.0, 4.0), (0.0, 4.0)])
            .with_hole([(3.0, 1.0), (3.0, 2.0), (4.0, 2.0)]);
    for (polygon, degrees) in
        [needle, pinched].iter().flat_map(|p| [0.0, 45.0, 90.0, 180.0].map(|d| (p, d)))
    {
        let region =
            Motion::turn(degrees).region(&Region::new([polygon.clone()]).unwrap()).unwrap();
        let setting = Setting::new(&region, &Metric::directions([0.0, 60.0, 120.0]).unwrap());
        for (trapezoid, vertex) in setting.domain.graph.vertices() {
            setting.compare(vec![WaveletSource::point(
                &setting.norm,
                trapezoid,
                vertex.into(),
                0.0,
                0,
            )]);
        }
    }
}
