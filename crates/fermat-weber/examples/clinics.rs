//! Places clinics in a town around a lake, from `geo` geometries in longitude and latitude.
#![allow(clippy::print_stdout, reason = "an example shows its result")]

use fermat_weber::{KMedian, Layer, Request, Search};
use geo::{Point, wkt};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let old_town = wkt!(POLYGON((8.50 47.30, 8.52 47.30, 8.52 47.33, 8.50 47.33)));
    let lakeside = wkt!(POLYGON(
        (8.52 47.30, 8.56 47.30, 8.56 47.33, 8.52 47.33),
        (8.525 47.305, 8.55 47.31, 8.535 47.325)
    ));
    let college = Point::new(8.555, 47.325);
    let town = Layer::new()
        .crs("EPSG:4326")
        .with_feature(&old_town, [("people", 9000)])
        .with_feature(&lakeside, [("people", 6000)])
        .with_feature(&college, [("people", 1500)]);

    // Read once, and ask as often as needed.
    let problem = Request::new(town).weight("people").prepare()?;
    println!("{}", problem.median(&Search::new())?);

    let existing = [(8.51, 47.31)];
    let before = problem.eval(existing)?.mean();
    let after = problem.kmedian(&KMedian::new(2).fixed(existing), &Search::new())?;
    assert!(after.mean() < before);
    println!("Two more clinics bring the mean from {before:.0} m to {:.0} m:", after.mean());
    println!("{}", serde_json::to_string_pretty(&after)?);
    Ok(())
}
