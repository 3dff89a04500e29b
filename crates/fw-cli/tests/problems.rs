//! The flags that state a problem: demand, metric, feasible set and solids.

mod common;

use common::{Folder, assert_near};
use serde_json::{Value, json};

fn square(x: f64, y: f64, side: f64) -> Value {
    json!({ "type": "Polygon", "coordinates": [[[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]] })
}

fn point(x: f64, y: f64) -> Value {
    json!({ "type": "Point", "coordinates": [x, y] })
}

fn layer(features: &[(Value, Value)]) -> String {
    let features = features.iter().map(|(geometry, value)| json!({ "type": "Feature", "properties": { "name": "a", "people": value }, "geometry": geometry }));
    json!({ "type": "FeatureCollection", "features": features.collect::<Vec<_>>() }).to_string()
}

const CUBE: &str = "OFF\n8 6 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n0 0 1\n1 0 1\n1 1 1\n0 1 1\n\
    4 0 3 2 1\n4 4 5 6 7\n4 0 1 5 4\n4 1 2 6 5\n4 2 3 7 6\n4 3 0 4 7\n";

fn folder() -> Folder {
    let pair =
        |value: Value| layer(&[(square(0.0, 0.0, 1.0), json!(3)), (square(1.0, 0.0, 1.0), value)]);
    let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
    Folder::with(&[
        ("pair.json", &pair(json!("1"))),
        ("null.json", &pair(Value::Null)),
        ("negative.json", &pair(json!(-2))),
        ("text.json", &pair(json!("many"))),
        ("zero.json", &layer(&[(square(0.0, 0.0, 1.0), json!(0))])),
        ("both.json", &layer(&[(square(0.0, 0.0, 1.0), json!(1)), (point(0.1, 0.9), json!(1.5))])),
        ("samples.json", &layer(&corners.map(|(x, y)| (point(x, y), json!(x))))),
        ("unit.wkt", "POLYGON((0 0,1 0,1 1,0 1,0 0))"),
        ("far.wkt", "POLYGON((3 0,4 0,4 1,3 1,3 0))"),
        ("east.wkt", "POLYGON((0.75 -1,4 -1,4 2,0.75 2,0.75 -1))"),
        ("none.wkt", "POLYGON EMPTY"),
        (
            "utm.wkt",
            "SRID=32633;POLYGON((500000 5000000,500100 5000000,500000 5000100,500000 5000000))",
        ),
        (
            "other.wkt",
            "SRID=32634;POLYGON((500000 5000000,500100 5000000,500000 5000100,500000 5000000))",
        ),
        ("cube.off", CUBE),
        ("open.off", &CUBE.replace("8 6", "8 5").replace("4 3 0 4 7\n", "")),
        ("tip.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n"),
    ])
}

#[test]
fn fields_give_the_demand() {
    let folder = folder();
    for flags in
        ["--weight people", "--density PEOPLE --distance straight", "--weight people --exact"]
    {
        let median = folder.answer(&format!("median pair.json --planar {flags}"));
        assert_near(&median["point"][0], 2.0 / 3.0);
        assert_near(&median["mean"], 2.0 / 3.0);
    }
    assert_eq!(
        folder.answer("eval pair.json --planar --weight people --exact --at 0,0")["exact"],
        "5/4"
    );
    let (status, out, err) =
        folder.fw("median both.json --planar --weight people --metric euclidean");
    assert!(
        status == 0
            && out.contains("(0.1, 0.9)")
            && out.contains("geodesic Euclidean")
            && err.is_empty(),
        "{out}{err}"
    );
    for line in ["unit.wkt --demand samples.json", "samples.json --planar --distance straight"] {
        assert_near(
            &folder.answer(&format!("median {line} --density people"))["point"][0],
            0.5f64.sqrt(),
        );
    }
    assert_near(
        &folder.answer("eval unit.wkt --demand samples.json --demand unit.wkt --at 0.5,0.5")["mean"],
        0.9,
    );
    let warning = folder.fw("median unit.wkt --demand pair.json --weight people").2;
    assert_eq!(warning, "warning: 25% of the demand lies outside the region, and is left out\n");
}

#[test]
fn metrics_and_feasible_sets_combine_and_are_drawn() {
    let folder = folder();
    assert_near(&folder.answer("median unit.wkt --metric -45,45")["mean"], 2f64.sqrt() / 3.0);
    assert_near(
        &folder.answer("median unit.wkt --feasible far.wkt --distance mixed")["mean"],
        2.75,
    );
    let median = folder.answer("median unit.wkt --feasible east.wkt --exact");
    assert_eq!(
        (&median["point"], &median["exact"]["mean"]["text"]),
        (&json!([0.75, 0.5]), &json!("9/16"))
    );
    let closed = (2f64.sqrt() + 2f64.sqrt().ln_1p()) / 6.0;
    let bracket = folder.answer("eval unit.wkt --metric euclidean --gap 1e-5 --at 0.5,0.5")["mean"]
        .as_f64()
        .unwrap();
    assert!((closed..closed * (1.0 + 1e-5)).contains(&bracket));

    folder.answer("median both.json --planar --weight people --feasible east.wkt --svg map.svg");
    assert!(
        ["feasible set", "demand per unit of area", "a point of weight 1.5"]
            .iter()
            .all(|text| folder.read("map.svg").contains(text))
    );
}

#[test]
fn other_files_follow_a_region_in_degrees() {
    let folder = Folder::with(&[
        ("region.json", &layer(&[(square(10.0, 50.0, 0.1), json!(1))])),
        ("town.wkt", "POINT(10.02 50.01)"),
        ("plot.wkt", "POLYGON((10.07 49.9,10.2 49.9,10.2 50.2,10.03 50.2,10.07 49.9))"),
    ]);
    let median = folder.answer("median region.json --demand town.wkt");
    assert_near(&median["point"][0], 10.02);
    let flags = "region.json --demand town.wkt --feasible plot.wkt --metric 0,60,120";
    let median = folder.answer(&format!("median {flags}"));
    let at = format!("{},{}", median["point"][0], median["point"][1]);
    let again = folder.answer(&format!("eval {flags} --at {at}"))["mean"].as_f64().unwrap();
    assert!(
        (again / median["mean"].as_f64().unwrap() - 1.0).abs() < 1e-4
            && (2000.0..3000.0).contains(&again)
    );
    folder.refuses(
        &format!("eval {flags} --at 10.01,50.01"),
        &["(10.01, 50.01) is outside the feasible set"],
    );
}

#[test]
fn a_mesh_is_a_solid() {
    let folder = folder();
    for distance in ["geodesic", "straight"] {
        assert_near(
            &folder.answer(&format!("eval cube.off --distance {distance} --at 0.5,0.5,0.5"))["mean"],
            0.75,
        );
    }
    let median = folder.answer("median tip.obj --distance straight");
    (0..3).for_each(|axis| {
        assert_near(&median["optima"][0]["coordinates"][axis], 1.0 - 0.5f64.cbrt())
    });
}

#[test]
fn bad_problems_each_get_their_message() {
    let folder = folder();
    let refusals: [(&str, &[&str]); 22] = [
        ("median null.json --planar --weight people", &["feature 2", "\"people\" is missing"]),
        ("median negative.json --planar --weight people", &["feature 2", "-2 is negative"]),
        ("median text.json --planar --density people", &["feature 2", "not a number: \"many\""]),
        ("median pair.json --planar --weight folk", &["no field \"folk\"", "\"name\", \"people\""]),
        ("median zero.json --planar --weight people", &["there is no demand"]),
        ("median far.wkt --demand unit.wkt", &["all demand lies outside"]),
        ("median unit.wkt --demand both.json", &["polygons and points together", "--weight"]),
        ("median samples.json --planar --demand unit.wkt", &["no polygon", "--demand"]),
        ("median unit.wkt --feasible far.wkt", &["feasible set is empty within the region"]),
        ("median unit.wkt --feasible none.wkt", &["none.wkt: the feasible set is empty"]),
        ("median unit.wkt --distance mixed", &["--feasible"]),
        ("median unit.wkt --metric 30,210", &["parallel"]),
        ("median unit.wkt --metric 0,45 --exact", &["rational corners"]),
        (
            "median unit.wkt --demand samples.json --density people --exact",
            &["no density between samples"],
        ),
        ("median unit.wkt --feasible east.wkt --exact --method arrangement", &["no feasible set"]),
        (
            "median utm.wkt --feasible other.wkt",
            &["other.wkt: all of it lies far from the region", "empty"],
        ),
        (
            "median utm.wkt --demand samples.json",
            &["far from the region", "all demand lies outside"],
        ),
        ("eval unit.wkt --at 0,0 --gap 0.1", &["only Euclidean paths"]),
        ("median open.off", &["not closed"]),
        ("median tip.obj", &["slanted", "--distance straight"]),
        ("median cube.off --metric euclidean", &["--metric works only in the plane"]),
        ("eval cube.off --at 0,0", &["three coordinates"]),
    ];
    refusals.into_iter().for_each(|(line, words)| folder.refuses(line, words));
}
