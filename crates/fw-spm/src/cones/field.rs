//! The distance from some sources to every point of a region, as cones in each trapezoid.

use std::ops::Range;

use fw_geom::Point;
use fw_geom::decomposition::{Heading, TrapezoidId};
use fw_geom::number::{Amount, Scalar, Sum};
use fw_geom::slab::{Form, Slab};

use super::{Cone, ConeSource, View};
use crate::graph::DoorGraph;
use crate::length::{Length, TickDoor, Ticks};

/// A distance field. In a trapezoid it is the least of the cones that enter and of the sources.
#[derive(Clone, Debug)]
pub struct ConeField<L> {
    /// For each trapezoid and heading, where its lower envelope lies in `cones`.
    ranges: Vec<[[u32; 2]; 2]>,
    pub(crate) cones: Vec<Cone<L>>,
    /// In the order of their trapezoids.
    sources: Vec<ConeSource<L>>,
}

impl<L: Length + Copy> ConeField<L> {
    pub(crate) fn new(graph: &DoorGraph, sources: &[ConeSource<L>]) -> Self {
        let mut sources = sources.to_vec();
        sources.sort_by_key(|source| source.trapezoid);
        let trapezoids = graph.roles.len();
        Self {
            ranges: vec![[[0; 2]; 2]; trapezoids],
            cones: Vec::with_capacity(trapezoids + trapezoids / 2),
            sources,
        }
    }

    /// Makes `cones[start..]` the envelope of a trapezoid and heading.
    #[inline]
    pub(crate) fn close(&mut self, trapezoid: TrapezoidId, heading: Heading, start: usize) {
        self.ranges[trapezoid][heading as usize] = [start as u32, self.cones.len() as u32];
    }

    #[inline]
    pub(crate) fn range(&self, trapezoid: TrapezoidId, heading: Heading) -> Range<usize> {
        let [start, end] = self.ranges[trapezoid][heading as usize];
        start as usize..end as usize
    }

    #[inline]
    pub(crate) fn view(&self, trapezoid: TrapezoidId) -> View<'_, L> {
        let envelopes = Heading::BOTH.map(|heading| &self.cones[self.range(trapezoid, heading)]);
        View { envelopes, sources: &self.sources[self.source_range(trapezoid)] }
    }

    #[inline]
    fn source_range(&self, trapezoid: TrapezoidId) -> Range<usize> {
        match &self.sources[..] {
            [first, ..] if trapezoid < first.trapezoid => 0..0,
            [.., last] if trapezoid > last.trapezoid => 0..0,
            all => {
                all.partition_point(|s| s.trapezoid < trapezoid)
                    ..all.partition_point(|s| s.trapezoid <= trapezoid)
            }
        }
    }

    /// Appends the cones that reach a door without turning in the trapezoid before it.
    #[inline]
    pub(crate) fn push_onward(&mut self, door: &TickDoor, heading: Heading) {
        let before = door.trapezoids[heading.back() as usize];
        for index in self.range(before, heading) {
            self.cones.push(self.cones[index].through(door));
        }
        for index in self.source_range(before) {
            self.cones.push(self.sources[index].cone(heading).through(door));
        }
    }

    /// The distance at a point of a trapezoid; `None` only if nothing reaches the trapezoid.
    pub(crate) fn value(&self, trapezoid: TrapezoidId, point: [L; 2]) -> Option<L> {
        self.view(trapezoid).value(point)
    }

    /// All that decides the distance in a trapezoid, with `None` after each list.
    pub fn signature(&self, trapezoid: TrapezoidId) -> impl Iterator<Item = Option<L>> {
        let list = |cones: &[Cone<L>]| {
            cones.iter().flat_map(|c| [Some(c.up), Some(c.down)]).chain([None]).collect::<Vec<_>>()
        };
        let sources = self.sources[self.source_range(trapezoid)]
            .iter()
            .flat_map(|s| [s.x, s.y, s.offset].map(Some));
        self.view(trapezoid).envelopes.into_iter().flat_map(list).chain(sources)
    }

    /// Cuts a slab of a trapezoid into the pieces on which the distance is linear.
    ///
    /// `lift` turns a length into a coordinate.
    #[inline]
    pub fn pieces<R: Amount<S>, S: Scalar>(
        &self,
        trapezoid: TrapezoidId,
        slab: Slab<R, S>,
        lift: impl Fn(L) -> R + Copy,
        visit: &mut impl FnMut(Slab<R, S>, Form<R>),
    ) {
        self.view(trapezoid).pieces(slab, lift, visit);
    }
}

impl ConeField<Ticks> {
    /// The distance at a local point of a trapezoid.
    pub fn distance(&self, graph: &DoorGraph, trapezoid: TrapezoidId, point: Point) -> f64 {
        self.value(trapezoid, graph.ticks(point)).map_or(f64::INFINITY, |d| graph.scale().real(d))
    }

    /// The mean distance over the region.
    pub fn mean(&self, graph: &DoorGraph) -> f64 {
        let decomposition = graph.decomposition();
        let integrals = decomposition.ids().map(|id| {
            let shape = &decomposition.trapezoid(id).shape;
            self.view(id).integral(graph.scale(), shape, &graph.measures[id])
        });
        integrals.collect::<Sum>().total() / decomposition.area()
    }

    /// The greatest distance in the region.
    pub fn max(&self, graph: &DoorGraph) -> f64 {
        let decomposition = graph.decomposition();
        decomposition.ids().fold(0.0, |most, id| {
            self.view(id).max(graph.scale(), &decomposition.trapezoid(id).shape, most)
        })
    }
}
