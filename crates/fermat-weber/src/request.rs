//! What a user states, before anything is read.

use std::fmt;
use std::sync::Arc;

use fw_geom::Metric;
use fw_io::{Reader, Role, Rules};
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
    pub(crate) others: Vec<(Role, Input)>,
    pub(crate) settings: Settings,
}

/// All of a request but its inputs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) weight: Option<String>,
    pub(crate) density: Option<String>,
    nodata: Option<f64>,
    missing_as_zero: bool,
    /// Points alone have another default than polygons.
    distance: Option<Distance>,
    pub(crate) metric: Metric,
    pub(crate) path_gap: Option<f64>,
    pub(crate) map: Option<OwnMap>,
    pub(crate) within: Option<f64>,
    pub(crate) clip: bool,
    pub(crate) snap: Option<f64>,
    only: Vec<(String, String)>,
    crs: Option<String>,
    pub(crate) reproject: bool,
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
    /// sites anywhere in it. An input of points alone is demand, reached in a straight line.
    pub fn new(region: impl Into<Input>) -> Self {
        Self { region: region.into(), others: vec![], settings: Settings::default() }
    }

    fn with(mut self, role: Role, input: impl Into<Input>) -> Self {
        self.others.retain(|other| other.0 != role);
        self.others.push((role, input.into()));
        self
    }

    /// Keeps only the features of the region's input that have this value, as `--where` does. Of
    /// several values for one field any will do, and of several fields all must hold.
    #[must_use]
    pub fn only(mut self, field: impl Into<String>, value: impl Into<String>) -> Self {
        self.settings.only.push((field.into(), value.into()));
        self
    }

    /// Takes an input's polygons out of the region. A polygon's weight is spread over what is left.
    #[must_use]
    pub fn obstacles(self, obstacles: impl Into<Input>) -> Self {
        self.with(Role::Obstacles, obstacles)
    }

    /// Adds an input's polygons to the region, with no demand. They also cross obstacles.
    #[must_use]
    pub fn bridges(self, bridges: impl Into<Input>) -> Self {
        self.with(Role::Bridges, bridges)
    }

    /// Takes the demand from another input. Several add up.
    ///
    /// Without a [`weight`](Self::weight) or [`density`](Self::density), each polygon has density
    /// 1, or each point weight 1. A raster's cell has its value, spread evenly.
    #[must_use]
    pub fn demand(self, demand: impl Into<Input>) -> Self {
        let earlier = self.others.iter().filter(|other| matches!(other.0, Role::Demand(_)));
        let role = Role::Demand(earlier.count());
        self.with(role, demand)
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

    /// A weight, density or cell with this value has no demand.
    #[must_use]
    pub fn nodata(mut self, value: f64) -> Self {
        self.settings.nodata = Some(value);
        self
    }

    /// Takes a weight or density that is empty, null or `NA` as zero, as `--missing zero` does.
    #[must_use]
    pub fn missing_as_zero(mut self, is_zero: bool) -> Self {
        self.settings.missing_as_zero = is_zero;
        self
    }

    /// Leaves out the demand outside the region, also in a straight line. A cell or polygon that the
    /// boundary cuts counts by its share of area.
    #[must_use]
    pub fn clip(mut self, clip: bool) -> Self {
        self.settings.clip = clip;
        self
    }

    /// Under geodesic distance, moves a point of demand, a candidate or a given site that is this
    /// near the region to its nearest point. The default is 1e-6 of the region's longer side.
    #[must_use]
    pub fn snap(mut self, distance: f64) -> Self {
        self.settings.snap = Some(distance);
        self
    }

    /// Also reports the share of the demand that is this near a site.
    #[must_use]
    pub fn within(mut self, distance: f64) -> Self {
        self.settings.within = Some(distance);
        self
    }

    /// Lets new sites stand only on this input's points.
    #[must_use]
    pub fn candidates(self, candidates: impl Into<Input>) -> Self {
        self.with(Role::Candidates, candidates)
    }

    /// Lets sites stand only in this input's polygons, or on its lines.
    #[must_use]
    pub fn feasible(self, feasible: impl Into<Input>) -> Self {
        self.with(Role::Feasible, feasible)
    }

    /// Chooses which way demand travels.
    #[must_use]
    pub fn distance(mut self, distance: Distance) -> Self {
        self.settings.distance = Some(distance);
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

    /// The coordinate system of every input that names none: a code such as `EPSG:27700`, or a
    /// definition.
    #[must_use]
    pub fn crs(mut self, name: impl Into<String>) -> Self {
        self.settings.crs = Some(name.into());
        self
    }

    /// Solves a projected region in true local metres, as degrees are. Sites stay in its system.
    #[must_use]
    pub fn reproject(mut self, reproject: bool) -> Self {
        self.settings.reproject = reproject;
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

    /// Of the options that state more than a region, each flag and whether it is given.
    pub(crate) fn layer_flags(&self) -> impl Iterator<Item = (&'static str, bool)> {
        let own = &self.settings;
        let fields = [("--weight", own.weight.is_some()), ("--density", own.density.is_some())];
        let inputs = self.others.iter().map(|other| (names_of(other.0).0, true));
        fields.into_iter().chain(inputs).chain([("--within", own.within.is_some())])
    }

    /// Refuses what exact mode would have to round.
    pub(crate) fn check_exact(&self) -> Result<(), Error> {
        let Settings { clip, snap, reproject, exact, .. } = self.settings;
        let inputs = self.others.iter().map(|other| other.0);
        let inputs = inputs.filter(|role| !matches!(role, Role::Demand(_) | Role::Feasible));
        let flags = [("--clip", clip), ("--snap", snap.is_some()), ("--reproject", reproject)];
        match first_given(inputs.map(|role| (names_of(role).0, true)).chain(flags)) {
            Some(flag) if exact => Err(Error::options(format!("--exact does not go with {flag}"))),
            _ => Ok(()),
        }
    }
}

/// A role's flag, and what messages call an input that has no name.
pub(crate) fn names_of(role: Role) -> (&'static str, &'static str) {
    match role {
        Role::Demand(_) => ("--demand", "the demand"),
        Role::Feasible => ("--feasible", "the feasible set"),
        Role::Candidates => ("--candidates", "the candidates"),
        Role::Obstacles => ("--obstacles", "the obstacles"),
        Role::Bridges => ("--bridges", "the bridges"),
        _ => ("FILE", "the region"),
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
        if self.planar && self.reproject {
            return Err(Error::options("--planar does not go with --reproject"));
        }
        for (flag, distance) in [("--snap", self.snap), ("--within", self.within)] {
            if let Some(wrong) = distance.filter(|own| !(0.0..f64::INFINITY).contains(own)) {
                return Err(Error::options(format!(
                    "{flag} is a distance of 0 or more, not {wrong}"
                )));
            }
        }
        if let Some(gap) = self.path_gap {
            if !self.metric.is_euclidean() || self.distance == Some(Distance::Straight) {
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

    /// The kind of distance, for a region's input that has polygons or only points.
    pub(crate) fn distance(&self, is_points_alone: bool) -> Distance {
        self.distance.unwrap_or(if is_points_alone {
            Distance::Straight
        } else {
            Distance::Geodesic
        })
    }

    pub(crate) fn is_filtered(&self) -> bool {
        !self.only.is_empty()
    }

    pub(crate) fn rules(&self, distance: Distance) -> Rules {
        let mut rules = Rules::default();
        rules.is_geodesic = distance == Distance::Geodesic;
        (rules.clip, rules.snap, rules.reproject) = (self.clip, self.snap, self.reproject);
        rules
    }

    /// A reader for demand, and for a region that is its own demand.
    pub(crate) fn weighing_reader(&self) -> Reader {
        let reader = self.weight.iter().fold(self.reader(), Reader::weight);
        self.density.iter().fold(reader, Reader::density).box_points(true)
    }

    /// A reader for regions.
    pub(crate) fn reader(&self) -> Reader {
        let reader = Reader::new().planar(self.planar).lon_lat(self.lon_lat);
        let reader = self.crs.iter().fold(reader, Reader::crs);
        let reader = self.nodata.into_iter().fold(reader, Reader::nodata);
        let reader = self.only.iter().fold(reader, |reader, own| reader.only(&own.0, &own.1));
        let reader = reader.missing_as_zero(self.missing_as_zero);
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
    /// One that hears nothing.
    pub(crate) const DEAF: &Self = &Self(None);

    pub(crate) fn listens(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn tell(&self, event: Event) {
        self.0.iter().for_each(|observer| observer(event));
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Observer").finish_non_exhaustive()
    }
}
