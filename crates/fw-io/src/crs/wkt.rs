//! Reads a coordinate system's definition in WKT 1 or 2, as a `.prj` file has it.

use super::datum::{Datum, Helmert};
use super::definition::{Definition, axes, degree};
use super::ellipsoid::Ellipsoid;
use super::method::{Measure, Projection, key};
use super::proj;
use super::table::simplified;
use crate::limits;
use crate::text::is_blank;

const PLANAR: [&str; 7] =
    ["PROJCS", "PROJCRS", "PROJECTEDCRS", "LOCAL_CS", "ENGCRS", "ENGINEERINGCRS", "DERIVEDPROJCRS"];
const GEOGRAPHIC: [&str; 5] = ["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"];
const BASES: [&str; 3] = ["GEOGCS", "BASEGEOGCRS", "BASEGEODCRS"];
const UNITS: [&str; 4] = ["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"];

pub(super) fn read(mut text: &str) -> Option<Definition> {
    let root = Node::parse(&mut text, 0)?;
    let system = root.find(&[&PLANAR[..], &GEOGRAPHIC].concat())?;
    let is_spatial = system.child(&["CS"]).is_some_and(|node| node.says(0, "Cartesian"));
    let is_geographic = system.is(&GEOGRAPHIC) && !is_spatial;
    let base = system.find(&BASES).unwrap_or(system);
    let unit = system.unit().and_then(|unit| Some((unit.word(0)?.to_owned(), unit.number(1)?)));
    let unit = unit.filter(|unit| unit.1 > 0.0 && unit.1.is_finite());
    let length = unit.as_ref().map_or(1.0, |unit| unit.1);
    let angle = base.unit().and_then(|unit| unit.number(1)).map_or(1.0, in_degrees);
    let mut own = Definition {
        title: system.word(0)?.to_owned(),
        code: system.code(),
        is_geographic,
        datum: datum(&root, base),
        projection: projection(system, angle, length),
        unit,
        axes: axes(system.all(&["AXIS"]).filter_map(|axis| axis.word(1))),
    };
    // GDAL says so what WKT 1 has no words for.
    let extension = system.all(&["EXTENSION"]).find(|node| node.says(0, "PROJ4"));
    if let Some(told) = extension.and_then(|node| proj::read(node.word(1)?))
        && (told.is_web_mercator() || own.projection.as_ref().is_none_or(|p| p.listed.is_empty()))
    {
        (own.projection, own.axes) = (told.projection, told.axes);
    }
    Some(own.completed())
}

/// A unit's size in degrees, however many digits its size in radians has.
pub(super) fn in_degrees(radians: f64) -> f64 {
    let size = radians / degree().1;
    [1.0, 0.9].into_iter().find(|usual| (size / usual - 1.0).abs() < 1e-4).unwrap_or(size)
}

fn datum(root: &Node, base: &Node) -> Option<Datum> {
    let node = base.child(&["DATUM", "ENSEMBLE", "GEODETICDATUM", "TRF"])?;
    let figure = node.child(&["SPHEROID", "ELLIPSOID"])?;
    let length = figure.unit().and_then(|unit| unit.number(1)).unwrap_or(1.0);
    let ellipsoid = Ellipsoid::new(figure.number(1)? * length, figure.number(2)?)?;
    let meridian = base.child(&["PRIMEM", "PRIMEMERIDIAN"]).and_then(|node| {
        Some(match (node.number(1)?, node.unit()) {
            (east, Some(unit)) => east * in_degrees(unit.number(1)?),
            // Most programs write degrees whatever the system's unit, but some give Paris in grads.
            (east, None) if (east - 2.5969213).abs() < 1e-6 => east * 0.9,
            (east, None) => east,
        })
    });
    let mut own = Datum::named(node.word(0)?, ellipsoid, meridian.unwrap_or(0.0));
    if let Some(cited) = base.code().and_then(|code| Definition::of_code(code)?.datum) {
        own.adopt(&cited);
    }
    let listed = node.child(&["TOWGS84"]);
    let listed = listed.map(|node| Helmert::new((0..7).map_while(|index| node.number(index))));
    own.stated = listed.or_else(|| bound_shift(root));
    Some(own)
}

/// The shift of WKT 2's `BOUNDCRS`, if it leads to WGS 84.
fn bound_shift(root: &Node) -> Option<Helmert> {
    let target = root.child(&["TARGETCRS"])?.children.first()?;
    let shift = root.child(&["ABRIDGEDTRANSFORMATION"])?;
    let values = shift.all(&["PARAMETER"]).filter_map(|node| node.number(1));
    // The scale is written as a ratio.
    let values = values.enumerate().map(|(at, v)| if at == 6 { 1e6 * (v - 1.0) } else { v });
    helmert(target.word(0)?, shift.child(&["METHOD"])?.word(0)?, values.collect())
}

/// A shift by one of EPSG's methods, if its target is WGS 84 and it needs no grid.
pub(super) fn helmert(target: &str, method: &str, values: Vec<f64>) -> Option<Helmert> {
    let method = simplified(method);
    let is_plain = ["geocentrictranslation", "positionvector", "coordinateframe"];
    let is_plain = is_plain.iter().any(|name| method.starts_with(name));
    let mut shift = Helmert::new(values);
    if method.starts_with("coordinateframe") {
        shift.0[3..6].iter_mut().for_each(|angle| *angle = -*angle);
    }
    (is_plain && simplified(target) == "wgs84").then_some(shift)
}

/// Parameters without a unit have these, in degrees and metres.
fn projection(system: &Node, angle: f64, length: f64) -> Option<Projection> {
    let conversion = system.child(&["CONVERSION", "DERIVINGCONVERSION"]).unwrap_or(system);
    let method = conversion.child(&["PROJECTION", "METHOD"])?.word(0)?;
    let parameter = |node: &Node| {
        let name = node.word(0).unwrap_or_default();
        let size = match (key(name), node.unit().and_then(|unit| unit.number(1))) {
            ((_, Measure::Angle), own) => own.map_or(angle, in_degrees),
            ((_, Measure::Length), own) => own.unwrap_or(length),
            ((_, Measure::Ratio), own) => own.unwrap_or(1.0),
        };
        (name.to_owned(), node.number(1).unwrap_or(f64::NAN) * size)
    };
    Some(Projection::new(method, conversion.all(&["PARAMETER"]).map(parameter).collect()))
}

/// `KEYWORD[word, "word", CHILD[...]]`.
struct Node<'a> {
    keyword: &'a str,
    words: Vec<&'a str>,
    children: Vec<Self>,
}

impl<'a> Node<'a> {
    fn parse(rest: &mut &'a str, depth: usize) -> Option<Self> {
        let (keyword, inner) = rest.split_once(['[', '(']).filter(|_| depth < limits::NESTING)?;
        let mut node = Self { keyword: keyword.trim(), words: vec![], children: vec![] };
        *rest = inner;
        loop {
            *rest = rest.trim_start_matches(|c| c == ',' || is_blank(c));
            if let Some(quoted) = rest.strip_prefix('"') {
                // A doubled quotation mark stands for one.
                let mut end = quoted.find('"')?;
                while let Some(more) = quoted[end..].strip_prefix("\"\"") {
                    end += 2 + more.find('"')?;
                }
                node.words.push(&quoted[..end]);
                *rest = &quoted[end + 1..];
                continue;
            }
            let (word, after) = rest.split_at(rest.find(['[', '(', ']', ')', ','])?);
            if after.starts_with(['[', '(']) {
                node.children.push(Self::parse(rest, depth + 1)?);
            } else if word.is_empty() {
                *rest = &after[1..];
                return Some(node);
            } else {
                node.words.push(word.trim());
                *rest = after;
            }
        }
    }

    fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    fn all(&self, keywords: &[&str]) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.is(keywords))
    }

    /// Its own unit, or that of its first axis.
    fn unit(&self) -> Option<&Self> {
        self.child(&UNITS).or_else(|| self.child(&["AXIS"])?.child(&UNITS))
    }

    /// What EPSG or Esri calls it.
    fn code(&self) -> Option<u32> {
        let mut cited = self.all(&["AUTHORITY", "ID"]);
        cited.find(|id| id.says(0, "EPSG") || id.says(0, "ESRI"))?.word(1)?.parse().ok()
    }

    fn says(&self, index: usize, word: &str) -> bool {
        self.word(index).is_some_and(|own| own.eq_ignore_ascii_case(word))
    }

    /// The first such node, this one or at any depth within it.
    fn find(&self, keywords: &[&str]) -> Option<&Self> {
        let within = || self.children.iter().find_map(|child| child.find(keywords));
        self.is(keywords).then_some(self).or_else(within)
    }

    fn word(&self, index: usize) -> Option<&'a str> {
        self.words.get(index).copied()
    }

    fn number(&self, index: usize) -> Option<f64> {
        self.word(index)?.parse().ok()
    }
}
