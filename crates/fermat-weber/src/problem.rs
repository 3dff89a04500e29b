//! A request that has been read, and what all questions to it share.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use fw_geom::exact::ExactRegion;
use fw_geom::{Bounds, Point, Polygon, Region};
use fw_io::{Layers, Outside, Role, Rules, SiteReader};
use fw_solve::Distance;
use serde::{Serialize, Serializer};

use crate::coordinates::Coordinates;
use crate::error::{Error, ErrorKind};
use crate::input::Loaded;
use crate::outside::{self, Masses};
use crate::reading::{Read, Reading};
use crate::request::{Request, Settings, Threads};
use crate::site::{Site, SiteInput};
use crate::stated::{InPlane, Kept, Stated};
use crate::text;
use crate::warning::{Event, Warned, Warning};

/// So many choices of islets stay laid out.
const VIEWS: usize = 4;

/// A problem that has been read, and answers questions.
///
/// The first question lays it out, and later ones reuse that. Clones share all of it, and may be
/// asked from several threads at once.
#[derive(Clone)]
pub struct Problem(pub(crate) Arc<Prepared>, Arc<View>);

pub(crate) struct Prepared {
    /// Of the region's input.
    name: String,
    whole: Arc<View>,
    pub(crate) coordinates: Coordinates,
    pub(crate) distance: Distance,
    pub(crate) settings: Arc<Settings>,
    pub(crate) threads: Threads,
    warnings: Vec<Warning>,
    /// `None` for a solid, or for a feature or group.
    pub(crate) site_reader: Option<SiteReader>,
    pub(crate) candidates: Option<Arc<SiteInput>>,
    is_points_alone: bool,
    /// It is one feature or group, which is solved on the caller's threads and tells nobody.
    pub(crate) is_part: bool,
    masses: Option<Masses>,
    /// Each with the parts that it keeps, the latest first.
    views: Mutex<Vec<(Vec<bool>, Arc<View>)>>,
}

/// The problem on the whole region, or without some islets.
struct View {
    stated: Stated,
    warning: Option<Warning>,
    /// The observer has heard what laying it out gave cause for.
    has_warned: AtomicBool,
}

impl View {
    fn new(stated: Stated, warning: Option<Warning>) -> Arc<Self> {
        Arc::new(Self { stated, warning, has_warned: AtomicBool::new(false) })
    }
}

impl Request {
    /// Reads the inputs, checks them, and brings them into one plane.
    ///
    /// Every input is converted to the region's system. Longitude and latitude are solved in metres,
    /// in an equal-area projection about the region.
    ///
    /// # Errors
    /// If options contradict each other, or an input is unreadable or invalid.
    pub fn prepare(mut self) -> Result<Problem, Error> {
        let threads = self.check_exact().and_then(|()| self.settings.begin())?;
        let region = self.region.clone().loaded("the region")?;
        let prepared = threads.run(|| self.state(region))?;
        Ok(Prepared { threads, ..prepared }.into())
    }

    fn state(self, region: Loaded) -> Result<Prepared, Error> {
        let settings = Arc::new(self.settings.clone());
        let mut reading = Reading::new(&settings, &region.name);
        #[cfg(feature = "formats")]
        if let Some(bytes) = region.mesh() {
            let distance = settings.distance(false);
            let stated = Stated::in_solid(self.solid(&region.name, bytes)?, distance);
            return Ok(Prepared::new(stated, Coordinates::default(), distance, reading, &settings));
        }
        drop(self.region);
        if !settings.exact {
            let layers = reading.layers(region, self.others)?;
            let site_reader = Some(layers.site_reader());
            return Ok(Prepared { site_reader, ..Prepared::in_plane(layers, reading, &settings)? });
        }
        let layers = reading.layers::<ExactRegion>(region, self.others)?;
        let site_reader = Some(layers.site_reader());
        let Read { layers, distance, is_points_alone } = reading.in_plane(layers)?;
        let coordinates = Coordinates::of(&layers, distance);
        let stated = Stated::exactly(layers, distance, &settings);
        let prepared = Prepared::new(stated, coordinates, distance, reading, &settings);
        Ok(Prepared { site_reader, is_points_alone, ..prepared })
    }

    #[cfg(feature = "formats")]
    fn solid(&self, name: &str, bytes: &[u8]) -> Result<fw_solve::solid::Solid, Error> {
        let own = &self.settings;
        let flags = [("--metric", own.metric != fw_geom::Metric::l1())].into_iter();
        let flags = flags.chain(self.layer_flags()).chain([
            ("--lonlat", own.lon_lat),
            ("--reproject", own.reproject),
            ("--where", own.is_filtered()),
            ("--snap", own.snap.is_some()),
            ("--repair", own.repair),
            ("--largest-part", own.largest_part),
            ("--exact", own.exact),
            (crate::request::OwnMap::NAME, own.map.is_some()),
        ]);
        if let Some(flag) = crate::request::first_given(flags) {
            return Err(only_in_plane(name, flag));
        }
        let solid = fw_io::mesh::read(bytes);
        solid.map_err(|error| Error::caused(ErrorKind::Input, error, "").within(name))
    }
}

pub(crate) fn only_in_plane(name: &str, what: &str) -> Error {
    Error::options(format!("{name} is a solid, and {what} works only in the plane"))
}

impl Prepared {
    fn new(
        stated: Stated,
        coordinates: Coordinates,
        distance: Distance,
        reading: Reading,
        settings: &Arc<Settings>,
    ) -> Self {
        let candidates = reading.names.iter().find(|named| named.0 == Role::Candidates);
        let candidates = candidates.map(|own| SiteInput { name: own.1.clone(), warnings: vec![] });
        Self {
            name: reading.name(Role::Region).into(),
            whole: View::new(stated, None),
            coordinates,
            distance,
            settings: Arc::clone(settings),
            threads: Threads::default(),
            warnings: reading.warnings,
            site_reader: None,
            candidates: candidates.map(Arc::new),
            is_points_alone: false,
            is_part: false,
            masses: None,
            views: Mutex::default(),
        }
    }

    fn in_plane(
        layers: Layers,
        mut reading: Reading,
        settings: &Arc<Settings>,
    ) -> Result<Self, Error> {
        let Read { layers, distance, is_points_alone } = reading.in_plane(layers)?;
        let (coordinates, masses) =
            (Coordinates::of(&layers, distance), Masses::new(&layers, distance));
        masses.outside(&layers, distance, &coordinates).into_iter().for_each(|w| reading.warn(w));
        let stated =
            Stated::in_plane(Kept { layers: layers.into(), parts: None }, distance, settings);
        let masses = (distance == Distance::Geodesic).then_some(masses);
        Ok(Self {
            masses,
            is_points_alone,
            ..Self::new(stated, coordinates, distance, reading, settings)
        })
    }
}

impl From<Prepared> for Problem {
    fn from(prepared: Prepared) -> Self {
        let whole = Arc::clone(&prepared.whole);
        Self(Arc::new(prepared), whole)
    }
}

impl Problem {
    /// The coordinate system of sites and answers.
    pub fn coordinates(&self) -> &Coordinates {
        &self.0.coordinates
    }

    /// What reading the inputs gave cause for. Each report lists these too.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    /// Checks, before a long search, that the region is no solid, which has no GeoJSON or picture.
    ///
    /// # Errors
    /// For a solid, one that says that `what` works only in the plane.
    pub fn require_plane(&self, what: &str) -> Result<(), Error> {
        match self.stated() {
            Stated::Solid(_) => Err(only_in_plane(&self.0.name, what)),
            _ => Ok(()),
        }
    }

    /// The problem of one feature or group.
    pub(crate) fn of_part(
        layers: Layers,
        reading: Reading,
        settings: &Arc<Settings>,
    ) -> Result<Self, Error> {
        Ok(Prepared { is_part: true, ..Prepared::in_plane(layers, reading, settings)? }.into())
    }

    pub(crate) fn stated(&self) -> &Stated {
        &self.1.stated
    }

    /// The problem in doubles, for a question that has no exact or solid form.
    pub(crate) fn in_plane(&self) -> Result<&InPlane, Error> {
        match self.stated() {
            Stated::Plane(plane) => Ok(plane),
            Stated::Exact(_) => Err(Error::options("only median and eval take --exact")),
            Stated::Solid(_) => Err(only_in_plane(&self.0.name, "this")),
        }
    }

    /// The problem on all of the region.
    fn whole(&self) -> Self {
        Self(Arc::clone(&self.0), Arc::clone(&self.0.whole))
    }

    /// The problem for so many `new` sites, without the islets that no given one stands on.
    pub(crate) fn serving(&self, sites: &[Point], new: usize) -> Result<Self, Error> {
        let Prepared { whole, masses, views, distance, settings, .. } = &*self.0;
        let (Stated::Plane(plane), Some(masses)) = (&whole.stated, masses) else {
            return Ok(self.whole());
        };
        let Kept { layers, .. } = plane.borrow_owner();
        let Some(kept) = masses.kept(layers.region.region(), sites, new) else {
            return Ok(self.whole());
        };
        let mut views = views.lock().unwrap_or_else(PoisonError::into_inner);
        let view = match views.iter().position(|view| view.0 == kept) {
            Some(index) => views.remove(index).1,
            None => {
                let all = layers.region.region().polygons().iter().zip(&kept);
                let parts = Region::new(all.filter(|part| *part.1).map(|part| part.0.clone()));
                let parts = parts.map_err(|error| Error::caused(ErrorKind::Input, error, ""))?;
                let rest = Kept { layers: Arc::clone(layers), parts: Some(parts) };
                View::new(Stated::in_plane(rest, *distance, settings), masses.islets(&kept))
            }
        };
        views.insert(0, (kept, Arc::clone(&view)));
        views.truncate(VIEWS);
        Ok(Self(Arc::clone(&self.0), view))
    }

    /// All warnings of an answer with these given sites. Exact mode lays the problem out for them.
    pub(crate) fn all_warnings(&self, given: &[Site]) -> Result<Vec<Warning>, Error> {
        let (coordinates, mut own) = (self.coordinates(), self.1.warning.clone());
        if let Stated::Exact(exact) = self.stated() {
            let share = exact.with_dependent(|_, problem| problem.demand_left_out());
            let share = share.map_err(|error| coordinates.error(error))?;
            own = (share > 0.0).then(|| outside::left_out(share, &Outside::default(), coordinates));
        }
        if let Some(warning) =
            own.as_ref().filter(|_| !self.1.has_warned.swap(true, Ordering::Relaxed))
        {
            self.tell(warning);
        }
        let mut inputs: Vec<_> = given.iter().filter_map(Site::input).collect();
        inputs.dedup_by(|a, b| Arc::ptr_eq(a, b));
        let of_sites = inputs.into_iter().flat_map(|input| &input.warnings);
        Ok(self.warnings().iter().chain(of_sites).cloned().chain(own).collect())
    }

    pub(crate) fn tell(&self, warning: &Warning) {
        if !self.0.is_part {
            self.0.settings.observer.tell(Event::Warning(warning));
        }
    }

    /// Writes an answer with the unit, the projection and the warnings.
    pub(crate) fn serialize<S: Serializer>(
        &self,
        answer: impl Serialize,
        warnings: &[Warning],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        Warned { answer: self.coordinates().with(answer), warnings }.serialize(serializer)
    }

    /// The region's polygons in the user's coordinates.
    pub(crate) fn given_outline(&self) -> Vec<Polygon> {
        let is_whole = Arc::ptr_eq(&self.1, &self.0.whole);
        match self.coordinates().given_region().filter(|_| is_whole) {
            Some(region) => region.polygons().into(),
            None => self.coordinates().polygons_out(&self.stated().outline().0),
        }
    }

    /// How many decimals of a coordinate a person is shown: so many that the site is within the
    /// default distance for snapping, and can be typed in again.
    pub(crate) fn decimals(&self) -> i32 {
        let size = match (self.coordinates().given_region(), self.stated()) {
            (Some(region), _) => region.bounds().size() / 2.0,
            (_, Stated::Plane(own)) => own.borrow_owner().region().bounds().size(),
            (_, Stated::Exact(_)) => {
                let polygons = self.stated().outline().0;
                Bounds::around(polygons.iter().flat_map(Polygon::exterior).copied()).size()
            }
            (_, Stated::Solid(own)) => own.borrow_owner().volume().cbrt(),
        };
        -(Rules::SNAP * size).log10().floor() as i32
    }

    /// Labelled lines for a person, beginning with what the region is.
    pub(crate) fn table(
        &self,
        f: &mut fmt::Formatter<'_>,
        rows: impl IntoIterator<Item = (&'static str, String)>,
    ) -> fmt::Result {
        let region = match self.0.is_points_alone {
            true => ("region", "a box around the points".into()),
            false => self.stated().summary(&self.coordinates().suffix()),
        };
        text::rows(f, [region].into_iter().chain(rows))
    }

    pub(crate) fn mean_row(&self, mean: f64) -> (&'static str, String) {
        let measure = text::measure(self.0.distance, &self.0.settings.metric);
        ("mean", format!("{} ({measure})", self.coordinates().length(mean)))
    }

    pub(crate) fn bound_row(&self, lower_bound: f64, gap: f64) -> (&'static str, String) {
        ("lower bound", format!("{} (gap {gap:.1e})", self.coordinates().at_least(lower_bound)))
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut problem = f.debug_struct("Problem");
        problem.field("name", &self.0.name).field("settings", &self.0.settings);
        problem.finish_non_exhaustive()
    }
}
