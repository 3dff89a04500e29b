//! The points from which a node is bounded, and a cache of their maps.

use std::collections::VecDeque;
use std::sync::Arc;

use fw_geom::Point;
use fw_geom::convex::Convex;
use fw_spm::MapError;
use fw_spm::cones::ConeSource;
use fw_spm::corridors::{CorridorGraph, FoldedField};
use fw_spm::graph::Ticks;
use rayon::prelude::*;

use crate::driver::{Cache, Clock};
use crate::parts::maps::Finder;
use crate::parts::{Instance, Node, PieceId, Site};
use crate::search::Measured;

/// The memory for maps that no node of the current batch needs.
const CACHE_BYTES: usize = 64 << 20;
/// Among so many of the latest maps, a new one looks for its neighbours.
const RECENT: usize = 128;

/// The directions of a box's corners, in their order.
const DIAGONALS: [[f64; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

pub(super) struct Landmark {
    sources: Vec<ConeSource<Ticks>>,
    /// Its place, if a site may stand there.
    place: Option<Site>,
}

impl Landmark {
    /// The node's furthest points in the four diagonal directions.
    ///
    /// For a row of fragments these are the box's corners, even outside the region. With points of
    /// the region alone, the bound along a slanted edge would improve only with the box's size, not
    /// with its square.
    pub(super) fn around(instance: &Instance, node: &Node) -> Vec<Self> {
        let (graph, feasible) = (instance.graph(), instance.feasible());
        let mut furthest = [(f64::INFINITY, node.pieces[0], node.bounds.min); 4];
        let (corners, mut fragment) = (node.bounds.corners(), Convex::default());
        for &piece in &node.pieces {
            node.fragment(feasible, piece, &mut fragment);
            for &point in fragment.corners() {
                for ((best, corner), [x, y]) in furthest.iter_mut().zip(corners).zip(DIAGONALS) {
                    let short = x * (corner.x - point.x) + y * (corner.y - point.y);
                    if short < best.0 {
                        *best = (short, piece, point);
                    }
                }
            }
        }
        let row = node.trapezoids(feasible);
        let is_row = node.is_row(graph.decomposition(), &row);
        let landmark = |((short, piece, point), corner): ((f64, PieceId, Point), Point)| {
            if short.is_infinite() || (short > 0.0 && is_row) {
                let sources =
                    row.iter().map(|&trapezoid| graph.source(trapezoid, corner)).collect();
                Self { sources, place: None }
            } else {
                Self {
                    sources: vec![graph.source(feasible.trapezoid(piece), point)],
                    place: Some((piece, point)),
                }
            }
        };
        furthest.into_iter().zip(corners).map(landmark).collect()
    }
}

/// Neighbouring nodes share landmarks, so the most recently used folded fields are kept.
pub(super) struct FieldCache {
    kept: Cache<Vec<ConeSource<Ticks>>, Arc<FoldedField>>,
    /// Each with its first source.
    recent: VecDeque<(ConeSource<Ticks>, Arc<FoldedField>)>,
}

impl FieldCache {
    pub(super) fn new() -> Self {
        Self { kept: Cache::new(CACHE_BYTES), recent: VecDeque::new() }
    }

    pub(super) fn built(&self) -> usize {
        self.kept.built()
    }

    pub(super) fn get(&self, landmark: &Landmark) -> Option<&FoldedField> {
        self.kept.get(&landmark.sources).map(Arc::as_ref)
    }

    /// The landmark as a site, if it is one.
    pub(super) fn site(&self, landmark: &Landmark) -> Option<Measured> {
        let (piece, point) = landmark.place?;
        Some(Measured { piece, point, mean: self.get(landmark)?.mean() })
    }

    /// Builds the landmarks' fields, or as many as the clock allows.
    pub(super) fn prepare<'l>(
        &mut self,
        corridors: &CorridorGraph,
        finder: &dyn Finder,
        landmarks: impl Iterator<Item = &'l Landmark>,
        clock: &Clock,
    ) -> Result<(), MapError> {
        let missing = self.kept.begin(landmarks.map(|landmark| &landmark.sources));
        let fields = missing
            .into_par_iter()
            .with_max_len(1)
            .filter(|_| !clock.is_over())
            .map(|sources| Ok((sources, Arc::new(self.build(corridors, finder, sources)?))));
        for (sources, folded) in fields.collect::<Result<Vec<_>, MapError>>()? {
            self.recent.truncate(RECENT - 1);
            self.recent.push_front((sources[0], folded.clone()));
            self.kept.insert(sources.clone(), Arc::clone(&folded), folded.bytes());
        }
        Ok(())
    }

    /// A new folded field, which takes over what it shares with the two nearest of the latest.
    fn build(
        &self,
        corridors: &CorridorGraph,
        finder: &dyn Finder,
        sources: &[ConeSource<Ticks>],
    ) -> Result<FoldedField, MapError> {
        let apart = |source: &ConeSource<Ticks>| {
            (source.x - sources[0].x).abs() + (source.y - sources[0].y).abs()
        };
        let mut near: Vec<_> =
            self.recent.iter().map(|(source, map)| (apart(source), &**map)).collect();
        if near.len() > 2 {
            near.select_nth_unstable_by_key(1, |near| near.0);
        }
        let near: Vec<&FoldedField> = near.into_iter().take(2).map(|near| near.1).collect();
        finder.folded(corridors, sources, &near)
    }
}
