//! The trait through which the solvers get their distances between bends.

use std::fmt;

use fw_geom::{Norm, Point, Region};

use crate::MapError;
use crate::cones::{ConeField, ConeSource, search, spread};
use crate::graph::DoorGraph;
use crate::length::{Length, Ticks};
use crate::wavelets;

/// An algorithm for geodesic distances between a region's bends.
///
/// The first and last leg of a path are straight, so the caller adds them. It also derives
/// predecessors, cells and integrals from the distances, with its own tie rule. To replace those too,
/// implement [`MapBuilder`](crate::MapBuilder).
pub trait PathFinder: Sync {
    /// Completes the distances, one for each of [`Bends::points`].
    ///
    /// On entry some bends have a starting distance. On return each must hold the least sum of a
    /// starting distance and the length of a path in the region from that bend.
    fn complete<L: Length>(&self, bends: &Bends<'_>, distances: &mut [Option<L>]);

    /// Whether it takes every length from [`Bends::leg`], and so serves any metric and not L1 alone.
    fn takes_any_norm(&self) -> bool {
        false
    }

    /// Whether it is [`DoorSearch`], which gives whole fields in one search.
    #[doc(hidden)]
    fn is_built_in(&self) -> bool {
        false
    }
}

impl<L: Length + Copy> ConeField<L> {
    /// The L1 distance from the sources to every point.
    ///
    /// # Errors
    /// If the finder leaves a bend without a distance.
    pub fn with_finder(
        graph: &DoorGraph<'_>,
        sources: &[ConeSource<L>],
        finder: &impl PathFinder,
    ) -> Result<Self, MapError> {
        if finder.is_built_in() {
            return Ok(search(graph, sources));
        }
        // A path's first and last legs are straight, so a monotone search finds them.
        let bends = Bends::new(graph);
        let corners = &graph.corners().all;
        let mut known = vec![None; corners.len()];
        let direct = spread(graph, sources, &known);
        let mut distances = bends.direct_distances(&direct);
        finder.complete(&bends, &mut distances);
        for ((&corner, distance), &point) in bends.corners.iter().zip(distances).zip(&bends.points)
        {
            known[corner] = Some(distance.ok_or(MapError::Unreached { point })?);
        }
        Ok(spread(graph, sources, &known))
    }
}

/// The vertices at which a shortest path can bend: those with more than a half turn of interior.
///
/// Where rings touch, the bend is the one side of the point that is so wide.
pub struct Bends<'a> {
    graph: &'a DoorGraph<'a>,
    pub(crate) corners: Vec<usize>,
    points: Vec<Point>,
    /// Unless the metric is L1.
    measure: Option<Measure<'a>>,
}

struct Measure<'a> {
    /// Between two corners.
    leg: &'a (dyn Fn(usize, usize) -> Ticks + Sync),
    norm: Norm<f64>,
    tick: f64,
}

impl fmt::Debug for Bends<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bends").field("points", &self.points).finish_non_exhaustive()
    }
}

impl<'a> Bends<'a> {
    pub(crate) fn new(graph: &'a DoorGraph<'a>) -> Self {
        let reflex = graph.corners().all.iter().enumerate().filter(|(_, corner)| corner.reflex);
        let frame = graph.region().frame();
        let (corners, points) = reflex.map(|(id, corner)| (id, frame.world(corner.point))).unzip();
        Self { graph, corners, points, measure: None }
    }

    /// The bends in another metric than L1.
    pub(crate) fn measured(
        self,
        leg: &'a (dyn Fn(usize, usize) -> Ticks + Sync),
        norm: Norm<f64>,
        tick: f64,
    ) -> Self {
        Self { measure: Some(Measure { leg, norm, tick }), ..self }
    }

    /// The region that paths must stay in. It may have several parts.
    pub fn region(&self) -> &Region {
        self.graph.region()
    }

    /// Where the bends are. The order is the same in every call for one region.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The straight-line distance between two bends in the problem's metric, whether or not they see each other.
    ///
    /// # Panics
    /// If an index is not one of [`points`](Self::points).
    pub fn leg<L: Length>(&self, from: usize, to: usize) -> L {
        if let Some(Measure { leg, .. }) = self.measure {
            return L::from_ticks(leg(self.corners[from], self.corners[to]));
        }
        let (a, b) = (self.source(from), self.source(to));
        L::from_ticks((a.x - b.x).abs() + (a.y - b.y).abs())
    }

    /// The length of a shortest path to each bend, by the built-in search.
    fn paths(&self, from: usize) -> Vec<Option<Ticks>> {
        if let Some(Measure { norm, tick, .. }) = &self.measure {
            let lengths = wavelets::lengths(self.graph, norm, self.corners[from], &self.corners);
            return lengths
                .into_iter()
                .map(|length| Some((length? / tick).round() as Ticks))
                .collect();
        }
        let field = search(self.graph, &[self.source(from)]);
        let targets = (0..self.points.len()).map(|to| self.source(to));
        targets.map(|target| field.value(target.trapezoid, [target.x, target.y])).collect()
    }

    fn source(&self, bend: usize) -> ConeSource<Ticks> {
        let corner = &self.graph.corners().all[self.corners[bend]];
        self.graph.source(corner.trapezoid, corner.point)
    }

    /// The least value at each bend over the trapezoids around it, which one-way paths reach unevenly.
    fn direct_distances<L: Length + Copy>(&self, field: &ConeField<L>) -> Vec<Option<L>> {
        let corners = self.graph.corners();
        let mut least = vec![None; corners.all.len()];
        for trapezoid in self.graph.decomposition().ids() {
            let walls =
                fw_geom::decomposition::Heading::BOTH.map(|wall| corners.on_wall(trapezoid, wall));
            for id in walls.into_iter().flatten().map(|&id| id.index()) {
                if corners.all[id].reflex {
                    let at = self.graph.ticks(corners.all[id].point).map(L::from_ticks);
                    least[id] = field.value(trapezoid, at).into_iter().chain(least[id]).min();
                }
            }
        }
        self.corners.iter().map(|&id| least[id]).collect()
    }
}

/// The built-in [`PathFinder`]: Dijkstra's algorithm over the walls between trapezoids.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DoorSearch;

impl PathFinder for DoorSearch {
    /// Runs one search from each bend that has a starting distance. The solvers take a shorter
    /// route; this serves finders that wrap this one.
    fn complete<L: Length>(&self, bends: &Bends<'_>, distances: &mut [Option<L>]) {
        let starts = distances.to_vec();
        for (from, start) in starts.iter().enumerate().filter_map(|(i, d)| Some((i, d.as_ref()?))) {
            for (path, distance) in bends.paths(from).into_iter().zip(&mut *distances) {
                let total = path.map(|path| start.clone() + L::from_ticks(path));
                *distance = distance.take().into_iter().chain(total).min();
            }
        }
    }

    fn takes_any_norm(&self) -> bool {
        true
    }

    fn is_built_in(&self) -> bool {
        true
    }
}
