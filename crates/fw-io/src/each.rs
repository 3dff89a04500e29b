//! Reads a file's features as separate regions.

use std::fmt;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::sync::Arc;

use fw_geom::{Bounds, Polygon};
use serde_json::{Map, Value};

use crate::contents::{Contents, Record};
use crate::decimals::Decimals;
use crate::formats::{self, geojson};
use crate::purpose::Purpose;
use crate::system::{System, check_degrees, is_within};
use crate::{Input, ReadError, Reader, Source, limits, text};

/// So many features of a stream decide whether it is in degrees.
const DECIDING: usize = 1000;

/// The features of a file, in order. An error ends them.
pub struct Entries {
    shared: Arc<(Reader, System)>,
    notices: Vec<String>,
    ready: std::vec::IntoIter<Record>,
    /// How many were ready at first.
    count: usize,
    lines: Option<Lines>,
}

/// One feature, whose geometry is not yet checked.
#[derive(Debug)]
pub struct Entry {
    shared: Arc<(Reader, System)>,
    record: Record,
}

impl Reader {
    /// Reads each feature as a region of its own, so that a fault in one spoils no other.
    ///
    /// Newline-delimited GeoJSON is read as the features are taken, and may be of any length. Its
    /// first 1,000 features decide whether it is in degrees. Any other file is read whole.
    ///
    /// # Errors
    /// If the file as a whole is malformed or past a limit.
    pub fn read_each(&self, source: Source) -> Result<Entries, ReadError> {
        let purpose = Purpose { is_each: true, declared: self.declared(), ..Purpose::default() };
        Entries::new(self.plain().box_points(false), source, purpose)
    }
}

impl Entries {
    fn new(reader: Reader, source: Source, purpose: Purpose) -> Result<Self, ReadError> {
        let (mut contents, lines) = match by_lines(source)? {
            Ok(source) => {
                let (stream, contents) = (BufReader::new(source.stream), Contents::new(purpose));
                let mut lines =
                    Lines { stream, length: source.length, taken: 0, count: 0, contents };
                while lines.contents.records.len() < DECIDING && lines.read()? {}
                (std::mem::take(&mut lines.contents), Some(lines))
            }
            Err(bytes) => (formats::read(&bytes, purpose)?, None),
        };
        let mut notices = std::mem::take(&mut contents.notices);
        let system = System::of(&contents, contents.bounds(false), &mut notices)?;
        if system.degrees.is_none() && contents.crs.is_none() && contents.purpose.declared.is_none()
        {
            notices.extend(outliers(&contents));
        }
        let ready = std::mem::take(&mut contents.records).into_iter();
        let lines = lines.map(|lines| Lines { contents, ..lines });
        Ok(Self { shared: Arc::new((reader, system)), notices, count: ready.len(), ready, lines })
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
        &self.notices
    }

    /// The share of the file that has been taken, from 0 to 1, unless its length is unknown.
    pub fn progress(&self) -> Option<f64> {
        match &self.lines {
            Some(lines) => Some((lines.taken as f64 / lines.length? as f64).min(1.0)),
            None => Some(1.0 - self.ready.len() as f64 / self.count.max(1) as f64),
        }
    }
}

impl Iterator for Entries {
    type Item = Result<Entry, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(record) = self.ready.next() {
                return Some(Ok(Entry { shared: Arc::clone(&self.shared), record }));
            }
            let lines = self.lines.as_mut()?;
            match lines.read() {
                Ok(true) => self.ready = lines.take(&self.shared.1).into_iter(),
                Ok(false) => return None,
                Err(error) => {
                    self.lines = None;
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

    /// How many vertices its polygons have.
    pub fn vertex_count(&self) -> usize {
        self.record.polygons.iter().flat_map(Polygon::rings).map(<[_]>::len).sum()
    }

    /// The union of the feature's polygons.
    ///
    /// # Errors
    /// As [`Reader::read`], for this feature alone.
    pub fn region(&self) -> Result<Input, ReadError> {
        let (Record { place, polygons, points, skipped, fault, .. }, (reader, system)) =
            (&self.record, &*self.shared);
        if let Some(fault) = fault {
            return Err((**fault).clone());
        }
        let (polygons, points, skipped) = (polygons.clone(), points.clone(), skipped.clone());
        let record = Record { place: *place, polygons, points, skipped, ..Record::default() };
        let mut contents = Contents { records: vec![record], ..Contents::default() };
        contents.skip_collapsed();
        contents.notices.extend(self.record.is_guessed.then(|| text::GUESSED.into()));
        reader.assemble(contents, Decimals::new(""), None, |_, bounds, _| {
            if system.degrees.is_some() {
                check_degrees(bounds, *place)?;
            }
            Ok(system.clone())
        })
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

/// The source again, in UTF-8 or a code page, if it has a GeoJSON object on each line. Else its bytes.
fn by_lines(source: Source) -> Result<Result<Source, Vec<u8>>, ReadError> {
    /// A file whose first line is longer is read whole.
    const LOOK: u64 = 1 << 24;
    let (mut stream, mut start) = (BufReader::new(source.stream), vec![]);
    let (mut ahead, mut lines) = (stream.by_ref().take(LOOK), 0);
    while lines < 2 {
        let from = start.len();
        if ahead.read_until(b'\n', &mut start).map_err(ReadError::unreadable)? == 0 {
            break;
        }
        lines += usize::from(start[from..].iter().any(u8::is_ascii_graphic));
    }
    let (is_lines, is_wide) = (geojson::is_lines(&text::decode(&start)), start.contains(&0));
    let source = Source { stream: Box::new(Cursor::new(start).chain(stream)), ..source };
    Ok(match (is_lines, is_wide) {
        (true, false) => Ok(source),
        (true, true) => {
            Ok(Source::new(Cursor::new(text::decode(&source.into_bytes()?).into_owned())))
        }
        (false, _) => Err(source.into_bytes()?),
    })
}

/// Newline-delimited GeoJSON.
struct Lines {
    stream: BufReader<Box<dyn Read + Send>>,
    /// In bytes.
    length: Option<u64>,
    taken: u64,
    count: usize,
    contents: Contents,
}

impl Lines {
    /// A line, and any that go on with it, and how many they are. In RFC 8142, a text begins with a
    /// separator and lasts until the next.
    fn next_text(&mut self) -> Result<(Vec<u8>, usize), ReadError> {
        const SEPARATOR: u8 = 0x1e;
        let (mut text, mut count) = (vec![], 0);
        loop {
            let room = (limits::BYTES - text.len()) as u64;
            let read = self.stream.by_ref().take(room).read_until(b'\n', &mut text);
            self.taken += read.map_err(ReadError::unreadable)? as u64;
            limits::check(text.len() + 1, limits::BYTES, "bytes in a line")?;
            count += 1;
            if text.first() != Some(&SEPARATOR)
                || matches!(
                    self.stream.fill_buf().map_err(ReadError::unreadable)?,
                    [] | [SEPARATOR, ..]
                )
            {
                return Ok((text, count));
            }
        }
    }

    /// Adds a line's features to the contents, unless there is none left.
    fn read(&mut self) -> Result<bool, ReadError> {
        let (line, count) = self.next_text()?;
        let contents = &mut self.contents;
        contents.vertices = 0;
        let ((text, is_guess), before) = (text::decode_or_guess(&line), contents.records.len());
        if let Err(fault) = geojson::read(text.trim_end(), contents) {
            let fault = if is_guess { fault.in_code_page() } else { fault };
            contents.features += 1;
            contents.push(Record::spoilt(fault.below(self.count)))?;
        }
        contents.records[before..].iter_mut().for_each(|record| record.is_guessed = is_guess);
        self.count += count;
        Ok(!line.is_empty())
    }

    /// The records so far, which are spoilt if they name another system than was decided on.
    fn take(&mut self, system: &System) -> Vec<Record> {
        let mut records = std::mem::take(&mut self.contents.records);
        if self.contents.crs.is_some() && system.crs.is_none() {
            let is_declared = self.contents.purpose.declared.is_some();
            if let (Err(fault), false) =
                (system.admit(&self.contents, Bounds::EMPTY, &mut vec![]), is_declared)
            {
                records.iter_mut().for_each(|record| record.fault = Some(Box::new(fault.clone())));
            }
            self.contents.crs = None;
        }
        records
    }
}
