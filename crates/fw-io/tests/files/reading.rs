//! Files that GDAL, pyarrow and openpyxl wrote.

use std::io::Cursor;

use fw_io::{Document, Reader, Source};
use serde_json::json;

use crate::common::{FEET, zip};
use crate::{AREAS, areas, bytes, entries, fields, gzip, path, refuses};

pub const WARDS: [&str; 9] = [
    "town.gpkg",
    "wards.fgb",
    "wards_arrow.parquet",
    "wards_typed.parquet",
    "wards_brotli.parquet",
    "wards_gzip.parquet",
    "wards_lz4.parquet",
    "wards_zstd.parquet",
    "wards_delta.parquet",
];

#[test]
fn each_format_gives_the_same_wards_on_disk_in_memory_and_packed() {
    for name in WARDS {
        let own = bytes(name);
        let two_members = [gzip(&own[..100]), gzip(&own[100..]), vec![0; 7]].concat();
        let zipped = zip(&[(format!("data/{name}"), own.clone()), ("a.json".into(), b"{}".into())]);
        for document in [
            Document::open(&path(name)).unwrap(),
            Document::read(&two_members[..]).unwrap(),
            two_members.clone().into(),
            zipped.into(),
        ] {
            let (mut fields, mut areas) = (fields(&document), areas(&document));
            // GDAL copies a GeoPackage's key into Parquet.
            fields.iter_mut().for_each(|own| _ = own.as_object_mut().unwrap().remove("fid"));
            // An index puts the features in its own order.
            fields.sort_by_key(|own| -own["people"].as_i64().unwrap().abs());
            areas.sort_by(|a, b| b.total_cmp(a));
            assert_eq!(areas, AREAS, "{name}");
            assert_eq!(fields[0], json!({ "name": "Töölö", "people": 300, "share": 0.125 }));
            assert_eq!(fields[1], json!({ "name": null, "people": -7, "share": 2.5 }), "{name}");
        }
        let input = Reader::new().read(&own).unwrap();
        assert_eq!(input.crs(), Some("urn:ogc:def:crs:EPSG::3067"), "{name}");
        assert_eq!(input.region().area(), AREAS[0] + AREAS[1]);
        let unknown = Reader::new().weight("folk").read_demand(&own, &input).unwrap_err();
        // Two of the town's layers could be the demand.
        let listed = if name == "town.gpkg" { "\"homes\"" } else { "\"people\"" };
        assert!(unknown.to_string().contains(listed), "{name}: {unknown}");
    }
}

#[test]
fn parquet_has_types_and_is_in_degrees_unless_its_system_is_null() {
    let expected = json!({
        "day": "2024-02-29", "time": "1969-12-31T23:59:58", "price": -12.3,
        "large": u64::MAX, "open": true, "names.first": "a",
    });
    assert_eq!(fields(&bytes("types_unknown.parquet").into()), [expected]);
    let is_projected = |name| Reader::new().read(&bytes(name)).unwrap().projection().is_some();
    assert!(is_projected("types_degrees.parquet") && !is_projected("types_unknown.parquet"));
}

#[test]
fn typed_cells_are_a_table_and_their_numbers_are_not_guessed() {
    for name in ["table.xlsx", "table.parquet"] {
        let rows = fields(&bytes(name).into());
        let number = |row: usize, name: &str| {
            let value = &rows[row][name];
            value.as_f64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap())
        };
        assert_eq!((rows.len(), number(0, "x"), number(1, "people")), (2, 1.125, 3.0), "{name}");
    }
    let sheet = |name: &str| Document::from(bytes("table.xlsx")).with_layer(name);
    let fault = entries(&sheet("broken")).unwrap()[2].region().unwrap_err().to_string();
    assert!(fault.contains("line 7") && fault.contains("north"), "{fault}");
    refuses(sheet("Far"), "no header names coordinates");
    refuses(sheet("Other"), r#"the layers are "About", "Homes""#);
}

#[test]
fn a_sheets_numbers_do_not_decide_what_its_text_means() {
    let region = Reader::new().read(b"POLYGON((0 0,9 0,9 9,0 9))").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.zip");
    std::fs::write(&file, bytes("table.xlsx")).unwrap();
    let document = Document::open(&folder.path().join("a.zip:Doubt")).unwrap();
    let rows = fields(&document);
    assert_eq!((&rows[0]["x"], &rows[2]["people"]), (&json!("1125e-3"), &json!("1,234")));
    assert!(Reader::new().weight("people").read_demand(&bytes("table.xlsx"), &region).is_ok());
}

#[test]
fn packed_lines_are_read_as_they_are_taken() {
    let line = "{\"type\":\"Polygon\",\"coordinates\":[[[500,0],[502,0],[502,3]]]}\n";
    let packed = gzip(line.repeat(3000).as_bytes());
    let cut = packed[..packed.len() - 9].to_vec();
    let read = |bytes| Reader::new().read_each(Source::new(Cursor::new(bytes))).unwrap();
    assert_eq!(read(packed).filter(Result::is_ok).count(), 3000);
    let (good, bad): (Vec<_>, Vec<_>) = read(cut).partition(Result::is_ok);
    assert!(good.len() > 1000 && bad[0].as_ref().unwrap_err().to_string().contains("cut short"));
}

#[test]
fn a_prj_beside_a_file_names_its_system() {
    let folder = tempfile::tempdir().unwrap();
    let crs = |name: &str, text: &[u8]| {
        std::fs::write(folder.path().join(name), text).unwrap();
        let document = Document::open(&folder.path().join(name)).unwrap();
        Reader::new().each_in(&document).unwrap().crs().map(str::to_owned)
    };
    std::fs::write(folder.path().join("a.PRJ"), FEET).unwrap();
    let table = b"wkt\n\"POLYGON((900 0,904 0,904 3))\"\n";
    let feet = crs("a.csv", table);
    assert!(
        feet.is_some() && crs("a.csv.gz", &gzip(table)) == feet && crs("b.csv", table).is_none()
    );
    assert_ne!(crs("a.wkt", b"SRID=3035;POLYGON((0 0,4 0,4 3))"), feet);
    // It was converted from a shapefile of the same name.
    assert_eq!(crs("a.json", br#"{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1]]]}"#), None);
    let zipped = zip(&[("a.csv".into(), table.into()), ("a.prj".into(), FEET.into())]);
    assert_eq!(Reader::new().read(&zipped).unwrap().unit(), Some("US survey foot"));
}

#[test]
fn a_cpg_beside_a_text_names_its_encoding() {
    let table = b"x,y,name\n1,2,\xc1\xe5\xf0\xed\n";
    let zipped = zip(&[("a.csv".into(), table.into()), ("a.cpg".into(), b"1251".into())]);
    assert_eq!(fields(&zipped.into())[0]["name"], "Берн");
}
