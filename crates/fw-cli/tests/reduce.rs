//! `fw reduce`, with `fw eval` as the judge.

mod common;

use common::{Folder, answer, fw};
use fermat_weber::Rational;
use serde_json::{Value, json};

const PAPER: &str = include_str!("../../../examples/paper.cnf");

fn fraction(value: &Value) -> Rational {
    value.as_str().unwrap().parse().unwrap()
}

#[test]
fn sites_are_within_the_threshold_exactly_when_they_satisfy() {
    let folder = Folder::with(&[("f.cnf", PAPER)]);
    for (literals, failed) in
        [("1,-2,3,4", vec![]), ("-1,-2,-3,-4", vec![]), ("-1,-2,3,4", vec![1])]
    {
        let reduced = folder.answer(&format!("reduce f.cnf --out r.wkt --assignment {literals}"));
        assert_eq!(reduced["unsatisfied_clauses"], json!(failed));
        assert_eq!(reduced["satisfies"], failed.is_empty());
        let sites: Vec<[String; 2]> = serde_json::from_value(reduced["sites"].clone()).unwrap();
        assert_eq!(reduced["k"], sites.len());

        let at: String = sites.iter().map(|[x, y]| format!(" --at {x},{y}")).collect();
        let threshold = fraction(&reduced["threshold"]);
        let mean = answer(&folder.read("r.wkt"), &format!("eval -{at}"))["mean"].as_f64().unwrap();
        assert_eq!(mean <= threshold.to_f64(), failed.is_empty());
        let exact = fraction(&folder.answer(&format!("eval r.wkt --exact{at}"))["exact"]);
        assert_eq!(exact <= threshold, failed.is_empty());
    }
}

#[test]
fn sites_give_their_assignment_back() {
    let sites = |flags| fw(PAPER, &format!("reduce - --assignment 1,-2,3,-4 --json{flags}")).1;
    let wide: Value = serde_json::from_str(&sites("")).unwrap();
    let pairs = wide["sites"].as_array().unwrap().iter();
    let moved: Vec<_> =
        pairs.map(|site| [0, 1].map(|i| fraction(&site[i]).to_f64() + 2.5)).collect();
    let folder = Folder::with(&[
        ("f.cnf", PAPER),
        ("wide.json", &wide.to_string()),
        ("narrow.json", &sites(" --corridors paper")),
        ("points.json", &json!({ "points": moved }).to_string()),
        ("list.json", &json!(moved).to_string()),
    ]);
    for file in ["wide.json", "narrow.json --corridors paper", "points.json", "list.json"] {
        let found = folder.answer(&format!("reduce f.cnf --sites {file}"));
        assert_eq!(
            (&found["assignment"], &found["satisfies"]),
            (&json!([1, -2, 3, -4]), &json!(true))
        );
    }
    folder.refuses("reduce f.cnf --sites narrow.json", &["narrow.json: site 1 is outside"]);
}

#[test]
fn coordinates_beyond_doubles_are_exact_and_bring_a_warning() {
    let folder = Folder::with(&[("f.cnf", PAPER)]);
    let (status, out, err) = folder.fw("reduce f.cnf --corridors paper --out r.wkt --json");
    assert!(status == 0 && err.contains("do not fit in doubles"), "{err}");
    let (reduced, wkt): (Value, _) = (serde_json::from_str(&out).unwrap(), folder.read("r.wkt"));
    assert_eq!(reduced["fits_in_doubles"], false);
    let wall = fraction(&reduced["side"]) / Rational::from(2) + Rational::from(1);
    assert!(wall.to_f64() > 1e20 && wkt.contains(&format!(" {},", wall.floor())));
    let count = |name: &str| reduced[name].as_u64().unwrap() as usize;
    assert_eq!(wkt.split(',').count(), count("vertices") + count("holes") + 1);
    assert_eq!(answer(PAPER, "reduce -")["fits_in_doubles"], true);
}

#[test]
fn the_report_and_the_picture_show_the_assignment() {
    let folder = Folder::with(&[("f.cnf", PAPER), ("p.svg", &"old ".repeat(100_000))]);
    let (status, out, err) = folder.fw("reduce f.cnf --assignment 1,2,3,4,0 --svg p.svg");
    assert!(status == 0 && err.is_empty() && out.contains("no: clause 3 is false"), "{out}{err}");
    let (svg, k) = (folder.read("p.svg"), folder.answer("reduce f.cnf")["k"].as_u64().unwrap());
    // One more in the legend.
    assert_eq!(svg.matches("<circle").count() as u64, k + 1);
    let words = [">true<", ">false<", ">nil<", ">unsatisfied<", ">x4<", ">C3<", "times too large"];
    assert!(words.iter().all(|word| svg.contains(word)) && svg.ends_with("</svg>\n"));
}

#[test]
fn bad_input_is_refused_and_nothing_is_written() {
    let folder = Folder::with(&[
        ("f.cnf", PAPER),
        ("k33.cnf", "p cnf 3 3\n1 2 3 0\n-1 2 3 0\n1 -2 3 0\n"),
        ("long.cnf", "p cnf 4 1\n\n1 2 3 4 0\n"),
        ("word.cnf", "p cnf 4 1\n1 two 0\n"),
        ("none.cnf", "p cnf 0 0\n"),
        ("huge.cnf", "p cnf 2000000000 1\n1 0\n"),
        ("few.json", "[[1, 1]]"),
        ("odd.json", r#"{"points": [[1, 1], [1]]}"#),
        ("r.wkt", "kept"),
    ]);
    let cases: [(&str, &[&str]); 16] = [
        ("k33.cnf", &["k33.cnf: line 4", "not planar", "clause 3"]),
        ("long.cnf", &["line 3", "4 different literals"]),
        ("word.cnf", &["line 2", "`two`"]),
        ("none.cnf", &["no variables"]),
        ("huge.cnf", &["--max-squares"]),
        ("huge.cnf --assignment 1", &["no value to variable 2"]),
        ("absent.cnf", &["cannot read absent.cnf"]),
        ("f.cnf --max-squares 50", &["the limit is 50"]),
        ("f.cnf --assignment 1,2,3", &["no value to variable 4"]),
        ("f.cnf --assignment 1,2,3,4,-1", &["both true and false"]),
        ("f.cnf --assignment 1,2,3,4,5", &["the literal 5"]),
        ("f.cnf --assignment 1,x", &["`x` is no literal"]),
        ("f.cnf --sites few.json", &["few.json: expected k =", "found 1"]),
        ("f.cnf --sites odd.json", &["site 2 is not a pair"]),
        ("f.cnf --sites f.cnf", &["expected JSON"]),
        ("f.cnf --svg f.cnf", &["already an input"]),
    ];
    for (line, words) in cases {
        folder.refuses(&format!("reduce {line} --out r.wkt"), words);
    }
    assert_eq!(folder.read("r.wkt"), "kept");
}
