//! What one site serves.

use crate::number::Sum;

/// The demand that is nearest to one site, as parts of all demand.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Share {
    /// How much it is.
    pub mass: f64,
    /// What it adds to the mean.
    pub cost: f64,
    /// Of the mean as the site moves; on a crease, that of one side.
    pub gradient: [f64; 2],
}

/// A share while it is summed: its mass, its cost, and the two parts of its gradient.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShareSum([Sum; 4]);

impl ShareSum {
    /// Adds one term to each.
    #[inline]
    pub fn add(&mut self, terms: [f64; 4]) {
        self.0.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }

    /// The cost so far.
    pub fn cost(self) -> f64 {
        self.0[1].total()
    }

    /// As parts of so much demand.
    pub fn share_of(self, total: f64) -> Share {
        let [mass, cost, x, y] = self.0.map(|sum| sum.total() / total);
        Share { mass: mass.max(0.0), cost: cost.max(0.0), gradient: [x, y] }
    }
}
