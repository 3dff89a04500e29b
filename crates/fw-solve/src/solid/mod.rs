//! The point of a solid that minimises the mean L1 distance to all of it, with a proven bound.
//!
//! ```
//! use fw_solve::solid::{Solid, SolidProblem};
//! use fw_solve::{Distance, Options, Status};
//!
//! // Two floors, joined by a stairwell in one corner.
//! let building = Solid::from_boxes([
//!     [[0.0, 0.0, 0.0], [10.0, 10.0, 3.0]],
//!     [[0.0, 0.0, 4.0], [10.0, 10.0, 7.0]],
//!     [[0.0, 0.0, 0.0], [2.0, 2.0, 7.0]],
//! ])?;
//! let walking = SolidProblem::new(&building).median(&Options::new())?;
//! assert_eq!(walking.status(), Status::WithinGap);
//! assert!(walking.point()[0] <= 2.0 && walking.point()[1] <= 2.0);
//!
//! let straight = SolidProblem::new(&building).distance(Distance::Straight);
//! let median = straight.median(&Options::new())?;
//! assert_eq!(median.status(), Status::Optimal);
//! assert_eq!(median.optima().len(), 2);
//! assert!(median.lower_bound() <= straight.mean(&[[5.0, 5.0, 3.0]])?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod geodesic;
mod median;
mod profile;
mod straight;
mod vector;

use std::cmp::Ordering;
use std::sync::OnceLock;

pub use fw_geom::solid::{Solid, SolidError};

use crate::driver::Clock;
use crate::{Distance, Method, Options, SolveError};
pub use error::SolidSolveError;
use geodesic::Building;
use median::Found;
pub use median::SolidMedian;
use profile::Profiles;
use vector::{centroid, dot, first_where, l1_distance, minus, plus, resized, towards};

/// The gap for geodesic distance in a solid, unless another is set.
pub const DEFAULT_GEODESIC_GAP: f64 = 1e-4;

/// A solid with evenly spread demand, in which sites may stand anywhere.
///
/// Straight-line distance works in every solid. Geodesic distance needs three dimensions, and faces
/// that are all axis-parallel. The problem keeps what it prepares, so ask it many questions.
#[derive(Debug)]
pub struct SolidProblem<'a, const D: usize = 3> {
    solid: &'a Solid<D>,
    distance: Distance,
    profiles: OnceLock<Profiles<D>>,
    building: OnceLock<Result<Building, SolidSolveError>>,
}

impl<'a, const D: usize> SolidProblem<'a, D> {
    /// The problem with geodesic distance.
    pub fn new(solid: &'a Solid<D>) -> Self {
        let (distance, profiles, building) = Default::default();
        Self { solid, distance, profiles, building }
    }

    /// Chooses how distance is measured.
    #[must_use]
    pub fn distance(self, distance: Distance) -> Self {
        Self { distance, ..self }
    }

    fn is_geodesic(&self) -> Result<bool, SolidSolveError> {
        match self.distance {
            Distance::Mixed => Err(crate::SolveError::MixedNeedsFeasible.into()),
            distance => Ok(distance == Distance::Geodesic),
        }
    }

    /// The mean distance from the demand to the nearest of the sites, in closed form.
    ///
    /// A site within rounding of the boundary counts as on it. One where the solid touches itself
    /// stands on the better side for all demand.
    ///
    /// # Errors
    /// If there is no site, one is outside, or the solid does not allow geodesic distance.
    pub fn mean(&self, sites: &[[f64; D]]) -> Result<f64, SolidSolveError> {
        if sites.is_empty() {
            return Err(SolveError::NoSites.into());
        }
        if self.is_geodesic()? {
            return self.building()?.mean(&self.admitted(sites)?);
        }
        let origin = self.solid.origin();
        match &self.admitted(sites)?[..] {
            &[site] => Ok(self.profiles().mean(minus(site, origin))),
            sites => straight::mean_to_nearest(self.solid, sites),
        }
    }

    /// The gradient of the mean for one site, or `None` on a crease.
    ///
    /// On the boundary it is the limit from within the solid.
    ///
    /// # Errors
    /// As [`mean`](Self::mean).
    pub fn gradient(&self, site: [f64; D]) -> Result<Option<[f64; D]>, SolidSolveError> {
        if self.is_geodesic()? {
            return Ok(self.building()?.gradient(self.admitted(&[site])?[0])?.map(resized));
        }
        let site = self.admitted(&[site])?[0];
        Ok(Some(self.profiles().gradient(minus(site, self.solid.origin()))))
    }

    /// The site with the least mean: directly for straight-line distance, and by branch and bound
    /// for geodesic distance. Only the latter can be cut short.
    ///
    /// Runs on the current rayon pool. Unless it is cut short, the answer is the same on any number
    /// of threads.
    ///
    /// # Errors
    /// If the gap is invalid, or the solid does not allow geodesic distance.
    pub fn median(&self, options: &Options) -> Result<SolidMedian<D>, SolidSolveError> {
        let clock = Clock::start(options);
        let (method, gap, Found { point, mut optima, outcome }) = if self.is_geodesic()? {
            let gap = options.gap_or(DEFAULT_GEODESIC_GAP)?;
            let Found { point, optima, outcome } = geodesic::solve(self.building()?, gap, clock);
            let optima = optima.into_iter().map(resized).collect();
            (Method::BranchAndBound, gap, Found { point: resized(point), optima, outcome })
        } else {
            let gap = options.gap_or(Options::DEFAULT_GAP)?;
            (Method::AxisMedians, gap, straight::solve(self.solid, self.profiles(), gap))
        };
        optima.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        let (mean, lower_bound) = (self.mean(&[point])?, outcome.lower_bound);
        let status = method.status(outcome, mean, gap);
        Ok(SolidMedian { point, mean, lower_bound, status, method, optima })
    }

    fn admitted<const N: usize>(
        &self,
        sites: &[[f64; D]],
    ) -> Result<Vec<[f64; N]>, SolidSolveError> {
        match sites.iter().find(|&&site| !self.solid.admits(site)) {
            Some(site) => Err(SolidSolveError::Outside { site: site.to_vec() }),
            None => Ok(sites.iter().map(|&site| resized(site)).collect()),
        }
    }

    fn building(&self) -> Result<&Building, SolidSolveError> {
        self.building.get_or_init(|| Building::new(self.solid)).as_ref().map_err(Clone::clone)
    }

    fn profiles(&self) -> &Profiles<D> {
        self.profiles.get_or_init(|| Profiles::new(self.solid))
    }
}
