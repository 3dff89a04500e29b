//! Runs today's usual methods in Python, and scores their sites by the true mean.
//!
//! `kmedoids` is under the GPL, so it runs in a process and an environment of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::program::{Fw, Maps};
use super::{folder, succeed};
use crate::{Outcome, root};

/// The maps on which several sites are raced too, and their numbers.
const SEVERAL: [&str; 4] =
    ["holes_floor_plan", "holes_street_blocks", "holes_lake_saimaa", "simple_croatia"];
const COUNTS: [&str; 3] = ["1", "5", "20"];

pub(super) struct Peers {
    python: PathBuf,
}

#[derive(Deserialize)]
struct Answer {
    method: String,
    sites: Vec<[f64; 2]>,
    seconds: f64,
}

impl Peers {
    pub(super) fn install() -> Outcome<Self> {
        let home = folder().join("python");
        let python = home.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
        if !python.exists() {
            succeed(Command::new("python3").args(["-m", "venv"]).arg(&home))?;
        }
        let install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"];
        succeed(
            Command::new(&python).args(install).arg(root().join("xtask/peers/requirements.txt")),
        )?;
        Ok(Self { python })
    }

    fn ask<T: DeserializeOwned>(&self, map: &Path, counts: &[&str]) -> Outcome<T> {
        let mut command = Command::new(&self.python);
        command.arg(root().join("xtask/peers/peers.py")).arg(map).args(counts);
        let output = command.stderr(Stdio::inherit()).output()?;
        if !output.status.success() {
            return Err(format!("the peers failed on {}", map.display()).into());
        }
        Ok(serde_json::from_slice(&output.stdout)?)
    }

    /// The seconds that `json.load` takes.
    pub(super) fn load(&self, map: &Path) -> Outcome<f64> {
        self.ask(map, &[])
    }

    /// Prints a row for each map and k.
    pub(super) fn compare(&self, fw: &Fw, maps: &Maps) -> Outcome {
        println!("| Map | k | Mean | fw | Grid | Its excess | Centroid | Polylabel |");
        println!("|---|--:|--:|--:|--:|--:|--:|--:|");
        for (name, map) in maps.all() {
            let counts = &COUNTS[..if SEVERAL.contains(&name) { COUNTS.len() } else { 1 }];
            let answers: Vec<Answer> = self.ask(map, counts)?;
            for &k in counts {
                let command = if k == "1" { &["median"][..] } else { &["kmedian", "-k", k] };
                let ours = fw.time(command, map)?;
                let mean = ours.mean()?;
                print!("| `{name}` | {k} | {} | {:.3} s |", mean as f32, ours.seconds);
                for method in ["grid", "centroid", "polylabel"] {
                    let is_it = |a: &&Answer| a.method == method && a.sites.len().to_string() == k;
                    let Some(answer) = answers.iter().find(is_it) else {
                        print!(" |");
                        continue;
                    };
                    let excess = score(fw, map, answer)?.map(|theirs| theirs / mean - 1.0);
                    let text = excess.map_or("outside".into(), |e| format!("{:+.3}%", 100.0 * e));
                    if method == "grid" {
                        print!(" {:.1} s | {text} |", answer.seconds);
                    } else {
                        print!(" {text}, {:.1} ms |", 1e3 * answer.seconds);
                    }
                }
                println!();
            }
        }
        Ok(())
    }
}

/// The true mean of a peer's sites, unless one is outside the region.
fn score(fw: &Fw, map: &Path, answer: &Answer) -> Outcome<Option<f64>> {
    let sites: Vec<String> = answer.sites.iter().map(|[x, y]| format!("--at={x},{y}")).collect();
    let args: Vec<&str> = ["eval"].into_iter().chain(sites.iter().map(String::as_str)).collect();
    match fw.ask(&args, map)? {
        Err(message) if message.contains("outside the region") => Ok(None),
        answer => Ok(Some(answer?["mean"].as_f64().ok_or("the answer has no mean")?)),
    }
}
