//! A request that has been read, and what all questions to it share.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fw_io::PlaneLayers;
use serde::{Serialize, Serializer};

use crate::coordinates::Coordinates;
use crate::error::Error;
use crate::input::Loaded;
use crate::reading::read;
use crate::request::{Request, Settings, Threads};
use crate::stated::{InPlane, Stated};
use crate::text::{self, number, rounded};
use crate::warning::{Event, Warned, Warning, WarningKind};

/// A problem that has been read, and answers questions.
///
/// The first question lays it out, and later ones reuse that. Clones share all of it, and may be
/// asked from several threads at once.
#[derive(Clone)]
pub struct Problem(pub(crate) Arc<Prepared>);

pub(crate) struct Prepared {
    /// Of the region's input.
    name: String,
    pub(crate) stated: Stated,
    pub(crate) coordinates: Coordinates,
    pub(crate) settings: Arc<Settings>,
    pub(crate) threads: Threads,
    warnings: Vec<Warning>,
    /// The observer has heard of the demand that is left out.
    has_warned: AtomicBool,
}

impl Request {
    /// Reads the inputs, checks them, and brings them into one plane.
    ///
    /// Longitude and latitude are solved in metres, in an equal-area projection about the region.
    ///
    /// # Errors
    /// If options contradict each other, or an input is unreadable or invalid.
    pub fn prepare(mut self) -> Result<Problem, Error> {
        let threads = self.settings.begin()?;
        let region = self.region.clone().loaded("the region")?;
        let settings = Arc::new(self.settings.clone());
        let (stated, coordinates, warnings) = threads.run(|| self.state(&region))?;
        let (name, has_warned) = (region.name, AtomicBool::new(false));
        let prepared =
            Prepared { name, stated, coordinates, settings, threads, warnings, has_warned };
        Ok(Problem(Arc::new(prepared)))
    }

    fn state(self, region: &Loaded) -> Result<(Stated, Coordinates, Vec<Warning>), Error> {
        #[cfg(feature = "formats")]
        if let Some(bytes) = region.mesh() {
            let solid = self.solid(&region.name, bytes)?;
            return Ok((Stated::in_solid(solid, &self.settings), Coordinates::default(), vec![]));
        }
        let Self { demand, feasible, settings, .. } = self;
        if settings.exact {
            let (layers, warnings) = read(region, demand, feasible, &settings)?;
            let coordinates = Coordinates::of(&layers, settings.distance);
            Ok((Stated::exactly(layers, &settings), coordinates, warnings))
        } else {
            let (layers, warnings) = read(region, demand, feasible, &settings)?;
            let coordinates = Coordinates::of(&layers, settings.distance);
            Ok((Stated::in_plane(layers, &settings), coordinates, warnings))
        }
    }

    #[cfg(feature = "formats")]
    fn solid(&self, name: &str, bytes: &[u8]) -> Result<fw_solve::solid::Solid, Error> {
        let Settings { ref metric, lon_lat, repair, largest_part, exact, .. } = self.settings;
        let flags = [("--metric", *metric != fw_geom::Metric::l1())].into_iter();
        let flags = flags.chain(self.layer_flags()).chain([
            ("--lonlat", lon_lat),
            ("--repair", repair),
            ("--largest-part", largest_part),
            ("--exact", exact),
            (crate::request::OwnMap::NAME, self.settings.map.is_some()),
        ]);
        if let Some(flag) = crate::request::first_given(flags) {
            return Err(only_in_plane(name, flag));
        }
        let solid = fw_io::mesh::read(bytes);
        solid.map_err(|error| Error::caused(crate::ErrorKind::Input, error, "").within(name))
    }
}

pub(crate) fn only_in_plane(name: &str, what: &str) -> Error {
    Error::options(format!("{name} is a solid, and {what} works only in the plane"))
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
        match self.0.stated {
            Stated::Solid(_) => Err(only_in_plane(&self.0.name, what)),
            _ => Ok(()),
        }
    }

    /// The problem of one feature, which is solved on the caller's threads and tells nobody.
    pub(crate) fn of_feature(region: fw_io::Input, settings: &Arc<Settings>) -> Self {
        let layers = PlaneLayers::from(region);
        Self(Arc::new(Prepared {
            name: String::new(),
            coordinates: Coordinates::of(&layers, settings.distance),
            stated: Stated::in_plane(layers, settings),
            settings: Arc::clone(settings),
            threads: Threads::default(),
            warnings: vec![],
            has_warned: AtomicBool::new(true),
        }))
    }

    /// The problem in doubles, for a question that has no exact or solid form.
    pub(crate) fn in_plane(&self) -> Result<&InPlane, Error> {
        match &self.0.stated {
            Stated::Plane(plane) => Ok(plane),
            Stated::Exact(_) => Err(Error::options("only median and eval take --exact")),
            Stated::Solid(_) => Err(only_in_plane(&self.0.name, "this")),
        }
    }

    /// Lays the problem out, and gives all its warnings.
    pub(crate) fn lay_out(&self) -> Result<Vec<Warning>, Error> {
        let Prepared { stated, coordinates, warnings, .. } = &*self.0;
        let left_out = stated.demand_left_out().map_err(|error| coordinates.error(error))?;
        // The hull of samples is straight in the plane, and so cuts slivers off a curved edge.
        let least = if coordinates.projection().is_some() { 1e-5 } else { 0.0 };
        let warning = (left_out > least).then(|| {
            let share = rounded(100.0 * left_out, 4);
            let message =
                format!("{share}% of the demand lies outside the region, and is left out");
            Warning::new(WarningKind::DemandOutside, message)
        });
        if let Some(warning) = &warning
            && !self.0.has_warned.swap(true, Ordering::Relaxed)
        {
            self.tell(warning);
        }
        Ok(warnings.iter().cloned().chain(warning).collect())
    }

    pub(crate) fn tell(&self, warning: &Warning) {
        self.0.settings.observer.tell(Event::Warning(warning));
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

    /// Labelled lines for a person, beginning with what the region is.
    pub(crate) fn table(
        &self,
        f: &mut fmt::Formatter<'_>,
        rows: impl IntoIterator<Item = (&'static str, String)>,
    ) -> fmt::Result {
        text::rows(f, [self.0.stated.summary(&self.coordinates().suffix())].into_iter().chain(rows))
    }

    pub(crate) fn mean_row(&self, mean: f64) -> (&'static str, String) {
        let measure = text::measure(self.0.settings.distance, &self.0.settings.metric);
        ("mean", format!("{}{} ({measure})", number(mean), self.coordinates().suffix()))
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut problem = f.debug_struct("Problem");
        problem.field("name", &self.0.name).field("settings", &self.0.settings);
        problem.finish_non_exhaustive()
    }
}
