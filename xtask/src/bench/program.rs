//! Runs and times `fw` as a user would.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::Outcome;

/// A command is repeated until it has had this long or so many tries, and the fastest counts.
const SECONDS: f64 = 5.0;
const TRIES: usize = 7;

/// The `holes_` and `simple_` files of a corpus.
pub(super) struct Maps {
    pub(super) folder: PathBuf,
    named: Vec<(String, PathBuf)>,
}

impl Maps {
    pub(super) fn new(folder: &Path) -> Outcome<Self> {
        let entries = fs::read_dir(folder)
            .map_err(|error| format!("{}: {error}; name a folder of maps", folder.display()))?;
        let mut maps = vec![];
        for entry in entries {
            let path = entry?.path();
            let name = path.file_stem().and_then(OsStr::to_str).unwrap_or_default().to_owned();
            if name.starts_with("holes_") || name.starts_with("simple_") {
                maps.push((name, path));
            }
        }
        if maps.is_empty() {
            return Err(format!("{} has no holes_ or simple_ maps", folder.display()).into());
        }
        maps.sort();
        Ok(Self { folder: folder.into(), named: maps })
    }

    pub(super) fn all(&self) -> impl Iterator<Item = (&str, &Path)> {
        self.named.iter().map(|(name, path)| (name.as_str(), path.as_path()))
    }

    pub(super) fn get(&self, name: &str) -> Outcome<&Path> {
        Ok(self.all().find(|map| map.0 == name).ok_or(format!("the corpus lacks {name}"))?.1)
    }
}

pub(super) struct Fw(PathBuf);

/// One run, or the fastest of some.
pub(super) struct Timed {
    pub(super) answer: Value,
    pub(super) seconds: f64,
}

impl Timed {
    pub(super) fn mean(&self) -> Outcome<f64> {
        Ok(self.answer["mean"].as_f64().ok_or("the answer has no mean")?)
    }

    /// Its time limit ended it.
    pub(super) fn is_over(&self) -> bool {
        self.answer["status"] == "time_limit"
    }

    /// A figure that comes from this run, with a mark if the run did not reach the gap.
    pub(super) fn marked(&self, figure: f64) -> String {
        let figure = two_digits(figure);
        match self.answer["status"].as_str() {
            Some("time_limit") => format!("over {figure}"),
            Some("precision_limit") => format!("{figure}, short of the gap"),
            _ => figure,
        }
    }
}

pub(super) fn two_digits(figure: f64) -> String {
    let decimals = (1.0 - figure.log10().floor()).clamp(0.0, 3.0) as usize;
    format!("{figure:.decimals$}")
}

fn answer(child: Child) -> Outcome<Result<Value, String>> {
    let output = child.wait_with_output()?;
    Ok(match output.status.success() {
        true => Ok(serde_json::from_slice(&output.stdout)?),
        false => Err(String::from_utf8_lossy(&output.stderr).into_owned()),
    })
}

/// The processor time of all child processes that have ended.
#[cfg(unix)]
fn children_seconds() -> Outcome<f64> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}

#[cfg(not(unix))]
fn children_seconds() -> Outcome<f64> {
    Err("processor time is measured only on Unix".into())
}

impl Fw {
    pub(super) fn build() -> Outcome<Self> {
        Ok(Self(crate::build_fw()?))
    }

    pub(super) fn at(program: &str) -> Self {
        Self(program.into())
    }

    fn start(&self, args: &[&str], map: &Path) -> Outcome<Child> {
        let mut command = Command::new(&self.0);
        command.args(args).arg(map).arg("--json");
        command.args((!args.contains(&"--lonlat")).then_some("--planar"));
        let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        Ok(child.map_err(|error| format!("{}: {error}", self.0.display()))?)
    }

    /// One run in processor seconds, which a busy machine disturbs less than the clock. It has one
    /// thread, since idle ones spin. No other child may end meanwhile.
    pub(super) fn cost(&self, args: &[&str], map: &Path) -> Outcome<Timed> {
        let before = children_seconds()?;
        let answer = self.ask(&[args, &["--threads", "1"]].concat(), map)?;
        let failed = |message| format!("{} on {}: {message}", args.join(" "), map.display());
        Ok(Timed { answer: answer.map_err(failed)?, seconds: children_seconds()? - before })
    }

    /// The processor seconds of reading a region and the files among some flags, and no more.
    ///
    /// `eval` parses its sites last, since they go to the region's plane. So an empty file of
    /// sites stops it just before the problem is laid out.
    pub(super) fn reading(&self, flags: &[&str], region: &Path) -> Outcome<Timed> {
        const EMPTY: &str = "no-sites.csv";
        let sites = tempfile::NamedTempFile::with_suffix(EMPTY)?;
        let mut command = Command::new(&self.0);
        command.args(["eval", "--planar", "--at"]).arg(sites.path()).arg(region).args(flags);
        // `eval` has no flag for threads.
        command.env("RAYON_NUM_THREADS", "1");
        let before = children_seconds()?;
        let message = String::from_utf8(command.output()?.stderr)?;
        if !message.contains(EMPTY) {
            return Err(format!("eval did not stop at its sites: {message}").into());
        }
        Ok(Timed { answer: Value::Null, seconds: children_seconds()? - before })
    }

    /// The answer, or the message of a refusal.
    pub(super) fn ask(&self, args: &[&str], map: &Path) -> Outcome<Result<Value, String>> {
        answer(self.start(args, map)?)
    }

    /// Times some copies of a command that run at once.
    pub(super) fn once(&self, args: &[&str], map: &Path, copies: usize) -> Outcome<Timed> {
        let start = Instant::now();
        let children: Vec<Child> =
            (0..copies).map(|_| self.start(args, map)).collect::<Outcome<_>>()?;
        let mut last = Value::Null;
        for child in children {
            last = answer(child)??;
        }
        Ok(Timed { answer: last, seconds: start.elapsed().as_secs_f64() })
    }

    pub(super) fn time(&self, args: &[&str], map: &Path) -> Outcome<Timed> {
        let (start, mut best) = (Instant::now(), self.once(args, map, 1)?);
        for _ in (1..TRIES).take_while(|_| start.elapsed().as_secs_f64() < SECONDS) {
            best.seconds = best.seconds.min(self.once(args, map, 1)?.seconds);
        }
        Ok(best)
    }

    /// One run's time, and its peak of resident memory in MiB where the system tells it.
    pub(super) fn watch(&self, args: &[&str], map: &Path) -> Outcome<(f64, Option<f64>)> {
        let (start, child) = (Instant::now(), self.start(args, map)?);
        let status = format!("/proc/{}/status", child.id());
        let read = || {
            let text = fs::read_to_string(&status).ok()?;
            let line = text.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
            Some(line.trim().strip_suffix(" kB")?.parse::<f64>().ok()? / 1024.0)
        };
        std::thread::scope(|scope| {
            let watcher = scope.spawn(|| {
                let peaks = std::iter::from_fn(read);
                peaks.inspect(|_| std::thread::sleep(Duration::from_millis(10))).last()
            });
            answer(child)??;
            Ok((start.elapsed().as_secs_f64(), watcher.join().unwrap_or(None)))
        })
    }
}
