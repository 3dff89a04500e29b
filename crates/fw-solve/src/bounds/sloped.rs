//! Bounds from folded maps: one overlay for each node gives the planes that cut it down.

use std::sync::atomic::{AtomicUsize, Ordering};

use fw_arrangement::local::LocalCubic;
use fw_geom::Bounds;
use fw_geom::convex::Convex;
use fw_spm::MapError;
use fw_spm::corridors::CorridorGraph;

use super::cutting::{FEW, centre, lowest};
use super::settle;
use crate::driver::Clock;
use crate::parts::maps::Around;
use crate::parts::node::Cut;
use crate::parts::{Node, Objective, PieceId, Position};
use crate::search::{Appraisal, Levels, LowerBound, Measured, Scales};

/// The most planes from one overlay.
const PLANES: usize = 8;
/// A node with more pieces is cut as one polygon, and its pieces are sorted out afterwards.
const FEW_PIECES: usize = 64;
/// With more, that polygon is not their hull, but what the cuts leave of the box.
const MANY_PIECES: usize = 4096;

pub(super) struct SlopedBound<'a> {
    objective: &'a Objective<'a>,
    corridors: &'a CorridorGraph<'a>,
    maps: AtomicUsize,
}

impl<'a> SlopedBound<'a> {
    pub(super) fn new(objective: &'a Objective<'a>, corridors: &'a CorridorGraph<'a>) -> Self {
        Self { objective, corridors, maps: AtomicUsize::new(0) }
    }

    /// Cuts some polygons that hold a node's sites by planes, for as long as that gains much. The
    /// node gets the cuts and their bound. Gives the best site that it has measured.
    fn cut(
        &self,
        node: &mut Node,
        shapes: &mut Vec<(PieceId, Convex)>,
        (levels, mut best): (Levels, f64),
        clock: &Clock,
    ) -> Result<Option<Measured>, MapError> {
        let feasible = self.objective.instance().feasible();
        let hull = Convex::hull(shapes.iter().flat_map(|shape| shape.1.corners()).copied());
        let overlay = self.corridors.overlay(&node.trapezoids(feasible), hull.corners());
        self.maps.fetch_add(self.objective.gauge().norm.normals().len(), Ordering::Relaxed);
        // What the planes fall short of the mean by, once that is known.
        let (mut witness, mut loss, mut next) = (None::<Measured>, 0.0, None);
        let mut has_tried = false;
        for _ in (0..PLANES).take_while(|_| !clock.is_over()) {
            let Some((piece, point)) = next.or_else(|| centre(shapes)) else { break };
            let plane = overlay.plane(point);
            if plane.value + loss < best - levels.slack(best) / 4.0 {
                let (piece, point) = if piece == PieceId::NONE {
                    node.beside(feasible, point, &mut Convex::default())
                } else {
                    (piece, point)
                };
                let site =
                    Measured { piece, point, mean: self.mean(feasible.position((piece, point)))? };
                witness = Some(witness.map_or(site, |other| other.better(site)));
                (best, loss) = (best.min(site.mean), site.mean - plane.at(point));
            }
            let (cut, before) = (Cut { plane, level: levels.tied(best) }, spread(shapes));
            node.add(cut);
            for (piece, shape) in shapes.iter_mut() {
                node.cuts.iter().for_each(|cut| feasible.clip(*piece, shape, cut.kept()));
            }
            shapes.retain(|shape| !shape.1.is_empty());
            let Some((site, value)) = lowest(shapes, &node.cuts) else { break };
            node.bound = node.bound.max(value);
            let after = spread(shapes);
            if after[1] <= levels.small(best) && node.bound >= best - levels.slack(best) {
                break;
            }
            let has_gained = (0..2).any(|measure| after[measure] < 0.7 * before[measure]);
            // Beside a crease, every centre may fall on one side of it. The bound is least on the
            // other, which is worth one try if the planes leave it far below their value here.
            let is_unsure = plane.value - value >= 0.5 * (best - value);
            if !has_gained && (!is_unsure || std::mem::replace(&mut has_tried, true)) {
                break;
            }
            next = (!has_gained).then_some(site);
        }
        Ok(witness)
    }
}

/// The area of some polygons, and the size of their box.
fn spread(shapes: &[(PieceId, Convex)]) -> [f64; 2] {
    let bounds = shapes.iter().fold(Bounds::EMPTY, |all, shape| all.union(shape.1.bounds()));
    [shapes.iter().map(|shape| shape.1.area()).sum(), bounds.size()]
}

impl LowerBound for SlopedBound<'_> {
    fn scales(&self) -> Scales {
        let instance = self.objective.instance();
        let decomposition = instance.feasible().decomposition();
        let pieces = if instance.is_even() { 0 } else { instance.domain().demand.pieces().len() };
        let lines = decomposition.ids().len().max(pieces) as f64;
        Scales {
            rounding: self.corridors.rounding() + instance.resolution(),
            // Cells shrink as a map grows, and each costs about two maps.
            cell: 4.0 * decomposition.bounds().size() / (lines * (lines / 4096.0).max(1.0)),
            cell_price: 2,
            cost: self.corridors.cost(),
        }
    }

    fn mean(&self, site: Position) -> Result<f64, MapError> {
        self.maps.fetch_add(1, Ordering::Relaxed);
        Ok(self.corridors.shares(&[site], 0.0)[0].cost)
    }

    fn cell(&self, around: Around) -> Result<Option<LocalCubic>, MapError> {
        let (Around { site, within, heading }, size) = (around, self.objective.instance().size());
        Ok(Some(LocalCubic::folded(self.corridors, size, site, within, heading)))
    }

    fn appraise(
        &self,
        node: &Node,
        levels: Levels,
        best: f64,
        clock: &Clock,
    ) -> Result<Appraisal, MapError> {
        let (feasible, size, mut node) =
            (self.objective.instance().feasible(), node.bounds.size(), node.clone());
        node.lower(levels.tied(best));
        let mut shapes = match node.pieces.len() {
            ..=FEW_PIECES => node.fragments(feasible),
            count if count <= MANY_PIECES => vec![(PieceId::NONE, node.hull(feasible))],
            _ => vec![(PieceId::NONE, node.outline())],
        };
        shapes.retain(|shape| !shape.1.is_empty());
        let witness = match shapes.is_empty() {
            true => None,
            false => self.cut(&mut node, &mut shapes, (levels, best), clock)?,
        };
        let hull = shapes.iter().fold(Bounds::EMPTY, |all, shape| all.union(shape.1.bounds()));
        let rest = (!shapes.is_empty())
            .then(|| node.within(feasible, hull.grown(levels.resolution)))
            .flatten();
        let rest = rest.map(|rest| {
            let few = (rest.pieces.len() <= FEW).then(|| rest.fragments(feasible));
            match few.and_then(|fragments| lowest(&fragments, &rest.cuts)) {
                Some((site, value)) => (Node { bound: rest.bound.max(value), ..rest }, site),
                None => {
                    let middle = rest.middle(feasible, &mut Convex::default());
                    (rest, middle)
                }
            }
        });
        let has_shrunk = rest.as_ref().is_some_and(|rest| rest.0.bounds.size() < 0.6 * size);
        Ok(Appraisal { rest, has_shrunk, witness })
    }

    fn maps(&self) -> usize {
        self.maps.load(Ordering::Relaxed)
    }

    fn settle(&self, site: Measured, within: Bounds, clock: &Clock) -> Result<Measured, MapError> {
        if self.objective.instance().is_even() {
            Ok(site)
        } else {
            settle::settle(self.objective, site, within, clock)
        }
    }
}
