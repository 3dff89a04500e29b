//! Builds the arrangement of a yard with a pond, and prints the mean's cubic around one site.
#![allow(clippy::print_stdout)]

use fw_arrangement::{Arrangement, CubicCell};
use fw_geom::exact::{ExactPoint, ExactRegion};
use fw_geom::{Polygon, Region};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]).with_hole([
        (3.0, 4.0),
        (7.0, 3.0),
        (6.0, 7.0),
    ]);
    let region = ExactRegion::new([yard.clone()])?;
    let arrangement = Arrangement::new(&region)?;
    let faces = arrangement.overlay().faces().len();
    println!("{faces} faces, refined into {} cells", arrangement.cells().len());

    let site = ExactPoint::new("4.6".parse()?, "6.7".parse()?);
    let cubic = arrangement.cell_at(&site).ok_or("the site is outside the yard")?.cubic();
    for (i, j) in (0..=3).flat_map(|i| (0..=3 - i).map(move |j| (i, j))) {
        println!("x^{i} y^{j}: {}", cubic.coefficient(i, j));
    }

    // One cell in floating point needs no arrangement, so its region may be large.
    let point = site.to_point();
    let mean = CubicCell::around(&Region::new([yard])?, point)?.cubic().value(point);
    println!("the mean at {point} is {}, or {mean}", cubic.value(&site));
    assert!((cubic.value(&site).to_f64() - mean).abs() < 1e-12);
    Ok(())
}
