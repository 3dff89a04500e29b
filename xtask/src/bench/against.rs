//! Times two programs side by side: the plain median on every map, and then some slow jobs.

use std::fs;
use std::path::Path;
use std::time::Instant;

use super::program::{Fw, Maps, two_digits};
use super::{shapes, turns};
use crate::Outcome;

/// Each map gets the least number of rounds, and more until it has had this long or the most.
const SECONDS: f64 = 4.0;
const ROUNDS: [usize; 2] = [5, 50];
/// The default gap, within which the two means must agree.
const GAP: f64 = 1e-9;
/// The time limit of a slow job, for both programs.
const LIMIT: &str = "60";
/// From the folder of maps.
const CHICAGO: &str = "../jobs/chicago/commpop.shp";

pub(super) fn print(old: &Fw, new: &Fw, maps: &Maps) -> Outcome {
    plain(old, new, maps)?;
    slow(old, new, maps)
}

fn plain(old: &Fw, new: &Fw, maps: &Maps) -> Outcome {
    println!("| Map | Old, processor seconds | New | Ratio |\n|---|--:|--:|--:|");
    let mut ratios = vec![];
    for (name, map) in maps.all() {
        let (start, mut least, mut means) = (Instant::now(), [f64::INFINITY; 2], [0.0; 2]);
        let goes_on = |&round: &usize| round < ROUNDS[0] || start.elapsed().as_secs_f64() < SECONDS;
        for round in (0..ROUNDS[1]).take_while(goes_on) {
            // In turns, so that a slow spell of the machine hits both, and neither is always first.
            for side in [round % 2, 1 - round % 2] {
                let run = [old, new][side].cost(&["median"], map)?;
                (least[side], means[side]) = (least[side].min(run.seconds), run.mean()?);
            }
        }
        if (means[0] - means[1]).abs() > GAP * means[0].max(means[1]) {
            return Err(format!("the means on {name} differ: {means:?}").into());
        }
        let ratio = least[1] / least[0];
        println!("| `{name}` | {:.4} | {:.4} | {ratio:.2} |", least[0], least[1]);
        ratios.push(ratio);
    }
    let typical = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let worst = ratios.into_iter().fold(0.0, f64::max);
    println!("\nThe ratios have a geometric mean of {typical:.2}, and the largest is {worst:.2}.");
    Ok(())
}

fn slow(old: &Fw, new: &Fw, maps: &Maps) -> Outcome {
    println!("\n| Map | Job | Old, processor seconds | New | Ratio | Change of the mean |");
    println!("|---|---|--:|--:|--:|--:|");
    let mut notes = vec![];
    for name in ["simple_great_britain", "holes_great_lakes"] {
        match maps.get(name) {
            Ok(map) => row([old, new], &format!("`{name}`"), "kmedian -k 10", map)?,
            Err(lack) => notes.push(lack.to_string()),
        }
    }
    let chicago = maps.folder.join(CHICAGO);
    if chicago.exists() {
        // It has three parts, and the released program's paths need one.
        for flag in ["--largest-part", "--distance straight"] {
            let job = format!("kmedian -k 10 --lonlat --weight POP2010 {flag}");
            row([old, new], "Chicago's districts", &job, &chicago)?;
        }
    } else {
        notes.push(format!("there is no {}", chicago.display()));
    }
    let scratch = tempfile::tempdir()?;
    let map = scratch.path().join("shape.wkt");
    for (name, shape) in [
        ("a round pond of 10,000 vertices", shapes::pond(10_000)),
        ("3,969 like islands", shapes::archipelago(63, 24)),
    ] {
        fs::write(&map, shape)?;
        row([old, new], name, "median", &map)?;
    }
    notes.iter().for_each(|note| println!("\nSkipped: {note}."));
    Ok(())
}

fn row(programs: [&Fw; 2], name: &str, job: &str, map: &Path) -> Outcome {
    let args: Vec<&str> = job.split(' ').chain(["--time-limit", LIMIT]).collect();
    let [old, new] = turns::least(programs, |fw| fw.cost(&args, map))?;
    let ratio = two_digits(new.seconds / old.seconds);
    let ratio = match (old.is_over(), new.is_over()) {
        (false, false) => ratio,
        (true, false) => format!("under {ratio}"),
        (false, true) => format!("over {ratio}"),
        (true, true) => "unknown".into(),
    };
    let change = 100.0 * (new.mean()? / old.mean()? - 1.0);
    let [old, new] = [old, new].map(|run| run.marked(run.seconds));
    println!("| {name} | `{job}` | {old} | {new} | {ratio} | {change:+.4}% |");
    Ok(())
}
