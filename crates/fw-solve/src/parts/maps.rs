//! Where the solvers get their shortest-path maps: from a path finder, or from a whole other map.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};

use fw_arrangement::local::{LocalCubic, Weighted};
use fw_geom::convex::Convex;
use fw_geom::{Metric, Norm};
use fw_spm::cones::{ConeField, ConeSource};
use fw_spm::graph::{DoorGraph, Ticks};
use fw_spm::wavelets::{Domain, SwappedMap, WaveletField, WaveletSource};
use fw_spm::{MapBuilder, MapError, PathFinder};

use super::Position;

/// The cell that is asked for: the part of a polygon around a site that is about to move one way.
pub(crate) struct Around {
    pub(crate) site: Position,
    pub(crate) within: Convex,
    pub(crate) heading: [f64; 2],
}

/// A [`PathFinder`] with its kinds of length filled in, so that the solvers are compiled once.
pub(crate) trait Finder: Sync {
    fn is_built_in(&self) -> bool;

    fn cones(
        &self,
        graph: &DoorGraph,
        sources: &[ConeSource<Ticks>],
    ) -> Result<ConeField<Ticks>, MapError>;

    fn wavelets(
        &self,
        domain: &Domain<f64>,
        norm: &Norm<f64>,
        sources: Vec<WaveletSource<f64>>,
    ) -> Result<WaveletField<f64>, MapError>;

    fn cone_cell(&self, graph: &DoorGraph, around: Around) -> Result<LocalCubic, MapError>;

    /// `size` bounds every coordinate and distance.
    fn wavelet_cell(
        &self,
        domain: &Domain<f64>,
        norm: &Norm<f64>,
        size: f64,
        around: Around,
    ) -> Result<LocalCubic, MapError>;
}

impl<F: PathFinder> Finder for F {
    fn is_built_in(&self) -> bool {
        PathFinder::is_built_in(self)
    }

    fn cones(
        &self,
        graph: &DoorGraph,
        sources: &[ConeSource<Ticks>],
    ) -> Result<ConeField<Ticks>, MapError> {
        ConeField::with_finder(graph, sources, self)
    }

    fn wavelets(
        &self,
        domain: &Domain<f64>,
        norm: &Norm<f64>,
        sources: Vec<WaveletSource<f64>>,
    ) -> Result<WaveletField<f64>, MapError> {
        domain.field(norm, self, sources)
    }

    fn cone_cell(&self, graph: &DoorGraph, around: Around) -> Result<LocalCubic, MapError> {
        let Around { site: (trapezoid, site), within, heading } = around;
        LocalCubic::new(graph, self, trapezoid, within, site, heading)
    }

    fn wavelet_cell(
        &self,
        domain: &Domain<f64>,
        norm: &Norm<f64>,
        size: f64,
        Around { site: (trapezoid, site), within, heading }: Around,
    ) -> Result<LocalCubic, MapError> {
        Weighted { domain, norm, finder: self, size }.cell(trapezoid, within, site, heading)
    }
}

/// A [`MapBuilder`], with what it has prepared for one region.
pub(crate) struct Swapped {
    /// Only complete entries are ever added to `prepared`, so a panic leaves nothing half done.
    builder: AssertUnwindSafe<Arc<dyn MapBuilder>>,
    prepared: Mutex<Vec<(Metric, Arc<SwappedMap>)>>,
}

impl Swapped {
    pub(crate) fn new(builder: Arc<dyn MapBuilder>) -> Self {
        Self { builder: AssertUnwindSafe(builder), prepared: Mutex::default() }
    }

    /// The same builder, for what may be another region.
    pub(crate) fn unprepared(self) -> Self {
        Self::new(self.builder.0)
    }

    pub(super) fn prepare(
        &self,
        graph: &DoorGraph,
        metric: &Metric,
    ) -> Result<Arc<SwappedMap>, MapError> {
        let prepared = || self.prepared.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, map)) = prepared().iter().find(|(other, _)| other == metric) {
            return Ok(Arc::clone(map));
        }
        // The builder may run on rayon, whose waiting threads come back here, so no lock is held.
        let map = Arc::new(SwappedMap::new(&**self.builder, graph, metric)?);
        prepared().push((metric.clone(), Arc::clone(&map)));
        Ok(map)
    }
}

impl fmt::Debug for Swapped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Swapped").finish_non_exhaustive()
    }
}

/// The maps of one objective.
#[derive(Clone)]
pub(crate) enum Maps<'a> {
    Finder(&'a dyn Finder),
    Swapped(&'a Swapped, Arc<SwappedMap>),
}
