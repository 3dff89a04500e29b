//! KML as programs write it and people edit it.

use fw_io::{Document, Reader};
use serde_json::json;

use crate::{AREAS, areas, bytes, entries, fields, refuses};

pub const PARK: &str = r##"<?xml version="1.0" encoding="ISO-8859-2"?>
<k:kml xmlns:k="http://www.opengis.net/kml/2.2"><Document>
<Schema id="s"><SimpleField name="trees" type="int"/></Schema>
<Folder><name>Parks</name><Placemark id="p"><name>Elm &amp; <![CDATA[<Oak>]]> & &#65;sh</name>
  <ExtendedData><Data name="people"><displayName>All</displayName><value> 12 </value></Data>
    <SchemaData schemaUrl="#s"><SimpleData name="trees">7</SimpleData></SchemaData></ExtendedData>
  <MultiGeometry><Point><coordinates>1,1</coordinates></Point><MultiGeometry><Polygon>
    <innerBoundaryIs><LinearRing><coordinates>1,1 2,1 2,2 1,2</coordinates></LinearRing></innerBoundaryIs>
    <outerBoundaryIs><LinearRing><coordinates>0,0,5 4, 0, 5
      4 ,3	0,3,5</coordinates></LinearRing></outerBoundaryIs>
  </Polygon></MultiGeometry></MultiGeometry></Placemark></Folder>
<Folder><name>Ponds</name><Placemark><Polygon><outerBoundaryIs><LinearRing>
  <coordinates>5,0 7,0 7,1</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder>
</Document></k:kml>"##;

fn document(text: &str) -> Document {
    text.as_bytes().to_vec().into()
}

#[test]
fn placemarks_of_all_folders_or_of_one_are_read() {
    assert_eq!(Reader::new().planar(true).read(PARK.as_bytes()).unwrap().region().area(), 12.0);
    assert!(Reader::new().read(PARK.as_bytes()).unwrap().projection().is_some());
    let parks = fields(&document(PARK).with_layer("parks"));
    assert_eq!(parks, [json!({ "name": "Elm & <Oak> & Ash", "people": "12", "trees": 7 })]);
    refuses(document(PARK).with_layer("Lakes"), r#"the layers are "Parks", "Ponds""#);
}

#[test]
fn the_declared_encoding_counts_unless_the_text_is_unicode() {
    let (before, after) = PARK.split_once("Elm").unwrap();
    for name in [&b"\xa3\xf3d\xbc"[..], "Łódź".as_bytes()] {
        let own = fields(&[before.as_bytes(), name, after.as_bytes()].concat().into());
        assert!(own[0]["name"].as_str().unwrap().starts_with("Łódź"));
    }
}

#[test]
fn a_kmz_is_read_through_its_links() {
    let found = areas(&bytes("wards.kmz").into());
    // The grid's scale there is within 0.03% of 1.
    assert!(found.len() == 2 && found.iter().zip(AREAS).all(|(a, b)| (a / b - 1.0).abs() < 1e-3));
}

#[test]
fn faults_are_named_and_a_bad_position_spoils_one_placemark() {
    let commas = entries(&document(&PARK.replace("5,0 7,0", "5,5,0,5 7,0"))).unwrap();
    let fault = commas[1].region().unwrap_err().to_string();
    assert!(commas[0].region().is_ok() && fault.contains("feature 2: invalid KML: the position"));
    refuses(document(&PARK[..PARK.len() - 20]), "the text ends before");
    refuses(document(&PARK.replace("</Point>", "</point>")), "line 7");
    refuses(document(&"<Folder>".repeat(200_000)), "64 nested elements");
    refuses(document("<gpx><wpt/></gpx>"), "XML other than KML");
    let link = "<kml><NetworkLink><Link><href>other.kml</href></Link></NetworkLink></kml>";
    refuses(document(link), r#"the link to "other.kml" is not followed"#);
}
