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
pub(super) struct Maps(Vec<(String, PathBuf)>);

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
        Ok(Self(maps))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = (&str, &Path)> {
        self.0.iter().map(|(name, path)| (name.as_str(), path.as_path()))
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
        command.args(args).arg(map).args(["--planar", "--json"]);
        let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        Ok(child.map_err(|error| format!("{}: {error}", self.0.display()))?)
    }

    /// One run in processor seconds, over all threads, which a busy machine disturbs less than the
    /// clock. No other child may end meanwhile.
    pub(super) fn cost(&self, args: &[&str], map: &Path) -> Outcome<Timed> {
        let before = children_seconds()?;
        let answer = self.ask(args, map)??;
        Ok(Timed { answer, seconds: children_seconds()? - before })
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
