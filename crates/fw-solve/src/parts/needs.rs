//! Which parts of a region need a site, since no path leads from one part to another.

use std::collections::BTreeMap;

use fw_geom::Point;
use fw_geom::convex::convex;
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::{Content, DemandIndex, NodeId};
use fw_spm::wavelets::Domain;

/// The demand of one part.
#[derive(Clone, Debug)]
pub struct Need {
    parts: Vec<TrapezoidId>,
    point: Point,
}

impl Need {
    /// The [component](fw_spm::graph::DoorGraph::component) in which a site serves it. For a point
    /// of demand at which parts touch, any of several will do.
    pub fn parts(&self) -> &[TrapezoidId] {
        &self.parts
    }

    /// Where some of it is, in the user's coordinates.
    pub fn point(&self) -> Point {
        self.point
    }
}

/// Those of one part come first.
pub(super) fn needs(Domain { graph, demand, .. }: &Domain<f64>) -> Vec<Need> {
    let mut roots: BTreeMap<Vec<TrapezoidId>, NodeId> = BTreeMap::new();
    for group in demand.groups.iter().filter(|group| mass(demand, group.root) > 0.0) {
        let mut parts: Vec<_> = group.trapezoids.iter().map(|&id| graph.component(id)).collect();
        parts.sort_unstable();
        parts.dedup();
        let heaviest = roots.entry(parts).or_insert(group.root);
        if mass(demand, group.root) > mass(demand, *heaviest) {
            *heaviest = group.root;
        }
    }
    let is_implied = |parts: &[TrapezoidId]| {
        parts.len() > 1 && parts.iter().any(|&part| roots.contains_key(&[part][..]))
    };
    let need = |(parts, &root): (&Vec<TrapezoidId>, &NodeId)| Need {
        parts: parts.clone(),
        point: graph.region().frame().world(inside(demand, root)),
    };
    let mut all: Vec<Need> = roots.iter().filter(|root| !is_implied(root.0)).map(need).collect();
    all.sort_by_key(|need| need.parts.len());
    all
}

fn mass(demand: &DemandIndex<f64>, node: NodeId) -> f64 {
    demand.node(node).moments.mass
}

/// A point of a node's demand.
fn inside(demand: &DemandIndex<f64>, node: NodeId) -> Point {
    match demand.node(node).content {
        Content::Piece(piece) => convex(&demand.piece(piece).corners).centre(),
        Content::Halves([a, b]) => {
            inside(demand, if mass(demand, a) >= mass(demand, b) { a } else { b })
        }
    }
}
