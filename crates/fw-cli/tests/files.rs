//! Units, names from files, and the shell.

mod common;

use common::{Folder, answer, fw};
use serde_json::{Value, json};

#[test]
fn the_unit_is_reported_where_it_is_known() {
    let triangle = "POLYGON((0 0,4 0,4 3))";
    let feet = format!("SRID=2263;{triangle}");
    assert_eq!(answer(&feet, "median -")["unit"], "US survey foot");
    assert!(fw(&feet, "eval - --at 4,0").1.contains("area 6 US ft²"));
    assert_eq!(answer(triangle, "median -").get("unit"), None);
}

#[test]
fn lonlat_declares_what_wkt_does_not_say() {
    let text = "POLYGON((13.401 52.501,13.409 52.501,13.409 52.509))";
    assert!(fw(text, "median -").2.contains("--lonlat"));
    assert_eq!(fw(text, "median - --lonlat"), fw(&format!("SRID=4326;{text}"), "median -"));
}

#[test]
fn a_table_of_points_is_demand_in_the_regions_system() {
    let folder = Folder::with(&[
        ("area", "SRID=4326;POLYGON((8 47,9 47,9 48,8 48))"),
        ("plane", "SRID=2056;POLYGON((2600000 1200000,2700000 1200000,2700000 1300000))"),
        ("homes", "Homes\r\n\r\nLat;Lon;People\r\n47,25;8,75;1.200\r\n47,5;8,5;900\r\n"),
    ]);
    let point = &folder.answer("median area --demand homes --weight people")["point"];
    common::assert_near(&point[0], 8.75);
    common::assert_near(&point[1], 47.25);
    // Where PROJ puts that point on the Swiss grid.
    let point = &folder.answer("median plane --demand homes --weight people")["point"];
    for (axis, expected) in [2_699_269.10, 1_234_060.86].into_iter().enumerate() {
        assert!((point[axis].as_f64().unwrap() - expected).abs() < 0.05, "{point}");
    }
}

#[test]
fn a_point_on_an_edge_in_degrees_stays_on_it_in_the_plane() {
    let folder = Folder::with(&[
        ("state", "SRID=4326;POLYGON((-109 37,-102 37,-102 41,-109 41))"),
        ("posts", "lon,lat,w\n-104.8,41,9\n-104.5,37,1\n-109,39.1,1\n-102,38.2,1\n"),
        ("post", "lon,lat\n-104.8,41\n"),
        ("inside", "SRID=4326;POLYGON((-106.3 40,-104.3 40,-104.3 41,-106.3 41))"),
    ]);
    let (_, out, err) = folder.fw("median state --demand posts --weight w --json");
    assert!(!err.contains("left out"), "{err}");
    let median: Value = serde_json::from_str(&out).unwrap();
    common::assert_near(&median["point"][0], -104.8);
    // The other posts are about 470, 565 and 555 km away.
    assert!((125e3..140e3).contains(&median["mean"].as_f64().unwrap()), "{median}");
    assert_eq!(folder.answer("eval state --demand post --at -104.8,41")["mean"], 0.0);
    // A plot along the same edge has other chords, up to 1e-5 of the state's width away.
    for step in 0..10 {
        let at = format!("{},41", -106.3 + 0.2 * f64::from(step));
        let [free, limited] = ["", " --feasible inside"].map(|flag| {
            folder.answer(&format!("eval state --at {at}{flag}"))["mean"].as_f64().unwrap()
        });
        assert!((free - limited).abs() < 12.0, "{at}: {free} and {limited}");
    }
}

#[test]
fn names_stay_text_in_pictures_and_terminals() {
    let name = "<a>&\u{1b}[2J\u{9b}\u{202e}";
    let region = json!({
        "type": "Feature",
        "crs": format!("LOCAL_CS[\"site\",UNIT[\"{name}\",2]]"),
        "properties": { name: name },
        "geometry": { "type": "Polygon", "coordinates": [[[0, 0], [4, 0], [4, 3]]] },
    });
    let folder = Folder::with(&[("in", &region.to_string())]);
    for line in ["in --svg a.svg", "in --json", "in --each", "in --weight w", name] {
        let (_, out, err) = folder.fw(&format!("median {line}"));
        let text = out + &err;
        assert!(
            text.contains("<a>&") && !text.contains(['\u{1b}', '\u{9b}', '\u{202e}']),
            "{text:?}"
        );
    }
    let picture = folder.read("a.svg");
    assert!(
        picture.contains("&lt;a&gt;&amp;")
            && !picture.contains("<a>")
            && !picture.contains('\u{1b}')
    );
    let line: Value = serde_json::from_str(&folder.fw("median in --each").1).unwrap();
    assert_eq!(line["properties"], region["properties"]);
}

#[test]
fn the_example_table_has_its_weighted_medians() {
    let town = include_str!("../../../examples/town.geojson");
    let folder =
        Folder::with(&[("town", town), ("homes", include_str!("../../../examples/homes.csv"))]);
    // Half of the 1,285 people are reached at the fourth home from the west, and the third from the south.
    let point =
        &folder.answer("median town --demand homes --weight people --distance straight")["point"];
    common::assert_near(&point[0], 2350.0);
    common::assert_near(&point[1], 1250.0);
}

#[test]
fn completions_know_the_flags_and_each_help_has_an_example() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let (status, script, _) = fw("", &format!("completions {shell}"));
        assert!(status == 0 && script.contains("largest-part") && script.contains("kmedian"));
    }
    for command in ["median", "eval", "kmedian", "spm", "arrangement", "reduce", "completions"] {
        let help = fw("", &format!("{command} --help")).1;
        assert!(help.split_once("Example").unwrap().1.contains(&format!("fw {command} ")));
    }
}
