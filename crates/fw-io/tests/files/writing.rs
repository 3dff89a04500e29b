//! What is written is read back as it was meant.

use std::fs;
use std::path::Path;

use fw_geom::{Point, Polygon};
use fw_io::{Document, Feature, FeatureFile, Geometry, Reader, Space};
use serde_json::json;

use crate::common::{FEET, square};
use crate::{areas, fields};

fn site(x: f64) -> Feature {
    Feature::new(Geometry::point(Point::new(x, -2.5)))
}

fn write(path: &Path, space: Space, features: &[(&str, Feature)]) -> std::io::Result<Document> {
    let mut file = FeatureFile::create(path, space, "site")?;
    features.iter().try_for_each(|(layer, feature)| file.write(layer, feature))?;
    file.commit().map(|()| Document::open(path).unwrap())
}

#[test]
fn a_geopackage_has_layers_with_typed_fields() {
    let folder = tempfile::tempdir().unwrap();
    let odd = "a\"); DROP TABLE site; --";
    let first =
        site(1.0).with("n", 1).with("mixed", 1).with("fid", "x").with("N", true).with(odd, odd);
    let second = Feature::new(None).with("n", 2.5).with("mixed", json!([1])).with("late", 7);
    let area = Feature::new(Geometry::polygons(&[Polygon::new(square(900.0, 0.0, 3.0))]));
    let features = [("site", first), ("area", area), ("site", second)];
    let space = Space::new(Some("EPSG:3067"));
    let document = write(&folder.path().join("a.GPKG"), space, &features).unwrap();
    assert_eq!(areas(&document), [9.0]);
    let crs = Reader::new().each_in(&document).unwrap().crs().map(str::to_owned);
    assert_eq!(crs.as_deref(), Some("urn:ogc:def:crs:EPSG::3067"));
    let expected = [
        json!({ "n": 1.0, "mixed": "1", "source_fid": "x", "N_2": true, odd: odd, "late": null }),
        json!({ "n": 2.5, "mixed": "[1]", "source_fid": null, "N_2": null, odd: null, "late": 7 }),
    ];
    assert_eq!(fields(&document.with_layer("site")), expected);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn text_stays_text_in_csv() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    let first =
        site(1.125).with("=a", "=1+1").with("x", -3).with("b", "-4.5").with("c", " @a,\"b\"");
    let features =
        [("site", first), ("area", site(9.0)), ("site", Feature::new(None).with("b", "-é"))];
    write(&path, Space::new(None), &features).unwrap();
    let expected = "\u{feff}x,y,'=a,source_x,b,c\r\n\
                    1.1250,-2.5,'=1+1,-3,-4.5,\"' @a,\"\"b\"\"\"\r\n,,,,'-é,\r\n";
    assert_eq!(fs::read_to_string(&path).unwrap(), expected);
    let types = fs::read_to_string(path.with_extension("csvt")).unwrap();
    assert_eq!(types, "CoordX,CoordY,String,Integer64,String,String\n");
}

#[test]
fn a_csv_gets_a_prj_unless_that_is_another_files() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let written = |name: &str, crs: Option<&str>| {
        let document = write(&at(name), Space::new(crs), &[("site", site(1000.0))])?;
        Ok::<_, std::io::Error>(Reader::new().each_in(&document).unwrap().crs().map(str::to_owned))
    };
    assert!(written("a.csv", Some("EPSG:3067")).unwrap().unwrap().ends_with("3067"));
    assert!(written("a.csv", Some("EPSG:3035")).unwrap().unwrap().ends_with("3035"));
    assert_eq!(written("a.csv", None).unwrap(), None);

    fs::write(at("b.shp"), "").unwrap();
    assert_eq!(written("b.csv", Some("EPSG:3067")).unwrap(), None);
    fs::write(at("b.prj"), FEET).unwrap();
    assert!(written("b.csv", Some("EPSG:2263")).unwrap().is_some());
    assert!(written("b.csv", Some("EPSG:3067")).unwrap_err().to_string().contains("b.shp"));
    assert_eq!(fs::read_to_string(at("b.prj")).unwrap(), FEET);
}

#[test]
fn a_file_is_kept_until_the_commit() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.gpkg", "a.csv", "a.json"] {
        let path = folder.path().join(name);
        fs::write(&path, "old").unwrap();
        let mut file = FeatureFile::create(&path, Space::new(Some("EPSG:3067")), "site").unwrap();
        file.write("site", &site(1.0)).unwrap();
        drop(file);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn small_plane_coordinates_do_not_pass_for_degrees() {
    let folder = tempfile::tempdir().unwrap();
    let area = [("area", Feature::new(Geometry::polygons(&[Polygon::new(square(0.0, 0.0, 3.0))])))];
    for name in ["a.geojson", "a.gpkg"] {
        let read = |is_lon_lat| {
            let space = Space::new(None).lon_lat(is_lon_lat);
            areas(&write(&folder.path().join(name), space, &area).unwrap())[0]
        };
        assert!(read(false) == 9.0 && read(true) > 1e11, "{name}");
    }
}

#[test]
fn degrees_are_cut_at_the_antimeridian() {
    let frame = Polygon::new(square(177.0, 0.0, 4.0)).with_hole(square(179.5, 1.0, 1.0));
    let line = [(179.0, 0.0), (181.0, 2.0)].map(Point::from).to_vec();
    let shapes = [Geometry::polygons(&[frame]), Geometry::lines(&[line])].map(Feature::new);
    let features = shapes.into_iter().chain([site(-181.0)]);
    let written = json!(Space::new(None).lon_lat(true).collection(features));
    let geometry = |index: usize| &written["features"][index]["geometry"];
    let parts = Reader::new().planar(true).read(geometry(0).to_string().as_bytes()).unwrap();
    let parts: Vec<_> = parts.region().polygons().iter().map(Polygon::area).collect();
    assert!(parts == [11.5, 3.5] || parts == [3.5, 11.5], "{parts:?}");
    let pieces = json!([[[179.0, 0.0], [180.0, 1.0]], [[-180.0, 1.0], [-179.0, 2.0]]]);
    assert_eq!(geometry(1)["coordinates"], pieces);
    assert_eq!(geometry(2)["coordinates"], json!([179.0, -2.5]));
}
