//! What the gap and rounding mean for a search whose best mean is known.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Levels {
    pub(crate) gap: f64,
    /// As in [`Scales`](super::Scales), or wider.
    pub(crate) rounding: f64,
    /// Points nearer than this are one point. The mean differs by no more between them.
    pub(crate) resolution: f64,
}

impl Levels {
    /// The highest mean that may tie with `best`.
    pub(crate) fn tied(self, best: f64) -> f64 {
        best * (1.0 + self.gap) + 2.0 * self.rounding
    }

    /// How well a finished node's least mean must be known. The rest of the gap is left for
    /// rounding, and for moving the site to a double in the user's coordinates.
    pub(crate) fn slack(self, best: f64) -> f64 {
        let spare = self.gap * best - self.rounding;
        (spare / 2.0).max(self.rounding / 8.0)
    }

    /// Even a tight bound leaves open where in a large box the optima are. A smooth minimum's ties
    /// spread about this far.
    pub(crate) fn small(self, best: f64) -> f64 {
        4.0 * (self.slack(best) * best.max(self.rounding)).sqrt()
    }

    /// How far beyond its edges a cubic cell is taken to cover, at a cost to the bound of twice
    /// this. Near-ties leave slivers between cells that would each need a map of their own.
    pub(crate) fn margin(self, best: f64) -> f64 {
        (self.slack(best) / 8.0).min(1e-10 * best).max(self.resolution)
    }
}
