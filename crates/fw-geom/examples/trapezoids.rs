//! Checks a region, cuts it into trapezoids, and integrates straight-line L1 distance over them.
#![allow(clippy::print_stdout)]

use fw_geom::{Point, Polygon, Region, RegionError};

fn main() -> Result<(), RegionError> {
    let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]);
    let pond = [(4.0, 4.0), (6.0, 4.0), (6.0, 6.0), (4.0, 6.0)];
    let region = Region::new([yard.clone().with_hole(pond)])?;

    let gate = Point::new(0.0, 0.0);
    let mut integral = 0.0;
    for trapezoid in region.trapezoids() {
        println!("area {} around {}", trapezoid.area(), trapezoid.centroid());
        integral += trapezoid.distance_integral(gate);
    }
    let mean = integral / region.area();
    println!("the mean distance from {gate} is {mean}");
    // From this corner the distance is x + y, whose mean is its value at the centre.
    assert!((mean - 10.0).abs() < 1e-12);

    // An invalid polygon never becomes a region, and the error says where it is wrong.
    let leaking = yard.with_hole([(8.0, 4.0), (12.0, 4.0), (8.0, 6.0)]);
    println!("refused: {}", Region::new([leaking]).expect_err("the hole crosses the fence"));
    Ok(())
}
