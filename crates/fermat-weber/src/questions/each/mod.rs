//! A site for each feature of an input.

mod feature;
mod out;
mod tally;

use std::ops::ControlFlow;
use std::sync::Arc;

use fw_io::{Entries, Entry, ReadError};
use rayon::prelude::*;

use crate::error::{Error, ErrorKind};
use crate::request::{Request, Settings, Threads, first_given};
use crate::search::Search;
use crate::text::count;
use crate::warning::{Event, Warning};
pub use feature::FeatureReport;
use out::Out;
use tally::Tally;

/// A batch is solved in parallel and delivered in order. It ends at either size, which bounds memory.
const BATCH_FEATURES: usize = 1024;
const BATCH_VERTICES: usize = 1 << 20;

/// The features of an input, each to be solved as a region of its own.
///
/// ```
/// use fermat_weber::{Layer, Polygon, Request, Search};
///
/// let square = |x: f64| Polygon::new([(x, 0.0), (x + 2.0, 0.0), (x + 2.0, 2.0), (x, 2.0)]);
/// let plots = Layer::from_iter([square(0.0), square(10.0)]);
/// let reports = Request::new(plots).each()?.medians(&Search::new())?;
/// assert_eq!(reports[1].median().unwrap().site().point().x, 11.0);
/// # Ok::<(), fermat_weber::Error>(())
/// ```
#[derive(Debug)]
pub struct Each {
    name: String,
    batches: Batches,
    settings: Arc<Settings>,
    threads: Threads,
    out: Out,
}

impl Request {
    /// Opens the region's input, to solve each of its features on its own.
    ///
    /// Demand is even on each, and in degrees each has its own projection. Newline-delimited
    /// GeoJSON is streamed, so it may be of any length.
    ///
    /// # Errors
    /// If the request is exact or has demand or a feasible set, or the input as a whole is malformed.
    pub fn each(mut self) -> Result<Each, Error> {
        let flags = self.layer_flags().into_iter().chain([("--exact", self.settings.exact)]);
        if let Some(flag) = first_given(flags) {
            return Err(Error::options(format!("--each does not go with {flag}")));
        }
        let (threads, settings) = (self.settings.begin()?, Arc::new(self.settings));
        let (name, entries) = self.region.entries(&settings.reader())?;
        for notice in entries.typed_notices().iter() {
            settings.observer.tell(Event::Warning(&Warning::reading(&name, notice)));
        }
        let batches = Batches { entries, taken: 0.0, error: None };
        Ok(Each { name, batches, settings, threads, out: Out::default() })
    }
}

impl Each {
    /// Also writes a GeoJSON point for each feature, with its properties and its mean or error. The
    /// file is replaced once all are solved, or not at all.
    ///
    /// # Errors
    /// If the file cannot be begun.
    #[cfg(feature = "formats")]
    pub fn out(self, path: impl Into<std::path::PathBuf>) -> Result<Self, Error> {
        Ok(Self { out: Out::open(path.into(), self.batches.entries.crs())?, ..self })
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
        self.stream(search, |report| report, keep).map(|()| all)
    }

    /// Solves the features in parallel, in memory that does not grow with their number.
    ///
    /// `render` gets each report on the thread that solved it, and `deliver` the results in batches,
    /// in order. Once that breaks, the run goes on only for an output file. Each feature has the
    /// whole time limit, and a fault in one spoils no other.
    ///
    /// # Errors
    /// Those of `deliver`; or if no feature is solved, the input breaks off, the output file cannot
    /// be written, or the search is interrupted.
    pub fn stream<T: Send, E: From<Error> + Send>(
        self,
        search: &Search,
        render: impl Fn(FeatureReport) -> T + Sync,
        mut deliver: impl FnMut(Vec<T>) -> Result<ControlFlow<()>, E> + Send,
    ) -> Result<(), E> {
        let Self { name, mut batches, settings, threads, mut out } = self;
        let (mut tally, mut is_wanted, out_name) = (Tally::default(), true, out.name());
        let solve = |(entry, share): (Entry, Option<f64>)| {
            (!search.is_interrupted()).then(|| {
                let report = FeatureReport::solve(entry, share, &settings, search);
                (Tally::of(&report), out_name.as_ref().map(|_| report.feature()), render(report))
            })
        };
        let mut batch = batches.take();
        while !batch.is_empty() && (is_wanted || out.name().is_some()) {
            let work = || {
                // One by one, since features differ widely in size.
                let solved: Vec<_> = batch.into_par_iter().with_max_len(1).map(solve).collect();
                let mut results = Vec::with_capacity(solved.len());
                for (counted, feature, result) in solved.into_iter().map_while(|solved| solved) {
                    tally.add(counted);
                    feature.iter().try_for_each(|feature| out.write(feature))?;
                    results.push(result);
                }
                is_wanted = is_wanted && deliver(results)?.is_continue();
                Ok::<_, E>(())
            };
            let (delivered, next) = threads.run(|| rayon::join(work, || batches.take()));
            delivered?;
            if search.is_interrupted() {
                let done = count(tally.features, "feature", "features");
                let lost = out_name.map(|name| format!("; {name} is not written"));
                let message = format!("interrupted after {done}{}", lost.unwrap_or_default());
                return Err(Error::new(ErrorKind::Interrupted, message).into());
            }
            batch = next;
        }
        if let Some(error) = batches.error {
            return Err(Error::reading(&name, error).into());
        } else if is_wanted {
            tally.check(&name)?;
        } else if out.name().is_none() {
            return Ok(());
        }
        out.commit()?;
        tally.tell(&settings.observer, &name, batches.entries.is_lon_lat());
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
