//! What is asked for, and the steps that answer it.

use fw_geom::Point;
use fw_solve::driver::Clock;
use fw_solve::{Options, PathFinder, Problem, Status};

use crate::task::Task;
use crate::{KMedianError, Placement, certify, local, tidy};

/// A request for k new sites.
#[derive(Clone, Debug)]
pub struct KMedian {
    k: usize,
    fixed: Vec<Point>,
    seed: u64,
    certify: bool,
}

impl KMedian {
    /// The most sites, new and fixed together.
    pub const MAX_SITES: usize = 10_000;
    /// The most new sites that get a lower bound.
    pub const MAX_CERTIFIED: usize = 60;
    /// The gap of a certified search, unless the options or Euclidean paths set another.
    pub const DEFAULT_GAP: f64 = 1e-4;

    /// A local search for `k` sites, with seed 0.
    pub fn new(k: usize) -> Self {
        Self { k, fixed: vec![], seed: 0, certify: false }
    }

    /// Adds sites that exist already and stay put. They need not be in the feasible set, nor in
    /// the region unless distance is geodesic.
    #[must_use]
    pub fn fixed(mut self, sites: impl IntoIterator<Item = Point>) -> Self {
        self.fixed.extend(sites);
        self
    }

    /// Chooses the search's random numbers.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Goes on by branch and bound over k-tuples, until the mean is within the gap of a lower bound.
    ///
    /// The work grows exponentially with k, so beyond 3 set a time limit. The bound holds at any.
    #[must_use]
    pub fn certify(self, certify: bool) -> Self {
        Self { certify, ..self }
    }

    /// Places the sites.
    ///
    /// Runs on the current rayon pool. Unless it is cut short, one seed gives the same answer on
    /// any number of threads.
    ///
    /// # Errors
    /// If k is 0, too large, or above the number of candidates; or as [`Problem::median`]. Under
    /// geodesic distance also if a fixed site is outside the region, or if the region has separate
    /// parts and k is too low for those with demand, or a certificate is asked for.
    pub fn solve(
        &self,
        problem: &Problem<impl PathFinder>,
        options: &Options,
    ) -> Result<Placement, KMedianError> {
        let (mut clock, sites) = (Clock::start(options), self.k.saturating_add(self.fixed.len()));
        if self.k == 0 {
            return Err(KMedianError::NoSites);
        } else if sites > Self::MAX_SITES {
            return Err(KMedianError::TooManySites { sites, limit: Self::MAX_SITES });
        } else if self.certify && self.k > Self::MAX_CERTIFIED {
            return Err(KMedianError::TooManyToCertify {
                sites: self.k,
                limit: Self::MAX_CERTIFIED,
            });
        } else if sites == 1 {
            return self.single(problem, options);
        }
        let gap = options.gap_or(problem.path_gap().unwrap_or(Self::DEFAULT_GAP))?;
        let mut task = Task::new(problem.objective(1.0)?, &self.fixed)?;
        local::prepare(&mut task, self.k)?;
        if self.certify && !task.objective.instance().needs().is_empty() {
            return Err(KMedianError::CertifyInParts { parts: problem.region().polygons().len() });
        }
        // Any answer takes one mean. If that uses up the time, it is the answer.
        let spread = local::spread(&task, self.k)?;
        let first = Some(clock.pace(|| tidy::placed(&task, &spread))?).filter(|_| clock.is_over());
        let mut layout = local::search(&mut task, spread, self.seed, &clock)?;
        let (cut_short, mut proof) = (clock.stop(), None);
        if self.certify {
            // The gap may ask for finer Euclidean paths than finding the sites does. Without time
            // for the proof, they would add nothing.
            task.objective = problem.objective(if cut_short.is_none() { gap } else { 1.0 })?;
            let outcome;
            (layout, outcome) = certify::prove(&mut task, layout, gap, &mut clock)?;
            proof = Some(outcome);
        }

        let (points, shares) =
            first.map_or_else(|| tidy::tidiest(&task, &layout.sites, &clock), Ok)?;
        let mean = task.objective.gauge().unit * shares.iter().map(|share| share.cost).sum::<f64>();
        let unproved = cut_short.unwrap_or(Status::LocalOptimum);
        let status = proof.map_or(unproved, |proof| proof.status(mean, gap));
        let lower_bound = proof.map(|proof| proof.lower_bound);
        Ok(Placement {
            points,
            fixed: self.fixed.clone(),
            mean,
            shares: shares.iter().map(|share| share.mass).collect(),
            lower_bound,
            status,
        })
    }

    /// One site has solvers that prove their answer, and cost less.
    fn single(
        &self,
        problem: &Problem<impl PathFinder>,
        options: &Options,
    ) -> Result<Placement, KMedianError> {
        let median = problem.median(options)?;
        let status = match median.status() {
            Status::PrecisionLimit
                if self.certify && median.gap() <= options.gap_or(Self::DEFAULT_GAP)? =>
            {
                Status::WithinGap
            }
            Status::Optimal | Status::WithinGap | Status::PrecisionLimit if !self.certify => {
                Status::LocalOptimum
            }
            status => status,
        };
        let (points, lower_bound) =
            (vec![median.point()], self.certify.then_some(median.lower_bound()));
        Ok(Placement {
            points,
            fixed: vec![],
            mean: median.mean(),
            shares: vec![1.0],
            lower_bound,
            status,
        })
    }
}
