//! What each kind of job costs, on a few maps of different sizes.

use std::fs;
use std::path::Path;

use super::program::{Fw, Maps};
use crate::{Outcome, geometry};

const MAPS: [&str; 4] =
    ["holes_floor_plan", "holes_great_lakes", "holes_water_tile", "simple_great_britain"];
/// The time limit of each run, so that the table takes under four minutes even if all reach it.
const LIMIT: &str = "8";
/// A job that is quicker than this many seconds is run three times, and the least counts.
const QUICK: f64 = 0.5;
const POINTS: usize = 10_000;

pub(super) fn print(fw: &Fw, maps: &Maps) -> Outcome {
    let scratch = tempfile::tempdir()?;
    let mut columns = vec![];
    for name in MAPS {
        let [feasible, demand] =
            ["wkt", "csv"].map(|kind| scratch.path().join(format!("{name}.{kind}")));
        let rings = geometry::lines(&serde_json::from_slice(&fs::read(maps.get(name)?)?)?);
        fs::write(&feasible, middle_box(&rings))?;
        fs::write(&demand, points(&rings))?;
        columns.push((maps.get(name)?, feasible, demand));
    }
    println!("| Job | `{}` |\n|---|{}", MAPS.join("` | `"), "--:|".repeat(MAPS.len()));
    for (job, command) in [
        ("one site, even demand, L1", "median"),
        ("a feasible box", "median --feasible"),
        ("10,000 points of demand", "median --demand"),
        ("two slanted directions", "median --metric 30,120"),
        ("three directions", "median --metric 0,60,120"),
        ("Euclidean paths", "median --metric euclidean"),
        ("five sites", "kmedian -k 5"),
    ] {
        let mut cells = vec![];
        for (map, feasible, demand) in &columns {
            let mut args: Vec<&str> = command.split(' ').collect();
            match args.last() {
                Some(&"--feasible") => args.extend(feasible.to_str()),
                Some(&"--demand") => args.extend(demand.to_str()),
                _ => {}
            }
            args.extend(["--time-limit", LIMIT]);
            cells.push(cell(fw, &args, map)?);
        }
        println!("| {job} | {} |", cells.join(" | "));
    }
    Ok(())
}

/// Processor seconds, to two digits.
fn cell(fw: &Fw, args: &[&str], map: &Path) -> Outcome<String> {
    let run = fw.cost(args, map)?;
    let mut seconds = run.seconds;
    for _ in 0..if seconds < QUICK { 2 } else { 0 } {
        seconds = seconds.min(fw.cost(args, map)?.seconds);
    }
    let decimals = (1.0 - seconds.log10().floor()).clamp(0.0, 3.0) as usize;
    Ok(match run.answer["status"].as_str() {
        Some("time_limit") => format!("over {seconds:.decimals$}"),
        Some("precision_limit") => format!("{seconds:.decimals$}, short of the gap"),
        _ => format!("{seconds:.decimals$}"),
    })
}

type Ring = Vec<Vec<f64>>;

fn extent(rings: &[Ring], axis: usize) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], p: &Vec<f64>| [low.min(p[axis]), high.max(p[axis])];
    rings.iter().flatten().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}

/// As WKT, the box that is half as wide and high as the map, in its middle.
fn middle_box(rings: &[Ring]) -> String {
    let halve = |[low, high]: [f64; 2]| [0.25, 0.75].map(|t| low + t * (high - low));
    let [[w, e], [s, n]] = [0, 1].map(|axis| halve(extent(rings, axis)));
    format!("POLYGON(({w} {s},{e} {s},{e} {n},{w} {n},{w} {s}))")
}

/// As CSV, points spread evenly over the map.
fn points(rings: &[Ring]) -> String {
    // As many horizontal lines as points, so that few points share a coordinate.
    let [south, north] = extent(rings, 1);
    let heights =
        (0..POINTS).map(|row| south + (north - south) * (row as f64 + 0.5) / POINTS as f64);
    let heights: Vec<f64> = heights.collect();
    let mut crossings = vec![vec![]; POINTS];
    for edge in rings.iter().flat_map(|ring| ring.windows(2)) {
        let (a, b) = (&edge[0], &edge[1]);
        let rows = [a[1], b[1]].map(|y| heights.partition_point(|&height| height < y));
        for row in rows[0].min(rows[1])..rows[0].max(rows[1]) {
            crossings[row].push(a[0] + (b[0] - a[0]) * (heights[row] - a[1]) / (b[1] - a[1]));
        }
    }
    // Lay the stretches within the map end to end, each with the length up to its east end.
    let (mut stretches, mut length) = (vec![], 0.0);
    for (xs, y) in crossings.iter_mut().zip(heights) {
        xs.sort_by(f64::total_cmp);
        for ends in xs.chunks_exact(2) {
            length += ends[1] - ends[0];
            stretches.push((length, ends[1], y));
        }
    }
    // Multiples of the golden ratio fill an interval evenly, in no grid.
    let rows = (1..=POINTS).filter_map(|index| {
        let along = length * (index as f64 * 0.618_033_988_749_895).fract();
        let (end, east, y) =
            stretches.get(stretches.partition_point(|stretch| stretch.0 < along))?;
        Some(format!("{},{y}\n", east - (end - along)))
    });
    format!("x,y\n{}", rows.collect::<String>())
}

#[test]
fn points_lie_evenly_in_a_frame() {
    let square = |a: f64, b: f64| [[a, a], [b, a], [b, b], [a, b], [a, a]].map(Vec::from).to_vec();
    let text = points(&[square(-3.0, 3.0), square(-1.0, 1.0)]);
    let rows = text.lines().skip(1).map(|row| row.split_once(',').unwrap());
    let all: Vec<[f64; 2]> = rows.map(|(x, y)| [x, y].map(|n| n.parse().unwrap())).collect();
    assert_eq!(all.len(), POINTS);
    assert!(all.iter().all(|[x, y]| (1.0..=3.0).contains(&x.abs().max(y.abs()))));
    // The west strip is 12 of the area's 32.
    assert!(all.iter().filter(|[x, _]| *x < -1.0).count().abs_diff(3750) < 100);
}
