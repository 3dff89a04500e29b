//! Whatever happens to a file, each parser ends with an answer or a printable message.

mod common;

use std::io::Cursor;

use common::{FEET, hex, polygon_file, square, wkb, zip};
use fw_geom::Polygon;
use fw_io::{Reader, Source};
use proptest::prelude::*;
use proptest::sample::{Index, select};

const FEATURE: &str = r#"{"type":"Feature","id":1,"properties":{"people":"1,5"},"geometry":{"type":"MultiPolygon","coordinates":[[[[0,0],[8,0],[8,"6"],[0,0]],[[5,1],[7,1],[7,3]]]]}}"#;

const SYSTEMS: [&str; 4] = [
    FEET,
    "+proj=omerc +lat_0=45 +lonc=2 +alpha=30 +k=0.99 +ellps=bessel +towgs84=1,2,3 +pm=paris +units=ft",
    "+proj=utm +zone=31 +south +a=6378137 +rf=298 +axis=wsu +to_meter=0.3",
    r#"{"base_crs":{"datum":{"name":"NTF","ellipsoid":{"radius":6378249}}},"conversion":{"method":{"name":"Colombia Urban"},"parameters":[{"name":"Latitude of natural origin","value":52,"unit":"degree"}]},"coordinate_system":{"axis":[{"direction":"east","unit":"metre"}]}}"#,
];

/// What is likely to upset a parser.
const PIECES: [&[u8]; 30] = [
    b"",
    b"",
    b"(",
    b")",
    b"[",
    b"]",
    b"{",
    b"}",
    b",",
    b";",
    b"\"",
    b"\\",
    b"\n",
    b"\r",
    b" ",
    b"-",
    b".",
    b"0",
    b"9",
    b"e400",
    b"NaN",
    b"EMPTY",
    b"null",
    "é".as_bytes(),
    b"\x1b",
    b"\0",
    b"\x01",
    b"\x07",
    b"\xff",
    b"\xff\xff\xff\x7f",
];

fn samples() -> Vec<Vec<u8>> {
    let polygon = Polygon::new(square(0.0, 0.0, 9.0)).with_hole(square(1.0, 1.0, 2.0));
    let binary = wkb(&[polygon], true, 1000, 1);
    let texts = [
        format!(r#"{{"type":"FeatureCollection","crs":"EPSG:3035","features":[{FEATURE},null]}}"#),
        format!("{FEATURE}\n{FEATURE}\n"),
        "SRID=3035;GEOMETRYCOLLECTION(MULTIPOINT((1 2),3 4),POLYGON Z((0 0 1,4 0 1,4 3 1)))\nPOLYGON EMPTY".into(),
        "Homes\nname;lon;lat;people\n\"A;\nB\";8,541;47,376;1.200\nC;7,4;46,9;3\n".into(),
        format!("id,wkt,people\n1,POLYGON((0 0,4 0,4 3)),\"1,200\"\n2,{},2.5\n", hex(&binary)),
        format!("{0}\n\\x{0}", hex(&binary)),
        "c a formula\np cnf 3 2\n1 -2 0\n3 0\n".into(),
        "v 0 0 0\nv 3 0 0\nv 0 2 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 1 3 4\nf -3 -2 -1\n".into(),
        "OFF\n4 4 0\n0 0 0\n3 0 0\n0 2 0\n0 0 1\n3 0 1 2\n3 0 1 3\n3 0 2 3\n3 1 2 3\n".into(),
        "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n".into(),
    ];
    texts.into_iter().map(String::into_bytes).chain([binary, zip(&shapefile())]).collect()
}

fn shapefile() -> common::Files {
    let rings = vec![square(0.0, 0.0, 9.0), square(1.0, 1.0, 2.0)];
    let mut files = polygon_file(&[(rings, "A", 2.0), (vec![square(20.0, 0.0, 1.0)], "B", 1.0)]);
    files.extend([("map.prj".into(), FEET.into()), ("map.cpg".into(), b"8859-2".into())]);
    files
}

/// Where, what to put there, and whether it replaces as many bytes or just one.
type Edit = (Index, &'static [u8], bool);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    prop::collection::vec((any::<Index>(), select(&PIECES[..]), prop::bool::weighted(0.7)), 1..4)
}

fn damaged(mut bytes: Vec<u8>, edits: &[Edit]) -> Vec<u8> {
    for &(index, piece, keeps_length) in edits {
        let at = index.index(bytes.len() + 1);
        let end = bytes.len().min(at + if keeps_length { piece.len() } else { 1 });
        bytes.splice(at..end, piece.iter().copied());
    }
    bytes
}

fn check(bytes: Vec<u8>) -> Result<(), TestCaseError> {
    let (reader, mut messages) = (Reader::new().weight("people").box_points(true), vec![]);
    match reader.read(&bytes) {
        Ok(input) => {
            prop_assert!(input.region().area() > 0.0);
            messages.extend_from_slice(input.notices());
            messages
                .extend(reader.read_demand(&bytes, &input).err().map(|error| error.to_string()));
        }
        Err(error) => messages.push(error.to_string()),
    }
    messages.extend(reader.read_exact(&bytes).err().map(|error| error.to_string()));
    messages.extend(fw_io::dimacs::read(&bytes).err().map(|error| error.to_string()));
    messages.extend(fw_io::mesh::read(&bytes).err().map(|error| error.to_string()));
    let length = bytes.len();
    for (number, entry) in
        reader.read_each(Source::new(Cursor::new(bytes))).into_iter().flatten().enumerate()
    {
        prop_assert!(number < length, "more features than bytes");
        messages
            .extend(entry.and_then(|entry| entry.region()).err().map(|error| error.to_string()));
    }
    prop_assert!(
        messages.iter().all(|message| !message.contains(char::is_control)),
        "{messages:?}"
    );
    Ok(())
}

proptest! {
    #![proptest_config(fw_testkit::config(4000))]

    #[test]
    fn a_damaged_file(sample in select(samples()), edits in edits(), cut in prop::option::weighted(0.1, any::<Index>())) {
        let mut bytes = damaged(sample, &edits);
        bytes.truncate(cut.map_or(bytes.len(), |cut| cut.index(bytes.len())));
        check(bytes)?;
    }

    #[test]
    fn a_shapefile_with_one_damaged_file(file in 0..5usize, edits in edits()) {
        let mut files = shapefile();
        files[file].1 = damaged(files[file].1.clone(), &edits);
        check(zip(&files))?;
    }

    #[test]
    fn a_damaged_coordinate_system(sample in select(&SYSTEMS[..]), edits in edits()) {
        let reader = Reader::new().crs(String::from_utf8_lossy(&damaged(sample.into(), &edits)));
        let region = reader.read(b"POLYGON((5e5 5e5,501000 5e5,501000 501000))");
        let other = b"SRID=4277;POLYGON((1 50,1.01 50,1.01 50.01))";
        let message = match region.and_then(|region| reader.read_feasible(other, &region)) {
            Ok(input) => input.notices().concat(),
            Err(error) => error.to_string(),
        };
        prop_assert!(!message.contains(char::is_control), "{message:?}");
    }

    #[test]
    fn a_good_start_and_then_noise(sample in select(samples()), start in 0..60usize, noise in prop::collection::vec(select(&PIECES[..]), 0..40)) {
        check([&sample[..start.min(sample.len())], &noise.concat()].concat())?;
    }
}
