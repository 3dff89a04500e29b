//! What is proved of an answer.

/// What is proved of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A direct or exact method found the optimum, up to rounding; or every candidate is settled.
    Optimal,
    /// The mean is within the gap of the lower bound.
    WithinGap,
    /// Of several sites, no small move improves the mean. Others may be better.
    LocalOptimum,
    /// The time limit ended the search.
    TimeLimit,
    /// The interrupt flag ended the search.
    Interrupted,
    /// Doubles are too coarse for the gap.
    PrecisionLimit,
}

impl Status {
    /// The name in snake case, such as `within_gap`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::WithinGap => "within_gap",
            Self::LocalOptimum => "local_optimum",
            Self::TimeLimit => "time_limit",
            Self::Interrupted => "interrupted",
            Self::PrecisionLimit => "precision_limit",
        }
    }
}

/// The share of a mean that a lower bound leaves unproved, or 0 where the mean is 0.
pub fn relative_gap(mean: f64, lower_bound: f64) -> f64 {
    if mean > 0.0 { (mean - lower_bound) / mean } else { 0.0 }
}
