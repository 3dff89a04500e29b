//! Asks a builder for a map, and turns the answer into a field.

use std::fmt;

use fw_geom::decomposition::{Heading, TrapezoidId};
use fw_geom::{Metric, Norm, Point, Region, rounding};

use super::beams::sample;
use super::cells::{Slab, check_cover, slabs};
use super::roots::{Apex, apexes};
use super::starts::Start;
use super::windows::windows;
use crate::graph::DoorGraph;
use crate::wavelets::field::{Shape, Term};
use crate::wavelets::{Domain, WaveletField, WaveletSource};
use crate::{MapBuilder, MapError, MapFault, MapSource, PreparedMap};

/// A [`MapBuilder`], prepared for one region and metric, that gives fields.
///
/// Points are local, and lengths are in the metric's [normalised](Norm::normalised) norm.
pub struct SwappedMap {
    prepared: Box<dyn PreparedMap>,
    norm: Norm<f64>,
    /// The builder's length for a length of 1.
    unit: f64,
}

impl fmt::Debug for SwappedMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SwappedMap").field("norm", &self.norm).finish_non_exhaustive()
    }
}

/// A builder's answer that has passed the checks.
#[derive(Default)]
pub(crate) struct Answer {
    apexes: Vec<Apex>,
    slabs: Vec<Slab>,
}

impl Answer {
    /// Points in the middle of each cell and towards its corners, each with the cell's distance.
    pub(crate) fn probes(&self, norm: &Norm<f64>) -> Vec<(Point, f64)> {
        let mut probes = vec![];
        for slab in self.slabs.iter().filter(|slab| !slab.is_sliver) {
            let (shape, apex) = (slab.shape(), &self.apexes[slab.root]);
            let outer = shape.corners().iter().map(|corner| corner.towards(shape.centre(), 0.25));
            probes.extend(outer.chain([shape.centre()]).map(|p| (p, apex.distance_to(norm, p))));
        }
        probes
    }
}

/// How far the border of a cell may lie from its true place.
fn tolerance(graph: &DoorGraph) -> f64 {
    rounding::cell_border(graph.noise())
}

impl SwappedMap {
    /// Lets the builder prepare.
    ///
    /// # Errors
    /// If it does not take the metric, or fails.
    pub fn new(
        builder: &dyn MapBuilder,
        graph: &DoorGraph,
        metric: &Metric,
    ) -> Result<Self, MapError> {
        let (metric, region) = (metric.polygonal(), graph.region());
        if !builder.takes(&metric) {
            return Err(MapError::MetricNotTaken { metric });
        }
        let local = region.polygons().iter().map(|part| part.map(|p| region.frame().local(p)));
        // The shift is exact, so only the range of the coordinates can be at fault.
        let local =
            Region::new(local).map_err(|_| MapError::TooFine { point: region.bounds().min })?;
        let prepared = builder.prepare(&local, &metric).map_err(|e| MapError::Builder(e.into()))?;
        let (norm, unit) = metric.norm().0.normalised();
        Ok(Self { prepared, norm, unit })
    }

    /// What a mean may err by, beyond the allowance of the built-in search.
    pub fn rounding(graph: &DoorGraph) -> f64 {
        rounding::swapped_map(graph.noise())
    }

    /// The distance from the nearest source, wherever demand needs it.
    ///
    /// The domain must be on the graph that this was prepared for.
    ///
    /// # Errors
    /// If the builder fails, or its answer is no map.
    pub fn field(
        &self,
        domain: &Domain<f64>,
        sources: Vec<WaveletSource<f64>>,
    ) -> Result<WaveletField<f64>, MapError> {
        if domain.doors.is_empty() {
            return Ok(WaveletField::open(sources));
        }
        Ok(self.read(&domain.graph, sources)?.0)
    }

    /// The field, and the answer that it comes from.
    pub(crate) fn read(
        &self,
        graph: &DoorGraph,
        sources: Vec<WaveletSource<f64>>,
    ) -> Result<(WaveletField<f64>, Answer), MapError> {
        let frame = graph.region().frame();
        self.read_locally(graph, sources).map_err(|error| error.moved(|point| frame.world(point)))
    }

    fn read_locally(
        &self,
        graph: &DoorGraph,
        sources: Vec<WaveletSource<f64>>,
    ) -> Result<(WaveletField<f64>, Answer), MapError> {
        let (decomposition, norm) = (graph.decomposition(), &self.norm);
        let (mut starts, mut beams) = (vec![], vec![]);
        for source in sources.iter().filter(|source| source.trapezoid != TrapezoidId::NONE) {
            let (trapezoid, site) = (source.trapezoid, source.terms[0].departure.site());
            let start = |point, offset| Start::new(decomposition, trapezoid, point, offset, site);
            match source.shape {
                Shape::Point { y, offset } => starts.push(start(Point::new(source.x, y), offset)),
                Shape::Slope { ref points, slope } => {
                    let samples = sample(decomposition, norm, trapezoid, points, slope, &mut beams);
                    starts.extend(samples.into_iter().map(|(point, offset)| start(point, offset)));
                }
            }
        }
        let mut field = WaveletField::open(sources);
        if starts.is_empty() {
            return Ok((field, Answer::default()));
        }
        let mut is_reached = vec![false; decomposition.trapezoids().len()];
        starts.iter().for_each(|start| is_reached[graph.component(start.trapezoid)] = true);
        let is_reached = |trapezoid| is_reached[graph.component(trapezoid)];

        let Answer { apexes, slabs } = self.ask(graph, &starts)?;
        let tolerance = tolerance(graph);
        check_cover(decomposition, &slabs, is_reached, tolerance)?;
        let mut entering = vec![];
        let mut enter = |door, heading, terms: Vec<Term<f64>>| {
            let wavelet = field.next_wavelet(heading);
            debug_assert_eq!(terms.len(), norm.fan());
            field.terms.extend(terms);
            entering.push((decomposition.beyond(door, heading), wavelet));
        };
        for window in windows(decomposition, norm, &apexes, &slabs, is_reached, tolerance)? {
            let (apex, x) = (&apexes[window.root], decomposition.door(window.door).x);
            // Beside the door, rounding decides on which side a root lies. So it shines both ways.
            let shines = |heading: &Heading| heading.sign() * (apex.point.x - x) <= 2.0 * tolerance;
            for heading in Heading::BOTH.into_iter().filter(shines) {
                enter(window.door, heading, apex.through(norm, heading, x, window.span));
            }
        }
        beams.into_iter().for_each(|beam| enter(beam.door, beam.heading, beam.terms));
        field.close(decomposition.trapezoids().len(), &entering);

        let is_dark = |&trapezoid: &TrapezoidId| {
            is_reached(trapezoid)
                && field.entering(trapezoid).is_empty()
                && field.sources.binary_search_by_key(&trapezoid, |s| s.trapezoid).is_err()
        };
        match decomposition.ids().find(is_dark).map(|dark| decomposition.trapezoid(dark)) {
            Some(dark) => Err(MapError::malformed(MapFault::HiddenRoot, dark.shape.centroid())),
            None => Ok((field, Answer { apexes, slabs })),
        }
    }

    fn ask(&self, graph: &DoorGraph, starts: &[Start]) -> Result<Answer, MapError> {
        let least = starts.iter().map(|start| start.offset).fold(f64::INFINITY, f64::min);
        let source = |start: &Start| {
            let (point, step) =
                start.inside(graph.decomposition(), &self.norm, tolerance(graph))?;
            Ok(MapSource::new(point, (start.offset - least + step) * self.unit))
        };
        let sources = starts.iter().map(source).collect::<Result<Vec<_>, MapError>>()?;
        let map = self.prepared.map(&sources).map_err(|error| MapError::Builder(error.into()))?;
        let apexes = apexes(&map, &sources, starts, (&self.norm, self.unit), tolerance(graph))?;
        Ok(Answer { apexes, slabs: slabs(&map, tolerance(graph))? })
    }
}
