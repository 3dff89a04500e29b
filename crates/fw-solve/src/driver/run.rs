//! Rounds of branch and bound, until nothing is open or the clock says stop.

use super::{Clock, Queue};
use crate::Status;

/// What one kind of search adds to the loop. Means and bounds are in its own lengths.
///
/// Its invariant: every solution lies in a node that waits or was closed, or is no better than the
/// best one.
pub trait Branching {
    /// A set of solutions.
    type Node;
    /// Why a round can fail.
    type Error;

    /// The mean of the best solution so far.
    fn best(&self) -> f64;

    /// A node whose bound is above this needs no more work.
    fn cutoff(&self) -> f64;

    /// What no solution beats, if no node's bound is below `least`. Rounding is allowed for here.
    fn lower_bound(&self, least: f64) -> f64;

    /// How many shortest-path maps the bounds have taken.
    fn maps(&self) -> usize;

    /// Takes some nodes from the queue, and closes each or puts back its parts.
    ///
    /// How many it takes, and the order in which it puts them back, must not depend on the threads.
    /// Once the clock is over it should put back what it has not begun.
    ///
    /// # Errors
    /// If a map cannot be built.
    fn round(&mut self, queue: &mut Queue<Self::Node>, clock: &Clock) -> Result<(), Self::Error>;
}

/// What a search has proved.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// No solution has a lower mean, in the user's lengths.
    pub lower_bound: f64,
    /// Why it ended while nodes were open, if it did.
    pub cut_short: Option<Status>,
}

impl Outcome {
    /// Of a method that has finished.
    pub(crate) fn proved(lower_bound: f64) -> Self {
        Self { lower_bound: lower_bound.max(0.0), cut_short: None }
    }

    /// What this proves of a solution with this mean.
    pub fn status(self, mean: f64, gap: f64) -> Status {
        let is_reached = mean - self.lower_bound <= gap * mean;
        self.cut_short.unwrap_or(if is_reached {
            Status::WithinGap
        } else {
            Status::PrecisionLimit
        })
    }
}

/// Searches from the nodes in a queue, and reports after each round.
///
/// # Errors
/// The first error of a round.
pub fn run<B: Branching>(
    search: &mut B,
    mut queue: Queue<B::Node>,
    clock: &Clock,
) -> Result<Outcome, B::Error> {
    let lower_bound =
        |search: &B, queue: &Queue<B::Node>| search.lower_bound(queue.least()).max(0.0);
    let mut cut_short = None;
    while queue.least_open() <= search.cutoff() && queue.least_open().is_finite() {
        cut_short = clock.stop();
        if cut_short.is_some() {
            break;
        }
        search.round(&mut queue, clock)?;
        clock.report(search.best(), lower_bound(search, &queue), search.maps());
    }
    Ok(Outcome { lower_bound: clock.user_bound(lower_bound(search, &queue)), cut_short })
}
