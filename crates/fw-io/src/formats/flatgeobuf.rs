//! Reads FlatGeobuf, version 3.
//!
//! The crate verifies each buffer. Its own reader makes room for any size that a file claims, so
//! the buffers are fetched here.

use std::io::{Read, Seek, SeekFrom};

use flatgeobuf::packed_r_tree::PackedRTree;
use flatgeobuf::{Column, ColumnType, Geometry, GeometryType, Header};
use fw_geom::Point;
use serde_json::Value;

use super::choice::{Holds, choose};
use super::faults::{ARCS, CONVERT, SURFACE, Stop};
use super::features::{self, Features, Field};
use super::wkt::LINE_ARCS;
use crate::contents::{Contents, Record};
use crate::purpose::Wants;
use crate::{Document, Place, ReadError, limits};

const FORMAT: &str = "FlatGeobuf";
const SHORT: &str = "the file is cut short";

pub(super) fn read(document: &Document, contents: &mut Contents) -> Result<(), ReadError> {
    let fault = |cause: &str| ReadError::malformed(FORMAT, None, cause);
    let (mut stream, mut magic) = (document.reader()?, [0; 8]);
    stream.read_exact(&mut magic).map_err(|_| fault(SHORT))?;
    if magic[3] != 3 {
        let format = "FlatGeobuf of another version than 3";
        return Err(ReadError::Unsupported { format, remedy: CONVERT });
    }
    let mut header = vec![];
    fetch(&mut stream, &mut header, None)?;
    let header = flatgeobuf::size_prefixed_root_as_header(&header);
    let header = header.map_err(|_| fault("its header is damaged"))?;
    let name = header.name().unwrap_or_default().to_owned();
    choose(&[name], &contents.purpose, |_| Ok(Holds::ANYTHING))?;
    name_system(header, contents);

    // A count of 0 is unknown.
    let count = usize::try_from(header.features_count()).unwrap_or(usize::MAX);
    limits::check(count, limits::FEATURES, "features")?;
    let index = match header.index_node_size() {
        1 => return Err(fault("its index is damaged")),
        size if size > 0 && count > 0 => PackedRTree::index_size(count, size),
        _ => 0,
    };
    stream.seek(SeekFrom::Current(index as i64)).map_err(ReadError::unreadable)?;

    let shared = Schema::new(header.columns().into_iter().flatten(), contents)?;
    let (mut features, mut buffer) = (Features::new(FORMAT), vec![]);
    for _ in 0..if count > 0 { count } else { usize::MAX } {
        let mut record = features.begin();
        let place = record.place;
        let fault = |cause: &str| ReadError::malformed(FORMAT, place, cause);
        if !fetch(&mut stream, &mut buffer, place)? {
            return if count > 0 { Err(fault(SHORT)) } else { Ok(()) };
        }
        let outcome = match flatgeobuf::size_prefixed_root_as_feature(&buffer) {
            Err(_) => Err(Stop::At(0, "its buffer is damaged".into())),
            Ok(feature) => {
                let own = feature.columns().filter(|own| !own.is_empty());
                let own = own.map(|own| Schema::new(own.iter(), contents)).transpose()?;
                let schema = own.as_ref().unwrap_or(&shared);
                features.name_all(&schema.fields, contents, &mut record);
                let cells = feature.properties().map_or(&[][..], |cells| cells.bytes());
                match (schema.add(cells, &mut record), feature.geometry()) {
                    (None, _) => Err(Stop::At(0, "its fields are damaged".into())),
                    (_, Some(shape)) => add(shape, header.geometry_type(), contents, &mut record),
                    (_, None) => {
                        record.skipped.push("null");
                        Ok(())
                    }
                }
            }
        };
        features.end(record, outcome, contents)?;
    }
    Ok(())
}

/// The next buffer with the size before it, unless the file ends here.
fn fetch(
    stream: &mut impl Read,
    buffer: &mut Vec<u8>,
    place: Option<Place>,
) -> Result<bool, ReadError> {
    let mut take = |count: usize, buffer: &mut Vec<u8>| {
        let read = stream.by_ref().take(count as u64).read_to_end(buffer);
        read.map(|read| read == count).map_err(ReadError::unreadable)
    };
    buffer.clear();
    take(4, buffer)?;
    let size = buffer.first_chunk().map(|&size| u32::from_le_bytes(size) as usize);
    limits::check(size.unwrap_or(0), limits::PIECE, "bytes in a feature")?;
    match size {
        Some(size) if take(size, buffer)? => Ok(true),
        None if buffer.is_empty() && place.is_some() => Ok(false),
        _ => Err(ReadError::malformed(FORMAT, place, SHORT)),
    }
}

fn name_system(header: Header, contents: &mut Contents) {
    let Some(system) = header.crs() else { return };
    let number = system.code().to_string();
    let code = system.code_string().filter(|_| system.code() == 0).unwrap_or(&number);
    let code = Some((system.org().unwrap_or("EPSG"), code));
    features::name_system(code, system.wkt().unwrap_or_default(), contents);
}

struct Schema {
    fields: Vec<Field>,
    kinds: Vec<ColumnType>,
    is_needed: bool,
}

impl Schema {
    fn new<'a>(
        columns: impl Iterator<Item = Column<'a>>,
        contents: &Contents,
    ) -> Result<Self, ReadError> {
        // Many columns may share one long name.
        let name = |column: Column| column.name().chars().take(1000).collect::<String>();
        let columns = columns.take(limits::FIELDS + 1).map(|own| (name(own), own.type_()));
        let (names, kinds): (Vec<_>, _) = columns.unzip();
        let fields = features::fields(FORMAT, &names, contents)?;
        Ok(Self { is_needed: fields.iter().any(|own| own.is_needed), fields, kinds })
    }

    /// Each cell is its column's index and a value. A null has no cell.
    fn add(&self, mut cells: &[u8], record: &mut Record) -> Option<()> {
        if !self.is_needed {
            return Some(());
        }
        for field in self.fields.iter().filter(|field| field.is_needed) {
            record.properties.insert(field.name.clone(), Value::Null);
        }
        // Some writers leave a byte of padding.
        while let Some((&index, rest)) = cells.split_first_chunk() {
            let index = usize::from(u16::from_le_bytes(index));
            let (field, kind) = (self.fields.get(index)?, self.kinds[index]);
            let (size, rest) = match kind {
                ColumnType::Byte | ColumnType::UByte | ColumnType::Bool => (1, rest),
                ColumnType::Short | ColumnType::UShort => (2, rest),
                ColumnType::Int | ColumnType::UInt | ColumnType::Float => (4, rest),
                ColumnType::Long | ColumnType::ULong | ColumnType::Double => (8, rest),
                _ => rest.split_first_chunk().map(|(&n, r)| (u32::from_le_bytes(n) as usize, r))?,
            };
            let (cell, rest) = rest.split_at_checked(size)?;
            if field.is_needed {
                record.properties.insert(field.name.clone(), value(kind, cell));
            }
            cells = rest;
        }
        Some(())
    }
}

fn value(kind: ColumnType, cell: &[u8]) -> Value {
    /// Parsed JSON is many times as large as its text.
    const LONGEST_JSON: usize = 1 << 20;
    let bits = cell.iter().take(8).rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    match kind {
        ColumnType::Bool => (bits != 0).into(),
        ColumnType::Byte => (bits as i8).into(),
        ColumnType::Short => (bits as i16).into(),
        ColumnType::Int => (bits as i32).into(),
        ColumnType::Long => (bits as i64).into(),
        ColumnType::UByte | ColumnType::UShort | ColumnType::UInt | ColumnType::ULong => {
            bits.into()
        }
        ColumnType::Float => features::real(f32::from_bits(bits as u32).into()),
        ColumnType::Double => features::real(f64::from_bits(bits)),
        ColumnType::Json if cell.len() <= LONGEST_JSON => {
            serde_json::from_slice(cell).unwrap_or_else(|_| features::text(cell))
        }
        ColumnType::String | ColumnType::Json | ColumnType::DateTime => features::text(cell),
        _ => Value::Null,
    }
}

/// Adds a geometry, which is of the type that its parent implies unless it has its own.
///
/// The verifier has limited how deeply parts nest.
fn add(
    geometry: Geometry,
    implied: GeometryType,
    contents: &mut Contents,
    record: &mut Record,
) -> Result<(), Stop> {
    let parts = || geometry.parts().into_iter().flatten();
    let has_parts = parts().next().is_some();
    let kind = Some(geometry.type_()).filter(|&own| own != GeometryType::Unknown);
    match kind.unwrap_or(implied) {
        GeometryType::Point | GeometryType::MultiPoint => {
            let points = paths(geometry, contents)?.concat();
            let points = points.into_iter().filter(|p| !(p.x.is_nan() && p.y.is_nan()));
            let before = record.points.len();
            record.points.extend(points);
            record.skipped.extend((record.points.len() == before).then_some("empty"));
        }
        GeometryType::LineString | GeometryType::MultiLineString => {
            paths(geometry, contents)?.into_iter().for_each(|line| record.add_line(line));
        }
        GeometryType::CircularString if contents.purpose.wants == Wants::Feasible => {
            return Err(Stop::At(0, LINE_ARCS.into()));
        }
        GeometryType::CircularString => record.skipped.push("line"),
        GeometryType::Polygon | GeometryType::Triangle => record.add(paths(geometry, contents)?),
        GeometryType::MultiPolygon if !has_parts => record.add(paths(geometry, contents)?),
        GeometryType::CurvePolygon => {
            record.add(parts().map(|ring| straight(ring, contents)).collect::<Result<_, _>>()?);
        }
        GeometryType::MultiPolygon => {
            parts().try_for_each(|part| add(part, GeometryType::Polygon, contents, record))?;
        }
        GeometryType::GeometryCollection
        | GeometryType::CompoundCurve
        | GeometryType::MultiCurve
        | GeometryType::MultiSurface => {
            record.skipped.extend((!has_parts).then_some("empty"));
            parts().try_for_each(|part| add(part, GeometryType::Unknown, contents, record))?;
        }
        GeometryType::PolyhedralSurface | GeometryType::TIN => {
            return Err(Stop::At(0, SURFACE.into()));
        }
        other => return Err(Stop::At(0, format!("{} is no type of geometry", other.0))),
    }
    Ok(contents.count(1)?)
}

/// A ring of a curve polygon, which must have straight edges only.
fn straight(ring: Geometry, contents: &mut Contents) -> Result<Vec<Point>, Stop> {
    let pieces = match ring.type_() {
        GeometryType::LineString => paths(ring, contents)?,
        GeometryType::CompoundCurve => {
            let pieces = ring.parts().into_iter().flatten().map(|own| straight(own, contents));
            pieces.collect::<Result<_, _>>()?
        }
        _ => return Err(Stop::At(0, ARCS.into())),
    };
    Ok(pieces.concat())
}

/// A geometry's points, divided where its rings or lines end.
fn paths(geometry: Geometry, contents: &mut Contents) -> Result<Vec<Vec<Point>>, Stop> {
    let numbers = geometry.xy().unwrap_or_default();
    let count = numbers.len() / 2;
    let ends = geometry.ends().unwrap_or_default();
    contents.count(count + ends.len())?;
    let ends = ends.iter().map(|end| end as usize).chain(ends.is_empty().then_some(count));
    let ends: Vec<_> = [0].into_iter().chain(ends).collect();
    if 2 * count != numbers.len() || !ends.is_sorted() || ends.last() != Some(&count) {
        return Err(Stop::At(0, "its rings or lines do not end in order among its points".into()));
    }
    let point = |index: usize| Point::new(numbers.get(2 * index), numbers.get(2 * index + 1));
    Ok(ends.windows(2).map(|pair| (pair[0]..pair[1]).map(point).collect()).collect())
}
