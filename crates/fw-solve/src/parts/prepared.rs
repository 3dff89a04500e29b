//! The door graph, the indexed demand and the corridor graph, each built when a solver first asks for it.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use fw_geom::demand::DemandIndex;
use fw_geom::{Norm, Region};
use fw_spm::corridors::CorridorGraph;
use fw_spm::graph::DoorGraph;
use fw_spm::wavelets::Domain;

use super::layout::even_demand;
use crate::Distance;

/// A cell that borrows from the region is invariant in its lifetime. Behind this trait it is not,
/// so everything that refers to an instance does with one lifetime.
pub(super) trait Prepared: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn graph(&self) -> &DoorGraph<'_>;
    fn domain(&self) -> &Domain<'_, f64>;
    /// Of the norm that it is first asked for.
    fn corridors(&self, norm: &Norm<f64>) -> Option<&CorridorGraph<'_>>;
}

/// Without `demand`, it is even on the region.
pub(super) fn prepare(
    region: &Region,
    distance: Distance,
    demand: Option<DemandIndex<f64>>,
) -> Box<dyn Prepared + '_> {
    let (graph, domain, corridors) = Default::default();
    let lazy = Lazy { region, distance, is_even: demand.is_none(), graph, domain, corridors };
    if let Some(demand) = demand {
        once(&lazy.domain, || lazy.domain_of(demand));
    }
    Box::new(lazy)
}

#[derive(Debug)]
struct Lazy<'a> {
    region: &'a Region,
    distance: Distance,
    is_even: bool,
    graph: OnceLock<Arc<DoorGraph<'a>>>,
    domain: OnceLock<Domain<'a, f64>>,
    corridors: OnceLock<Option<CorridorGraph<'a>>>,
}

impl<'a> Lazy<'a> {
    fn shared_graph(&self) -> &Arc<DoorGraph<'a>> {
        once(&self.graph, || Arc::new(DoorGraph::of_parts(self.region)))
    }

    fn domain_of(&self, demand: DemandIndex<f64>) -> Domain<'a, f64> {
        let domain = Domain::new(Arc::clone(self.shared_graph()), demand);
        if self.distance == Distance::Straight { domain } else { domain.with_doors() }
    }
}

impl Prepared for Lazy<'_> {
    fn graph(&self) -> &DoorGraph<'_> {
        self.shared_graph()
    }

    fn domain(&self) -> &Domain<'_, f64> {
        once(&self.domain, || self.domain_of(even_demand(self.region, self.distance)))
    }

    fn corridors(&self, norm: &Norm<f64>) -> Option<&CorridorGraph<'_>> {
        let demand = || (!self.is_even).then(|| Arc::clone(&self.domain().demand));
        let build = || CorridorGraph::new(Arc::clone(self.shared_graph()), norm, demand());
        once(&self.corridors, build).as_ref()
    }
}

/// Building runs on rayon, whose waiting threads may come back here, so it holds no lock.
pub(crate) fn once<T>(cell: &OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    if cell.get().is_none() {
        cell.set(build()).ok();
    }
    cell.wait()
}
