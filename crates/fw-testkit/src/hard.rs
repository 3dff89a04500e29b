//! Regions on which doubles do badly, and a record of errors against their allowances.
//!
//! Coordinates are whole numbers below 2⁵³, so exact mode reads the very same regions.

use fw_geom::exact::{ExactRegion, Rational};
use fw_geom::{Point, Region};

use crate::families;

/// A region after a motion, with its coordinates rounded to whole numbers.
pub fn moved(region: &Region, motion: impl Fn(f64, f64) -> (f64, f64)) -> Region {
    let whole = |p: Point| <[f64; 2]>::from(motion(p.x, p.y)).map(f64::round).into();
    Region::new(region.polygons().iter().map(|part| part.map(whole))).expect("it stays valid")
}

/// Each with what makes it hard.
pub fn regions() -> Vec<(&'static str, Region)> {
    let (islands, far) = (families::archipelago(2, 9), 2f64.powi(50));
    vec![
        ("ordinary", moved(&islands, |x, y| (1e9 * x, 1e9 * y))),
        ("thin and slanted", moved(&islands, |x, y| (1e11 * x, 7.3e10 * x + 1e5 * y))),
        ("steep", moved(&islands, |x, y| (1e5 * x + 3.1e8 * y, 1e13 * y))),
        ("far away", moved(&islands, |x, y| (far + 1e6 * x, 1e6 * y - far))),
        ("just too near to shift", moved(&islands, |x, y| (1e9 * (1.9 + x), 1e9 * (1.9 + y)))),
        ("a long spiral", moved(&families::spiral(200), |x, y| (1e9 * x, 1e9 * y))),
        ("many doors", moved(&families::lattice(5), |x, y| (1e9 * x + 1.7e7 * y, 1.1e9 * y))),
    ]
}

/// The same region in fractions.
pub fn exact(region: &Region) -> ExactRegion {
    ExactRegion::with_values(region.polygons().to_vec(), Rational::from_f64).expect("it is whole")
}

/// The value of a double.
pub fn fraction(value: f64) -> Rational {
    Rational::from_f64(value).expect("it is finite")
}

/// The worst ratio of an error to its allowance.
#[derive(Debug, Default)]
pub struct Worst(f64, String);

impl Worst {
    /// Takes note of one result.
    pub fn note(&mut self, case: &str, computed: f64, exact: &Rational, allowance: f64) {
        let error = (fraction(computed) - exact).abs().to_f64();
        if error > 0.0 && error / allowance > self.0 {
            *self = Self(error / allowance, case.to_owned());
        }
    }

    /// Fails if an allowance was exceeded, or if nothing was rounded and so nothing was tested.
    #[allow(clippy::print_stdout, reason = "`--nocapture` shows how much room is left")]
    pub fn check(self, name: &str) {
        let Self(ratio, case) = self;
        println!("{name}: at worst {ratio:.2e} of the allowance ({case})");
        assert!(ratio > 0.0 && ratio <= 1.0, "{name}: {ratio:e} of the allowance ({case})");
    }
}
