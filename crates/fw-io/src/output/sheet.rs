//! Writes points as CSV, for a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use serde_json::Value;

use super::sidecars::Sidecars;
use super::table::{Table, Type};
use crate::write_geojson::Shape;
use crate::{Feature, Geometry, Replacement, Space};

/// A field of such a name would be read back in place of the point.
const RESERVED: [&str; 13] = [
    "x",
    "y",
    "lon",
    "lat",
    "lng",
    "long",
    "longitude",
    "latitude",
    "easting",
    "northing",
    "wkt",
    "geom",
    "geometry",
];

#[derive(Debug)]
pub(super) struct Sheet {
    file: Replacement,
    sidecars: Sidecars,
    layer: String,
    table: Table,
    is_ascii: bool,
}

impl Sheet {
    pub(super) fn new(path: &Path, space: &Space, layer: &str) -> io::Result<Self> {
        let (file, sidecars) = (Replacement::new(path)?, Sidecars::new(path, space)?);
        Ok(Self { file, sidecars, layer: layer.into(), table: Table::new(), is_ascii: true })
    }

    pub(super) fn write(&mut self, layer: &str, feature: &Feature) -> io::Result<()> {
        if layer != self.layer {
            return Ok(());
        }
        let is_ascii = |value: &Value| text(value).is_ascii();
        self.is_ascii = self.is_ascii
            && feature.id.iter().all(is_ascii)
            && feature.properties.iter().all(|(name, value)| name.is_ascii() && is_ascii(value));
        let cells = match feature.geometry {
            Some(Geometry(Shape::Point { coordinates })) => coordinates.map(number).join(","),
            _ => ",".into(),
        };
        self.table.push(feature, cells.as_bytes())
    }

    pub(super) fn commit(mut self, space: &Space) -> io::Result<()> {
        let (file, columns) = (&mut self.file, self.table.columns(|name| RESERVED.contains(&name)));
        // Without this mark, Excel takes the text for a code page.
        let mark = if self.is_ascii { "" } else { "\u{feff}" };
        write!(file, "{mark}{}", if space.is_lon_lat() { "lon,lat" } else { "x,y" })?;
        columns.iter().try_for_each(|(name, _)| write!(file, ",{}", as_text(name)))?;
        self.table.for_each(|point, values| {
            file.write_all(b"\r\n")?;
            file.write_all(point)?;
            values.iter().try_for_each(|value| match value {
                Value::Number(own) if own.is_f64() => {
                    write!(file, ",{}", own.as_f64().map(number).unwrap_or_default())
                }
                _ => write!(file, ",{}", as_text(&text(value))),
            })
        })?;
        file.write_all(b"\r\n")?;
        let types = columns.iter().map(|(_, kind)| match kind {
            Type::Boolean => ",Integer(Boolean)",
            Type::Integer => ",Integer64",
            Type::Real => ",Real",
            Type::Text | Type::Null => ",String",
        });
        self.sidecars
            .commit_with(self.file, &format!("CoordX,CoordY{}\n", types.collect::<String>()))
    }
}

/// With every digit, and never three decimals, which could be taken for thousands.
fn number(value: f64) -> String {
    let text = Value::from(value).to_string();
    let is_doubtful = text.split_once('.').is_some_and(|(_, fraction)| {
        fraction.len() == 3 && fraction.bytes().all(|byte| byte.is_ascii_digit())
    });
    if is_doubtful { text + "0" } else { text }
}

fn text(value: &Value) -> Cow<'_, str> {
    match value {
        Value::Null => "".into(),
        Value::String(text) => text.into(),
        other => other.to_string().into(),
    }
}

/// A cell that no spreadsheet takes for a formula, or for more than one cell. An apostrophe marks
/// what begins as a formula does, unless it is just a number.
fn as_text(text: &str) -> Cow<'_, str> {
    const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    let is_number = start.parse().is_ok_and(f64::is_finite);
    let mark = if start.starts_with(SIGNS) && !is_number { "'" } else { "" };
    match text.contains([',', ';', '"', '\t', '\r', '\n', '|']) {
        true => format!("\"{mark}{}\"", text.replace('"', "\"\"")).into(),
        false if mark.is_empty() => text.into(),
        false => format!("{mark}{text}").into(),
    }
}
