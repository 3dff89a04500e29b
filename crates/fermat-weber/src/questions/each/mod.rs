//! One question for each feature of an input, or for each group of them.

mod feature;
mod out;
mod tally;

use std::ops::ControlFlow;
use std::sync::Arc;

use fw_io::{Entries, Entry, ReadError, Role, SharedLayers};
use rayon::prelude::*;

use crate::error::{Error, ErrorKind};
use crate::given;
use crate::input::Input;
use crate::problem::Problem;
use crate::reading::Reading;
use crate::report::Report;
use crate::request::{Request, Threads};
use crate::search::Search;
use crate::site::Site;
use crate::text::count;
use feature::Common;
pub use feature::FeatureReport;
use out::Out;
use tally::Tally;

/// A batch is solved in parallel and delivered in order. It ends at either size, which bounds memory.
const BATCH_FEATURES: usize = 1024;
const BATCH_VERTICES: usize = 1 << 20;

/// The features of an input, or groups of them, each to be solved as a region of its own.
///
/// Each takes the demand, the feasible set and the candidates that lie in it. In degrees each has its
/// own projection.
///
/// ```
/// use fermat_weber::{Layer, Polygon, Request, Search};
///
/// let square = |x: f64| Polygon::new([(x, 0.0), (x + 2.0, 0.0), (x + 2.0, 2.0), (x, 2.0)]);
/// let plots = Layer::from_iter([square(0.0), square(10.0)]);
/// let reports = Request::new(plots).each()?.medians(&Search::new())?;
/// assert_eq!(reports[1].report().unwrap().site().point().x, 11.0);
/// # Ok::<(), fermat_weber::Error>(())
/// ```
#[derive(Debug)]
pub struct Each {
    name: String,
    batches: Batches,
    common: Common,
    threads: Threads,
    out: Out,
}

impl Request {
    /// Opens the region's input, to solve each of its features on its own.
    ///
    /// Newline-delimited GeoJSON is streamed, so it may be of any length.
    ///
    /// # Errors
    /// If the request is exact, or an input as a whole is malformed.
    pub fn each(self) -> Result<Each, Error> {
        self.in_parts(None)
    }

    /// Reads the region's input, to solve the features with each value of a field together. The
    /// groups are in the order of their values: numbers, then texts, then null.
    ///
    /// # Errors
    /// As [`each`](Self::each), or if there is no such field.
    pub fn group(self, field: &str) -> Result<Each, Error> {
        self.in_parts(Some(field))
    }

    fn in_parts(mut self, field: Option<&str>) -> Result<Each, Error> {
        if self.settings.exact {
            let flag = if field.is_some() { "--group" } else { "--each" };
            return Err(Error::options(format!("{flag} does not go with --exact")));
        }
        let (threads, settings) = (self.settings.begin()?, Arc::new(self.settings));
        let reader = settings.main_reader(&self.others);
        let (name, entries) = match field {
            None => self.region.entries(&reader)?,
            Some(field) => {
                let input = self.region.loaded("the features")?;
                let groups = reader.groups(input.data(), field);
                (input.name.clone(), groups.map_err(|error| Error::reading(&input.name, error))?)
            }
        };
        let (mut reading, mut layers) =
            (Reading::new(&settings, &name), SharedLayers::new(&entries));
        reading.hear(Role::Region, entries.typed_notices());
        reading.add(self.others, |reader, role, data| layers.add(reader, role, data))?;
        let names = reading.names.split_off(1);
        let common = Common { layers, names, settings, is_grouped: field.is_some() };
        let batches = Batches { entries, taken: 0.0, error: None };
        Ok(Each { name, batches, common, threads, out: Out::default() })
    }
}

impl Each {
    /// As [`Problem::sites`]. Under geodesic distance, each feature or group takes those in it.
    ///
    /// # Errors
    /// As that.
    pub fn sites(&self, input: impl Into<Input>) -> Result<Vec<Site>, Error> {
        given::read(&self.common.layers.site_reader(), input.into(), &self.common.settings)
    }

    /// Also writes the reports' features, in the format that the file's name gives. The median of a
    /// feature is one point, with its properties and its mean or error. The file is replaced once
    /// all are solved, or not at all.
    ///
    /// # Errors
    /// If the file cannot be begun.
    #[cfg(feature = "formats")]
    pub fn out(self, path: impl Into<std::path::PathBuf>) -> Result<Self, Error> {
        let entries = &self.batches.entries;
        let space = fw_io::Space::new(entries.crs()).lon_lat(entries.is_lon_lat());
        Ok(Self { out: Out::open(path.into(), space)?, ..self })
    }

    /// Solves all features, and keeps their reports.
    ///
    /// # Errors
    /// As [`stream`](Self::stream).
    pub fn medians(self, search: &Search) -> Result<Vec<FeatureReport>, Error> {
        let mut all = vec![];
        let keep = |batch: Vec<FeatureReport>| {
            all.extend(batch);
            Ok::<_, Error>(ControlFlow::Continue(()))
        };
        self.stream(search, |problem| problem.median(search), |report| report, keep).map(|()| all)
    }

    /// Solves the features in parallel, in memory that does not grow with their number.
    ///
    /// `ask` puts the question, and `search` may interrupt the run. `render` gets each report on the thread that solved it, and `deliver` the results in batches,
    /// in order. Once that breaks, the run goes on only for an output file. Each feature has the
    /// whole time limit, and a fault in one spoils no other.
    ///
    /// # Errors
    /// Those of `deliver`; or if no feature is solved, the input breaks off, the output file cannot
    /// be written, or the search is interrupted.
    pub fn stream<R: Report, T: Send, E: From<Error> + Send>(
        self,
        search: &Search,
        ask: impl Fn(&Problem) -> Result<R, Error> + Sync,
        render: impl Fn(FeatureReport<R>) -> T + Sync,
        mut deliver: impl FnMut(Vec<T>) -> Result<ControlFlow<()>, E> + Send,
    ) -> Result<(), E> {
        let Self { name, mut batches, common, threads, mut out } = self;
        let (mut tally, mut is_wanted, out_name) = (Tally::default(), true, out.name());
        let [one, many] =
            if common.is_grouped { ["group", "groups"] } else { ["feature", "features"] };
        let solve = |entry: (Entry, Option<f64>)| {
            (!search.is_interrupted()).then(|| {
                let report = FeatureReport::solve(entry, &common, &ask);
                (Tally::of(&report), out_name.as_ref().map(|_| report.features()), render(report))
            })
        };
        let mut batch = batches.take();
        while !batch.is_empty() && (is_wanted || out.name().is_some()) {
            let work = || {
                // One by one, since features differ widely in size.
                let solved: Vec<_> = batch.into_par_iter().with_max_len(1).map(solve).collect();
                let mut results = Vec::with_capacity(solved.len());
                for (counted, features, result) in solved.into_iter().map_while(|solved| solved) {
                    tally.add(counted);
                    features.iter().flatten().try_for_each(|feature| out.write(feature))?;
                    results.push(result);
                }
                is_wanted = is_wanted && deliver(results)?.is_continue();
                Ok::<_, E>(())
            };
            let (delivered, next) = threads.run(|| rayon::join(work, || batches.take()));
            delivered?;
            if search.is_interrupted() {
                let done = count(tally.features, one, many);
                let lost = out_name.map(|name| format!("; {name} is not written"));
                let message = format!("interrupted after {done}{}", lost.unwrap_or_default());
                return Err(Error::new(ErrorKind::Interrupted, message).into());
            }
            batch = next;
        }
        if let Some(error) = batches.error {
            return Err(Error::reading(&name, error).into());
        } else if is_wanted {
            tally.check(&name, one)?;
        } else if out.name().is_none() {
            return Ok(());
        }
        out.commit()?;
        tally.tell(&common.settings.observer, &name, many, batches.entries.is_lon_lat());
        Ok(())
    }
}

#[derive(Debug)]
struct Batches {
    entries: Entries,
    /// The share of the input so far.
    taken: f64,
    /// What ended the input early.
    error: Option<ReadError>,
}

impl Batches {
    /// The next features, each with its share of the input.
    fn take(&mut self) -> Vec<(Entry, Option<f64>)> {
        let (mut batch, mut vertices) = (vec![], 0);
        while batch.len() < BATCH_FEATURES && vertices < BATCH_VERTICES {
            match self.entries.next() {
                Some(Ok(entry)) => {
                    let taken = self.entries.progress();
                    let share = taken.map(|now| now - std::mem::replace(&mut self.taken, now));
                    vertices += entry.vertex_count();
                    batch.push((entry, share));
                }
                Some(Err(error)) => self.error = Some(error),
                None => break,
            }
        }
        batch
    }
}
