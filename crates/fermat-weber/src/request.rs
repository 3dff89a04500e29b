//! What a user states, before anything is read.

use std::fmt;
use std::sync::Arc;

use fw_geom::Metric;
use fw_io::Reader;
use fw_solve::Distance;
use fw_spm::MapBuilder;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, ErrorKind};
use crate::input::Input;
use crate::warning::Event;

/// The statement of a problem: a region, its demand, where sites may stand, and how distance is
/// measured. The options combine.
///
/// It owns all that it needs, and reads nothing until it is [prepared](Self::prepare).
#[derive(Clone, Debug)]
pub struct Request {
    pub(crate) region: Input,
    pub(crate) demand: Vec<Input>,
    pub(crate) feasible: Option<Input>,
    pub(crate) settings: Settings,
}

/// All of a request but its inputs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) weight: Option<String>,
    pub(crate) density: Option<String>,
    pub(crate) distance: Distance,
    pub(crate) metric: Metric,
    pub(crate) path_gap: Option<f64>,
    pub(crate) map: Option<OwnMap>,
    pub(crate) planar: bool,
    pub(crate) lon_lat: bool,
    pub(crate) repair: bool,
    pub(crate) largest_part: bool,
    pub(crate) exact: bool,
    threads: Option<usize>,
    pub(crate) observer: Observer,
}

#[derive(Clone)]
pub(crate) struct OwnMap(pub(crate) Arc<dyn MapBuilder>);

#[derive(Clone, Default)]
pub(crate) struct Observer(Option<Arc<Callback>>);

type Callback = dyn Fn(Event) + Send + Sync;

/// A request's own threads, or else the caller's.
#[derive(Debug, Default)]
pub(crate) struct Threads(Option<ThreadPool>);

impl Request {
    /// For the union of an input's polygons, or for a mesh: even demand, geodesic L1 distance, and
    /// sites anywhere in it.
    pub fn new(region: impl Into<Input>) -> Self {
        Self {
            region: region.into(),
            demand: vec![],
            feasible: None,
            settings: Settings::default(),
        }
    }

    /// Takes the demand from another input. Several add up.
    ///
    /// Without a [`weight`](Self::weight) or [`density`](Self::density), each polygon has density
    /// 1, or each point weight 1.
    #[must_use]
    pub fn demand(mut self, demand: impl Into<Input>) -> Self {
        self.demand.push(demand.into());
        self
    }

    /// The field with each feature's total demand, in the region's input unless there is another.
    #[must_use]
    pub fn weight(mut self, field: impl Into<String>) -> Self {
        self.settings.weight = Some(field.into());
        self
    }

    /// The field with demand for each unit of area: even on a polygon, and a sample at a point.
    #[must_use]
    pub fn density(mut self, field: impl Into<String>) -> Self {
        self.settings.density = Some(field.into());
        self
    }

    /// Lets sites stand only in this input's polygons.
    #[must_use]
    pub fn feasible(self, feasible: impl Into<Input>) -> Self {
        Self { feasible: Some(feasible.into()), ..self }
    }

    /// Chooses which way demand travels.
    #[must_use]
    pub fn distance(mut self, distance: Distance) -> Self {
        self.settings.distance = distance;
        self
    }

    /// Chooses how a straight step is measured.
    #[must_use]
    pub fn metric(mut self, metric: Metric) -> Self {
        self.settings.metric = metric;
        self
    }

    /// How far above the true mean one along Euclidean paths may be, as a share of it. Other means
    /// are closed forms, and refuse it.
    #[must_use]
    pub fn path_gap(mut self, gap: f64) -> Self {
        self.settings.path_gap = Some(gap);
        self
    }

    /// Takes every shortest-path map from [your own algorithm](crate::map), so that no built-in
    /// search runs. Bounds stay true.
    ///
    /// It serves `median`, `eval` and `kmedian` in the plane, and not exact mode.
    #[must_use]
    pub fn map(mut self, builder: Arc<dyn MapBuilder>) -> Self {
        self.settings.map = Some(OwnMap(builder));
        self
    }

    /// Takes the numbers as plane coordinates, however much they look like degrees.
    #[must_use]
    pub fn planar(mut self, planar: bool) -> Self {
        self.settings.planar = planar;
        self
    }

    /// Takes the numbers as longitude and latitude, in inputs that do not say so.
    #[must_use]
    pub fn lonlat(mut self, lonlat: bool) -> Self {
        self.settings.lon_lat = lonlat;
        self
    }

    /// Mends invalid polygons. A warning gives the change in area.
    #[must_use]
    pub fn repair(mut self, repair: bool) -> Self {
        self.settings.repair = repair;
        self
    }

    /// Keeps only the region's part with the most area. A warning says how much is left out.
    #[must_use]
    pub fn largest_part(mut self, largest_part: bool) -> Self {
        self.settings.largest_part = largest_part;
        self
    }

    /// Takes decimals as they are written, and answers in fractions and algebraic numbers too.
    #[must_use]
    pub fn exact(mut self, exact: bool) -> Self {
        self.settings.exact = exact;
        self
    }

    /// Works on so many threads of its own, in place of the current rayon pool. Unless a search is
    /// cut short, its answer is the same on any number.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = Some(threads);
        self
    }

    /// Calls `observer` with each warning and note as it arises, on any thread.
    #[must_use]
    pub fn on_event(mut self, observer: impl Fn(Event) + Send + Sync + 'static) -> Self {
        self.settings.observer = Observer(Some(Arc::new(observer)));
        self
    }

    /// Of the options that state demand or a feasible set, each flag and whether it is given.
    pub(crate) fn layer_flags(&self) -> [(&'static str, bool); 4] {
        [
            ("--weight", self.settings.weight.is_some()),
            ("--density", self.settings.density.is_some()),
            ("--demand", !self.demand.is_empty()),
            ("--feasible", self.feasible.is_some()),
        ]
    }
}

/// The first of some flags that is given.
pub(crate) fn first_given<'a>(flags: impl IntoIterator<Item = (&'a str, bool)>) -> Option<&'a str> {
    flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
}

impl Settings {
    /// Refuses options that contradict each other, applies the path gap, and starts the threads.
    pub(crate) fn begin(&mut self) -> Result<Threads, Error> {
        if self.planar && self.lon_lat {
            return Err(Error::options("--planar does not go with --lonlat"));
        } else if self.exact && (self.repair || self.largest_part) {
            return Err(Error::options("--exact takes neither --repair nor --largest-part"));
        } else if self.exact && self.map.is_some() {
            return Err(Error::options(format!("--exact does not go with {}", OwnMap::NAME)));
        }
        if let Some(gap) = self.path_gap {
            if !self.metric.is_euclidean() || self.distance == Distance::Straight {
                let refusal = "this mean is a closed form; only Euclidean paths take --gap";
                return Err(Error::options(refusal));
            }
            self.metric = Metric::euclidean_within(gap)
                .map_err(|error| Error::caused(ErrorKind::Options, error, ""))?;
        }
        let Some(threads) = self.threads else { return Ok(Threads(None)) };
        if !(1..=1024).contains(&threads) {
            return Err(Error::options(format!("--threads is from 1 to 1024, not {threads}")));
        }
        // As much stack as a main thread has, whose work these take over.
        let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build();
        pool.map(Some).map(Threads).map_err(|error| {
            let error = Error::caused(ErrorKind::System, error, "");
            error.within(format_args!("cannot start {threads} threads"))
        })
    }

    /// A reader for regions.
    pub(crate) fn reader(&self) -> Reader {
        let reader = Reader::new().planar(self.planar).lon_lat(self.lon_lat);
        reader.repair(self.repair).largest_part(self.largest_part)
    }
}

impl OwnMap {
    /// What messages call it, since it has no flag.
    pub(crate) const NAME: &str = "a map of your own";
}

impl fmt::Debug for OwnMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnMap").finish_non_exhaustive()
    }
}

impl Threads {
    pub(crate) fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

impl Observer {
    pub(crate) fn tell(&self, event: Event) {
        self.0.iter().for_each(|observer| observer(event));
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Observer").finish_non_exhaustive()
    }
}
