//! Finds a Parquet file's column of geometries and its system, and reads them.

use fw_geom::Point;
use serde_json::Value;

use super::column::{Column, FORMAT, damaged};
use super::schema::{Kind, Leaf, number};
use super::thrift::Node;
use crate::contents::{Contents, Record};
use crate::crs::CRS84;
use crate::formats::faults::Stop;
use crate::formats::{features, wkb, wkt};
use crate::text::quoted;
use crate::{NoticeKind, ReadError};

/// What a column of WKB is called in a file that says nothing of it.
const NAMES: [&str; 6] = ["geometry", "geom", "wkb", "wkb_geometry", "the_geom", "shape"];

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Wkb,
    Wkt,
    /// GeoArrow's, each with how many lists its positions lie in.
    Points(u8),
    Lines(u8),
    Polygons(u8),
}

pub(super) struct Geometry {
    encoding: Encoding,
    /// Its leaves: one, or those of x and y.
    pub(super) leaves: Vec<usize>,
    /// The columns that are no fields: of geometries, and of their bounding boxes.
    pub(super) columns: Vec<String>,
    is_curved: bool,
}

fn fault(cause: impl Into<String>) -> ReadError {
    ReadError::malformed(FORMAT, None, cause)
}

impl Geometry {
    /// `None` for a plain table.
    pub(super) fn find(
        footer: Node,
        leaves: &[Leaf],
        contents: &mut Contents,
    ) -> Result<Option<Self>, ReadError> {
        /// Parsed JSON is many times as large as its text.
        const LONGEST: usize = 1 << 22;
        let property = |key: &str| {
            let found = footer.list(5).find(|own| own.text(1) == Some(key))?;
            found.text(2).filter(|text| text.len() <= LONGEST)
        };
        if let Some(geo) = property("geo") {
            let geo = serde_json::from_str(geo);
            let geo = geo.map_err(|_| fault("its \"geo\" metadata is not JSON"))?;
            return Self::described(&geo, leaves, contents).map(Some);
        }
        let top = || leaves.iter().enumerate().filter(|own| own.1.path.len() == 1);
        let typed = top().find(|own| matches!(own.1.kind, Kind::Geometry { .. }));
        let is_named = |leaf: &Leaf| NAMES.iter().any(|own| own.eq_ignore_ascii_case(leaf.path[0]));
        let named = || top().find(|own| own.1.kind == Kind::Binary && is_named(own.1));
        let Some((index, leaf)) = typed.or_else(named) else { return Ok(None) };
        if let Kind::Geometry { crs, .. } = leaf.kind {
            match crs.filter(|own| !own.is_empty()).map(|own| (own, own.split_once(':'))) {
                None => contents.crs = Some(CRS84.to_owned()),
                Some((_, Some(("srid", code)))) => name_system(&format!("EPSG:{code}"), contents),
                Some((_, Some(("projjson", key)))) => {
                    name_system(property(key).unwrap_or_default(), contents);
                }
                Some((text, _)) => name_system(text, contents),
            }
        }
        let is_curved = matches!(leaf.kind, Kind::Geometry { is_curved: true, .. });
        let columns = vec![leaf.path[0].to_owned()];
        Ok(Some(Self { encoding: Encoding::Wkb, leaves: vec![index], columns, is_curved }))
    }

    /// As GeoParquet's metadata has it.
    fn described(geo: &Value, leaves: &[Leaf], contents: &mut Contents) -> Result<Self, ReadError> {
        let all = || geo["columns"].as_object().into_iter().flatten();
        let primary = all().find(|own| geo["primary_column"] == **own.0).or(all().next());
        let (name, about) =
            primary.ok_or_else(|| fault("its metadata names no geometry column"))?;
        match about.get("crs") {
            None => contents.crs = Some(CRS84.to_owned()),
            Some(Value::Null) => {}
            Some(Value::String(text)) => name_system(text, contents),
            Some(other) => name_system(&other.to_string(), contents),
        }
        let written = about["encoding"].as_str().unwrap_or("WKB");
        let encoding = match written.to_ascii_lowercase().trim_start_matches("geoarrow.") {
            "wkb" => Encoding::Wkb,
            "wkt" => Encoding::Wkt,
            "point" => Encoding::Points(0),
            "multipoint" => Encoding::Points(1),
            "linestring" => Encoding::Lines(1),
            "multilinestring" => Encoding::Lines(2),
            "polygon" => Encoding::Polygons(2),
            "multipolygon" => Encoding::Polygons(3),
            _ => return Err(fault(format!("{} is no encoding of geometries", quoted(written)))),
        };
        let own: Vec<_> = (0..leaves.len()).filter(|&own| leaves[own].path[0] == name).collect();
        let axis = |axis: &str, lists: u8| {
            let fits = |leaf: &Leaf| leaf.path.last() == Some(&axis) && leaf.lists == lists;
            own.iter().copied().find(|&own| fits(&leaves[own]) && leaves[own].kind == Kind::Real)
        };
        let found = match (encoding.lists(), &own[..]) {
            (None, &[only]) if leaves[only].lists == 0 => Some(vec![only]),
            // A position may be a list of its own.
            (Some(lists), &[only]) if leaves[only].lists == lists + 1 => Some(vec![only]),
            (Some(lists), _) => ["x", "y"].into_iter().map(|own| axis(own, lists)).collect(),
            _ => None,
        };
        let missing = || fault(format!("it has no column {} of {}", quoted(name), quoted(written)));
        let covering =
            |about: &Value| about["covering"]["bbox"]["xmin"][0].as_str().map(Into::into);
        let columns = all().flat_map(|own| [own.0.clone()].into_iter().chain(covering(own.1)));
        let is_curved = about["edges"].as_str().is_some_and(|edges| edges != "planar");
        Ok(Self {
            encoding,
            leaves: found.ok_or_else(missing)?,
            columns: columns.collect(),
            is_curved,
        })
    }

    /// Adds the next row's geometry, from the columns of its leaves.
    pub(super) fn add(
        &mut self,
        columns: &mut [Column],
        contents: &mut Contents,
        record: &mut Record,
    ) -> Result<(), Stop> {
        match (self.encoding.lists(), &mut *columns) {
            (Some(lists), _) => self.add_lists(lists, columns, contents, record)?,
            (None, [only, ..]) => match only.next()? {
                None => record.skipped.push("null"),
                Some(bytes) if self.encoding == Encoding::Wkb => {
                    wkb::read_blob(bytes, contents, record)?
                }
                Some(text) => wkt::read_cell(&String::from_utf8_lossy(text), contents, record)?,
            },
            (None, []) => {}
        }
        if !(record.polygons.is_empty() && record.lines.is_empty())
            && std::mem::take(&mut self.is_curved)
        {
            let notice = "its edges follow the globe, but are taken as straight in degrees";
            contents.notices.add(NoticeKind::StraightEdges, notice.to_owned());
        }
        Ok(())
    }

    fn add_lists(
        &self,
        lists: u8,
        columns: &mut [Column],
        contents: &mut Contents,
        record: &mut Record,
    ) -> Result<(), Stop> {
        let (mut parts, mut level, mut has_gap) = (Vec::<Vec<Vec<Point>>>::new(), 0, false);
        loop {
            contents.count(1)?;
            if level == 0 || lists == 3 && level == 1 {
                parts.push(vec![]);
            }
            let paths = parts.last_mut().ok_or_else(|| damaged(columns[0].leaf))?;
            if paths.is_empty() || level < lists {
                paths.push(vec![]);
            }
            let point = position(columns, lists, contents)?;
            has_gap |= point.is_none() && level == lists && lists > 0;
            paths.last_mut().into_iter().for_each(|path| path.extend(point));
            level = columns[0].repetition()?;
            if level == 0 {
                break;
            }
            has_gap |= point.is_none() && level == lists;
        }
        if has_gap {
            return Err(Stop::At(0, "a position is null".into()));
        }
        for paths in parts {
            match self.encoding {
                Encoding::Polygons(_) => record.add(paths),
                Encoding::Lines(_) => paths.into_iter().for_each(|line| record.add_line(line)),
                _ => {
                    let is_empty = |point: &Point| point.x.is_nan() && point.y.is_nan();
                    record.points.extend(paths.into_iter().flatten().filter(|own| !is_empty(own)));
                    record.skipped.extend(record.points.is_empty().then_some("empty"));
                }
            }
        }
        Ok(())
    }
}

impl Encoding {
    fn lists(self) -> Option<u8> {
        match self {
            Self::Wkb | Self::Wkt => None,
            Self::Points(lists) | Self::Lines(lists) | Self::Polygons(lists) => Some(lists),
        }
    }
}

/// The next position. A null or an empty list has none.
fn position(
    columns: &mut [Column],
    lists: u8,
    contents: &mut Contents,
) -> Result<Option<Point>, ReadError> {
    let next = |column: &mut Column| Ok::<_, ReadError>(column.next()?.and_then(number));
    let (x, mut y) = (next(&mut columns[0])?, None);
    if let [_, own] = columns {
        y = next(own)?;
    }
    for index in 1.. {
        if columns[0].repetition()? <= lists {
            break;
        }
        let ordinate = next(&mut columns[0])?;
        y = if index == 1 { ordinate } else { y };
        contents.count(usize::from(index > 3))?;
    }
    Ok(x.zip(y).map(Point::from))
}

/// By PROJJSON, WKT or a code.
fn name_system(text: &str, contents: &mut Contents) {
    let parsed: Value = serde_json::from_str(text).unwrap_or_default();
    let id = parsed.get("id").unwrap_or(&parsed["ids"][0]);
    let code = id["code"].as_str().map_or_else(|| id["code"].to_string(), Into::into);
    let code = id["authority"].as_str().map(|authority| (authority, &code[..]));
    features::name_system(code.or(text.split_once(':')), text, contents);
}
