//! Reads WKB in the OGC's, ISO's and PostGIS's dialects, as bytes or as hexadecimal text.
//!
//! The `wkb` crate gives no SRID, and does not limit how deeply collections nest.

use fw_geom::Point;

use super::faults::{ARCS, SURFACE, Stop};
use super::wkt::{LINE_ARCS, has_more_cells};
use crate::contents::{Contents, Record};
use crate::purpose::Wants;
use crate::text::is_blank;
use crate::{Place, ReadError, limits};

const FORMAT: &str = "WKB";

/// PostGIS's flags in the type.
const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;

/// The codes of the types that are not just a list of others.
const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const CIRCULAR_STRING: u32 = 8;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const POLYHEDRAL_SURFACE: u32 = 15;
const TIN: u32 = 16;
const TRIANGLE: u32 = 17;

struct Header {
    is_little: bool,
    kind: u32,
    dimension: usize,
    has_srid: bool,
}

fn header(bytes: &[u8]) -> Option<Header> {
    let [order @ (0 | 1), code @ ..] = *bytes.first_chunk::<5>()? else { return None };
    let code = if order == 1 { u32::from_le_bytes(code) } else { u32::from_be_bytes(code) };
    let iso = code & !(HAS_Z | HAS_M | HAS_SRID);
    // ISO adds 1000 for Z and 2000 for M.
    let extra = (iso / 1000).count_ones().max((code & (HAS_Z | HAS_M)).count_ones());
    // Types 13 and 14 are abstract.
    (iso < 4000 && matches!(iso % 1000, 1..=12 | 15..=17)).then_some(Header {
        is_little: order == 1,
        kind: iso % 1000,
        dimension: 2 + extra as usize,
        has_srid: code & HAS_SRID != 0,
    })
}

pub(super) fn begins(bytes: &[u8]) -> bool {
    header(bytes).is_some()
}

/// Whether a file begins with a geometry in hexadecimal that is no cell of a table.
pub(super) fn begins_hex(text: &str) -> bool {
    let line = digits(text.split(['\n', '\r']).next().unwrap_or_default());
    let rest = line.trim_start_matches(|c: char| c.is_ascii_hexdigit());
    begins_digits(text) && !has_more_cells(rest, begins_digits)
}

pub(super) fn begins_digits(text: &str) -> bool {
    // The shortest geometry has nine bytes.
    let start = digits(text).get(..18).and_then(|start| unhex(start).ok());
    start.is_some_and(|start| begins(&start))
}

/// Reads geometries in a row.
pub(super) fn read(bytes: &[u8], contents: &mut Contents) -> Result<(), ReadError> {
    let mut parser = Parser { bytes, at: 0, contents };
    // A database's client may end its output with a line break.
    while !bytes[parser.at..].trim_ascii_start().is_empty() {
        let (start, mut record) = (parser.at, Record::default());
        let malformed = |at, cause| ReadError::malformed(FORMAT, Place::Byte(at), cause);
        match parser.geometry(&mut record, 0) {
            Ok(()) => {
                record.fault = record.check_finite().err().map(|c| malformed(start, c).into())
            }
            Err(Stop::At(at, cause)) => return Err(malformed(at, cause)),
            Err(Stop::Fatal(error)) => return Err(error),
        }
        parser.contents.push(record)?;
    }
    Ok(())
}

/// Reads a geometry on each line, or one whose digits are wrapped over all lines.
pub(super) fn read_hex(text: &str, contents: &mut Contents) -> Result<(), ReadError> {
    let lines = || (1..).zip(text.lines()).filter(|line| !digits(line.1).is_empty());
    let width = lines().next().map_or(0, |line| line.1.len());
    let is_wrapped = lines().all(|line| line.1.len() <= width)
        && lines().nth(1).is_some_and(|line| !begins_digits(line.1));
    if is_wrapped {
        let (joined, mut trial) = (text.split(is_blank).collect::<String>(), Contents::default());
        if read_cell(&joined, &mut trial, &mut Record::default()).is_ok() {
            return read_hex(&joined, contents);
        }
    }
    for (line, text) in lines() {
        let mut record = Record { place: Some(Place::Line(line)), ..Record::default() };
        match read_cell(text, contents, &mut record) {
            Ok(()) => {}
            Err(Stop::Fatal(error)) => return Err(error),
            Err(Stop::At(at, cause)) => {
                let cause = format!("at byte {at}, {cause}");
                record = Record::spoilt(ReadError::malformed(FORMAT, record.place, cause));
            }
        }
        contents.push(record)?;
    }
    Ok(())
}

/// Adds one geometry in hexadecimal to a record. Offsets count its bytes.
pub(super) fn read_cell(
    text: &str,
    contents: &mut Contents,
    record: &mut Record,
) -> Result<(), Stop> {
    read_blob(&unhex(digits(text))?, contents, record)
}

/// One geometry in bytes, as a database has it. An error's offset counts from their start.
pub(super) fn read_blob(
    bytes: &[u8],
    contents: &mut Contents,
    record: &mut Record,
) -> Result<(), Stop> {
    let mut parser = Parser { bytes, at: 0, contents };
    parser.geometry(record, 0)?;
    if parser.at < bytes.len() {
        return Err(Stop::At(parser.at, "the data goes on after the geometry".into()));
    }
    record.check_finite().map_err(|cause| Stop::At(0, cause))
}

/// Without quotes and the prefixes of SQL.
fn digits(text: &str) -> &str {
    let text = text.trim_matches(|c| is_blank(c) || matches!(c, '"' | '\'' | ',' | ';'));
    let prefixes = ["\\x", "\\\\x", "0x", "0X", "x'", "X'"];
    prefixes.iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(text)
}

fn unhex(digits: &str) -> Result<Vec<u8>, Stop> {
    let byte = |(at, pair): (usize, &[u8])| {
        let digit = |index: usize| char::from(*pair.get(index)?).to_digit(16);
        let value = digit(0).zip(digit(1)).map(|(high, low)| (16 * high + low) as u8);
        value.ok_or_else(|| Stop::At(at, "expected two hexadecimal digits".into()))
    };
    digits.as_bytes().chunks(2).enumerate().map(byte).collect()
}

struct Parser<'a> {
    bytes: &'a [u8],
    at: usize,
    contents: &'a mut Contents,
}

impl Parser<'_> {
    /// The next bytes, least significant first.
    fn take<const N: usize>(&mut self, header: &Header) -> Result<[u8; N], Stop> {
        let Some(&(mut bytes)) = self.bytes[self.at..].first_chunk::<N>() else {
            return Err(Stop::At(self.at, "the data ends before the geometry does".into()));
        };
        if !header.is_little {
            bytes.reverse();
        }
        self.at += N;
        Ok(bytes)
    }

    /// A count of items that each have at least `size` bytes.
    fn count(&mut self, header: &Header, size: usize) -> Result<usize, Stop> {
        let count = u32::from_le_bytes(self.take(header)?) as usize;
        if count > (self.bytes.len() - self.at) / size {
            let cause = format!("the count {count} is more than the rest of the data can hold");
            return Err(Stop::At(self.at - 4, cause));
        }
        Ok(count)
    }

    fn point(&mut self, header: &Header) -> Result<Point, Stop> {
        let mut numbers = [0.0; 4];
        for number in &mut numbers[..header.dimension] {
            *number = f64::from_le_bytes(self.take(header)?);
        }
        Ok(Point::new(numbers[0], numbers[1]))
    }

    fn ring(&mut self, header: &Header) -> Result<Vec<Point>, Stop> {
        let count = self.count(header, 8 * header.dimension)?;
        self.contents.count(count.max(1))?;
        let mut points = Vec::with_capacity(count);
        for _ in 0..count {
            points.push(self.point(header)?);
        }
        Ok(points)
    }

    /// Passes a geometry's type and SRID.
    fn open(&mut self, depth: usize) -> Result<Header, Stop> {
        let fault = |cause: String| Err(Stop::At(self.at, cause));
        let header = match header(&self.bytes[self.at..]) {
            None => return fault("expected a byte order and a geometry type".into()),
            Some(Header { kind: POLYHEDRAL_SURFACE | TIN, .. }) => return fault(SURFACE.into()),
            Some(_) if depth == limits::NESTING => {
                return fault(format!("past the limit of {depth} nested collections"));
            }
            Some(header) => header,
        };
        self.at += 5;
        if header.has_srid {
            let srid = i32::from_le_bytes(self.take(&header)?);
            self.contents.name_srid(srid.into())?;
        }
        self.contents.count(1)?;
        Ok(header)
    }

    /// A ring of a curve polygon, which must have straight edges only.
    fn straight_curve(&mut self, depth: usize) -> Result<Vec<Point>, Stop> {
        let (start, header) = (self.at, self.open(depth)?);
        match header.kind {
            LINE => self.ring(&header),
            COMPOUND_CURVE => {
                let pieces = (0..self.count(&header, 9)?).map(|_| self.straight_curve(depth + 1));
                Ok(pieces.collect::<Result<Vec<_>, _>>()?.concat())
            }
            CIRCULAR_STRING => Err(Stop::At(start, ARCS.into())),
            kind => Err(Stop::At(start, format!("expected a ring, not type {kind}"))),
        }
    }

    fn geometry(&mut self, record: &mut Record, depth: usize) -> Result<(), Stop> {
        let (start, header) = (self.at, self.open(depth)?);
        let keeps_lines = self.contents.purpose.wants == Wants::Feasible;
        match header.kind {
            POINT => match self.point(&header)? {
                point if point.x.is_nan() && point.y.is_nan() => record.skipped.push("empty"),
                point => record.points.push(point),
            },
            LINE if keeps_lines => record.add_line(self.ring(&header)?),
            CIRCULAR_STRING if keeps_lines => return Err(Stop::At(start, LINE_ARCS.into())),
            LINE | CIRCULAR_STRING => self.ring(&header).map(|_| record.skipped.push("line"))?,
            CURVE_POLYGON => {
                let rings = (0..self.count(&header, 9)?).map(|_| self.straight_curve(depth + 1));
                record.add(rings.collect::<Result<_, _>>()?);
            }
            POLYGON | TRIANGLE => {
                let rings = (0..self.count(&header, 4)?).map(|_| self.ring(&header));
                record.add(rings.collect::<Result<_, _>>()?);
            }
            _ => {
                let count = self.count(&header, 9)?;
                record.skipped.extend((count == 0).then_some("empty"));
                (0..count).try_for_each(|_| self.geometry(record, depth + 1))?;
            }
        }
        Ok(())
    }
}
