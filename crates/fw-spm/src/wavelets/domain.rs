//! The region and the demand, as wavelets need them.

use std::sync::Arc;

use fw_geom::decomposition::{Door, Heading};
use fw_geom::demand::DemandIndex;
use fw_geom::number::Scalar;

use crate::graph::DoorGraph;

/// What all fields of one problem share.
#[derive(Debug)]
pub struct Domain<'a, S> {
    /// Where the sites stand, and where paths stay.
    pub graph: Arc<DoorGraph<'a>>,
    /// A group is reached by a path from the sites in its own part of the door graph, and in a straight
    /// line from all others.
    pub demand: Arc<DemandIndex<S>>,
    /// Each door's x, lower end and upper end.
    pub(super) doors: Vec<[S; 3]>,
}

impl<'a, S: Scalar> Domain<'a, S> {
    /// Takes O(n).
    pub fn new(graph: Arc<DoorGraph<'a>>, demand: DemandIndex<S>) -> Self {
        let doors = if demand.groups.iter().all(|group| group.trapezoids.is_empty()) {
            vec![]
        } else {
            doors(&graph)
        };
        Self { graph, demand: Arc::new(demand), doors }
    }

    /// Whether all demand goes straight, so that no search is needed.
    pub fn is_open(&self) -> bool {
        self.demand.groups.iter().all(|group| group.trapezoids.is_empty())
    }

    /// Prepares for searches even if no demand needs one.
    #[must_use]
    pub fn with_doors(self) -> Self {
        Self { doors: doors(&self.graph), ..self }
    }
}

pub(super) fn doors<S: Scalar>(graph: &DoorGraph) -> Vec<[S; 3]> {
    let decomposition = graph.decomposition();
    let door = |door: &Door| {
        if !S::EXACT {
            return [door.x, door.low, door.high].map(S::of);
        }
        let [_, [x, a], [_, b], _] =
            decomposition.corners::<S>(door.trapezoids[Heading::West as usize]);
        let [[_, c], _, _, [_, d]] =
            decomposition.corners::<S>(door.trapezoids[Heading::East as usize]);
        [x, if a > c { a } else { c }, if b < d { b } else { d }]
    };
    decomposition.doors().iter().map(door).collect()
}
