//! Shapefiles, zip archives and WKB.

mod common;

use common::{FEET, Files, WGS84, hex, polygon_file, shapefile, square, wkb, zip};
use fw_geom::{Point, Polygon};
use fw_io::{Input, Reader, Source};
use proptest::prelude::*;
use serde_json::{Value, json};

fn read(bytes: impl AsRef<[u8]>) -> Input {
    Reader::new().read(bytes.as_ref()).unwrap()
}

#[track_caller]
fn refuses(bytes: impl AsRef<[u8]>, expected: &str) {
    let message = Reader::new().weight("people").read(bytes.as_ref()).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

/// Two squares, of areas 100 and 400.
fn pair() -> Files {
    polygon_file(&[
        (vec![square(1000.0, 0.0, 10.0)], "Zürich", 16_777_217.0),
        (vec![square(2000.0, 0.0, 20.0)], "Bern", 0.25),
    ])
}

fn with(mut files: Files, extension: &str, text: &str) -> Files {
    files.push((format!("map.{extension}"), text.into()));
    files
}

fn properties(files: &Files) -> Value {
    let entries = Reader::new().read_each(Source::new(std::io::Cursor::new(zip(files)))).unwrap();
    entries.map(|entry| Value::from(entry.unwrap().properties().clone())).collect()
}

#[test]
fn a_shapefile_is_read_zipped_or_by_any_of_its_files() {
    let (files, folder) = (with(pair(), "PRJ", FEET), tempfile::tempdir().unwrap());
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let opened =
        |name: &str| Source::open(&folder.path().join(name)).unwrap().into_bytes().unwrap();
    let mut nested: Files = files.iter().map(|(n, b)| (format!("data/{n}"), b.clone())).collect();
    nested.extend(["__MACOSX/data/._map.shp", "notes.csv"].map(|name| (name.into(), vec![0])));
    for bytes in
        [zip(&files), zip(&nested), opened("map.shp"), opened("map.dbf"), opened("map.shx")]
    {
        let input = read(bytes);
        assert_eq!((input.region().area(), input.unit()), (500.0, Some("US survey foot")));
        assert!(input.notices().is_empty());
    }
    let alone = read(&files[0].1);
    assert_eq!((alone.region().area(), alone.unit()), (500.0, None));
    assert!(alone.notices()[0].contains("no .prj"));
}

#[test]
fn the_prj_says_whether_numbers_are_degrees() {
    let unit = || polygon_file(&[(vec![square(0.0, 0.0, 1.0)], "", 1.0)]);
    let in_degrees = read("SRID=4326;POLYGON((0 0,0 1,1 1,1 0))").region().area();
    assert_eq!(read(zip(&with(unit(), "prj", WGS84))).region().area(), in_degrees);
    assert_eq!(read(zip(&unit())).region().area(), in_degrees);
    assert_eq!(read(zip(&with(unit(), "prj", FEET))).region().area(), 1.0);
    let grads = WGS84.replace(r#""Degree",0.0174532925199433"#, r#""Grad",0.015707963267949"#);
    refuses(zip(&with(unit(), "prj", &grads)), "angles are in \"Grad\"");
}

#[test]
fn a_code_in_a_prj_does_not_overrule_its_definition() {
    let coded = |code: u32| {
        let text = format!(r#"{},AUTHORITY["EPSG","{code}"]]"#, &FEET[..FEET.len() - 1]);
        read(zip(&with(pair(), "prj", &text)))
    };
    assert_eq!(coded(2263).crs(), Some("urn:ogc:def:crs:EPSG::2263"));
    // The same grid in metres, and a code that is too new for the table.
    for code in [32118, 19999] {
        assert_eq!(coded(code).unit(), Some("US survey foot"), "{code}");
    }
    let other = b"SRID=19999;POLYGON((1000 0,1001 0,1001 1))";
    assert_eq!(Reader::new().read_feasible(other, &coded(19999)).unwrap().region().area(), 0.5);
}

#[test]
fn attributes_keep_their_digits_and_letters() {
    let expected =
        json!([{ "NAME": "Zürich", "PEOPLE": 16_777_217.0 }, { "NAME": "Bern", "PEOPLE": 0.25 }]);
    let mut files = pair();
    // Type F, as ArcGIS writes doubles.
    files[2].1[2 * 32 + 11] = b'F';
    assert_eq!(properties(&files), expected);

    let at = files[2].1.windows(4).position(|word| word == b"Bern").unwrap();
    files[2].1[at..at + 4].copy_from_slice(b"\xc1\xe5\xf0\xed");
    assert_eq!(properties(&with(files.clone(), "cpg", "ANSI 1251\r\n"))[1]["NAME"], "Берн");
    files[2].1[at - 1] = b'*';
    assert_eq!(read(zip(&files)).region().area(), 100.0, "a deleted row");
}

/// The two squares, with these fields: a name, a type, and each row's cell.
fn with_fields(fields: &[(&str, u8, &[u8])]) -> Files {
    let row: Vec<u8> = [b' '].into_iter().chain(fields.iter().flat_map(|f| f.2.to_vec())).collect();
    let sizes = [33 + 32 * fields.len(), row.len()].map(|size| (size as u16).to_le_bytes());
    let mut table = [&[3, 99, 1, 1, 2, 0, 0, 0], sizes.as_flattened(), &[0; 20]].concat();
    for (name, kind, cell) in fields {
        table.extend(format!("{name:\0<11}").bytes().chain([*kind, 0, 0, 0, 0]));
        table.extend((cell.len() as u128).to_le_bytes());
    }
    let mut files = pair();
    files[2].1 = [table, vec![b'\r'], row.repeat(2)].concat();
    files
}

#[test]
fn fields_keep_their_places_and_values() {
    let note = "7".repeat(300);
    let price = (-12_500i64).to_le_bytes();
    let files = with_fields(&[
        ("NOTE", b'C', note.as_bytes()),
        ("PEOPLE", b'N', b" 12"),
        ("PRICE", b'Y', &price),
    ]);
    assert_eq!(properties(&files)[1], json!({ "NOTE": note, "PEOPLE": 12, "PRICE": -1.25 }));

    let mut files = with_fields(&[("NAME", b'C', b"Bern"), ("PEOPLE", b'N', b" 12")]);
    files[2].1[32 + 17] = 9;
    assert_eq!(properties(&files)[1], json!({ "NAME": "Bern", "PEOPLE": 12 }), "stray decimals");
}

#[test]
fn a_field_does_not_hide_another_of_its_name() {
    let files =
        with_fields(&[("people", b'N', b"1"), ("people", b'N', b"2"), ("people_2", b'N', b"3")]);
    assert_eq!(properties(&files)[0], json!({ "people": 1, "people_2_2": 2, "people_2": 3 }));
    let (bytes, reader) = (zip(&files), Reader::new().weight("people"));
    let message = reader.read_demand(&bytes, &read(&bytes)).unwrap_err().to_string();
    assert!(message.contains("two columns are named \"people\""), "{message}");
}

#[test]
fn a_code_page_is_known_by_its_usual_names() {
    let mut files = with_fields(&[("NAME", b'C', b"\xe0\xe1"), ("N", b'N', b"12")]);
    for (label, name) in [
        ("ISO 88595", "рс"),
        ("8859-5", "рс"),
        ("CP866", "рс"),
        ("cp1251\0", "аб"),
        ("UTF-16", "àá"),
    ] {
        let row = &properties(&with(files.clone(), "cpg", label))[0];
        assert_eq!(*row, json!({ "NAME": name, "N": 12 }), "{label}");
    }
    for (driver, name) in [(0x01, "αß"), (0x02, "Óß"), (0x26, "рс")] {
        files[2].1[29] = driver;
        assert_eq!(properties(&files)[0]["NAME"], name);
    }
    assert_eq!(properties(&with(files.clone(), "cpg", "OEM 850"))[0]["NAME"], "Óß");
    files[2].1[29] = 0x7d;
    assert_eq!(properties(&files)[0]["NAME"], "\u{5d0}\u{5d1}");
}

#[test]
fn a_hole_that_runs_as_an_outer_ring_gets_a_notice() {
    let (shell, mut hole) = (square(1000.0, 0.0, 10.0), square(1002.0, 2.0, 4.0));
    for count in [1, 0] {
        let shape = (vec![shell.clone(), hole.clone()], "", 1.0);
        let input = read(zip(&with(polygon_file(&[shape.clone(), shape]), "prj", FEET)));
        assert_eq!((input.region().area(), input.notices().len()), (84.0, count));
        assert!(input.notices().iter().all(|text| text.ends_with("same way, first in feature 1")));
        hole.reverse();
    }
}

#[test]
fn a_ring_that_touches_itself_is_parted() {
    let area = |corners: &[(f64, f64)]| {
        let ring = corners.iter().map(|&(x, y)| Point::new(1000.0 + x, y)).collect();
        Reader::new()
            .read(&zip(&polygon_file(&[(vec![ring], "", 1.0)])))
            .map(|own| own.region().area())
    };
    let (start, end) =
        ([(0., 0.), (0., 10.), (5., 10.)], [(5., 10.), (10., 10.), (10., 0.), (0., 0.)]);
    assert_eq!(area(&[&start[..], &[(3., 6.), (7., 6.)], &end].concat()), Ok(92.0));
    assert_eq!(area(&[&start[..], &[(3., 14.), (7., 14.)], &end].concat()), Ok(108.0));
    assert!(area(&[&start[..], &[(3., 6.)], &end].concat()).is_err(), "a spike");
}

#[test]
fn a_point_with_no_data_is_null() {
    let points =
        [(501.0, 2.0), (f64::MIN, f64::MIN)].map(|(x, y)| (shapefile::Point::new(x, y), "", 3.0));
    let points = zip(&with(shapefile(&points), "prj", FEET));
    let demand = Reader::new().read_demand(&points, &read("POLYGON((500 0,504 0,504 3))")).unwrap();
    assert_eq!(demand.notices(), ["skipped the null geometry in feature 2"]);
}

#[test]
fn shapes_with_z_and_m_are_flat() {
    use shapefile::{PointM, PointZ, PolygonRing, PolygonZ};
    let ring = square(500.0, 0.0, 4.0).iter().map(|p| PointZ::new(p.x, p.y, 9.0, -1e39)).collect();
    let region = read(zip(&shapefile(&[(PolygonZ::new(PolygonRing::Outer(ring)), "", 1.0)])));
    assert_eq!(region.region().area(), 16.0);

    let points = zip(&shapefile(&[(PointM::new(501.0, 2.0, 5.0), "", 3.0)]));
    let demand =
        Reader::new().weight("people").read_demand(&points, &region).unwrap().into_demand();
    assert_eq!(
        format!("{demand:?}"),
        format!("{:?}", fw_geom::Demand::new().with_point(Point::new(501.0, 2.0), 3.0).unwrap())
    );
}

#[test]
fn a_lake_holds_an_island_and_a_hole_that_sticks_out_is_refused() {
    let rings = [4.0, 0.0, 2.0].map(|inset| square(1000.0 + inset, inset, 10.0 - 2.0 * inset));
    assert_eq!(
        read(zip(&polygon_file(&[(rings.into(), "", 1.0)]))).region().area(),
        100.0 - 36.0 + 4.0
    );

    let (shell, mut other) = (square(1000.0, 0.0, 10.0), square(1007.0, 2.0, 4.0));
    let overlapping = polygon_file(&[(vec![shell.clone(), other.clone()], "", 1.0)]);
    assert_eq!(read(zip(&overlapping)).region().area(), 104.0);
    other.reverse();
    refuses(zip(&polygon_file(&[(vec![shell, other], "", 1.0)])), "feature 1: ");
}

#[test]
fn a_damaged_shapefile_or_archive_is_refused_with_the_cause() {
    let changed = |file: usize, at: usize, bytes: &[u8]| {
        let mut files = pair();
        files[file].1[at..at + bytes.len()].copy_from_slice(bytes);
        zip(&files)
    };
    refuses(
        changed(0, 108 + 40, &i32::MAX.to_le_bytes()),
        "feature 1: invalid shapefile: its counts",
    );
    refuses(changed(0, 108 + 44, &[9]), "rings do not begin in order");
    refuses(changed(0, 108 + 48, &f64::NAN.to_le_bytes()), "not finite");
    refuses(changed(1, 108, &[0x7f]), "feature 2: invalid shapefile: it lies outside");
    refuses(&pair()[0].1[..200], "not as long as its header says");
    refuses(&zip(&pair())[..300], "invalid zip archive");
    refuses(zip(&pair()[1..]), r#"no .shp or other data file, only "map.shx", "map.dbf""#);
    refuses(
        zip(&[pair(), vec![("b.shp".into(), vec![])]].concat()),
        r#"several data sets, "map.shp", "b.shp""#,
    );
    refuses(zip(&[("xl/workbook.xml".into(), vec![])]), "save it as CSV");
    refuses(zip(&[("in.zip".into(), zip(&pair()))]), "within another");

    let weighed = |bytes: &[u8]| {
        Reader::new().weight("people").read_demand(bytes, &read(bytes)).unwrap_err().to_string()
    };
    assert!(weighed(&changed(2, 4, &[3])).contains("3 rows for 2 shapes"));
    assert!(weighed(&zip(&pair()[..2])).contains(".dbf file, which is missing"));
}

/// `SRID=32633;POLYGON Z((0 0 1,4 0 1,4 3 1,0 0 1))`.
const EWKB: &str = "01030000A0797F0000010000000400000000000000000000000000000000000000000000000000F03F\
    00000000000010400000000000000000000000000000F03F00000000000010400000000000000840000000000000F03F\
    00000000000000000000000000000000000000000000F03F";

#[test]
fn hex_is_read_as_databases_print_it() {
    let wrapped: Vec<_> = EWKB.as_bytes().chunks(60).map(String::from_utf8_lossy).collect();
    for text in [
        EWKB.to_owned(),
        format!("\\x{}\r\n", EWKB.to_lowercase()),
        format!("0x{EWKB}\n'{EWKB}'\n"),
        wrapped.join("\n"),
        format!("id,geom\n1,{EWKB}\n"),
    ] {
        let input = read(&text);
        assert_eq!((input.region().area(), input.unit()), (6.0, Some("metre")), "{text}");
    }
    refuses(format!("{EWKB}\n{}", &EWKB[..200]), "line 2: invalid WKB: at byte 13, the count 4");
    refuses(format!("{}\n{EWKB}", &EWKB[1..]), "line 1: ");
    refuses(EWKB.replace("0840", "08G0"), "two hexadecimal digits");
    refuses([1, 16, 0, 0, 0, 0, 0, 0, 0], "byte 0: invalid WKB: it is a surface in space");
}

#[test]
fn curve_types_are_read_unless_a_ring_has_arcs() {
    let head = |kind: u8, count: u8| vec![1, kind, 0, 0, 0, count, 0, 0, 0];
    let line = |kind: u8, numbers: &[f64]| {
        let bytes = numbers.iter().flat_map(|number| number.to_le_bytes());
        [head(kind, numbers.len() as u8 / 2), bytes.collect()].concat()
    };
    let surface = |second: u8| {
        let shell = [line(2, &[0., 0., 8., 0.]), line(second, &[8., 0., 8., 6., 0., 0.])].concat();
        let hole = line(2, &[5., 1., 7., 1., 7., 2., 5., 1.]);
        [head(12, 1), head(10, 2), head(9, 2), shell, hole].concat()
    };
    let input = read([surface(2), line(8, &[0., 0., 1., 9., 2., 0.])].concat());
    assert_eq!(input.region().area(), 23.0);
    assert_eq!(input.notices(), ["skipped the line geometry"]);
    refuses(surface(8), "byte 68: invalid WKB: a ring has arcs");
    refuses([head(10, 1), head(9, 1).repeat(100)].concat(), "64 nested");
}

proptest! {
    #![proptest_config(fw_testkit::config(200))]

    #[test]
    fn every_dialect_of_wkb_reads_back(
        sample in fw_testkit::connected(),
        is_little: bool,
        (code, extra) in prop::sample::select(vec![(0, 0), (1000, 1), (2000, 1), (3000, 2), (1 << 31, 1), (3 << 30, 2)]),
    ) {
        let bytes = wkb(sample.region.polygons(), is_little, code, extra);
        prop_assert!(!fw_io::mesh::is_mesh(&bytes));
        for input in [read(hex(&bytes)), read(bytes)] {
            prop_assert_eq!(input.region().polygons(), sample.region.polygons());
        }
    }

    #[test]
    fn holes_are_found_whatever_the_order_and_direction_of_rings(
        sample in fw_testkit::connected(),
        turn in 0..8usize,
        reversed: u64,
    ) {
        let rings = sample.region.polygons().iter().flat_map(Polygon::rings);
        let mut rings: Vec<Vec<Point>> = rings.map(<[_]>::to_vec).collect();
        let count = rings.len();
        rings.rotate_left(turn % count);
        (0..count).filter(|ring| reversed >> (ring % 64) & 1 == 1).for_each(|ring| rings[ring].reverse());
        let input = read(zip(&with(polygon_file(&[(rings, "", 1.0)]), "prj", FEET)));
        prop_assert_eq!(input.region().hole_count(), sample.region.hole_count());
        prop_assert_eq!(input.region().area(), sample.region.area());
    }
}
