//! The program as a user runs it: flags, JSON fields, files and exit statuses.

mod common;

use std::fs;

use common::{answer, finish, fw, start};
use serde_json::{Value, json};

const SQUARE: &str = "POLYGON((-2 -2,2 -2,2 2,-2 2,-2 -2))";
const BLOCK: &str = "POLYGON((0 0,14 0,14 10,0 10,0 0),(4 4,4 6,10 6,10 4,4 4))";
const PARTS: &str = "MULTIPOLYGON(((0 0,2 0,2 2,0 2,0 0)),((5 0,7 0,7 2,5 2,5 0)))";

#[test]
fn the_median_lists_ties_as_geojson() {
    let median = answer(BLOCK, "median -");
    let ring = [[4.0, 4.0], [10.0, 4.0], [10.0, 6.0], [4.0, 6.0], [4.0, 4.0]];
    assert_eq!(median["optima"], json!([{ "type": "LineString", "coordinates": ring }]));
    assert_eq!(answer(BLOCK, "eval - --at 4,5")["mean"], 7.0);
    assert_eq!(
        (&median["status"], &median["method"]),
        (&json!("within_gap"), &json!("branch_and_bound"))
    );
    assert!((median["mean"].as_f64().unwrap() - 7.0).abs() < 1e-13);
    assert!((7.0 - 7e-9..=7.0).contains(&median["lower_bound"].as_f64().unwrap()));
    assert!(fw(BLOCK, "median -").1.contains("every point from (4, 4) to (10, 4) to"));
}

#[test]
fn the_readme_example_is_solved_and_eval_agrees() {
    let region = include_str!("../../../examples/south_africa.geojson");
    let median = answer(region, "median - --threads 3");
    assert_eq!(median["status"], "within_gap");
    assert_eq!(median, answer(region, "median - --threads 1"));
    let at = format!("eval - --at {},{}", median["point"][0], median["point"][1]);
    assert_eq!(answer(region, &at)["mean"], median["mean"]);
}

#[test]
fn a_time_limit_still_gives_an_answer() {
    assert_eq!(answer(BLOCK, "median - --time-limit 0")["status"], "time_limit");
    assert_eq!(answer(PARTS, "median - --distance straight --time-limit 0")["status"], "optimal");
}

#[test]
fn eval_gives_a_gradient_for_one_site_off_a_crease() {
    let [one, two] =
        ["eval - --at -1,0", "eval - --at -1,0 --at 1,0"].map(|own| answer(SQUARE, own));
    assert_eq!((&one["mean"], &one["gradient"]), (&json!(2.25), &json!([-0.5, 0.0])));
    assert_eq!((&two["mean"], two.get("gradient")), (&json!(1.5), None));
    assert_eq!(answer(BLOCK, "eval - --at 2,4").get("gradient"), Some(&Value::Null));
}

#[test]
fn spm_gives_cells_and_watersheds_or_one_path() {
    let route =
        json!({ "distance": 12.5, "path": [[2.0, 5.0], [4.0, 6.0], [10.0, 6.0], [13.0, 5.5]] });
    assert_eq!(answer(BLOCK, "spm - --at 2,5 --to 13,5.5"), route);

    let map = answer(BLOCK, "spm - --at 2,5");
    let features = map["features"].as_array().unwrap();
    assert_eq!((&map["type"], features.len()), (&json!("FeatureCollection"), 6));
    let cell =
        json!({ "kind": "cell", "root": [10.0, 6.0], "distance": 9.0, "predecessor": [4.0, 6.0] });
    assert!(features.iter().any(|feature| feature["properties"] == cell));
    assert_eq!(features[5]["geometry"]["coordinates"], json!([[10.0, 5.0], [14.0, 5.0]]));
}

#[test]
fn exact_mode_gives_fractions_and_algebraic_numbers() {
    let wedge = "POLYGON((0 0,3 1,0 1,0 0))";
    assert_eq!(answer(SQUARE, "eval - --exact --at -1/3,0")["exact"], "73/36");
    assert_eq!(answer(wedge, "eval - --exact --at 0.3,0.1")["exact"], "497/375");
    assert_eq!(fw(wedge, "eval - --exact --at 0.3,0.09999999999999999999").0, 2);

    for line in ["median - --exact", "median - --exact --method arrangement"] {
        let median = answer(wedge, line);
        let y = &median["exact"]["y"];
        assert_eq!((&y["text"], &y["expression"]), (&json!("√2/2"), &json!("sqrt(2)/2")));
        assert_eq!(
            (&y["polynomial"], &median["status"]),
            (&json!(["-1", "0", "2"]), &json!("optimal"))
        );
        assert_eq!(median["point"][1], std::f64::consts::FRAC_1_SQRT_2);
    }
    assert!(fw(wedge, "median - --exact").1.contains("exact x      3 − 3√2/2"));
}

#[test]
fn the_arrangement_is_counted_or_refused() {
    let counts = json!({ "segments": 4, "vertices": 4, "edges": 4, "faces": 1, "cells": 1 });
    assert_eq!(answer(SQUARE, "arrangement -"), counts);
    let large = include_str!("../../../examples/south_africa.geojson");
    for (line, pointer) in [
        ("arrangement -", "fw median --exact"),
        ("median - --exact --method arrangement", "default"),
    ] {
        let (status, _, message) = fw(large, line);
        assert!(
            status == 2 && message.contains("2163 vertices") && message.contains(pointer),
            "{message}"
        );
    }
}

#[test]
fn degrees_go_in_and_come_out_with_distances_in_metres() {
    // The optimum lies on the slanted edge, which is curved in the plane.
    let notched = "SRID=4326;POLYGON((179 70,-178 70,-178 71,-178.3 71,-178.6 70.1,179.2 70.1,179.3 71,179 71,179 70))";
    let (status, out, note) = fw(notched, "median - --distance straight --json");
    let median: Value = serde_json::from_str(&out).unwrap();
    assert!(status == 0 && note.contains("+proj=laea") && note.contains("--planar"), "{note}");
    assert_eq!(
        (&median["unit"], &median["optima"][0]["coordinates"]),
        (&json!("metre"), &median["point"])
    );
    let [x, y] = [0, 1].map(|axis| median["point"][axis].as_f64().unwrap());
    assert!(((y - 70.1) * 0.3 - (x + 178.6) * 0.9).abs() < 1e-3, "{x}, {y}");

    let eval = fw(notched, &format!("eval - --distance straight --json --at {x},{y}")).1;
    let means = [&median, &serde_json::from_str(&eval).unwrap()]
        .map(|answer| answer["mean"].as_f64().unwrap());
    assert!((means[0] - means[1]).abs() < 1e-9 * means[0], "{means:?}");
}

#[test]
fn repair_and_largest_part_say_what_they_changed() {
    let bowtie = "POLYGON((0 0,6 6,6 0,0 3,0 0))";
    let (status, out, warnings) = fw(bowtie, "median - --repair --largest-part");
    assert!(status == 0 && out.contains("area 12\n"), "{out}");
    assert!(
        warnings.contains("from 9.000000e0 to 1.500000e1")
            && warnings.contains("leaving out 20.0000%"),
        "{warnings}"
    );
    assert_eq!(answer(BLOCK, "median - --repair --largest-part"), answer(BLOCK, "median -"));
}

#[test]
fn bad_input_exits_with_2_and_names_cause_and_place() {
    let degrees = r#"{"type":"Polygon","coordinates":[[[21,68],[27,68],[27,69],[21,68]]]}"#;
    for (region, line, expected) in [
        ("POLYGON((1 2,13 8,13 0,1 6,1 2))", "median -", "crosses itself at (5, 4)"),
        ("POLYGON((3 1,7 3,13 6,3 1))", "median -", "zero area: its points, starting at (3, 1)"),
        ("POLYGON((0 0,inf 0,0 1,0 0))", "median -", "column 14: \"inf\" is not finite"),
        (
            BLOCK,
            "eval - --at 7,5.5",
            "(7, 5.5) is outside the region, whose nearest point is (7, 6)",
        ),
        (BLOCK, "spm - --at 1,1 --to -1,1", "(-1, 1) is outside"),
        (PARTS, "median -", "part 1 at (0, 0), part 2 at (5, 0)"),
        (degrees, "median - --exact", "--planar"),
        (PARTS, "median -", "--largest-part"),
        ("POLYGON((0 0,4 4,4 0,0 4,0 0))", "median -", "--repair"),
        (
            degrees,
            "eval - --at 27.5,68.5",
            "(27.5, 68.5) is outside the region, whose nearest point is (27, 68.5)",
        ),
        (BLOCK, "eval - --at nan,1", "not finite"),
        (BLOCK, "eval - --at 1", "two numbers"),
        (BLOCK, "median - --gap -1", "--gap"),
        (BLOCK, "median - --time-limit -1", "--time-limit"),
        (BLOCK, "median - --method arrangement", "--exact"),
        (BLOCK, "median - --exact --gap 0.1", "--gap"),
        (BLOCK, "median - --exact --method arrangement --distance straight", "geodesic"),
        (BLOCK, "median - --threads 0", "--threads"),
        (BLOCK, "median missing.wkt", "cannot read missing.wkt"),
        (BLOCK, "median - --svg missing/out.svg", "its folder does not exist"),
        (BLOCK, "median - --svg same --out same", "another output"),
    ] {
        let (status, out, err) = fw(region, line);
        assert_eq!((status, out.as_str()), (2, ""), "{line}");
        assert!(err.contains(expected), "{line}: {err}");
    }
    assert_eq!(answer(degrees, "median - --planar")["status"], "optimal");
}

#[test]
fn outputs_are_written_and_the_input_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let run = |line: &str| finish(start(folder.path(), "", line));
    fs::write(folder.path().join("in.wkt"), format!("SRID=3035;{BLOCK}")).unwrap();

    assert_eq!(run("median in.wkt --svg a.svg --out out.geojson").0, 0);
    assert!(read("a.svg").contains(r#"id="legend""#));
    let out: Value = serde_json::from_str(&read("out.geojson")).unwrap();
    assert_eq!(out["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::3035");
    let kinds = out["features"].as_array().unwrap().iter().map(|f| f["properties"]["kind"].clone());
    assert_eq!(kinds.collect::<Value>(), json!(["site", "service_area", "optimum"]));
    let (status, _, warning) = run("eval out.geojson --at 7,4 --svg b.svg");
    assert!(
        status == 0
            && warning.contains("skipped 2 geometries")
            && read("b.svg").contains("<circle")
    );

    assert_eq!(run("spm in.wkt --at 2,5 --svg c.svg").0, 0);
    assert!(read("c.svg").contains("watershed"));
    assert_eq!(run("median in.wkt --out ./in.wkt").0, 2);
    assert!(read("in.wkt").starts_with("SRID"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let region = include_str!("../../../examples/south_africa.geojson");
    let mut child = start(&std::env::temp_dir(), region, "spm - --at 300000,6800000 --json");
    drop(child.stdout.take());
    assert_eq!(finish(child), (0, String::new(), String::new()));
}
