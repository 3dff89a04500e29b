//! Reads a placemark: its geometries and its fields.

use std::collections::HashMap;

use fw_geom::Point;
use serde_json::Value;

use super::elements::{Element, Elements};
use crate::contents::{Contents, Record};
use crate::formats::faults::Stop;
use crate::formats::features::real;
use crate::text::{is_blank, quoted};
use crate::{ReadError, limits};

/// The type that a schema gives each of its fields.
pub(super) type Types = HashMap<String, String>;

pub(super) struct Placemark<'a, 'b> {
    pub(super) elements: &'b mut Elements<'a>,
    pub(super) contents: &'b mut Contents,
    pub(super) record: &'b mut Record,
    /// By each schema's id.
    pub(super) schemas: &'b HashMap<String, Types>,
    /// Whether to name the fields that are not needed.
    pub(super) names_all: bool,
    pub(super) fault: Option<String>,
}

impl Placemark<'_, '_> {
    /// Reads to the placemark's end, even past a fault in its geometry.
    pub(super) fn read(mut self) -> Result<(), Stop> {
        while let Some(child) = self.elements.child()? {
            match child.name() {
                name @ ("name" | "description" | "address") => self.field(name, None)?,
                "ExtendedData" => self.data(None)?,
                _ => self.geometry(&child)?,
            }
        }
        let Record { polygons, points, lines, skipped, .. } = self.record;
        if polygons.is_empty() && points.is_empty() && lines.is_empty() && skipped.is_empty() {
            skipped.push("null");
        }
        self.fault.map_or(Ok(()), |cause| Err(Stop::At(0, cause)))
    }

    /// Takes the element that is open as a field's value.
    fn field(&mut self, name: &str, kind: Option<&str>) -> Result<(), ReadError> {
        let (purpose, properties) = (&self.contents.purpose, &mut self.record.properties);
        limits::check(properties.len(), limits::FIELDS, "fields")?;
        if !purpose.needs(name) {
            if self.names_all && purpose.needs_properties() {
                properties.insert(name.into(), Value::Null);
            }
            return self.elements.skip();
        }
        let text = self.elements.text()?;
        let typed = match (kind.unwrap_or_default().trim_start_matches("xsd:"), &text[..]) {
            ("int" | "uint" | "short" | "ushort", _) => text.parse::<i64>().ok().map(Value::from),
            ("float" | "double", _) => text.parse().ok().map(real),
            ("bool" | "boolean", "1" | "true") => Some(true.into()),
            ("bool" | "boolean", "0" | "false") => Some(false.into()),
            _ => None,
        };
        properties.insert(name.into(), typed.unwrap_or(text.into()));
        Ok(())
    }

    fn data(&mut self, types: Option<&Types>) -> Result<(), ReadError> {
        while let Some(child) = self.elements.child()? {
            match (child.name(), child.attribute("name")) {
                ("SchemaData", _) => {
                    let link = child.attribute("schemaUrl").unwrap_or_default();
                    self.data(self.schemas.get(link.rsplit('#').next().unwrap_or_default()))?;
                }
                ("SimpleData", Some(name)) => {
                    self.field(&name, types.and_then(|own| own.get(&name)).map(String::as_str))?;
                }
                ("Data", Some(name)) => {
                    while let Some(part) = self.elements.child()? {
                        match part.name() {
                            "value" => self.field(&name, None)?,
                            _ => self.elements.skip()?,
                        }
                    }
                }
                _ => self.elements.skip()?,
            }
        }
        Ok(())
    }

    /// Adds the element that is open, if it is a geometry.
    fn geometry(&mut self, element: &Element) -> Result<(), ReadError> {
        match element.name() {
            "Point" => match self.path()?[..] {
                [] => self.record.skipped.push("empty"),
                [point] => self.record.points.push(point),
                _ => self.fault = Some("a point has several positions".into()),
            },
            "LineString" | "LinearRing" => self.path().map(|line| self.record.add_line(line))?,
            "Polygon" => self.polygon()?,
            "MultiGeometry" | "MultiTrack" | "MultiPolygon" | "MultiLineString" | "MultiPoint" => {
                while let Some(member) = self.elements.child()? {
                    self.geometry(&member)?;
                }
            }
            "Track" => self.track()?,
            "Model" => self.elements.skip().map(|()| self.record.skipped.push("model"))?,
            _ => return self.elements.skip(),
        }
        self.contents.count(1)
    }

    fn polygon(&mut self) -> Result<(), ReadError> {
        let (mut outer, mut inner) = (vec![], vec![]);
        while let Some(boundary) = self.elements.child()? {
            let rings = match boundary.name() {
                "outerBoundaryIs" => &mut outer,
                "innerBoundaryIs" => &mut inner,
                _ => {
                    self.elements.skip()?;
                    continue;
                }
            };
            while self.elements.child()?.is_some() {
                self.contents.count(1)?;
                rings.extend(Some(self.path()?).filter(|ring| !ring.is_empty()));
            }
        }
        if outer.len() > 1 || outer.is_empty() && !inner.is_empty() {
            self.fault.get_or_insert("a polygon needs one outer boundary".into());
        }
        outer.append(&mut inner);
        self.record.add(outer);
        Ok(())
    }

    fn track(&mut self) -> Result<(), ReadError> {
        let mut line = vec![];
        while let Some(child) = self.elements.child()? {
            if child.name() == "coord" {
                let text = self.elements.text()?;
                let tuple = text.split_whitespace().take(4).collect::<Vec<_>>().join(",");
                self.add_positions(&tuple, &mut line)?;
            } else {
                self.elements.skip()?;
            }
        }
        self.record.add_line(line);
        Ok(())
    }

    /// The coordinates of the element that is open.
    fn path(&mut self) -> Result<Vec<Point>, ReadError> {
        let mut path = vec![];
        while let Some(child) = self.elements.child()? {
            if child.name() == "coordinates" {
                let text = self.elements.text()?;
                self.add_positions(&text, &mut path)?;
            } else {
                self.elements.skip()?;
            }
        }
        Ok(path)
    }

    /// White space parts the positions, unless it is beside a comma.
    fn add_positions(&mut self, text: &str, path: &mut Vec<Point>) -> Result<(), ReadError> {
        let mut rest = text.trim_start_matches(is_blank);
        while !rest.is_empty() {
            let Some((point, after)) = position(rest) else {
                let cause = "is not longitude,latitude with an optional height";
                let shown = quoted(rest.lines().next().unwrap_or_default());
                self.fault.get_or_insert(format!("the position at {shown} {cause}"));
                break;
            };
            self.contents.count(1)?;
            path.push(point);
            rest = after;
        }
        Ok(())
    }
}

/// The position with which a text begins, and what follows it.
fn position(mut text: &str) -> Option<(Point, &str)> {
    let mut numbers = [0.0; 3];
    for index in 0..numbers.len() {
        let end = text.find(|c| c == ',' || is_blank(c)).unwrap_or(text.len());
        numbers[index] = text[..end].parse().ok()?;
        let rest = text[end..].trim_start_matches(is_blank);
        text = rest.strip_prefix(',').unwrap_or(rest).trim_start_matches(is_blank);
        if !rest.starts_with(',') || text.is_empty() {
            return (index > 0).then(|| (Point::new(numbers[0], numbers[1]), text));
        }
    }
    None
}
