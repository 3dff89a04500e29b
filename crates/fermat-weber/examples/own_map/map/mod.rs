//! A whole shortest-path map for any polygonal metric, written for clarity and not for speed.
//!
//! 1. [`sight`] finds the triangles that a point sees.
//! 2. Dijkstra's algorithm over the reflex vertices gives the roots.
//! 3. [`envelope`] gives each place to the root that sees it and is nearest.

mod envelope;
mod sight;

use std::error::Error;

use fermat_weber::map::{CellMap, MapBuilder, MapSource, Norm, PreparedMap, Region, RootId};
use fermat_weber::{Metric, Point};

use sight::{Boundary, View};

/// Builds maps from visibility polygons.
pub struct VisibilityMap;

impl MapBuilder for VisibilityMap {
    fn takes(&self, metric: &Metric) -> bool {
        !metric.is_euclidean()
    }

    fn prepare(
        &self,
        region: &Region,
        metric: &Metric,
    ) -> Result<Box<dyn PreparedMap>, Box<dyn Error + Send + Sync>> {
        let boundary = Boundary::new(region);
        let views = boundary.bends().iter().map(|bend| boundary.view_from_bend(bend)).collect();
        let magnitude = region.bounds().magnitude();
        let hair = 4.0 * f64::EPSILON * (magnitude.x + magnitude.y);
        Ok(Box::new(Prepared { boundary, views, norm: metric.norm().0, hair }))
    }
}

struct Prepared {
    boundary: Boundary,
    /// From each bend.
    views: Vec<View>,
    norm: Norm<f64>,
    /// About what rounding moves a point by.
    hair: f64,
}

impl PreparedMap for Prepared {
    fn map(&self, sources: &[MapSource]) -> Result<CellMap, Box<dyn Error + Send + Sync>> {
        let mut map = CellMap::new(sources);
        let from_sources: Vec<View> = sources.iter().map(|s| self.boundary.view(s.point)).collect();
        // One for each root.
        let mut views: Vec<&View> = from_sources.iter().collect();
        self.add_bends(&mut map, &mut views);
        for (root, cell) in envelope::cells(map.roots(), &views, &self.norm, self.hair) {
            map.add_cell(root, cell);
        }
        Ok(map)
    }
}

impl Prepared {
    /// Makes a root of each bend that a path reaches, the nearest first.
    fn add_bends<'a>(&'a self, map: &mut CellMap, views: &mut Vec<&'a View>) {
        let bends = self.boundary.bends();
        let length = |a: Point, b: Point| self.norm.length(&[b.x - a.x, b.y - a.y]);
        // The shortest path so far to each bend, with the root that it comes from.
        let mut best = vec![(f64::INFINITY, RootId::NONE); bends.len()];
        let mut waiting: Vec<usize> = (0..bends.len()).collect();
        let mut relaxed = 0;
        loop {
            for id in RootId::up_to(views.len()).skip(relaxed) {
                let root = map.roots()[id];
                for &bend in &views[id].bends {
                    let distance = root.distance + length(root.point, bends[bend].point);
                    if distance < best[bend].0 {
                        best[bend] = (distance, id);
                    }
                }
            }
            relaxed = views.len();
            waiting.sort_by(|&a, &b| best[b].0.total_cmp(&best[a].0));
            // Those that are never reached lie in parts without a source.
            let Some(bend) = waiting.pop_if(|bend| best[*bend].0.is_finite()) else { return };
            map.add_root(bends[bend].point, best[bend].0, best[bend].1);
            views.push(&self.views[bend]);
        }
    }
}
