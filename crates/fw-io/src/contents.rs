//! What a file holds, whatever its format.

use fw_geom::{Bounds, Point, Polygon, RegionError};
use serde_json::{Map, Value};

use crate::crs::{Likeness, epsg_name, label, likeness};
use crate::purpose::{Purpose, Wants};
use crate::raster::Raster;
use crate::{Notices, Place, ReadError, limits};

#[derive(Default)]
pub(crate) struct Contents {
    pub(crate) purpose: Purpose,
    pub(crate) records: Vec<Record>,
    pub(crate) raster: Option<Raster>,
    pub(crate) crs: Option<String>,
    /// Why numbers in the range of degrees are degrees, where no system is named.
    pub(crate) convention: Option<&'static str>,
    pub(crate) notices: Notices,
    /// For exact reading: text that holds every number as it is written.
    pub(crate) written: String,
    /// How many there have been so far.
    pub(crate) features: usize,
    pub(crate) vertices: usize,
}

/// A feature, or geometry that is in none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub(crate) place: Option<Place>,
    pub(crate) polygons: Vec<Polygon>,
    pub(crate) points: Vec<Point>,
    /// Kept only for a [feasible set](crate::purpose::Wants::Feasible).
    pub(crate) lines: Vec<Vec<Point>>,
    /// What each other geometry is.
    pub(crate) skipped: Vec<&'static str>,
    pub(crate) properties: Map<String, Value>,
    pub(crate) id: Option<Box<Value>>,
    /// Its line of a stream is not Unicode.
    pub(crate) is_guessed: bool,
    /// Why its geometry could not be read.
    pub(crate) fault: Option<Box<ReadError>>,
}

impl Record {
    pub(crate) fn add(&mut self, rings: Vec<Vec<Point>>) {
        if rings.iter().all(Vec::is_empty) {
            return self.skipped.push("empty");
        }
        let mut rings = rings.into_iter().map(|mut ring| {
            ring.shrink_to_fit();
            ring
        });
        let shell = Polygon::new(rings.next().unwrap_or_default());
        self.polygons.push(rings.fold(shell, Polygon::with_hole));
    }

    pub(crate) fn add_line(&mut self, line: Vec<Point>) {
        if line.is_empty() { self.skipped.push("empty") } else { self.lines.push(line) }
    }

    /// Binary formats can hold numbers that are not finite.
    pub(crate) fn check_finite(&self) -> Result<(), String> {
        let vertices = self.polygons.iter().flat_map(Polygon::rings).flatten();
        match vertices
            .chain(&self.points)
            .chain(self.lines.iter().flatten())
            .find(|point| !point.is_finite())
        {
            Some(point) => Err(format!("the point {point} is not finite")),
            None => Ok(()),
        }
    }

    pub(crate) fn spoilt(fault: ReadError) -> Self {
        Self { fault: Some(Box::new(fault)), ..Self::default() }
    }
}

impl Contents {
    pub(crate) fn new(purpose: Purpose) -> Self {
        Self { purpose, ..Self::default() }
    }

    /// Adds a record. Its fault is the file's, unless each feature stands alone.
    pub(crate) fn push(&mut self, mut record: Record) -> Result<(), ReadError> {
        if let Some(fault) = record.fault.take_if(|_| !self.purpose.is_each) {
            return Err(*fault);
        }
        if self.purpose.wants != Wants::Feasible {
            record.skipped.extend(std::mem::take(&mut record.lines).iter().take(1).map(|_| "line"));
        }
        limits::check(self.records.len() + 1, limits::FEATURES, "features")?;
        self.records.push(record);
        Ok(())
    }

    /// Counts vertices, before room is made for them.
    #[inline]
    pub(crate) fn count(&mut self, vertices: usize) -> Result<(), ReadError> {
        self.vertices = self.vertices.saturating_add(vertices);
        limits::check(self.vertices, limits::VERTICES, "vertices")
    }

    pub(crate) fn polygons(&self) -> impl Iterator<Item = &Polygon> {
        self.records.iter().flat_map(|record| &record.polygons)
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Point> {
        self.records.iter().flat_map(|record| record.points.iter().copied())
    }

    /// The box around the polygons, and the points too if asked.
    pub(crate) fn bounds(&self, with_points: bool) -> Bounds {
        let vertices = self.polygons().flat_map(Polygon::rings).flatten().copied();
        Bounds::around(vertices.chain(self.points().filter(|_| with_points)))
    }

    /// Leaves out polygons that have collapsed to a line or point, unless there are no others.
    pub(crate) fn skip_collapsed(&mut self) {
        if self.polygons().all(Polygon::is_collapsed) {
            return;
        }
        for Record { polygons, skipped, .. } in &mut self.records {
            skipped.extend(
                polygons.extract_if(.., |polygon| polygon.is_collapsed()).map(|_| "collapsed"),
            );
        }
    }

    /// What each geometry that is left out is, and its feature.
    pub(crate) fn skipped(
        &self,
        with_points: bool,
    ) -> impl Iterator<Item = (&'static str, Option<Place>)> {
        self.records.iter().flat_map(move |record| {
            let points = (!with_points && !record.points.is_empty()).then_some("point");
            record.skipped.iter().copied().chain(points).map(|what| (what, record.place))
        })
    }

    pub(crate) fn skip_notice(&self, with_points: bool) -> Option<String> {
        let (what, place) = self.skipped(with_points).next()?;
        let place = place.map_or(String::new(), |place| format!(" in {place}"));
        let what = match what {
            "total" => "row of totals".into(),
            "comment" => what.into(),
            _ => format!("{what} geometry"),
        };
        Some(match self.skipped(with_points).count() {
            1 => format!("skipped the {what}{place}"),
            count => format!("skipped {count} geometries without area, first the {what}{place}"),
        })
    }

    /// Takes all polygons, and gives the error for a fault in one of them, with its feature.
    pub(crate) fn take_polygons(
        &mut self,
    ) -> (Vec<Polygon>, impl Fn(RegionError) -> ReadError + use<>) {
        let owned = self.records.iter_mut().flat_map(|record| {
            std::mem::take(&mut record.polygons).into_iter().map(|polygon| (polygon, record.place))
        });
        let (polygons, places): (Vec<_>, Vec<_>) = owned.unzip();
        let invalid = move |cause: RegionError| {
            let place = cause.ring().and_then(|ring| *places.get(ring.polygon())?);
            ReadError::Invalid { place, cause }
        };
        (polygons, invalid)
    }

    /// 0 and -1 stand for an unknown system.
    pub(crate) fn name_srid(&mut self, srid: i64) -> Result<(), ReadError> {
        if srid > 0 { self.name_system(epsg_name(srid.unsigned_abs())) } else { Ok(()) }
    }

    pub(crate) fn name_system(&mut self, name: String) -> Result<(), ReadError> {
        match &self.crs {
            Some(first) if *first != name && likeness(first, &name) != Likeness::Same => {
                return Err(ReadError::MixedSystems { first: label(first), second: label(&name) });
            }
            Some(_) => {}
            None => self.crs = Some(name),
        }
        Ok(())
    }
}
