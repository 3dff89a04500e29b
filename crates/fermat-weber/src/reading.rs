//! Reads a request's inputs, and brings them into one plane.

use fw_io::{Data, Layers, NoticeKind, Notices, PlaneLayers, Precision, ReadError, Reader, Role};
use fw_solve::Distance;

use crate::coordinates::summarise;
use crate::error::{Error, ErrorKind};
use crate::input::{Input, Loaded};
use crate::request::{Observer, Settings, names_of};
use crate::warning::{Event, Warning};

/// The inputs' names, and the warnings so far. The observer hears each at once, so also before an
/// error.
#[derive(Clone)]
pub(crate) struct Reading<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) observer: &'a Observer,
    pub(crate) names: Vec<(Role, String)>,
    pub(crate) warnings: Vec<Warning>,
}

/// A request's layers in the plane.
pub(crate) struct Read<R: Precision> {
    pub(crate) layers: PlaneLayers<R>,
    pub(crate) distance: Distance,
    pub(crate) is_points_alone: bool,
}

impl Settings {
    /// The reader for the region's input, which is its own demand unless there is another.
    pub(crate) fn main_reader(&self, others: &[(Role, Input)]) -> Reader {
        let has_demand = others.iter().any(|other| matches!(other.0, Role::Demand(_)));
        if has_demand { self.reader() } else { self.weighing_reader() }
    }
}

impl<'a> Reading<'a> {
    pub(crate) fn new(settings: &'a Settings, region: &str) -> Self {
        let names = vec![(Role::Region, region.to_owned())];
        Self { settings, observer: &settings.observer, names, warnings: vec![] }
    }

    /// Each input is let go once it is parsed, since it may be large.
    pub(crate) fn layers<R: Precision>(
        &mut self,
        region: Loaded,
        others: Vec<(Role, Input)>,
    ) -> Result<Layers<R>, Error> {
        let layers = Layers::new(&self.settings.main_reader(&others), region.data());
        let (mut layers, notices) = layers.map_err(|error| self.error(Role::Region, error))?;
        self.hear(Role::Region, &notices);
        drop(region);
        self.add(others, |reader, role, data| layers.add(reader, role, data)).map(|()| layers)
    }

    /// Loads the other inputs one by one, and has them added.
    pub(crate) fn add(
        &mut self,
        others: Vec<(Role, Input)>,
        mut add: impl FnMut(&Reader, Role, Data) -> Result<Notices, ReadError>,
    ) -> Result<(), Error> {
        for (role, input) in others {
            let input = input.loaded(names_of(role).1)?;
            self.names.push((role, input.name.clone()));
            let notices = add(&self.settings.weighing_reader(), role, input.data());
            self.hear(role, &notices.map_err(|error| self.error(role, error))?);
        }
        Ok(())
    }

    pub(crate) fn in_plane<R: Precision>(&mut self, layers: Layers<R>) -> Result<Read<R>, Error> {
        let (is_points_alone, mut notices) = (layers.is_points_alone(), vec![]);
        let distance = self.settings.distance(is_points_alone);
        let layers = layers.into_plane(self.settings.rules(distance), &mut notices);
        notices.iter().for_each(|(role, notices)| self.hear(*role, notices));
        let layers = layers.map_err(|(role, error)| self.error(role, error))?;
        if let Some(projection) = layers.region.projection().filter(|_| self.observer.listens()) {
            self.observer.tell(Event::Note(&summarise(projection, layers.reprojection.is_some())));
        }
        Ok(Read { layers, distance, is_points_alone })
    }

    pub(crate) fn hear(&mut self, role: Role, notices: &Notices) {
        for notice in notices.iter() {
            if notice.0 != NoticeKind::Stretched || !self.settings.reproject {
                let name = self.name(role);
                self.warn(Warning::reading(name, notice));
            }
        }
    }

    pub(crate) fn warn(&mut self, warning: Warning) {
        self.observer.tell(Event::Warning(&warning));
        self.warnings.push(warning);
    }

    /// Empty for a feature's or group's own region.
    pub(crate) fn name(&self, role: Role) -> &str {
        self.names.iter().find(|named| named.0 == role).map_or("", |named| &named.1)
    }

    pub(crate) fn error(&self, role: Role, error: ReadError) -> Error {
        let name = self.name(role);
        match error {
            ReadError::NoPolygon { .. } | ReadError::Empty if role == Role::Feasible => {
                let error = Error::caused(ErrorKind::Input, error, "");
                error.within("the feasible set is empty").within(name)
            }
            ReadError::NoPolygon { .. } if name.is_empty() => {
                Error::new(ErrorKind::Input, "the feature has no polygon")
            }
            ReadError::NoPolygon { .. } if role != Role::Region => {
                Error::caused(ErrorKind::Input, error, "").within(name)
            }
            _ if name.is_empty() => Error::read(error),
            _ => Error::reading(name, error),
        }
    }
}
