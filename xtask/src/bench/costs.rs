//! What each kind of job costs, as a multiple of the plain problem on the same map.
//!
//! Times are processor seconds of the whole command, on one thread and at the default gap. A map's
//! jobs run [in turns](turns), and the least time of each counts.
//!
//! Reading an extra file is not counted. Its cost is that of a call that
//! [only reads](Fw::reading) the file and a rectangle around the map, less that of the same call
//! without the file. The rectangle stands in for the map so that finding where the demand lies in
//! the map still counts as solving.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::inputs::{self, Ring};
use super::program::{Fw, Maps, Timed, two_digits};
use super::turns;
use crate::{Outcome, geometry};

/// A job's time limit is so many times the plain problem's time, within these seconds.
const PATIENCE: f64 = 30.0;
const LIMITS: [f64; 2] = [10.0, 30.0];

const MUCH_DEMAND: &str = "holes_great_lakes";

const OTHER_MAPS: [&str; 3] = ["holes_floor_plan", "holes_great_lakes", "holes_street_blocks"];
/// Short, since Euclidean paths around a hundred holes take much longer.
const OTHER_LIMIT: &str = "8";

const SLANTED: [&str; 2] = ["--metric", "30,120"];

pub(super) fn print(fw: &Fw, maps: &Maps) -> Outcome {
    println!(
        "| Map | Plain, seconds | Feasible box | 10,000 points | 500 polygons | Two slanted \
         | Slanted, over L1, with points | Three directions | Four | `--svg` adds, seconds |"
    );
    println!("|---|{}", "--:|".repeat(9));
    for (name, map) in maps.all() {
        println!("| `{name}` | {} |", kinds(&Bench::new(fw, map)?)?.join(" | "));
    }
    match maps.get(MUCH_DEMAND) {
        Ok(map) => much_demand(&Bench::new(fw, map)?)?,
        Err(lack) => println!("\nSkipped: {lack}."),
    }
    others(fw, maps)
}

/// One map's row.
fn kinds(bench: &Bench) -> Outcome<[String; 9]> {
    let rings = &bench.rings;
    let feasible = ["--feasible", &bench.file("feasible.wkt", inputs::scaled_box(rings, 0.5))?];
    let points = ["--demand", &bench.file("points.csv", inputs::points(rings, 10_000))?];
    let polygons = bench.file("polygons.csv", inputs::polygons(rings))?;
    let polygons = ["--demand", &polygons, "--weight", "weight"];
    let [read_box, read_points, read_polygons] =
        [bench.reading(&feasible)?, bench.reading(&points)?, bench.reading(&polygons)?];
    let [plain, svg, feasible, polygons, slanted, points, both, three, four] = bench.medians([
        &[],
        &["--svg", &bench.path("picture.svg")],
        &feasible,
        &polygons,
        &SLANTED,
        &points,
        &[points, SLANTED].concat(),
        &["--metric", "0,60,120"],
        &["--metric", "0,45,90,135"],
    ])?;
    let (points, both) = (less(points, read_points), less(both, read_points));
    Ok([
        plain.marked(plain.seconds),
        ratio(&less(feasible, read_box), &plain),
        ratio(&points, &plain),
        ratio(&less(polygons, read_polygons), &plain),
        ratio(&slanted, &plain),
        ratio(&both, &points),
        ratio(&three, &plain),
        ratio(&four, &plain),
        added(&svg, &plain),
    ])
}

fn much_demand(bench: &Bench) -> Outcome {
    println!(
        "\n| Demand on `{MUCH_DEMAND}` | Reading, seconds | The rest | Over the plain problem \
         | `--svg` adds, seconds |\n|---|--:|--:|--:|--:|"
    );
    for (name, file) in [
        ("a million points", bench.file("points.csv", inputs::points(&bench.rings, 1_000_000))?),
        ("a million cells", bench.file("cells.tif", inputs::raster(&bench.rings, 1000))?),
    ] {
        let demand = ["--demand", &file];
        let drawn = ["--demand", &file, "--svg", &bench.path("picture.svg")];
        let reading = bench.reading(&demand)?;
        let [plain, whole, drawn] = bench.medians([&[], &demand, &drawn])?;
        let (svg, rest) = (added(&drawn, &whole), less(whole, reading));
        let cells = [two_digits(reading), rest.marked(rest.seconds), ratio(&rest, &plain), svg];
        println!("| {name} | {} |", cells.join(" | "));
    }
    Ok(())
}

/// Jobs that are not measured against the plain problem.
fn others(fw: &Fw, maps: &Maps) -> Outcome {
    let chosen: Vec<_> = maps.all().filter(|map| OTHER_MAPS.contains(&map.0)).collect();
    if !chosen.is_empty() {
        println!("\n| Map | Euclidean paths, seconds | Five sites, seconds |\n|---|--:|--:|");
    }
    for (name, map) in chosen {
        let jobs = [["median", "--metric", "euclidean"], ["kmedian", "-k", "5"]];
        let run = |job: &[_; 3]| fw.cost(&[&job[..], &["--time-limit", OTHER_LIMIT]].concat(), map);
        let cells = turns::least(jobs, run)?.map(|run| run.marked(run.seconds));
        println!("| `{name}` | {} |", cells.join(" | "));
    }
    Ok(())
}

fn less(run: Timed, seconds: f64) -> Timed {
    Timed { seconds: (run.seconds - seconds).max(0.0), ..run }
}

fn ratio(run: &Timed, base: &Timed) -> String {
    if base.is_over() { "unknown".into() } else { run.marked(run.seconds / base.seconds) }
}

fn added(run: &Timed, base: &Timed) -> String {
    if base.is_over() {
        "unknown".into()
    } else {
        run.marked((run.seconds - base.seconds).max(0.0))
    }
}

/// A program and a map, with a folder for the files that go with it.
struct Bench<'a> {
    fw: &'a Fw,
    map: &'a Path,
    rings: Vec<Ring>,
    scratch: TempDir,
}

impl<'a> Bench<'a> {
    fn new(fw: &'a Fw, map: &'a Path) -> Outcome<Self> {
        let json = serde_json::from_slice(&fs::read(map)?);
        let json = json.map_err(|error| format!("{} is not GeoJSON: {error}", map.display()))?;
        Ok(Self { fw, map, rings: geometry::lines(&json), scratch: tempfile::tempdir()? })
    }

    fn path(&self, name: &str) -> String {
        self.scratch.path().join(name).display().to_string()
    }

    /// Writes a file, and returns its path.
    fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> Outcome<String> {
        fs::write(self.path(name), contents)?;
        Ok(self.path(name))
    }

    /// The seconds of reading the file among some flags.
    fn reading(&self, flags: &[&str]) -> Outcome<f64> {
        // Wider than the map, so that it cuts nothing.
        let region = self.file("around.wkt", inputs::scaled_box(&self.rings, 1.1))?;
        let [with, without] =
            turns::least([flags, &[]], |flags| self.fw.reading(flags, Path::new(&region)))?;
        Ok(less(with, without.seconds).seconds)
    }

    /// Runs `median` with each set of flags. The first is the plain problem, and sets the limit.
    fn medians<const N: usize>(&self, jobs: [&[&str]; N]) -> Outcome<[Timed; N]> {
        let mut limit: Option<f64> = None;
        turns::least(jobs, |flags| {
            let seconds = limit.unwrap_or(LIMITS[1]).to_string();
            let args = [&["median", "--time-limit", &seconds], *flags].concat();
            let run = self.fw.cost(&args, self.map)?;
            limit.get_or_insert((PATIENCE * run.seconds).clamp(LIMITS[0], LIMITS[1]));
            Ok(run)
        })
    }
}
