//! Reads a shapefile: its shapes, their attributes, and its coordinate system.
//!
//! Offsets and type codes are those of Esri's *Shapefile Technical Description* (1998).

mod attributes;
mod loops;
mod nesting;

use std::io::Cursor;

use fw_geom::Point;
use shapefile::record::ConcreteReadableShape;
use shapefile::{Multipoint, Polyline};

use super::faults::Stop;
use crate::contents::{Contents, Record};
use crate::purpose::Wants;
use crate::{NoticeKind, Place, ReadError, crs, text};
use attributes::Table;

const FORMAT: &str = "shapefile";
const HEADER: usize = 100;

const UNMARKED_HOLE: &str =
    "a ring within another is taken as a hole, though both run the same way";

/// The extensions of the files that go with a `.shp`.
pub(crate) const SIDECARS: [&str; 4] = ["shx", "dbf", "prj", "cpg"];

pub(crate) fn begins(bytes: &[u8]) -> bool {
    bytes.starts_with(&9994u32.to_be_bytes())
}

pub(super) fn read(
    shapes: &[u8],
    sidecars: [Option<Vec<u8>>; SIDECARS.len()],
    contents: &mut Contents,
) -> Result<(), ReadError> {
    let [index, table, system, code_page] = sidecars.each_ref().map(Option::as_deref);
    contents.crs = system.and_then(|system| crs::name_of(&text::decode(system)));
    if contents.crs.is_none() {
        contents.convention =
            Some("a shapefile with no known system and all numbers in the range of degrees");
        if contents.purpose.declared.is_none() && contents.purpose.crs.is_none() {
            let what =
                if system.is_some() { "the .prj file is not WKT" } else { "there is no .prj file" };
            contents.notices.add(
                NoticeKind::UnknownSystem,
                format!("{what}, so the coordinate system is unknown"),
            );
        }
    }
    let records = records(shapes, index)?;
    let table = match table
        .map(|table| Table::new(table, code_page, records.len(), &contents.purpose))
    {
        Some(Ok(table)) => Some(table),
        Some(Err(cause)) if !contents.purpose.needs_properties() => {
            contents
                .notices
                .add(NoticeKind::AttributesLeftOut, format!("the .dbf file is left out: {cause}"));
            None
        }
        Some(Err(cause)) => return Err(ReadError::malformed(".dbf file", None, cause)),
        None if contents.purpose.fields.are_given() || !contents.purpose.labels.is_empty() => {
            return Err(ReadError::malformed(
                FORMAT,
                None,
                "its fields are in a .dbf file, which is missing",
            ));
        }
        None => None,
    };
    contents
        .notices
        .add(NoticeKind::GuessedEncoding, table.as_ref().and_then(|own| own.guess.clone()));
    let mut is_first = true;
    for (row, bytes) in records.into_iter().enumerate() {
        if table.as_ref().is_some_and(|table| table.is_deleted(row)) {
            continue;
        }
        let mut record = Record { place: Some(Place::Feature(row + 1)), ..Record::default() };
        if let Some(table) = table.as_ref().filter(|_| contents.purpose.needs_properties()) {
            // The first record names all fields, for a message that lists them.
            record.properties = table.row(row, |name| is_first || contents.purpose.needs(name));
            is_first = false;
        }
        match add_shape(bytes, contents, &mut record) {
            Ok(()) => {}
            Err(Stop::Fatal(error)) => return Err(error),
            Err(Stop::At(_, cause)) => {
                record.polygons.clear();
                record.fault = Some(ReadError::malformed(FORMAT, record.place, cause).into());
            }
        }
        contents.push(record)?;
    }
    Ok(())
}

/// A length or offset, which is written big-endian in words of two bytes.
fn length_at(bytes: &[u8], at: usize) -> Option<usize> {
    (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
}

/// The content of each record. Editing leaves dead records behind, which only the index passes over.
fn records<'a>(shapes: &'a [u8], index: Option<&[u8]>) -> Result<Vec<&'a [u8]>, ReadError> {
    let end = length_at(shapes, 24).filter(|end| (HEADER..=shapes.len()).contains(end));
    let end = end.ok_or_else(|| {
        ReadError::malformed(FORMAT, None, "the .shp file is not as long as its header says")
    })?;
    let mut records = vec![];
    let mut add = |start: usize| {
        crate::limits::check(records.len() + 1, crate::limits::FEATURES, "features")?;
        let content = || {
            let rest = shapes.get(start..).filter(|_| start >= HEADER)?;
            rest.get(8..)?.get(..length_at(rest, 4)?)
        };
        let place = Place::Feature(records.len() + 1);
        let content = content()
            .ok_or_else(|| ReadError::malformed(FORMAT, place, "it lies outside the .shp file"))?;
        records.push(content);
        Ok::<_, ReadError>(start + 8 + content.len())
    };
    // An index that is cut short would lose features.
    let is_whole = |index: &&[u8]| begins(index) && length_at(index, 24) == Some(index.len());
    match index.filter(is_whole).and_then(|index| index.get(HEADER..)) {
        Some(entries) => {
            for entry in entries.chunks_exact(8) {
                add(length_at(entry, 0).unwrap_or(0))?;
            }
        }
        None => {
            let mut start = HEADER;
            while start < end {
                start = add(start)?;
            }
        }
    }
    Ok(records)
}

fn add_shape(bytes: &[u8], contents: &mut Contents, record: &mut Record) -> Result<(), Stop> {
    let fault = |cause: &str| Stop::At(0, cause.into());
    let short = || fault("its counts are more than its bytes can hold");
    let number = |at: usize| {
        let four = bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(short)?;
        Ok::<_, Stop>(u32::from_le_bytes(*four) as usize)
    };
    let keeps_lines = contents.purpose.wants == Wants::Feasible;
    // The crate makes room for what a count claims, so counts are checked first.
    let mut admit = |start: usize, parts: usize, points: usize| {
        let fits = start as u64 + 4 * parts as u64 + 16 * points as u64 <= bytes.len() as u64;
        if fits { Ok(contents.count(points.max(parts))?) } else { Err(short()) }
    };
    let plain = |point: &shapefile::Point| Point::new(point.x, point.y);
    match number(0)? {
        0 => record.skipped.push("null"),
        3 | 13 | 23 if !keeps_lines => record.skipped.push("line"),
        1 | 11 | 21 => {
            admit(4, 0, 1)?;
            add_points(&[flat(&bytes[..20])?], record);
        }
        8 | 18 | 28 => {
            admit(40, 0, number(36)?)?;
            add_points(flat::<Multipoint>(bytes)?.points(), record);
        }
        kind @ (3 | 13 | 23 | 5 | 15 | 25) => {
            let (parts, points) = (number(36)?, number(40)?);
            admit(44, parts, points)?;
            let starts = (0..parts).map(|part| number(44 + 4 * part)).chain([Ok(points)]);
            let starts = starts.collect::<Result<Vec<_>, _>>()?;
            if starts[0] != 0 || !starts.is_sorted() {
                return Err(fault("its rings do not begin in order among its points"));
            }
            // A polyline is laid out as a polygon is, and leaves the rings as they are.
            let rings = flat::<Polyline>(bytes)?.into_inner();
            let rings = rings.into_iter().map(|ring| ring.iter().map(plain).collect());
            record.skipped.extend((parts == 0).then_some("empty"));
            match kind {
                3 | 13 | 23 => rings.for_each(|line| record.add_line(line)),
                _ => add_rings(rings.collect(), contents, record),
            }
        }
        31 => return Err(fault("it is a multipatch, a surface in space; convert it to polygons")),
        other => return Err(fault(&format!("{other} is no type of shape"))),
    }
    record.check_finite().map_err(|cause| fault(&cause))
}

fn add_points(points: &[shapefile::Point], record: &mut Record) {
    /// Any number below this is "no data".
    const LEAST: f64 = -1e38;
    for point in points {
        match point.x < LEAST || point.y < LEAST {
            true => record.skipped.push("null"),
            false => record.points.push(Point::new(point.x, point.y)),
        }
    }
}

fn add_rings(rings: Vec<Vec<Point>>, contents: &mut Contents, record: &mut Record) {
    let nested = nesting::polygons(rings.into_iter().flat_map(loops::split).collect());
    if let Some(place) = record.place.filter(|_| nested.has_unmarked_hole)
        && !contents.notices.iter().any(|(kind, _)| kind == NoticeKind::UnmarkedHole)
    {
        contents
            .notices
            .add(NoticeKind::UnmarkedHole, format!("{UNMARKED_HOLE}, first in {place}"));
    }
    nested.polygons.into_iter().for_each(|rings| record.add(rings));
}

/// A shape with Z or M begins as the flat one does.
fn flat<S: ConcreteReadableShape>(bytes: &[u8]) -> Result<S, Stop> {
    let content = &bytes[4..];
    S::read_shape_content(&mut Cursor::new(content), content.len() as i32)
        .map_err(|error| Stop::At(0, error.to_string()))
}
