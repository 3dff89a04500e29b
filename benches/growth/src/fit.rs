//! Fits a power law to costs, and holds it against a claim.

/// How far a fitted exponent may exceed the claim, since lower terms still count at these sizes.
const SLACK: f64 = 0.1;

/// The slope of the least-squares line through sizes and costs, both on logarithmic scales.
pub(crate) fn exponent(points: &[(f64, f64)]) -> f64 {
    let logs = || points.iter().map(|(size, cost)| (size.ln(), cost.ln()));
    let middle = logs().map(|log| log.0).sum::<f64>() / points.len() as f64;
    let rise: f64 = logs().map(|(x, y)| (x - middle) * y).sum();
    rise / logs().map(|(x, _)| (x - middle).powi(2)).sum::<f64>()
}

/// A bound of the form n^`power` · (log n)^`logs`.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    /// As it is printed.
    pub text: &'static str,
    /// The exponent of the size.
    pub power: f64,
    /// The exponent of its logarithm.
    pub logs: i32,
}

impl Claim {
    /// O(n).
    pub const LINEAR: Self = Self { text: "n", power: 1.0, logs: 0 };
    /// O(n log n).
    pub const SORTING: Self = Self { text: "n log n", power: 1.0, logs: 1 };

    /// Fails if the costs grow faster, or some were not counted.
    pub(crate) fn check(&self, points: &[(f64, f64)]) -> Result<(), String> {
        let without_logs = |&(size, cost): &(f64, f64)| (size, cost / size.ln().powi(self.logs));
        match exponent(&points.iter().map(without_logs).collect::<Vec<_>>()) - self.power {
            excess if !excess.is_finite() => Err("no operations were counted".to_owned()),
            excess if excess > SLACK => {
                Err(format!("exceeds {} by a power of {excess:.2}", self.text))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(cost: fn(f64) -> f64) -> [(f64, f64); 3] {
        [100.0, 1000.0, 10_000.0].map(|n| (n, cost(n)))
    }

    #[test]
    fn a_power_law_gives_its_exponent() {
        assert!((exponent(&curve(|n| 7.0 * n.powf(2.5))) - 2.5).abs() < 1e-12);
    }

    #[test]
    fn faster_growth_and_missing_counts_fail() {
        let linear = Claim { text: "n", power: 1.0, logs: 0 };
        let sorting = Claim { logs: 1, ..linear };
        assert_eq!(sorting.check(&curve(|n| n * n.ln())), Ok(()));
        assert!(linear.check(&curve(|n| n * n.ln())).is_err());
        assert!(sorting.check(&curve(|n| n.powf(1.3))).is_err());
        assert!(sorting.check(&curve(|_| 0.0)).is_err());
    }
}
