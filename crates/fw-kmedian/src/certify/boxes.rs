//! One tree of boxes that all sites share, with a cache of their distance bounds.

use fw_geom::Point;
use fw_geom::convex::Convex;
use fw_solve::MapError;
use fw_solve::driver::{Cache, Clock};
use fw_solve::parts::{Creases, Instance, Node, Objective, PieceId, Site};
use rayon::prelude::*;

use super::demand::SplitDemand;
use super::distance_bound::DistanceBound;

/// The memory for distance bounds that the present batch does not need.
const CACHE_BYTES: usize = 256 << 20;

fw_geom::typed_index! {
    /// A box of the tree.
    pub(super) BoxId
}

pub(super) struct SiteBoxes {
    /// Each with its children, once it is split.
    nodes: Vec<(Node, Option<Vec<BoxId>>)>,
    creases: Creases,
    pub(super) distances: Cache<BoxId, DistanceBound>,
}

impl SiteBoxes {
    /// The box that holds the whole feasible set.
    pub(super) const ROOT: BoxId = BoxId::new(0);

    pub(super) fn new(instance: &Instance, demand: &SplitDemand) -> Self {
        let (feasible, points) = (instance.feasible(), demand.points.iter().map(|point| point.1));
        let creases = Creases::new(feasible.decomposition().outline()).with(points);
        let nodes = vec![(Node::new(feasible, feasible.all().collect()), None)];
        Self { nodes, creases, distances: Cache::new(CACHE_BYTES) }
    }

    pub(super) fn size(&self, id: BoxId) -> f64 {
        self.nodes[id].0.bounds().size()
    }

    /// Whether it can be split: doubles tell its sites apart, or they are different candidates.
    pub(super) fn is_divisible(&self, instance: &Instance, id: BoxId) -> bool {
        self.size(id) > 4.0 * instance.resolution()
            || (instance.feasible().is_discrete() && self.nodes[id].0.pieces().len() > 1)
    }

    /// Where it is, if it is a single point.
    pub(super) fn point(&self, id: BoxId) -> Option<Point> {
        (self.size(id) == 0.0).then(|| self.nodes[id].0.bounds().min)
    }

    pub(super) fn middle(&self, instance: &Instance, id: BoxId) -> Site {
        self.nodes[id].0.middle(instance.feasible(), &mut Convex::default())
    }

    /// Up to two boxes that make up one.
    pub(super) fn children(&mut self, instance: &Instance, id: BoxId) -> Vec<BoxId> {
        let ((node, children), feasible) = (&self.nodes[id], instance.feasible());
        if let Some(children) = children {
            return children.clone();
        }
        // One distance bound serves badly on both sides of an obstacle.
        let part = |kept: Vec<PieceId>| node.part(feasible, node.bounds(), kept.into_iter());
        let parts = match &node.components(feasible)[..] {
            [first, rest @ ..] if (1..4).contains(&rest.len()) => {
                let mut rest = rest.concat();
                rest.sort_unstable();
                [first.clone(), rest].into_iter().filter_map(part).collect()
            }
            _ if node.bounds().size() <= 4.0 * instance.resolution() => {
                let halves = node.pieces().chunks(node.pieces().len().div_ceil(2));
                halves.filter_map(|half| part(half.to_vec())).collect()
            }
            _ => node.halves(feasible, &self.creases, instance.resolution()),
        };
        let first = self.nodes.len();
        self.nodes.extend(Vec::into_iter(parts).map(|part| (part, None)));
        let children = (first..self.nodes.len()).map(BoxId::new).collect();
        self.nodes[id].1.insert(children).clone()
    }

    /// Makes the distance bounds of some boxes, or as many as the clock allows. `mean` is the same
    /// in every call, so that a bound does not depend on when it is made.
    pub(super) fn prepare<'b>(
        &mut self,
        objective: &Objective,
        demand: &SplitDemand,
        mean: f64,
        boxes: impl Iterator<Item = &'b BoxId>,
        clock: &Clock,
    ) -> Result<(), MapError> {
        let missing = self.distances.begin(boxes);
        let in_time = missing.into_par_iter().with_max_len(1).filter(|_| !clock.is_over());
        let made = in_time.map(|&id| {
            let distance = DistanceBound::new(objective, demand, &self.nodes[id].0, mean, clock)?;
            Ok(distance.map(|distance| (id, distance)))
        });
        for (id, distance) in made.collect::<Result<Vec<_>, MapError>>()?.into_iter().flatten() {
            let bytes = distance.bytes();
            self.distances.insert(id, distance, bytes);
        }
        Ok(())
    }
}
