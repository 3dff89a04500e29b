//! Units, and files that go with a region in the same or another coordinate system.

mod common;

use common::{FEET, WGS84};
use fw_geom::Point;
use fw_io::{ReadError, Reader};
use serde_json::json;

fn triangle(crs: &str) -> Vec<u8> {
    let ring = [[10, 40], [11, 40], [11, 41]];
    json!({ "type": "Polygon", "crs": crs, "coordinates": [ring] }).to_string().into()
}

#[test]
fn the_unit_is_given_where_the_system_is_known() {
    for (crs, unit) in [
        ("EPSG:32633", Some("metre")),
        ("urn:ogc:def:crs:EPSG::2263", Some("US survey foot")),
        ("EPSG:2222", Some("foot")),
        ("EPSG:2222\0", Some("foot")),
        ("EPSG:4326", Some("metre")),
        (FEET, Some("US survey foot")),
        (
            r#"ENGCRS["site",CS[Cartesian,2],AXIS["x",east,LENGTHUNIT["inch",0.0254]]]"#,
            Some("inch"),
        ),
        (r#"LOCAL_CS["site",UNIT["12"" rule",0.3048]]"#, Some("foot")),
        ("urn:ogc:def:crs,crs:EPSG::2263,crs:EPSG::5703", Some("US survey foot")),
        ("http://spatialreference.org/ref/epsg/2263/proj4/", Some("US survey foot")),
        ("ESRI:102003", Some("metre")),
        ("EPSG:999999", None),
    ] {
        assert_eq!(Reader::new().read(&triangle(crs)).unwrap().unit(), unit, "{crs}");
    }
    assert_eq!(Reader::new().planar(true).read(&triangle("EPSG:4326")).unwrap().unit(), None);
}

#[test]
fn heights_beside_degrees_change_nothing() {
    let area = |crs: &str| Reader::new().read(&triangle(crs)).unwrap().region().area();
    for crs in [
        "urn:ogc:def:crs,crs:EPSG::4326,crs:EPSG::5773",
        "EPSG:4269+5703",
        "EPSG:4326+EPSG:5773",
        "http://www.opengis.net/def/crs-compound?1=http://www.opengis.net/def/crs/EPSG/0/4258&2=http://www.opengis.net/def/crs/EPSG/0/5730",
        "urn:ogc:def:crs:OGC::CRS84h",
        &format!(r#"COMPD_CS["both",{WGS84},VERT_CS["height",UNIT["metre",1]]]"#),
    ] {
        assert_eq!(area(crs), area("EPSG:4326"), "{crs}");
    }
}

#[test]
fn other_meridians_get_a_notice_and_other_bodies_are_refused() {
    let ferro = Reader::new().read(&triangle("EPSG:4805")).unwrap();
    assert!(ferro.notices()[0].contains("from 17.6667° west of Greenwich"));
    for crs in [&WGS84.replace("6378137.0", "3396190.0"), "ESRI:104905", "IAU_2015:30100"] {
        let message = Reader::new().read(&triangle(crs)).unwrap_err().to_string();
        assert!(message.contains("another body"), "{message}");
        assert_eq!(Reader::new().planar(true).read(&triangle(crs)).unwrap().region().area(), 0.5);
    }
    assert!(Reader::new().read(&triangle("Šiauliai survey")).unwrap().projection().is_some());
    let in_feet = r#"GEOGCRS["Trinidad",DATUM["Trinidad",ELLIPSOID["Clarke",20926348,294.26,
        LENGTHUNIT["foot",0.3047972654]]],CS[ellipsoidal,2],ANGLEUNIT["degree",0.01745329252]]"#;
    assert!(Reader::new().read(&triangle(in_feet)).unwrap().projection().is_some());
}

/// Esri's spelling of the Czech grid, whose axes these two parameters turn.
fn krovak(x_scale: i32, rotation: i32) -> String {
    format!(
        r#"PROJCS["Krovak",GEOGCS["S_JTSK",DATUM["D_S_JTSK",SPHEROID["Bessel",6377397.155,299.15]]],
        PROJECTION["Krovak"],PARAMETER["Pseudo_Standard_Parallel_1",78.5],
        PARAMETER["Scale_Factor",0.9999],PARAMETER["Azimuth",30.28813975],
        PARAMETER["Longitude_Of_Center",24.83333333],PARAMETER["Latitude_Of_Center",49.5],
        PARAMETER["X_Scale",{x_scale}],PARAMETER["XY_Plane_Rotation",{rotation}],UNIT["Meter",1]]"#
    )
}

#[test]
fn systems_are_never_mixed() {
    let notices = |region: &str, other: &str| {
        let region = Reader::new().read(&triangle(region)).unwrap();
        Reader::new().read_feasible(&triangle(other), &region).map(|input| input.notices().len())
    };
    assert_eq!(notices(FEET, "EPSG:2263"), Ok(0));
    assert_eq!(notices(WGS84, "urn:ogc:def:crs:OGC:1.3:CRS84"), Ok(0));
    assert!(notices(&krovak(1, 0), "EPSG:5513").is_ok());
    assert!(notices(&krovak(-1, 90), "EPSG:5514").is_ok());
    let antarctic = format!(
        r#"PROJCS["Antarctic",{WGS84},PROJECTION["Stereographic_South_Pole"],
        PARAMETER["Central_Meridian",0],PARAMETER["Standard_Parallel_1",-71],UNIT["Meter",1]]"#
    );
    assert_eq!(notices(&antarctic, "EPSG:3031"), Ok(0));
    assert_eq!(notices("EPSG:4269", "EPSG:4326"), Ok(1), "datums a metre apart");
    for (region, other) in [
        (FEET, "EPSG:999999"),
        (FEET, "ESRI:54012"),
        (FEET, r#"LOCAL_CS["site",UNIT["metre",1]]"#),
        ("EPSG:4326", "IAU_2015:30110"),
    ] {
        assert!(matches!(notices(region, other), Err(ReadError::OtherSystem { .. })), "{other}");
    }
}

#[test]
fn letter_case_in_a_name_changes_nothing() {
    let outcome = |region: &str, other: &str| {
        let region = Reader::new().read(&triangle(region)).ok()?;
        let other = Reader::new().read_feasible(&triangle(other), &region).ok()?;
        Some((region.unit().map(str::to_owned), other.notices().len()))
    };
    let recent = r#"PROJCS["recent",UNIT["metre",1],AUTHORITY["EPSG","10699"]]"#;
    let metres = Some(("metre".to_owned().into(), 0));
    for (region, other, expected) in [
        (WGS84, "EPSG:4326", metres.clone()),
        (FEET, "EPSG:2263", Some(("US survey foot".to_owned().into(), 0))),
        (recent, "EPSG:10699", metres),
        ("IAU_2015:30100", "IAU_2015:30100", None),
        ("IAU2000:49900", "IAU2000:49900", None),
    ] {
        for spell in [str::to_owned, str::to_lowercase, str::to_uppercase] {
            assert_eq!(outcome(&spell(region), &spell(other)), expected, "{}", spell(region));
        }
    }
}

#[test]
fn unnamed_degrees_get_a_notice_or_can_be_declared() {
    let text = "POLYGON((13.401 52.501,13.409 52.501,13.409 52.509))";
    let planar = Reader::new().read(text.as_bytes()).unwrap();
    assert!(planar.projection().is_none() && planar.notices()[0].contains("look like longitude"));
    let mislabelled = Reader::new().read(format!("SRID=32633;{text}").as_bytes()).unwrap();
    assert_eq!(mislabelled.region().polygons(), planar.region().polygons());
    assert!(mislabelled.notices()[0].contains("latitude, but the file names"));

    let coarse = |text: &str| Reader::new().read(text.as_bytes()).unwrap().notices().len();
    assert_eq!(coarse("POLYGON((10.7 59.9,10.9 59.9,10.8 60.1))"), 1);
    assert_eq!(coarse("POLYGON((20.7 59.9,40.9 59.9,20.8 70.1))"), 0, "a floor plan");

    let declared = Reader::new().lon_lat(true).read(text.as_bytes()).unwrap();
    let named = Reader::new().read(format!("SRID=4326;{text}").as_bytes()).unwrap();
    assert_eq!(declared.region().polygons(), named.region().polygons());
    let large = Reader::new().lon_lat(true).read(b"POLYGON((500 0,501 0,501 1))");
    assert!(matches!(large, Err(ReadError::NotDegrees { .. })));
}

#[test]
fn web_mercator_says_how_much_it_stretches() {
    // 8,399,738 m north is 60°, where the scale is 1 / cos 60°.
    let input = Reader::new().read(b"SRID=3857;POLYGON((0 8399738,9 8399738,9 8399747))").unwrap();
    assert!(input.notices()[0].contains("2.00 times"));
}

/// Around Exeter, on the British National Grid.
const DEVON: &str = "SRID=27700;POLYGON((140000 20000,420000 20000,420000 240000,140000 240000))";

/// Where PROJ puts 3.5312° W, 50.7236° N on that grid.
const EXETER: Point = Point::new(292014.911, 92671.455);

/// The middle of a feasible set, in the region's numbers, and its notices.
fn landing(reader: &Reader, region: &str, file: &str) -> Result<(Point, String), String> {
    let read = || {
        let input = reader.read_feasible(file.as_bytes(), &reader.read(region.as_bytes())?)?;
        Ok((input.region().bounds().centre(), input.notices().join("\n")))
    };
    read().map_err(|error: ReadError| error.to_string())
}

/// A small square as plain GeoJSON, and as WKT.
fn spot(x: f64, y: f64) -> [String; 2] {
    let ring =
        [(-1., -1.), (1., -1.), (1., 1.), (-1., 1.)].map(|(a, b)| [x + 1e-5 * a, y + 1e-5 * b]);
    let corners = ring.map(|[x, y]| format!("{x} {y}")).join(",");
    [
        json!({ "type": "Polygon", "coordinates": [ring] }).to_string(),
        format!("POLYGON(({corners}))"),
    ]
}

#[test]
fn degrees_are_converted_where_that_is_known_and_refused_where_it_is_likely() {
    let ([plain, wkt], reader) = (spot(-3.5312, 50.7236), Reader::new());
    let flagged = Reader::new().crs("4326");
    for (reader, file) in
        [(&reader, &plain), (&reader, &format!("SRID=4326;{wkt}")), (&flagged, &wkt)]
    {
        assert!(landing(reader, DEVON, file).unwrap().0.l1_distance(EXETER) < 0.01, "{file}");
    }
    assert!(landing(&reader, DEVON, &wkt).unwrap_err().contains("--crs EPSG:4326"));
    let swapped = landing(&reader, DEVON, &spot(50.7236, -3.5312)[1]).unwrap_err();
    assert!(swapped.contains("latitude and longitude, in that order"));
    let as_they_are = landing(&Reader::new().planar(true), DEVON, &wkt).unwrap().0;
    assert!(as_they_are.l1_distance(Point::new(-3.5312, 50.7236)) < 1e-9);
}

#[test]
fn the_given_system_is_for_files_that_name_none_and_are_not_in_degrees() {
    let (reader, unnamed) = (Reader::new().crs("epsg:27700"), &DEVON[11..]);
    let [plain, _] = spot(-3.5312, 50.7236);
    assert!(landing(&reader, unnamed, &plain).unwrap().0.l1_distance(EXETER) < 0.01);
    assert!(
        landing(&Reader::new(), "POLYGON((5e5 5e6,6e5 5e6,6e5 51e5))", &plain)
            .unwrap_err()
            .contains("--crs")
    );
    let table = |rows: &str| {
        reader.clone().box_points(true).read(format!("lon,lat\n{rows}").as_bytes()).unwrap()
    };
    assert!(table("-3.5,50.7\n-3.4,50.8").projection().is_some());
    assert_eq!(table("292000,92000\n293000,93000").crs(), Some("urn:ogc:def:crs:EPSG::27700"));
    for unknown in ["EPSG:999999", "British"] {
        let message = Reader::new().crs(unknown).read(DEVON.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(unknown) && message.contains("--crs takes"), "{message}");
    }
}

#[test]
fn a_datum_shift_gets_a_notice_where_its_error_matters() {
    let notice = |region: &str, x: f64, y: f64, at: (f64, f64)| {
        let ring = [[x, y], [x + 2e3, y], [x, y + 2e3]];
        let region = json!({ "type": "Polygon", "crs": region, "coordinates": [ring] }).to_string();
        landing(&Reader::new(), &region, &spot(at.0, at.1)[0]).unwrap().1
    };
    assert!(notice("EPSG:27700", 292e3, 92e3, (-3.53, 50.72)).ends_with("off by about 2 m"));
    assert_eq!(notice("EPSG:25832", 5e5, 54e5, (9.01, 48.76)), "");
    assert_eq!(notice("+proj=utm +zone=32 +ellps=GRS80", 5e5, 54e5, (9.01, 48.76)), "");
    assert!(notice("+proj=utm +zone=32 +ellps=intl", 5e5, 54e5, (9.01, 48.76)).contains("1,000 m"));
}

#[test]
fn lines_are_kept_for_a_feasible_set_alone() {
    let read = |file: &str| {
        let region = fw_io::Data::Bytes(b"POLYGON((500 0,509 0,509 9))");
        let (mut layers, _) =
            fw_io::Layers::<fw_geom::Region>::new(&Reader::new(), region).unwrap();
        let notices =
            layers.add(&Reader::new(), fw_io::Role::Feasible, fw_io::Data::Bytes(file.as_bytes()));
        notices.map(|own| own.iter().len()).map_err(|error| error.to_string())
    };
    let hex: String = [501f64, 0., 508., 1.].map(|v| common::hex(&v.to_le_bytes())).concat();
    for file in [
        "MULTILINESTRING((501 0,508 1),(502 0,503 1))",
        "COMPOUNDCURVE((501 0,508 1))",
        r#"{"type":"MultiLineString","coordinates":[[[501,0],[508,1]]]}"#,
        &format!("010200000002000000{hex}"),
    ] {
        assert_eq!(read(file), Ok(0), "{file}");
    }
    assert!(read("CIRCULARSTRING(501 0,502 1,503 0)").unwrap_err().contains("a line has arcs"));
    let broken = r#"{"type":"LineString","coordinates":[[501,0],[508]]}"#;
    assert!(read(broken).unwrap_err().contains("point 2 needs two numbers"));
    let beside = format!("{broken}{}", String::from_utf8(triangle("EPSG:32633")).unwrap());
    assert_eq!(Reader::new().read(beside.as_bytes()).unwrap().region().area(), 0.5);
}
