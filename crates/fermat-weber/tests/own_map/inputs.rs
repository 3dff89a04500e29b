//! Metrics, and motions that take a region off its grid.

use fw_geom::{Metric, Point, Region};
use proptest::prelude::*;

pub fn metrics() -> impl Strategy<Value = Metric> {
    let hexagon = [(3.0, 0.0), (2.0, 2.0), (-1.0, 1.5)].into_iter();
    prop::sample::select(vec![
        Metric::l1(),
        Metric::directions([45.0, 135.0]).unwrap(),
        Metric::directions([10.0, 80.0]).unwrap(),
        Metric::directions([0.0, 60.0, 120.0]).unwrap(),
        Metric::directions([0.0, 45.0, 90.0, 135.0]).unwrap(),
        Metric::unit_ball(hexagon.flat_map(|(x, y)| [(x, y), (-x, -y)])).unwrap(),
        Metric::euclidean_within(0.04).unwrap(),
    ])
}

#[derive(Clone, Copy, Debug)]
pub struct Motion {
    degrees: f64,
    pub scale: f64,
    shift: f64,
}

pub fn motions() -> impl Strategy<Value = Motion> {
    let degrees = prop::sample::select(vec![0.0, 0.0, 45.0, 90.0, 17.0]);
    let places = prop::sample::select(vec![(1.0, 0.0), (0.1, 0.3), (1e-9, 0.0), (64.0, 5e6)]);
    (degrees, places).prop_map(|(degrees, (scale, shift))| Motion { degrees, scale, shift })
}

impl Motion {
    pub fn turn(degrees: f64) -> Self {
        Self { degrees, scale: 1.0, shift: 0.0 }
    }

    pub fn point(self, Point { x, y }: Point) -> Point {
        let (sin, cos) = self.degrees.to_radians().sin_cos();
        [cos * x - sin * y, sin * x + cos * y].map(|value| self.scale * value + self.shift).into()
    }

    /// `None` if rounding makes it invalid.
    pub fn region(self, region: &Region) -> Option<Region> {
        Region::new(region.noded().iter().map(|part| part.map(|point| self.point(point)))).ok()
    }
}
