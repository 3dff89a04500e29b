//! Takes a field in longitude and latitude and the farms on it to one plane, and a corner back.
#![allow(clippy::print_stdout, reason = "an example shows its result")]

use fw_io::{Data, Layers, Reader, Role, Rules};

const FIELD: &[u8] = b"SRID=4326;POLYGON((10 50, 10.02 50, 10.02 50.01, 10 50.01))";
const FARMS: &[u8] = b"lon,lat,people\n10.005,50,4\n10.015,50.004,7\n";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut layers, _): (Layers, _) = Layers::new(&Reader::new(), Data::Bytes(FIELD))?;
    layers.add(&Reader::new().weight("people"), Role::Demand(0), Data::Bytes(FARMS))?;
    let plane = layers.into_plane(Rules::default(), &mut vec![]).map_err(|(_, error)| error)?;

    let (field, people) = (plane.region.region(), plane.demand.unwrap_or_default().total());
    println!("{people} people on {:.0} m²", field.area());
    if let Some(projection) = plane.region.projection() {
        let corner = field.polygons()[0].exterior()[0];
        println!("{corner} in {} is {}", projection.definition(), projection.to_degrees(corner));
        assert_eq!(projection.to_degrees(corner), (10.0, 50.0).into());
    }
    Ok(())
}
