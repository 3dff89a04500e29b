//! What large jobs take besides time: memory, threads, and the reading of the file.

use super::peers::Peers;
use super::program::{Fw, Maps};
use crate::Outcome;

pub(super) fn print(fw: &Fw, peers: &Peers, maps: &Maps) -> Outcome {
    println!("\n| Map | Job | Measured |\n|---|---|---|");
    for (name, command) in [
        ("holes_aegean_sea", "median"),
        ("holes_great_lakes", "kmedian -k 100"),
        ("holes_university_building", "kmedian -k 2 --certify"),
        ("simple_chile", "kmedian -k 2 --certify"),
    ] {
        let (seconds, peak) = fw.watch(&command.split(' ').collect::<Vec<_>>(), maps.get(name)?)?;
        let memory = peak.map_or("memory unknown".into(), |peak| format!("{peak:.0} MiB"));
        println!("| `{name}` | `{command}` | {seconds:.1} s, {memory} |");
    }
    let name = "simple_baffin_island";
    for distance in ["geodesic", "straight"] {
        let load = peers.load(maps.get(name)?)?;
        let ours = fw.time(&["median", "--distance", distance], maps.get(name)?)?.seconds;
        let measured = format!("{ours:.3} s, {:.2} times Python's `json.load`", ours / load);
        println!("| `{name}` | `median --distance {distance}` | {measured} |");
    }
    for name in ["holes_water_tile", "holes_aegean_sea"] {
        let [threads, processes] = gains(fw, name, maps)?;
        let measured = format!("{threads:.2} times as fast; two processes gain {processes:.2}");
        println!("| `{name}` | `median`, two threads against one | {measured} |");
    }
    Ok(())
}

/// The gain of two threads, and that of two processes with one thread each.
fn gains(fw: &Fw, name: &str, maps: &Maps) -> Outcome<[f64; 2]> {
    let (mut fastest, mut answers) = ([f64::INFINITY; 3], vec![]);
    // In turns, so that a slow spell of the machine hits all three.
    for (index, (threads, copies)) in
        [("1", 1), ("2", 1), ("1", 2)].into_iter().enumerate().cycle().take(15)
    {
        let run = fw.once(&["median", "--threads", threads], maps.get(name)?, copies)?;
        fastest[index] = fastest[index].min(run.seconds);
        answers.push(run.answer);
    }
    if answers.iter().any(|answer| *answer != answers[0]) {
        return Err(format!("the answer for {name} depends on the threads").into());
    }
    Ok([fastest[0] / fastest[1], 2.0 * fastest[0] / fastest[2]])
}
