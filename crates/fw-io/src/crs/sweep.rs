//! Compares every projected system with PROJ, whose answers `xtask/peers/sweep.py` writes down.

use std::collections::BTreeMap;

use fw_geom::{Bounds, Point};
use serde_json::Value;

use super::{CRS84, Route, authority, likeness, name_of, route, wkt};

/// In metres.
const SLACK: f64 = 0.01;

/// PROJ leaves out the turn of the Belgian grid of 1972, and its strings lose the axes of two others.
const EXCUSED: [&str; 3] = ["EPSG:31300", "EPSG:8044", "EPSG:8045"];

fn point(pair: &Value) -> Point {
    [0, 1].map(|axis| pair[axis].as_f64().unwrap()).into()
}

fn between(names: [&str; 2], points: [Point; 2]) -> Result<Route, String> {
    route(names, points.map(Bounds::at))
}

/// What becomes of a file that spells out the system which the region names by its code.
fn spelt(text: &str, code: &str, at: Point) -> &'static str {
    match name_of(text).map(|name| between([&name, code], [at; 2])) {
        None | Some(Err(_)) => "refused",
        Some(Ok(Route { conversion: None, error: Some(0.0), .. })) => "same",
        Some(Ok(Route { error: Some(0.0), .. })) => "WRONG",
        Some(Ok(Route { conversion: None, .. })) => "same, but the datum is in doubt",
        Some(Ok(_)) => "moved, and the datum is in doubt",
    }
}

/// How a conversion from angles and back compares with PROJ's, at the worst of some places.
fn converted(case: &Value, from: &str, key: &str) -> (&'static str, f64) {
    let (mut worst, code) = (("agrees", 0.0), case["code"].as_str().unwrap());
    for place in case["points"].as_array().unwrap() {
        let [angles, plane] = [key, "plane"].map(|key| point(&place[key]));
        let Ok(Route { conversion, error, .. }) = between([from, code], [angles, plane]) else {
            return ("refused", 0.0);
        };
        let metres = case["metres"].as_f64().unwrap();
        let apart = |own: Point| (own.x - plane.x).hypot(own.y - plane.y) * metres;
        let both_ways = conversion.map_or([Some(angles); 2], |own| {
            [own.forward(angles), own.inverse(plane).and_then(|back| own.forward(back))]
        });
        let miss = both_ways.map(|own| own.map_or(f64::INFINITY, apart));
        let miss = miss[0].max(miss[1]);
        let verdict = match (error, place["accuracy"].as_f64()) {
            _ if miss <= SLACK => "agrees",
            _ if miss == f64::INFINITY => "refused",
            _ if key != "wgs84" => "WRONG",
            (None, _) => "the shift is missing",
            (_, None) => "PROJ has no shift of known accuracy",
            (Some(own), Some(other)) if miss <= own + other => "within the two accuracies",
            _ if miss <= 5.0 => "another shift, within 5 m",
            _ => "WRONG",
        };
        if miss > worst.1 {
            worst = (verdict, miss);
        }
    }
    worst
}

#[test]
#[ignore = "needs the cases that xtask/peers/sweep.py writes"]
#[allow(clippy::print_stdout, reason = "the counts are for the docs")]
fn every_system_agrees_with_proj() {
    let cases = std::fs::read_to_string(std::env::var("FW_SWEEP").unwrap()).unwrap();
    let mut tally: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (number, line) in cases.lines().enumerate() {
        let case: Value = serde_json::from_str(line).unwrap();
        let (code, first) = (case["code"].as_str().unwrap(), case["points"].get(0));
        let mut count = |test: &str, verdict: &str, miss: f64| {
            let verdict =
                if verdict == "WRONG" && EXCUSED.contains(&code) { "excused" } else { verdict };
            let entry = format!("{code} {} {miss:.2}", case["method"]);
            tally.entry(format!("{}, {test}: {verdict}", &code[..4])).or_default().push(entry);
        };
        let at = first.map_or(Point::new(1e5, 1e5), |place| point(&place["plane"]));
        for (dialect, text) in case["dialects"].as_object().unwrap() {
            count(dialect, spelt(text.as_str().unwrap(), code, at), 0.0);
        }
        let written = wkt(code).unwrap();
        let uncited = written.rsplit_once(",AUTHORITY").unwrap().0.to_owned() + "]";
        count("written", spelt(&uncited, code, at), 0.0);
        // The search for a code is slow.
        if let Some(text) = case["dialects"]["WKT1_ESRI"].as_str().filter(|_| number % 20 == 0) {
            let found =
                authority(text).map(|(name, code)| likeness(&format!("{name}:{code}"), text));
            count("code of a .prj", &format!("{found:?}"), 0.0);
        }
        for (from, key) in [(case["base"].as_str().unwrap(), "base"), (CRS84, "wgs84")] {
            let (verdict, miss) =
                first.map_or(("not in PROJ", 0.0), |_| converted(&case, from, key));
            count(key, verdict, miss);
        }
    }
    for (outcome, cases) in &tally {
        println!("{:5} {outcome}", cases.len());
        if !outcome.ends_with("same") && !outcome.ends_with("agrees") {
            cases.iter().for_each(|case| println!("        {case}"));
        }
    }
    assert!(tally.keys().all(|outcome| !outcome.contains("WRONG")));
}
