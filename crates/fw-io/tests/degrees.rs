//! Regions in longitude and latitude, against closed forms on the ellipsoid.

use fw_geom::Point;
use fw_io::{Input, ReadError, Reader};
use proptest::prelude::*;

fn read(wkt: &str) -> Result<Input, ReadError> {
    Reader::new().read(format!("SRID=4326;{wkt}").as_bytes())
}

/// The area of WGS 84 between two parallels, for each degree of longitude.
fn zone(south: f64, north: f64) -> f64 {
    let (polar, e) = (6_356_752.314_245_179f64, 0.081_819_190_842_621_49f64);
    let from_equator = |latitude: f64| {
        let sin = latitude.to_radians().sin();
        polar * polar * (sin / (1.0 - (e * sin).powi(2)) + (e * sin).atanh() / e) / 2.0
    };
    (from_equator(north) - from_equator(south)) * 1f64.to_radians()
}

#[test]
fn areas_are_true_at_high_latitudes_and_across_the_antimeridian() {
    for (wkt, area) in [
        ("POLYGON((10 0,12 0,12 1,10 1))", 2.0 * zone(0.0, 1.0)),
        ("POLYGON((-60 82,-20 82,-20 84,-60 84))", 40.0 * zone(82.0, 84.0)),
        ("POLYGON((179 -17,-178 -17,-178 -16,179 -16))", 3.0 * zone(16.0, 17.0)),
        (
            "MULTIPOLYGON(((179 5,180 5,180 6,179 6)),((-180 5,-178 5,-178 6,-180 6)))",
            3.0 * zone(5.0, 6.0),
        ),
        ("POLYGON((350 50,352 50,352 51,350 51))", 2.0 * zone(50.0, 51.0)),
    ] {
        let input = read(wkt).unwrap();
        assert_eq!(input.region().polygons().len(), 1, "{wkt}");
        assert!(
            (input.region().area() / area - 1.0).abs() < 5e-5,
            "{wkt}: {}",
            input.region().area()
        );
    }
}

#[test]
fn an_edge_that_is_taken_the_short_way_round_gets_a_notice() {
    let input = read("POLYGON((-100 80,100 80,100 82,-100 82))").unwrap();
    assert!((input.region().area() / (160.0 * zone(80.0, 82.0)) - 1.0).abs() < 1e-3);
    assert!(input.notices()[0].contains("from (-100, 80) to (100, 80) spans more than 180°"));
    assert!(read("POLYGON((179 0,182 0,182 1))").unwrap().notices().is_empty());
}

#[test]
fn distortion_is_that_of_the_furthest_vertex() {
    // On a sphere, the scale across the radius at an angle c from the middle is 1 / cos(c / 2).
    let input = read("POLYGON((-10 0,0 -1,10 0,0 1))").unwrap();
    let expected = 1.0 / 5f64.to_radians().cos() - 1.0;
    assert!((input.projection().unwrap().distortion() / expected - 1.0).abs() < 0.01);
}

#[test]
fn a_region_that_fits_no_plane_is_refused() {
    assert!(matches!(
        read("POLYGON((-60 -30,60 -30,60 30,-60 30))"),
        Err(ReadError::TooWide { .. })
    ));
    assert!(matches!(read("POLYGON((0 80,120 80,-120 80,0 80))"), Err(ReadError::Pole { .. })));
    assert!(matches!(
        read("POLYGON((-180 -90,180 -90,180 -70,-180 -70))"),
        Err(ReadError::Pole { .. })
    ));
}

#[test]
fn a_point_just_beside_the_middle_comes_back() {
    let input = read("POLYGON((9 49,11 49,11 51,9 51))").unwrap();
    let (plane, projection) = (input.region(), input.projection().unwrap());
    let point = Point::new(2e-4, -3e-4);
    let back = projection.site_to_plane(projection.site_to_degrees(point), plane).unwrap();
    assert!(back.l1_distance(point) < 1e-8, "{back}");
}

proptest! {
    #![proptest_config(fw_testkit::config(100))]

    #[test]
    fn pinches_survive_and_sites_come_back(sample in fw_testkit::connected(), scale in prop::sample::select(vec![0.25, 1.0 / 8192.0])) {
        let motion = |p: Point| Point::new(179.0 + scale * p.x, 61.0 + scale * p.y);
        let degrees = fw_geom::Region::new([sample.region.polygons()[0].map(motion)]).unwrap();
        let input = read(&fw_testkit::wkt(&degrees)).unwrap();
        let (plane, projection) = (input.region(), input.projection().unwrap());
        for site in fw_testkit::half_grid(&sample.region).into_iter().map(motion) {
            let placed = projection.site_to_plane(site, plane).unwrap();
            prop_assert_eq!(plane.sides(placed).len(), degrees.sides(site).len(), "at {}", site);
            let back = projection.site_to_degrees(placed);
            let back = Point::new(back.x.rem_euclid(360.0), back.y);
            prop_assert!(back.l1_distance(site) < 1e-3 * scale, "{} became {}", site, back);
        }
    }
}
