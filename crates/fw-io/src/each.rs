//! Reads a file's features as separate regions.

use std::fmt;
use std::sync::Arc;

use fw_geom::{Bounds, Polygon, Region};
use serde_json::{Map, Value};

use crate::contents::{Contents, Record};
use crate::parsed::Parsed;
use crate::purpose::Purpose;
use crate::reader::Surveyed;
use crate::system::{System, check_degrees, is_within};
use crate::{Data, Input, Layer, NoticeKind, Notices, ReadError, Reader, groups, text};

/// The features of a file that are not read yet.
pub(crate) trait Stream: Send {
    /// The share of the file that has been read, unless its length is unknown.
    fn progress(&self) -> Option<f64>;

    /// Some more records, unless there are none left.
    fn more(&mut self, system: &System) -> Result<Option<Vec<Record>>, ReadError>;
}

/// The features of a file, in order. An error ends them.
pub struct Entries {
    shared: Arc<(Reader, System)>,
    notices: Notices,
    /// Around all features, unless more are to come.
    bounds: Bounds,
    ready: std::vec::IntoIter<Record>,
    /// Of each that is ready, if they are groups.
    members: std::vec::IntoIter<Vec<Record>>,
    /// How many were ready at first.
    count: usize,
    stream: Option<Box<dyn Stream>>,
}

/// One feature or group, whose geometry is not yet checked.
#[derive(Debug)]
pub struct Entry {
    shared: Arc<(Reader, System)>,
    record: Record,
    /// Of a group, whose record has only its field.
    members: Vec<Record>,
}

impl Reader {
    /// Takes each feature of a layer as a region of its own, so that a fault in one spoils no other.
    ///
    /// # Errors
    /// If the layer is past a limit, or its coordinate system is not supported.
    pub fn each_of(&self, layer: &Layer) -> Result<Entries, ReadError> {
        Entries::new(self, &mut layer.contents(self.purpose_for_each())?)
    }

    /// Takes the features with each value of a field as a region of their own.
    ///
    /// The groups are in the order of their values: numbers, then texts, then null. A group's
    /// [`properties`](Entry::properties) are that field alone.
    ///
    /// # Errors
    /// If the file is malformed or past a limit, or has no such field.
    pub fn groups(&self, data: Data, field: &str) -> Result<Entries, ReadError> {
        let mut purpose = self.purpose::<Region>();
        purpose.labels.push(field.to_owned());
        let (Parsed { contents, .. }, system, notices) = self.surveyed(data.contents(purpose)?)?;
        let bounds = contents.bounds(true);
        let (ready, members): (Vec<_>, Vec<_>) =
            groups::split(contents.records, field)?.into_iter().unzip();
        let (ready, members) = (ready.into_iter(), members.into_iter());
        let shared = Arc::new((self.clone(), system));
        Ok(Entries { shared, notices, bounds, count: ready.len(), ready, members, stream: None })
    }

    pub(crate) fn purpose_for_each(&self) -> Purpose {
        Purpose { is_each: true, ..self.purpose::<Region>() }
    }
}

impl Entries {
    /// Takes the records of some contents, which decide the system.
    pub(crate) fn new(reader: &Reader, contents: &mut Contents) -> Result<Self, ReadError> {
        contents.check_matched()?;
        let mut notices = std::mem::take(&mut contents.notices);
        let bounds = contents.bounds(false);
        let system = System::of(contents, bounds, &mut notices)?;
        if system.degrees.is_none() && contents.crs.is_none() && contents.purpose.declared.is_none()
        {
            notices.add(NoticeKind::TakenAsPlanar, outliers(contents));
        }
        let (ready, members) =
            (std::mem::take(&mut contents.records).into_iter(), vec![].into_iter());
        let shared = Arc::new((reader.clone().box_points(false), system));
        Ok(Self { shared, notices, bounds, count: ready.len(), ready, members, stream: None })
    }

    pub(crate) fn followed_by(self, stream: impl Stream + 'static) -> Self {
        Self { stream: Some(Box::new(stream)), bounds: Bounds::EMPTY, ..self }
    }

    pub(crate) fn setting(&self) -> (Reader, System, Bounds) {
        (self.shared.0.clone(), self.shared.1.clone(), self.bounds)
    }

    /// As [`Input::crs`].
    pub fn crs(&self) -> Option<&str> {
        self.shared.1.crs.as_deref()
    }

    /// Whether the file is in longitude and latitude. Each feature then has its own projection.
    pub fn is_lon_lat(&self) -> bool {
        self.shared.1.degrees.is_some()
    }

    /// As [`Input::notices`], for the file as a whole.
    pub fn notices(&self) -> &[String] {
        self.notices.texts()
    }

    /// The same notices, each with its kind.
    pub fn typed_notices(&self) -> &Notices {
        &self.notices
    }

    /// The share of the file that has been taken, from 0 to 1, unless its length is unknown.
    pub fn progress(&self) -> Option<f64> {
        match &self.stream {
            Some(stream) => stream.progress(),
            None => Some(1.0 - self.ready.len() as f64 / self.count.max(1) as f64),
        }
    }
}

impl Iterator for Entries {
    type Item = Result<Entry, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(record) = self.ready.next() {
                let members = self.members.next().unwrap_or_default();
                return Some(Ok(Entry { shared: Arc::clone(&self.shared), record, members }));
            }
            match self.stream.as_mut()?.more(&self.shared.1) {
                Ok(records) => self.ready = records?.into_iter(),
                Err(error) => {
                    self.stream = None;
                    return Some(Err(error));
                }
            }
        }
    }
}

impl fmt::Debug for Entries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entries").field("system", &self.shared.1).finish_non_exhaustive()
    }
}

impl Entry {
    /// The feature's properties, in the file's order. Those of a CSV file are all text.
    pub fn properties(&self) -> &Map<String, Value> {
        &self.record.properties
    }

    /// A GeoJSON feature's `id`.
    pub fn id(&self) -> Option<&Value> {
        self.record.id.as_deref()
    }

    /// How many vertices it has.
    pub fn vertex_count(&self) -> usize {
        [&self.record].into_iter().chain(&self.members).flat_map(Record::vertices).count()
    }

    /// The union of the feature's polygons.
    ///
    /// # Errors
    /// As [`Reader::read`], for this feature alone.
    pub fn region(&self) -> Result<Input, ReadError> {
        self.shared.0.alone(self.surveyed()?)
    }

    pub(crate) fn surveyed(&self) -> Result<Surveyed, ReadError> {
        let (Record { place, polygons, points, skipped, fault, .. }, (reader, system)) =
            (&self.record, &*self.shared);
        if let Some(fault) = fault {
            return Err((**fault).clone());
        }
        let mut contents = Contents::default();
        contents.records = match self.members.is_empty() {
            false => self.members.clone(),
            true if reader.fields.are_given() => vec![self.record.clone()],
            true => {
                let (polygons, points) = (polygons.clone(), points.clone());
                let (place, skipped) = (*place, skipped.clone());
                vec![Record { place, polygons, points, skipped, ..Record::default() }]
            }
        };
        let guess = self.record.is_guessed.then(|| text::GUESSED.to_owned());
        contents.notices.add(NoticeKind::GuessedEncoding, guess);
        let mut parsed = Parsed::new(contents);
        let (notices, bounds) = reader.survey(&mut parsed.contents)?;
        if system.degrees.is_some() {
            check_degrees(bounds, *place)?;
        }
        Ok((parsed, system.clone(), notices))
    }
}

/// A notice if a few features make a file planar that would otherwise be in degrees.
fn outliers(contents: &Contents) -> Option<String> {
    let is_outside = |record: &&Record| {
        let vertices = record.polygons.iter().flat_map(Polygon::rings).flatten().copied();
        !is_within(Bounds::around(vertices), 180.0, 90.0)
    };
    let outside = || contents.records.iter().filter(is_outside);
    let shapes = contents.records.iter().filter(|record| !record.polygons.is_empty()).count();
    let place = contents.convention.and(outside().next())?.place?;
    (2 * outside().count() < shapes).then(|| {
        format!("most features look like longitude and latitude, but not {place}, so all are taken as planar")
    })
}
