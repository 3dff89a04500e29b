//! What a file holds, whatever its format.

use fw_geom::{Bounds, Point, Polygon, RegionError};
use serde_json::{Map, Value};

use crate::crs::{Likeness, epsg_name, label, likeness};
use crate::fields::{Amounts, Sieve};
use crate::purpose::{Fields, Purpose, Wants};
use crate::raster::Raster;
use crate::{Notices, Place, ReadError, limits};

#[derive(Clone, Debug, Default)]
pub(crate) struct Contents {
    pub(crate) purpose: Purpose,
    pub(crate) records: Vec<Record>,
    /// Features that are one point and its amounts, which may be millions. The first feature is a
    /// record in any case.
    pub(crate) rows: Vec<Row>,
    pub(crate) raster: Option<Raster>,
    sieve: Sieve,
    /// The fields under the first record's names, if it has them.
    own_fields: Option<Fields>,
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

/// A point of demand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(crate) place: Option<Place>,
    pub(crate) at: Point,
    /// NaN for none, which halves their size.
    amounts: [f64; 2],
    /// How many points share the weight.
    pub(crate) sharing: u32,
}

impl Row {
    pub(crate) fn new(place: Option<Place>, at: Point, amounts: Amounts, sharing: usize) -> Self {
        let amounts = amounts.map(|amount| amount.unwrap_or(f64::NAN));
        Self { place, at, amounts, sharing: sharing as u32 }
    }

    pub(crate) fn amounts(&self) -> Amounts {
        self.amounts.map(|amount| Some(amount).filter(|amount| !amount.is_nan()))
    }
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
    /// Of its polygons, once they are weighed.
    pub(crate) amounts: Amounts,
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

    pub(crate) fn vertices(&self) -> impl Iterator<Item = Point> {
        let rings = self.polygons.iter().flat_map(Polygon::rings).flatten();
        rings.chain(&self.points).chain(self.lines.iter().flatten()).copied()
    }

    /// Binary formats can hold numbers that are not finite.
    pub(crate) fn check_finite(&self) -> Result<(), String> {
        match self.vertices().find(|point| !point.is_finite()) {
            Some(point) => Err(format!("the point {point} is not finite")),
            None => Ok(()),
        }
    }

    pub(crate) fn spoilt(fault: ReadError) -> Self {
        Self { fault: Some(Box::new(fault)), ..Self::default() }
    }
}

/// A few packed bytes may stand for millions of records, where doubling would take gigabytes.
fn append<T>(all: &mut Vec<T>, item: T) -> Result<(), ReadError> {
    if all.len() == all.capacity() {
        let room = all.try_reserve_exact(all.len() / 8 + all.len().clamp(1, 64));
        room.map_err(|_| ReadError::unreadable(std::io::ErrorKind::OutOfMemory.into()))?;
    }
    all.push(item);
    Ok(())
}

impl Contents {
    pub(crate) fn new(purpose: Purpose) -> Self {
        Self { purpose, ..Self::default() }
    }

    /// Adds a record. Its fault is the file's, unless each feature stands alone.
    pub(crate) fn push(&mut self, mut record: Record) -> Result<(), ReadError> {
        // A fault may have hidden the fields that would have passed.
        let is_hidden = record.fault.is_some() && record.properties.is_empty();
        if !is_hidden && !self.sieve.passes(&self.purpose.conditions, &record.properties) {
            return Ok(());
        }
        if let Some(fault) = record.fault.take_if(|_| !self.purpose.is_each) {
            return Err(*fault);
        }
        if self.purpose.wants != Wants::Feasible {
            record.skipped.extend(std::mem::take(&mut record.lines).iter().take(1).map(|_| "line"));
        }
        limits::check(self.records.len() + self.rows.len() + 1, limits::FEATURES, "features")?;
        let Purpose { is_each, is_listed, labels, conditions, fields, .. } = &self.purpose;
        // A condition has done with its label by now.
        if self.records.is_empty() && !is_each && !is_listed && labels.len() == conditions.len() {
            self.own_fields = fields.found_in([&record.properties].into_iter()).ok();
        }
        match self.as_row(&record) {
            Some(row) => append(&mut self.rows, row),
            None => append(&mut self.records, record),
        }
    }

    fn as_row(&self, record: &Record) -> Option<Row> {
        let Record { polygons, lines, skipped, properties, place, .. } = record;
        let is_plain = polygons.is_empty() && lines.is_empty() && skipped.is_empty();
        let fields = self.own_fields.as_ref().filter(|_| is_plain && !self.records.is_empty())?;
        let [at] = record.points[..] else { return None };
        Some(Row::new(*place, at, fields.amounts(properties, *place).ok()?, 1))
    }

    /// Refuses conditions that have left no feature.
    pub(crate) fn check_matched(&self) -> Result<(), ReadError> {
        let is_matched = self.purpose.conditions.is_empty() || !self.records.is_empty();
        if is_matched { Ok(()) } else { Err(self.sieve.refusal(&self.purpose.conditions)) }
    }

    /// Other features of the same file.
    pub(crate) fn with(&self, records: Vec<Record>, rows: Vec<Row>) -> Self {
        Self { records, rows, raster: self.raster.clone(), ..Self::default() }
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = &Vec<Point>> {
        self.records.iter().flat_map(|record| &record.lines)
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
        let own = self.records.iter().flat_map(|record| record.points.iter().copied());
        own.chain(self.rows.iter().map(|row| row.at))
    }

    /// The box around the polygons, lines and cells, and the points too if asked.
    pub(crate) fn bounds(&self, with_points: bool) -> Bounds {
        let paths = self.polygons().flat_map(Polygon::rings).chain(self.lines().map(Vec::as_slice));
        let all = paths.flatten().copied().chain(self.points().filter(|_| with_points));
        self.raster.iter().map(Raster::bounds).fold(Bounds::around(all), Bounds::union)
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
        let rows = self.rows.iter().filter(move |_| !with_points).map(|row| ("point", row.place));
        let records = self.records.iter().flat_map(move |record| {
            let points = (!with_points && !record.points.is_empty()).then_some("point");
            record.skipped.iter().copied().chain(points).map(|what| (what, record.place))
        });
        records.chain(rows)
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
            count if self.purpose.wants == Wants::Points => {
                format!("skipped {count} geometries that are no points, first the {what}{place}")
            }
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
