//! A planner's questions, on small files whose answers have a closed form.

mod common;

use common::{Folder, assert_near};
use serde_json::{Value, json};

fn rectangle([west, south, east, north]: [f64; 4]) -> String {
    format!(
        "POLYGON(({west} {south},{east} {south},{east} {north},{west} {north},{west} {south}))\n"
    )
}

/// A table of rectangles, each after its other cells.
fn table(header: &str, rows: &[(&str, [f64; 4])]) -> String {
    let row = |(cells, own): &(&str, [f64; 4])| format!("{cells},\"{}\"\n", rectangle(*own).trim());
    format!("{header},wkt\n{}", rows.iter().map(row).collect::<String>())
}

const TOWN: [f64; 4] = [1000.0, 1000.0, 2000.0, 2000.0];

fn folder() -> Folder {
    let wards = [
        ("North,10,30", [1000.0, 2000.0, 2000.0, 3000.0]),
        ("South,9,10", TOWN),
        ("North,10,10", [2000.0, 2000.0, 3000.0, 3000.0]),
    ];
    Folder::with(&[
        ("town.wkt", &rectangle(TOWN)),
        ("strip.wkt", &rectangle([1000.0, 1000.0, 4000.0, 2000.0])),
        ("wards.csv", &table("district,code,people", &wards)),
        (
            "homes.csv",
            "x,y,people\n1100,1100,30\n1200,1300,10\n1800,1700,20\n1900,1900,25\n1500,1400,5\n",
        ),
        ("lots.csv", "name,x,y\nA,1050,1500\nB,1150,1150\nC,1500,1500\nD,1850,1750\nE,2010,1050\n"),
        ("sites.csv", "Store name,x,y,mean\nWest,1500,1500,own\n\"East\nEnd\",2500,1500,own\n"),
        ("road.wkt", "LINESTRING(900 1100,3100 1100)"),
        ("river.wkt", &rectangle([1400.0, 900.0, 1600.0, 2100.0])),
        ("bridge.wkt", &rectangle([1390.0, 1495.0, 1610.0, 1505.0])),
    ])
}

fn write(folder: &Folder, name: &str, text: &str) {
    std::fs::write(folder.0.path().join(name), text).unwrap();
}

fn lines(folder: &Folder, line: &str) -> Vec<Value> {
    let (status, out, err) = folder.fw(line);
    assert_eq!(status, 0, "{line}: {err}");
    out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The message of the only warning, which is of this kind.
#[track_caller]
fn warning<'a>(answer: &'a Value, kind: &str) -> &'a str {
    let [only] = &answer["warnings"].as_array().expect("a warning")[..] else { panic!("{answer}") };
    assert_eq!(only["kind"], kind);
    only["message"].as_str().unwrap()
}

#[test]
fn each_site_has_its_name_and_figures() {
    let folder = folder();
    let answer = folder.answer("eval strip.wkt --at sites.csv --within 500 --out out.geojson");
    for (field, expected) in
        [("mean", 750.0), ("max", 2000.0), ("within", 1.0 / 3.0), ("demand", 3e6)]
    {
        assert_near(&answer[field], expected);
    }
    let west = &answer["sites"][0];
    for (field, expected) in [("demand", 1e6), ("mean", 500.0), ("max", 1000.0), ("within", 0.5)] {
        assert_near(&west[field], expected);
    }
    assert_eq!(
        (&west["properties"]["Store name"], &west["fixed"]),
        (&json!("West"), &json!(false))
    );
    let written: Value = serde_json::from_str(&folder.read("out.geojson")).unwrap();
    let written = &written["features"][0]["properties"];
    assert_eq!((&written["mean"], &written["source_mean"]), (&west["mean"], &json!("own")));

    let text = folder.fw("eval strip.wkt --at sites.csv --within 500").1;
    let row: Vec<_> =
        text.lines().last().unwrap().split("  ").map(str::trim).filter(|c| !c.is_empty()).collect();
    assert_eq!(
        row,
        ["2 given", "East End", "(2500, 1500)", "2000000", "66.7%", "875", "2000", "25.0%"]
    );
}

#[test]
fn fixed_sites_give_before_and_after() {
    let folder = folder();
    for question in ["kmedian strip.wkt -k 1", "median strip.wkt", "eval strip.wkt --at 3500,1500"]
    {
        let answer = folder.answer(&format!("{question} --fixed sites.csv --within 500"));
        assert!((answer["mean"].as_f64().unwrap() - 500.0).abs() < 0.05, "{answer}");
        assert_near(&answer["before"]["mean"], 750.0);
        assert_near(&answer["before"]["max"], 2000.0);
        assert_near(&answer["before"]["within"], 1.0 / 3.0);
        let fixed = answer["sites"].as_array().unwrap().iter().map(|site| &site["fixed"]);
        assert!(fixed.eq(&[false, true, true].map(Value::from)));
    }
    let text = folder.fw("eval strip.wkt --at 3500,1500 --fixed sites.csv").1;
    assert!(text.contains("500 (geodesic L1 distance); before 750, so 33.3% less"), "{text}");
}

#[test]
fn given_sites_lie_outside_only_in_a_straight_line_or_by_snapping() {
    let folder = folder();
    let answer = folder.answer("eval town.wkt --at 2500,1500 --distance straight");
    assert_near(&answer["mean"], 1250.0);
    assert_near(&folder.answer("eval town.wkt --at 2500,1500 --snap 500")["mean"], 750.0);
    assert_near(&folder.answer("eval town.wkt --at 2000.0009,1500")["mean"], 750.0);
    folder.refuses("eval town.wkt --at 2000.0011,1500", &["outside the region", "--snap"]);
    folder.refuses("eval town.wkt --at sites.csv", &["sites.csv: line 3", "outside the region"]);
    folder.refuses("eval town.wkt --at town.wkt", &["town.wkt: the input has no point"]);
    folder.refuses("eval town.wkt --at nowhere.csv", &["cannot read nowhere.csv"]);
    folder.refuses("eval town.wkt --at sites.csv --out sites.csv", &["already an input"]);
}

#[test]
fn candidates_keep_their_names_and_those_outside_are_named() {
    let (folder, call) =
        (folder(), "town.wkt --demand homes.csv --weight people --candidates lots.csv");
    let one = folder.answer(&format!("median {call}"));
    assert_near(&one["mean"], 59_500.0 / 90.0);
    assert_eq!(one["sites"][0]["properties"]["name"], "C");
    assert!(warning(&one, "candidates_outside").contains("1 of 5 candidates"));
    assert!(folder.fw(&format!("median {call}")).1.contains("C at (1500, 1500)"));
    let two = folder.answer(&format!("kmedian {call} -k 2 --snap 10"));
    assert_near(&two["mean"], 15_000.0 / 90.0);
    assert_eq!(two["points"], json!([[1150.0, 1150.0], [1850.0, 1750.0]]));
    assert_eq!(two.get("warnings"), None);
}

#[test]
fn a_site_stands_on_a_road_also_in_degrees() {
    let folder = folder();
    assert_near(&folder.answer("median town.wkt --feasible road.wkt")["mean"], 660.0);
    write(&folder, "box.wkt", &format!("SRID=4326;{}", rectangle([10.0, 60.0, 12.0, 61.0])));
    write(&folder, "slant.wkt", "LINESTRING(9 59.9,13 60.3)");
    for distance in ["geodesic", "straight"] {
        let call = format!("box.wkt --feasible slant.wkt --distance {distance}");
        let median = folder.answer(&format!("median {call}"));
        let [x, y] = [0, 1].map(|axis| median["point"][axis].as_f64().unwrap());
        assert!((y - 59.9 - 0.1 * (x - 9.0)).abs() < 1e-10, "{x}, {y}");
        let again = folder.answer(&format!("eval {call} --at {x},{y}"));
        assert_near(&again["mean"], median["mean"].as_f64().unwrap());
    }
}

#[test]
fn obstacles_part_a_region_and_bridges_join_it() {
    let folder = folder();
    folder.refuses("median town.wkt --obstacles river.wkt", &["--bridges", "--largest-part"]);
    // From the bridge's middle, each bank is 300 away across and 250 along.
    let call = "--obstacles river.wkt --bridges bridge.wkt --at 1500,1500";
    let even = folder.answer(&format!("eval town.wkt {call}"));
    assert_near(&even["mean"], 550.0);
    assert_near(&even["demand"], 8e5);
    let weighted = folder.answer(&format!("eval wards.csv --where code=9 --weight people {call}"));
    assert_near(&weighted["mean"], 550.0);
    assert_near(&weighted["demand"], 10.0);
    assert_eq!(weighted.get("warnings"), None);

    let covered = folder.answer("median wards.csv --weight people --obstacles town.wkt");
    assert!(warning(&covered, "within_obstacles").contains("a weight of 10"));
    folder.refuses("median town.wkt --obstacles strip.wkt", &["strip.wkt: the obstacles cover"]);
}

#[test]
fn points_in_obstacles_are_named_or_snapped() {
    let folder = folder();
    write(&folder, "block.wkt", &rectangle([1200.0, 1400.0, 1300.0, 1600.0]));
    write(&folder, "shops.csv", "x,y\n1600,1500\n1290,1500\n");
    let call = "eval town.wkt --obstacles block.wkt --demand shops.csv --at 1500,1500";
    let answer = folder.answer(call);
    assert_near(&answer["mean"], 100.0);
    let said = warning(&answer, "demand_outside");
    assert!(
        ["50%", "line 3, is 10 away", "--snap"].iter().all(|word| said.contains(word)),
        "{said}"
    );
    assert_near(&folder.answer(&format!("{call} --snap 10"))["mean"], 150.0);
}

#[test]
fn clipping_counts_a_cut_polygon_by_its_share() {
    let (folder, call) =
        (folder(), "eval town.wkt --demand strip.wkt --at 1500,1500 --distance straight");
    let whole = folder.answer(call);
    assert_near(&whole["demand"], 3e6);
    let said = warning(&whole, "demand_not_clipped");
    assert!(said.contains("66.67%") && said.contains("--clip"), "{said}");
    let clipped = folder.answer(&format!("{call} --clip"));
    assert_near(&clipped["demand"], 1e6);
    assert_near(&clipped["mean"], 500.0);
    assert_eq!(clipped.get("warnings"), None);
}

#[test]
fn islets_are_left_out_unless_they_have_a_site_or_matter() {
    let folder = folder();
    let coast =
        |side: f64| rectangle(TOWN) + &rectangle([2100.0, 1000.0, 2100.0 + side, 1000.0 + side]);
    write(&folder, "rock.wkt", &coast(100.0));
    write(&folder, "isle.wkt", &coast(101.0));
    for question in ["median rock.wkt", "eval rock.wkt --at 1500,1500", "kmedian rock.wkt -k 1"] {
        let answer = folder.answer(question);
        assert_near(&answer["mean"], 500.0);
        assert!(warning(&answer, "islets_left_out").contains("0.99%"));
    }
    folder.refuses("median isle.wkt", &["part"]);
    let served = folder.answer("kmedian rock.wkt -k 1 --fixed 2150,1050");
    assert!((served["mean"].as_f64().unwrap() - (500.0 + 0.5) / 1.01).abs() < 1e-4, "{served}");
    assert_eq!((&served["before"]["mean"], served.get("warnings")), (&Value::Null, None));
    // By demand, not by area.
    let empty = folder.answer("median isle.wkt --demand homes.csv");
    assert_eq!((&empty["demand"], empty.get("warnings")), (&json!(5.0), None));
}

#[test]
fn groups_and_features_take_what_lies_in_them() {
    let folder = folder();
    let groups =
        lines(&folder, "median wards.csv --weight people --group DISTRICT --out out.geojson");
    assert_eq!((&groups[0]["group"], &groups[1]["group"]), (&json!("North"), &json!("South")));
    assert_near(&groups[0]["mean"], 2000.0 / 3.0);
    assert_near(&groups[0]["demand"], 40.0);
    assert!(folder.read("out.geojson").contains(r#""group":"South""#));
    let by_code = lines(&folder, "kmedian wards.csv -k 2 --group code");
    assert_eq!((&by_code[0]["group"], &by_code[1]["group"]), (&json!("9"), &json!("10")));

    write(&folder, "all.csv", "x,y\n1100,2100\n1300,2500\n1500,1500\n1600,1500\n5000,5000\n");
    for distance in ["geodesic", "straight"] {
        let each = lines(
            &folder,
            &format!("median wards.csv --each --demand all.csv --distance {distance}"),
        );
        assert_near(&each[0]["mean"], 300.0);
        assert_near(&each[1]["mean"], 50.0);
        assert!(each[2]["error"].as_str().unwrap().contains("no demand"), "{}", each[2]);
        for (flag, mean) in [("--feasible road.wkt", 660.0), ("--candidates lots.csv", 500.0)] {
            let each =
                lines(&folder, &format!("median wards.csv --each {flag} --distance {distance}"));
            assert_near(&each[1]["mean"], mean);
            assert!(each[0]["error"].is_string() && each[1].get("warnings").is_none(), "{each:?}");
        }
    }
    // The strip covers the south ward and more, of which only the ward counts.
    write(&folder, "east.wkt", &rectangle([1900.0, 900.0, 4000.0, 1100.0]));
    let each = lines(&folder, "median wards.csv --each --feasible east.wkt --distance straight");
    assert_eq!(each[1]["point"], json!([1900.0, 1100.0]));
    let scores = lines(&folder, "eval wards.csv --group district --at sites.csv");
    assert_eq!(scores[1]["sites"].as_array().unwrap().len(), 1);
}

#[test]
fn conditions_pick_features_or_say_what_there_is() {
    let folder = folder();
    assert_near(&folder.answer("median wards.csv --where district=South")["point"][1], 1500.0);
    let demand = |conditions: &str| {
        folder.answer(&format!("median wards.csv --weight people {conditions}"))["demand"].clone()
    };
    assert_near(&demand("--where code=10.0"), 40.0);
    assert_near(&demand("--where code=9 --where code=10"), 50.0);
    assert_near(&demand("--where code=10 --where people=30"), 30.0);
    folder.refuses(
        "median wards.csv --where district=south",
        &["district=south", "\"North\", \"South\""],
    );
    folder.refuses("median wards.csv --where ward=South", &["no field \"ward\"", "\"district\""]);
    folder.refuses("median wards.csv --each --where district=East", &["no feature has"]);
    folder.refuses("median wards.csv --where district", &["district=South"]);
}

#[test]
fn no_data_is_never_taken_for_people_in_silence() {
    let folder = folder();
    let call = |last: &str, flags: &str| {
        let rows =
            format!("x,y,people\n1100,1100,10\n1300,1100,20\n1200,1500,15\n1900,1900,{last}\n");
        write(&folder, "cells.csv", &rows);
        format!("median town.wkt --demand cells.csv --weight people {flags}").trim().to_owned()
    };
    for marker in ["-9999", "3.4028235e+38", "3.4e38", "-3.4028235e+38", "9.96921e36", "1.797e308"]
    {
        folder.refuses(&call(marker, ""), &["line 5", "--nodata"]);
        assert_near(&folder.answer(&call(marker, &format!("--nodata {marker}")))["mean"], 200.0);
    }
    assert_near(&folder.answer(&call("3.40282e38", "--nodata 3.4028235e38"))["demand"], 45.0);
    let said = folder.answer(&call("65535", ""));
    assert!(warning(&said, "likely_nodata").contains("--nodata 65535"));
    for missing in ["", "NA", "null", "NaN"] {
        folder.refuses(&call(missing, ""), &["line 5", "--missing zero"]);
        assert_near(&folder.answer(&call(missing, "--missing zero"))["mean"], 200.0);
    }
    folder.refuses(&call("many", "--missing zero"), &["not a number"]);
}

#[test]
fn points_alone_are_reached_in_a_straight_line() {
    let folder = folder();
    write(&folder, "visits.csv", "x,y\n2000,3000\n2000,3000\n2000,3000\n2300,3400\n1400,3800\n");
    let answer = folder.answer("median visits.csv --metric euclidean");
    assert_near(&answer["mean"], 300.0);
    assert_eq!((&answer["point"], answer.get("warnings")), (&json!([2000.0, 3000.0]), None));
    // Paths go round an obstacle that reaches beyond the points: 600 up, 600 down and 800 across.
    write(&folder, "two.csv", "x,y\n1100,1500\n1900,1500\n");
    let call = "eval two.csv --obstacles river.wkt --distance geodesic --at 1100,1500";
    assert_near(&folder.answer(call)["max"], 2000.0);
}

#[test]
fn a_file_far_from_the_region_gets_its_likely_cause() {
    let folder = folder();
    write(&folder, "utm.wkt", &format!("SRID=32632;{}", rectangle([5e5, 54e5, 502e3, 5402e3])));
    for (row, cause) in [("5401000,501000", "swapped"), ("1002329,6233360", "--crs")] {
        write(&folder, "far.csv", &format!("x,y\n{row}\n"));
        folder.refuses("median utm.wkt --demand far.csv", &["far from the region", cause]);
    }
    write(&folder, "box.wkt", &format!("SRID=4326;{}", rectangle([8.5, 47.3, 8.6, 47.4])));
    write(&folder, "some.csv", "lon,lat\n8.55,47.35\n47.35,8.55\n8.56,47.35\n");
    folder.refuses(
        "median box.wkt --demand some.csv --distance straight",
        &["line 3", "too far", "--clip"],
    );
    let answer = folder.answer("median box.wkt --demand some.csv");
    assert!(warning(&answer, "demand_outside").contains("33.33%"));
}

#[test]
fn web_mercator_is_solved_in_true_metres_on_request() {
    let folder = folder();
    // From 10° E, 60° N, 0.04° east and 0.01° north.
    let corners = [1_113_194.908, 8_399_737.89, 1_117_647.688, 8_401_964.616];
    write(&folder, "box.wkt", &format!("SRID=3857;{}", rectangle(corners)));
    write(&folder, "edge.wkt", &rectangle([1_116_000.0, 8_401_000.0, 1_120_000.0, 8_403_000.0]));
    assert!(warning(&folder.answer("median box.wkt"), "stretched").contains("--reproject"));
    let answer = folder.answer("median box.wkt --reproject --out out.geojson");
    let expected = (0.04 * 55_791.6 + 0.01 * 111_412.4) / 4.0;
    assert!((answer["mean"].as_f64().unwrap() / expected - 1.0).abs() < 1e-4, "{answer}");
    assert!((answer["point"][0].as_f64().unwrap() - 1_115_421.298).abs() < 0.01, "{answer}");
    assert_eq!((&answer["unit"], answer.get("warnings")), (&json!("metre"), None));
    assert!(folder.read("out.geojson").contains("1113194.908"));

    let call = "box.wkt --reproject --feasible edge.wkt";
    let corner = folder.answer(&format!("median {call}"));
    let [x, y] = [0, 1].map(|axis| corner["point"][axis].as_f64().unwrap());
    assert!((1_116_000.0..1_116_000.01).contains(&x) && (8_401_000.0..8_401_000.01).contains(&y));
    let again = folder.answer(&format!("eval {call} --at {x},{y}"));
    assert_near(&again["mean"], corner["mean"].as_f64().unwrap());
}

#[test]
fn a_site_as_the_text_rounds_it_can_be_typed_in_again() {
    let folder = folder();
    write(&folder, "fence.wkt", "POLYGON((1000 1000,2000 1000,2000 1333.3333333333,1000 1000))");
    let call = "town.wkt --feasible fence.wkt --metric euclidean --distance straight";
    let text = folder.fw(&format!("median {call}")).1;
    let site = text.split(['(', ')']).nth(1).unwrap().replace(' ', "");
    assert!(site.len() <= "1234.567,1234.567".len(), "{text}");
    let means = [format!("median {call}"), format!("eval {call} --at {site}")];
    let [best, typed] = means.map(|line| folder.answer(&line)["mean"].as_f64().unwrap());
    assert!((typed - best).abs() < 1e-3, "{typed} for {best}");
}

#[test]
fn exact_mode_refuses_what_it_would_round() {
    let folder = folder();
    for flag in ["--clip", "--snap 1", "--obstacles river.wkt", "--candidates lots.csv", "--each"] {
        let name = flag.split(' ').next().unwrap();
        folder.refuses(&format!("median town.wkt --exact {flag}"), &["--exact", name]);
    }
    let answer = folder.answer("median wards.csv --where code=9 --exact --within 500");
    assert_near(&answer["within"], 0.5);
    assert_near(&answer["max"], 1000.0);
}

#[test]
fn a_point_between_two_sites_goes_to_the_first() {
    let folder = folder();
    let rows =
        (0..50).map(|index| format!("{},{}\n", 1000 + 100 * (index % 5), 1000 + 30 * (index / 5)));
    write(&folder, "grid.csv", &format!("x,y\n{}", rows.collect::<String>()));
    // The middle one of five columns ties.
    for sites in ["--at 1100,1100 --at 1300,1100", "--at 1300,1100 --at 1100,1100"] {
        for metric in ["l1", "euclidean"] {
            let answer = folder.answer(&format!("eval grid.csv --metric {metric} {sites}"));
            assert_near(&answer["sites"][0]["demand"], 30.0);
        }
    }
}

#[test]
fn a_point_on_a_bridge_counts() {
    let folder = folder();
    write(&folder, "toll.csv", "x,y,people\n1500,1500,10\n1100,1500,3\n");
    let call = "--obstacles river.wkt --bridges bridge.wkt --demand toll.csv --weight people";
    let answer = folder.answer(&format!("median town.wkt {call}"));
    assert_near(&answer["mean"], 1200.0 / 13.0);
    assert_eq!(answer.get("warnings"), None);
}

#[test]
fn converted_obstacles_and_bridges_leave_no_hairline() {
    // The second system is the first, moved by 1,000 km. Both layers stop 0.4 mm short.
    let system = |east: u32| format!("+proj=tmerc +lon_0=9 +x_0={east} +datum=WGS84");
    let layer = |east: u32, [west, south, far, north]: [f64; 4]| {
        let [west, far] = [west, far].map(|x| x + f64::from(east));
        let ring = [[west, south], [far, south], [far, north], [west, north], [west, south]];
        json!({ "type": "Polygon", "crs": system(east), "coordinates": [ring] }).to_string()
    };
    let folder = Folder::with(&[
        ("town", &layer(0, TOWN)),
        ("river", &layer(1_000_000, [1400.0, 1000.0004, 1600.0, 1999.9996])),
        ("stream", &layer(0, [1400.0, 900.0, 1600.0, 2100.0])),
        ("bridge", &layer(1_000_000, [1400.0004, 1495.0, 1599.9996, 1505.0])),
    ]);
    folder.refuses("median town --obstacles river", &["2 separate parts"]);
    let answer = folder.answer("eval town --obstacles stream --bridges bridge --at 1500,1500");
    assert_near(&answer["mean"], 550.0);
}

#[test]
fn groups_of_points_alone_reach_every_candidate() {
    let folder = folder();
    write(&folder, "visits.csv", "x,y,day\n1400,1450,1\n1410,1450,1\n");
    let groups = lines(&folder, "median visits.csv --group day --candidates lots.csv");
    assert_near(&groups[0]["mean"], 145.0);
}

#[test]
fn one_more_site_is_placed_in_a_region_of_parts() {
    let answer = folder().answer("median town.wkt --obstacles river.wkt --fixed 1200,1500");
    assert!((answer["mean"].as_f64().unwrap() - 350.0).abs() < 1e-3, "{answer}");
    assert_eq!((&answer["status"], &answer["lower_bound"]), (&json!("local_optimum"), &json!(0.0)));
}

#[test]
fn a_written_tie_is_not_read_back_as_a_site() {
    let (folder, call) = (folder(), "town.wkt --obstacles river.wkt --distance straight");
    let median = folder.answer(&format!("median {call} --out out.geojson"));
    assert_eq!(median["optima"].as_array().unwrap().len(), 2);
    assert_near(&folder.answer(&format!("eval {call} --at out.geojson"))["mean"], 550.0);
}
