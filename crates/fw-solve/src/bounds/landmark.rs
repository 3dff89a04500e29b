//! Bounds from the folded maps of four landmarks around each node, for L1 paths to even demand.

use fw_arrangement::local::LocalCubic;
use fw_geom::Bounds;
use fw_geom::convex::{Convex, HalfPlane};
use fw_spm::MapError;
use fw_spm::corridors::{CorridorGraph, FoldedField, LANDMARKS};
use rayon::prelude::*;

use super::landmark_cache::{FieldCache, Landmark};
use super::overlay::Bound;
use crate::driver::Clock;
use crate::parts::maps::{Around, Finder};
use crate::parts::{Creases, Instance, Node, Position};
use crate::search::{Appraisal, Levels, LowerBound, Measured, Rest, Scales};

pub(crate) struct LandmarkBound<'a> {
    instance: &'a Instance<'a>,
    corridors: CorridorGraph<'a>,
    finder: &'a dyn Finder,
    fields: FieldCache,
    /// Those of each node in the batch.
    landmarks: Vec<Vec<Landmark>>,
}

impl<'a> LandmarkBound<'a> {
    pub(crate) fn new(instance: &'a Instance<'a>, finder: &'a dyn Finder) -> Self {
        let (corridors, fields) = (CorridorGraph::new(instance.graph()), FieldCache::new());
        Self { instance, corridors, finder, fields, landmarks: vec![] }
    }

    /// Bounds the node and cuts away what lies above `tied`. Also gives the point of the least
    /// bound, and a plane below the mean on what is left.
    fn prune(
        &self,
        node: &Node,
        fields: [&FoldedField; LANDMARKS],
        tied: f64,
    ) -> Option<(Rest, HalfPlane)> {
        let (feasible, mut fragment) = (self.instance.feasible(), Convex::default());
        let site = node.middle(feasible, &mut fragment);
        let (trapezoid, middle) = feasible.position(site);
        let mut bound = Bound::new(&self.corridors, fields, trapezoid, middle);

        let tilt = HalfPlane::through(middle, bound.slope(trapezoid, middle));
        let mut plane = HalfPlane { value: f64::INFINITY, ..tilt };
        let (mut least, mut lowest) = (f64::INFINITY, site);
        let (mut kept, mut hull) = (vec![], Bounds::EMPTY);
        for &piece in &node.pieces {
            node.fragment(feasible, piece, &mut fragment);
            let bound = bound.on(feasible.trapezoid(piece), fragment.centre());
            let Some(mut previous) = fragment.corners().last().map(|&p| (p, bound(p))) else {
                continue;
            };
            // The bound is concave: least at a corner, and above `tied` between points where it is.
            let mut low = Bounds::EMPTY;
            for (point, value) in fragment.corners().iter().map(|&p| (p, bound(p))) {
                if value <= tied {
                    low = low.including(point);
                }
                if (value <= tied) != (previous.1 <= tied) {
                    low = low.including(
                        point.towards(previous.0, (tied - value) / (previous.1 - value)),
                    );
                }
                if value < least {
                    (least, lowest) = (value, (piece, point));
                }
                plane.value = plane.value.min(value - tilt.at(point));
                previous = (point, value);
            }
            if low != Bounds::EMPTY {
                kept.push(piece);
                hull = hull.union(low);
            }
        }
        // A new box has new corners, which no neighbour shares, so a slight gain is not taken.
        let hull = hull.grown(self.instance.resolution());
        let hull = Bounds { min: node.bounds.clamp(hull.min), max: node.bounds.clamp(hull.max) };
        let bounds = if hull.size() <= node.bounds.size() / 2.0 { hull } else { node.bounds };
        let part = node.part(feasible, bounds, kept.into_iter())?;
        Some(((Node { bound: least.max(node.bound), ..part }, lowest), plane))
    }
}

impl LowerBound for LandmarkBound<'_> {
    fn scales(&self) -> Scales {
        let (instance, graph) = (self.instance, self.instance.graph());
        let (count, cost) = (graph.decomposition().ids().len(), self.corridors.cost());
        let crowding = count as f64 * (count as f64 / 256.0).max(1.0);
        Scales {
            rounding: graph.rounding() + self.corridors.rounding() + instance.resolution(),
            // Cells shrink as a map grows, and each costs about five unfolded maps.
            cell: 4.0 * graph.decomposition().bounds().size() / crowding,
            cell_price: (4 * count / cost).max(8),
            cost,
            // The first bounds drop little, and on a large map each would keep one thread busy.
            first_halvings: (instance.feasible().all().len() / 2048).max(1).ilog2().min(4),
        }
    }

    fn creases(&self) -> Creases {
        Creases::new(self.instance.feasible().decomposition().outline())
    }

    fn mean(&self, (trapezoid, point): Position) -> Result<f64, MapError> {
        let source = self.instance.graph().source(trapezoid, point);
        Ok(self.finder.folded(&self.corridors, &[source], &[])?.mean())
    }

    fn cell(&self, around: Around) -> Result<Option<LocalCubic>, MapError> {
        self.finder.cone_cell(self.instance.graph(), around).map(Some)
    }

    fn prepare(&mut self, batch: &[Node], clock: &Clock) -> Result<Vec<Measured>, MapError> {
        self.landmarks =
            batch.par_iter().map(|node| Landmark::around(self.instance, node)).collect();
        let all = self.landmarks.iter().flatten();
        self.fields.prepare(&self.corridors, self.finder, all.clone(), clock)?;
        Ok(all.filter_map(|landmark| self.fields.site(landmark)).collect())
    }

    fn appraise(
        &self,
        (index, node): (usize, &Node),
        levels: Levels,
        best: f64,
        _: &Clock,
    ) -> Result<Appraisal, MapError> {
        let landmarks = &self.landmarks[index];
        let fields: Option<Vec<_>> = landmarks.iter().map(|l| self.fields.get(l)).collect();
        // Only a search that has been told to stop lacks one.
        let Some(Ok(fields)) = fields.map(Vec::try_into) else {
            let rest =
                Some((node.clone(), node.middle(self.instance.feasible(), &mut Convex::default())));
            return Ok(Appraisal { rest, plane: None, has_shrunk: true, witness: None });
        };
        let (rest, plane) = self.prune(node, fields, levels.tied(best)).unzip();
        let has_shrunk =
            rest.as_ref().is_some_and(|rest| rest.0.bounds.size() <= node.bounds.size() / 2.0);
        let sites = landmarks.iter().filter_map(|landmark| self.fields.site(landmark));
        Ok(Appraisal { rest, plane, has_shrunk, witness: sites.reduce(Measured::better) })
    }

    fn maps(&self) -> usize {
        self.fields.built()
    }
}
