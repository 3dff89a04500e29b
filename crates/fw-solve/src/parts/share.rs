//! What one site serves.

use fw_geom::number::Sum;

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
#[derive(Clone, Copy, Default)]
pub(super) struct Sums([Sum; 4]);

impl Sums {
    #[inline]
    pub(super) fn add(&mut self, terms: [f64; 4]) {
        self.0.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }

    pub(super) fn share_of(self, total: f64) -> Share {
        let [mass, cost, x, y] = self.0.map(|sum| sum.total() / total);
        Share { mass: mass.max(0.0), cost: cost.max(0.0), gradient: [x, y] }
    }
}
