//! Which layer is read, and what a GeoPackage cannot make its reader do.

use std::fs;
use std::path::Path;

use fw_io::{Document, Reader};
use rusqlite::Connection;

use crate::common::zip;
use crate::{AREAS, areas, bytes, entries, path, refuses};

#[test]
fn a_path_that_exists_has_no_layer() {
    let town = path("town.gpkg");
    let locate = |suffix: &str| Document::locate(Path::new(&format!("{}{suffix}", town.display())));
    assert_eq!(locate(""), (town.clone(), None));
    assert_eq!(locate(":a:b"), (town.clone(), Some("a:b".into())));
    assert_eq!(locate("x:a").1, None);
    if cfg!(unix) {
        let folder = tempfile::tempdir().unwrap();
        let [short, long] = ["a", "a:b"].map(|name| folder.path().join(name));
        [&short, &long].iter().for_each(|file| fs::write(file, "").unwrap());
        assert_eq!(Document::locate(&long), (long.clone(), None));
    }
}

#[test]
fn the_layer_that_fits_is_taken_and_several_are_listed() {
    let town = bytes("town.gpkg");
    let region = Reader::new().read(&town).unwrap();
    let message = Reader::new().read_demand(&town, &region).unwrap_err().to_string();
    assert!(message.contains(r#""wards", "homes"; name one as FILE:LAYER"#), "{message}");
    let layer = |name: &str| Document::from(town.clone()).with_layer(name);
    assert_eq!(entries(&layer("HOMES")).unwrap().len(), 2);
    assert_eq!(entries(&layer("roads \"main\"")).unwrap()[0].id(), Some(&1.into()));
    refuses(layer("parks"), r#"no layer "parks"; the layers are "wards", "homes""#);
    refuses(Document::from(b"POINT(1 2)".to_vec()).with_layer("a"), "this format has none");
}

#[test]
fn an_archives_files_are_its_layers() {
    let file = |name: &str, text: &str| (name.to_owned(), text.as_bytes().to_vec());
    let mut files = vec![file("a/yard.wkt", "POLYGON((0 0,4 0,4 3))"), file("b.wkt", "POINT(1 1)")];
    assert_eq!(areas(&zip(&files).into()), [6.0]);
    files
        .extend([file("lot.wkt", "POLYGON((0 0,2 0,2 1))"), ("t.gpkg".into(), bytes("town.gpkg"))]);
    refuses(zip(&files), r#"several data sets, "yard.wkt", "lot.wkt""#);
    let layer = |name: &str| areas(&Document::from(zip(&files)).with_layer(name));
    for name in ["yard", "YARD.wkt", "a/yard.wkt"] {
        assert_eq!(layer(name), [6.0]);
    }
    assert_eq!([layer("t.gpkg:wards"), layer("wards")], [AREAS; 2]);
}

/// A copy of the town, with a connection to it.
fn town(folder: &Path) -> Connection {
    fs::write(folder.join("a ?#%.gpkg"), bytes("town.gpkg")).unwrap();
    Connection::open(folder.join("a ?#%.gpkg")).unwrap()
}

#[test]
#[cfg(unix)]
fn edits_in_a_log_are_read_and_nothing_is_left_beside_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let editor = town(folder.path());
    editor.execute_batch("PRAGMA journal_mode = WAL; DELETE FROM wards WHERE fid = 1").unwrap();
    let file = folder.path().join("a ?#%.gpkg");
    assert_eq!(areas(&Document::open(&file).unwrap()), AREAS[1..]);
    drop(editor);
    let before = fs::read(&file).unwrap();
    assert_eq!(areas(&Document::open(&file).unwrap()), AREAS[1..]);
    assert_eq!(areas(&before.clone().into()), AREAS[1..]);
    assert!(fs::read_dir(folder.path()).unwrap().count() == 1 && fs::read(file).unwrap() == before);
}

#[test]
#[cfg(unix)]
fn a_view_is_read_unless_it_has_no_end() {
    let folder = tempfile::tempdir().unwrap();
    let view = |query: &str| {
        let change = format!(
            "PRAGMA foreign_keys = OFF; CREATE VIEW v AS {query};
             UPDATE gpkg_geometry_columns SET table_name = 'v' WHERE table_name = 'wards'"
        );
        town(folder.path()).execute_batch(&change).unwrap();
        Document::open(&folder.path().join("a ?#%.gpkg:v")).unwrap()
    };
    assert_eq!(areas(&view("SELECT geom FROM wards WHERE people > 0")), AREAS[..1]);
    let endless = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c)";
    refuses(view(&format!("{endless} SELECT n AS geom FROM c WHERE n < 0")), "too many steps");
    refuses(view("SELECT zeroblob(900000000) AS geom"), "bytes in a feature");
    let broken =
        entries(&view("SELECT x'4750000f00000000' AS geom UNION ALL SELECT geom FROM wards"));
    let regions: Vec<_> = broken.unwrap().iter().map(|entry| entry.region()).collect();
    assert!(regions[0].as_ref().unwrap_err().to_string().contains("feature 1: invalid GeoPackage"));
    assert!(regions[1].is_ok());
}
