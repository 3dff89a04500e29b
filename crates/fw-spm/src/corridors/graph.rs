//! The corridor graph, whatever the number of its lanes.

use std::fmt;
use std::sync::{Arc, Mutex};

use fw_geom::convex::HalfPlane;
use fw_geom::decomposition::TrapezoidId;
use fw_geom::demand::{DemandIndex, Share};
use fw_geom::{Norm, Point};

use super::integrator::Folding;
use super::lanes::Lanes;
use super::overlay::Fields;
use super::sections::Sections;
use super::sites::SiteMap;
use super::trace::{Visit, trace};
use super::wave::Traced;
use crate::graph::DoorGraph;
use crate::length::Ticks;

/// A door graph with its demand and its norm, prepared for many maps.
///
/// Points are local, and come with a trapezoid that holds them.
#[derive(Debug)]
pub struct CorridorGraph<'a>(ByLanes<'a>);

#[derive(Debug)]
enum ByLanes<'a> {
    One(Folding<'a, 1>),
    Two(Folding<'a, 2>),
    Three(Folding<'a, 3>),
    Four(Folding<'a, 4>),
}

macro_rules! with {
    ($graph:expr, $folding:ident => $work:expr) => {
        match $graph {
            ByLanes::One($folding) => $work,
            ByLanes::Two($folding) => $work,
            ByLanes::Three($folding) => $work,
            ByLanes::Four($folding) => $work,
        }
    };
}

/// The maps that bound the mean on one polygon of sites.
pub struct Overlay<'a>(Box<dyn Fn(Point) -> HalfPlane + 'a>);

impl Overlay<'_> {
    /// A linear function below the mean at all the sites, and as high as may be at one point.
    pub fn plane(&self, at: Point) -> HalfPlane {
        self.0(at)
    }
}

impl fmt::Debug for Overlay<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Overlay").finish_non_exhaustive()
    }
}

impl<'a> CorridorGraph<'a> {
    /// For a norm that is at most L1. Without `demand`, it is even. Takes O(n), on the current rayon
    /// pool.
    ///
    /// There is none for more than four travel directions besides north, for one that is within a
    /// degree of north but not on it, or if some demand is not in exactly one trapezoid.
    pub fn new(
        graph: Arc<DoorGraph<'a>>,
        norm: &Norm<f64>,
        demand: Option<Arc<DemandIndex<f64>>>,
    ) -> Option<Self> {
        let size = (graph.roles.len() as f64).sqrt() / 4.0;
        Self::with_corridors_of(graph, norm, demand, (size as usize).max(16))
    }

    /// The same, with corridors of about so many trapezoids at most.
    pub fn with_corridors_of(
        graph: Arc<DoorGraph<'a>>,
        norm: &Norm<f64>,
        demand: Option<Arc<DemandIndex<f64>>>,
        size: usize,
    ) -> Option<Self> {
        fn fold<'a, const N: usize>(
            graph: Arc<DoorGraph<'a>>,
            norm: &Norm<f64>,
            demand: Option<Arc<DemandIndex<f64>>>,
            size: usize,
        ) -> Option<Folding<'a, N>> {
            let lanes = Lanes::new(norm, graph.scale())?;
            Some(Folding {
                sections: Sections::new(graph, lanes, demand, size),
                idle: Mutex::default(),
            })
        }
        if demand.iter().flat_map(|own| &own.groups).any(|group| group.trapezoids.len() != 1) {
            return None;
        }
        Some(Self(match norm.fan() - 1 {
            1 => ByLanes::One(fold(graph, norm, demand, size)?),
            2 => ByLanes::Two(fold(graph, norm, demand, size)?),
            3 => ByLanes::Three(fold(graph, norm, demand, size)?),
            4 => ByLanes::Four(fold(graph, norm, demand, size)?),
            _ => return None,
        }))
    }

    /// Turns off the vector instructions that only some processors have, to measure their gain.
    #[must_use]
    pub fn with_baseline_instructions(mut self) -> Self {
        with!(&mut self.0, own => own.sections.arch = pulp::Arch::Scalar);
        self
    }

    /// About what a map costs, in trapezoids.
    pub fn cost(&self) -> usize {
        with!(&self.0, own => own.sections.cost())
    }

    /// All demand.
    pub fn mass(&self) -> f64 {
        with!(&self.0, own => own.sections.mass)
    }

    /// The length of one tick.
    pub fn tick(&self) -> f64 {
        with!(&self.0, own => own.sections.lanes.scale.tick())
    }

    /// A bound on the rounding error of a mean, or of a plane's value. Takes O(n).
    pub fn rounding(&self) -> f64 {
        with!(&self.0, own => own.sections.rounding())
    }

    /// What each site serves. For the sake of ties, each starts `delay` after the one before it.
    pub fn shares(&self, sites: &[(TrapezoidId, Point)], delay: f64) -> Vec<Share> {
        let delay = (delay / self.tick()) as Ticks;
        let mut shares =
            with!(&self.0, own => SiteMap::fixed(&own.sections, sites, delay).shares(own));
        for (share, site) in shares.iter_mut().zip(0..) {
            share.cost = (share.cost - (site * delay) as f64 * self.tick() * share.mass).max(0.0);
        }
        shares
    }

    /// The distance from the nearest site to each of some points; infinite if no path reaches it.
    pub fn distances(
        &self,
        sites: &[(TrapezoidId, Point)],
        points: &[(TrapezoidId, Point)],
    ) -> Vec<f64> {
        with!(&self.0, own => SiteMap::fixed(&own.sections, sites, 0).distances(points))
    }

    /// The greatest distance from a site to any demand.
    pub fn farthest(&self, site: (TrapezoidId, Point)) -> f64 {
        with!(&self.0, own => SiteMap::fixed(&own.sections, &[site], 0).farthest())
    }

    /// The maps for the sites that lie both in some trapezoids, each given once, and in a convex
    /// polygon. That takes a search for each sector of the norm.
    pub fn overlay(&self, trapezoids: &[TrapezoidId], hull: &[Point]) -> Overlay<'_> {
        with!(&self.0, own => {
            let fields = Fields::new(own, trapezoids, hull);
            Overlay(Box::new(move |at| fields.plane(at)))
        })
    }

    /// Builds the map of a moving site. `length` makes one of its lengths from the present value and
    /// the gradient.
    ///
    /// It visits portions with amounts. The sum of their masses times the amounts' gradients is the
    /// gradient of the integral. Only a portion's mass has a meaning, and not where it lies.
    pub fn trace<L: Traced>(
        &self,
        site: (TrapezoidId, Point),
        length: impl Fn(Ticks, [f64; 2]) -> L,
        visit: &mut Visit<L::Amount>,
    ) {
        with!(&self.0, own => trace(&SiteMap::new(&own.sections, &[site], 0, length), visit));
    }
}
