//! Builds the shortest-path map of a point in a yard with a pond, and reads a path and the cells.
#![allow(clippy::print_stdout)]

use fw_geom::{Point, Polygon, Region};
use fw_spm::ShortestPathMap;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]);
    let pond = [(4.0, 2.0), (6.0, 2.0), (6.0, 7.0), (4.0, 7.0)];
    let region = Region::new([yard.with_hole(pond)])?;
    let map = ShortestPathMap::new(&region, Point::new(1.0, 5.0))?;

    let shed = Point::new(9.0, 5.0);
    let path: Vec<String> = map.path(shed)?.iter().map(Point::to_string).collect();
    println!("{} long: {}", map.distance(shed)?, path.join(", "));
    // North of the pond: 8 across, 2 up and 2 down.
    assert_eq!(map.distance(shed)?, 12.0);

    let subdivision = map.subdivision();
    for cell in subdivision.cells() {
        let area: f64 = cell.polygons().iter().map(Polygon::area).sum();
        let root = cell.root();
        println!("an area of {area} is reached from {}, after {}", root.point(), root.distance());
    }
    for watershed in subdivision.bisectors().iter().filter(|bisector| bisector.is_watershed()) {
        let [from, to] = watershed.ends();
        println!("the ways around the pond meet from {from} to {to}");
    }
    Ok(())
}
