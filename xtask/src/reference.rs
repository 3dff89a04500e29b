//! Checks the `fw` program against reference answers kept outside the repository.

mod files;

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Instant;

use serde::Deserialize;
use serde_json::Value;

use crate::expression::evaluate;
use crate::{Outcome, build_fw};

/// Relative tolerances for a mean at a given site, and for an optimum.
const VALUE: f64 = 1e-11;
const OPTIMUM: f64 = 1e-9;

/// Maps up to this size are also solved exactly.
const EXACT_BYTES: usize = 40_000;

#[derive(Deserialize)]
struct Case {
    name: String,
    text: String,
    distance: String,
    #[serde(default)]
    values: Vec<Known>,
    optimum: Option<Optimum>,
    /// Words, one of which the message must hold.
    error: Option<Vec<String>>,
    #[serde(default)]
    lonlat: bool,
}

#[derive(Deserialize)]
struct Known {
    at: [f64; 2],
    mean: String,
}

#[derive(Deserialize)]
struct Optimum {
    mean: f64,
    #[serde(default)]
    points: Vec<[String; 2]>,
    count: Option<usize>,
}

#[derive(Deserialize)]
struct Listed {
    straight: Option<Best>,
    geodesic: Option<Best>,
}

/// The best known answer.
#[derive(Deserialize)]
struct Best {
    mean: f64,
    lower_bound: Option<f64>,
}

#[derive(Deserialize)]
struct Median {
    point: [f64; 2],
    mean: f64,
    lower_bound: f64,
    status: String,
    optima: Vec<Value>,
    unit: Option<String>,
    projection: Option<Value>,
}

pub(crate) fn run(folder: &Path) -> Outcome {
    let read = |name: &str| {
        fs::read(folder.join(name)).map_err(|e| format!("{}/{name}: {e}", folder.display()))
    };
    let cases: Value = serde_json::from_slice(&read("cases.json")?)?;
    let cases = Vec::<Case>::deserialize(cases.get("cases").unwrap_or(&cases))?;
    let corpus: BTreeMap<String, Listed> = serde_json::from_slice(&read("corpus/expected.json")?)?;
    if cases.is_empty() || corpus.is_empty() {
        return Err("found no cases to check".into());
    }
    let program = build_fw()?;
    let (mut passed, mut failed) = (0, 0);
    let mut check = |name: &str, check: &dyn Fn() -> Outcome| {
        let (start, outcome) = (Instant::now(), check());
        let verdict =
            outcome.as_ref().map_or_else(|error| format!("FAILED: {error}"), |()| "ok".into());
        println!("test {name} ... {verdict} ({:.2} s)", start.elapsed().as_secs_f64());
        *if outcome.is_ok() { &mut passed } else { &mut failed } += 1;
    };
    for case in &cases {
        let fw = Fw {
            program: &program,
            input: case.text.as_bytes(),
            flags: vec!["--distance", &case.distance],
        };
        check(&case.name, &|| check_case(&fw, case));
    }
    for (name, Listed { straight, geodesic }) in &corpus {
        let input = read(&format!("corpus/{name}"))?;
        let has_crs = input.windows(5).any(|word| word == b"\"crs\"");
        for (distance, best) in [("straight", straight), ("geodesic", geodesic)] {
            let flags =
                ["--distance", distance].into_iter().chain((!has_crs).then_some("--planar"));
            let fw = Fw { program: &program, input: &input, flags: flags.collect() };
            if let Some(best) = best {
                check(&format!("{name} {distance}"), &|| check_listed(&fw, best));
                if input.len() <= EXACT_BYTES {
                    check(&format!("{name} {distance} exact"), &|| {
                        fw.exact_median(&fw.median()?, &[]).map(drop)
                    });
                }
            }
        }
    }
    let names = |inner: &str| -> Outcome<Vec<String>> {
        let entries = fs::read_dir(folder.join("corpus").join(inner))?;
        entries
            .map(|entry| Ok(format!("{inner}{}", entry?.file_name().to_string_lossy())))
            .collect()
    };
    let mut others = [names("")?, names("messy/")?].concat();
    others.sort();
    for (name, own) in others.iter().filter_map(|name| Some((name, files::check_for(name)?))) {
        let input = read(&format!("corpus/{name}"))?;
        check(name, &|| own(&Fw { program: &program, input: &input, flags: vec![] }));
    }
    for list in ["jobs/answers.json", "jobs/formats.json", "jobs/planning.json"] {
        let jobs = folder.join(list);
        if jobs.exists() {
            check(list, &|| check_jobs(&program, &jobs));
        }
    }
    println!(
        "test result: {}. {passed} passed; {failed} failed",
        if failed == 0 { "ok" } else { "FAILED" }
    );
    ensure(failed == 0, "some reference checks failed".into())
}

/// A list of jobs has its checker beside it, which prints those that fall short.
fn check_jobs(program: &Path, list: &Path) -> Outcome {
    let mut checker = Command::new("python3");
    checker.arg(list.with_file_name("check.py")).arg(program).arg(list);
    let status = checker.status().map_err(|error| format!("cannot run python3: {error}"))?;
    ensure(status.success(), "some jobs fall short".into())
}

fn ensure(holds: bool, otherwise: String) -> Outcome {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

fn close(what: &str, got: f64, expected: f64, tolerance: f64) -> Outcome {
    ensure(
        (got - expected).abs() <= tolerance * expected.abs(),
        format!("{what} is {got}, not {expected}"),
    )
}

fn check_case(fw: &Fw, case: &Case) -> Outcome {
    let exact = |text: &str| evaluate(text).ok_or(format!("cannot evaluate {text}"));
    if case.lonlat {
        let answer = fw.run(&["median"])??;
        ensure(
            answer["unit"] == "metre" && answer["mean"].as_f64() > Some(1e4),
            "not solved in metres".into(),
        )?;
    }
    if let Some(words) = &case.error {
        let message = fw.run(&["median"])?.err().ok_or("the input was accepted")?;
        return ensure(
            words.iter().any(|word| message.contains(word)),
            format!("unclear: {message}"),
        );
    }
    for Known { at, mean } in &case.values {
        close(&format!("the mean at {at:?}"), fw.mean(*at)?, exact(mean)?, VALUE)?;
        let fraction =
            &fw.run(&["eval", "--exact", "--at", &format!("{},{}", at[0], at[1])])??["exact"];
        ensure(fraction == mean, format!("the exact mean at {at:?} is {fraction}, not {mean}"))?;
    }
    let median = fw.median()?;
    if case.lonlat {
        return Ok(());
    }
    let proved = fw.exact_median(&median, &[])?;
    if case.distance == "geodesic" {
        let other = fw.exact_median(&median, &["--method", "arrangement"])?;
        let same = |field: &str| proved[field] == other[field];
        ensure(same("optima") && same("mean"), "the exact methods differ".into())?;
    }
    let Some(optimum) = &case.optimum else { return Ok(()) };
    close("the least mean", median.mean, optimum.mean, OPTIMUM)?;
    ensure(
        median.lower_bound <= optimum.mean * (1.0 + VALUE),
        "the bound is above the optimum".into(),
    )?;
    for point in &optimum.points {
        let is_written = |site: &Value| {
            site["x"]["expression"] == point[0] && site["y"]["expression"] == point[1]
        };
        let sites = proved["exact"]["sites"].as_array().ok_or("no exact sites")?;
        ensure(sites.iter().any(is_written), format!("{point:?} is not among the exact sites"))?;
        let point = [exact(&point[0])?, exact(&point[1])?];
        let is_at = |found: &Value| {
            let near = |i: usize| {
                Some(
                    (found["coordinates"][i].as_f64()? - point[i]).abs()
                        <= OPTIMUM * point[i].abs(),
                )
            };
            near(0) == Some(true) && near(1) == Some(true)
        };
        ensure(
            median.optima.iter().any(is_at),
            format!("{point:?} is not among {:?}", median.optima),
        )?;
    }
    let count = optimum.count.or((!optimum.points.is_empty()).then_some(optimum.points.len()));
    ensure(
        count.is_none_or(|count| count == median.optima.len()),
        format!("{} optima", median.optima.len()),
    )
}

fn check_listed(fw: &Fw, best: &Best) -> Outcome {
    let Median { mean, lower_bound, .. } = fw.median()?;
    ensure(mean <= best.mean * (1.0 + OPTIMUM), format!("the mean {mean} is above {}", best.mean))?;
    ensure(
        lower_bound <= best.mean * (1.0 + VALUE),
        format!("the bound {lower_bound} is above {}", best.mean),
    )?;
    let floor = best.lower_bound.unwrap_or(best.mean * (1.0 - OPTIMUM));
    ensure(
        mean >= floor * (1.0 - VALUE),
        format!("the mean {mean} is below the listed bound {floor}"),
    )
}

/// The program, with one input.
struct Fw<'a> {
    program: &'a Path,
    input: &'a [u8],
    flags: Vec<&'a str>,
}

impl<'a> Fw<'a> {
    fn with(&self, flags: &[&'a str]) -> Self {
        Self { flags: [&self.flags, flags].concat(), ..*self }
    }

    fn output(&self, args: &[&str]) -> Outcome<Output> {
        let mut command = Command::new(self.program);
        command.args(args).args(["-", "--json"]).args(&self.flags);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        child.stdin.take().ok_or("no standard input")?.write_all(self.input)?;
        Ok(child.wait_with_output()?)
    }

    /// The answer, or the message with which the input is refused.
    fn run(&self, args: &[&str]) -> Outcome<Result<Value, String>> {
        let output = self.output(args)?;
        let message = String::from_utf8_lossy(&output.stderr).into_owned();
        match output.status.code() {
            Some(0) => Ok(Ok(serde_json::from_slice(&output.stdout)?)),
            Some(2) => Ok(Err(message)),
            _ => Err(format!("{}: {message}", output.status).into()),
        }
    }

    fn mean(&self, [x, y]: [f64; 2]) -> Outcome<f64> {
        Ok(self.run(&["eval", "--at", &format!("{x},{y}")])??["mean"].as_f64().ok_or("no mean")?)
    }

    /// An exact median that lies between the floating-point one and its bound.
    fn exact_median(&self, float: &Median, flags: &[&str]) -> Outcome<Value> {
        let answer = self.run(&[&["median", "--exact"], flags].concat())??;
        let mean = answer["mean"].as_f64().ok_or("no mean")?;
        ensure(answer["status"] == "optimal", format!("exact status {}", answer["status"]))?;
        // The decimals differ from their doubles, which moves the mean a little.
        let between = float.lower_bound * (1.0 - VALUE)..=float.mean * (1.0 + VALUE);
        ensure(between.contains(&mean), format!("the exact mean {mean} is not in {between:?}"))?;
        Ok(answer)
    }

    /// A proven median whose point `fw eval` accepts, with the same mean.
    fn median(&self) -> Outcome<Median> {
        let median = Median::deserialize(self.run(&["median"])??)?;
        ensure(
            ["optimal", "within_gap"].contains(&median.status.as_str()),
            format!("status {}", median.status),
        )?;
        close("the lower bound", median.lower_bound, median.mean, OPTIMUM)?;
        // A site in degrees is rounded on its way out and in.
        let tolerance = if median.projection.is_some() { VALUE } else { 0.0 };
        close("the mean by fw eval", self.mean(median.point)?, median.mean, tolerance)?;
        Ok(median)
    }
}
