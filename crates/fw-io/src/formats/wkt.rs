//! Reads WKT and EWKT: one geometry, or several in a row.
//!
//! The `wkt` crate knows no SRID and no untagged Z or M, and its errors have no place.

use fw_geom::Point;

use super::faults::{ARCS, SURFACE, Stop};
use crate::contents::{Contents, Record};
use crate::purpose::Wants;
use crate::text::{is_blank, quoted};
use crate::{ReadError, limits};

pub(super) const LINE_ARCS: &str =
    "a line has arcs; give it straight legs, as `ogr2ogr -nlt CONVERT_TO_LINEAR` does";

const TYPES: [&str; 16] = [
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
    "LINEARRING",
    "CIRCULARSTRING",
    "COMPOUNDCURVE",
    "CURVEPOLYGON",
    "MULTICURVE",
    "MULTISURFACE",
    "POLYHEDRALSURFACE",
    "TIN",
    "TRIANGLE",
];

/// Whether a file begins with a geometry that is no cell of a table.
pub(super) fn begins(text: &str) -> bool {
    let mut tokens = Tokens { text, at: 0 };
    tokens.skip_separators();
    let line = text[tokens.at..].split(['\n', '\r']).next().unwrap_or_default();
    let mut depth = 0isize;
    let end = line.bytes().position(|byte| {
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
        byte == b')' && depth == 0
    });
    begins_geometry(text)
        && !end.is_some_and(|end| has_more_cells(&line[end + 1..], begins_geometry))
}

/// Whether the rest of a line, after a geometry, has a delimiter and then something else.
pub(super) fn has_more_cells(rest: &str, is_geometry: fn(&str) -> bool) -> bool {
    let mut tokens = Tokens { text: rest, at: 0 };
    rest.trim_start_matches([' ', '"', '\'']).starts_with([',', ';', '\t', '|'])
        && tokens.skip_separators()
        && !is_geometry(&rest[tokens.at..])
        // A ring may have strayed, and the next geometry's parenthesis may be on the next line.
        && tokens.peek() != "("
        && named(tokens.peek()).is_none()
}

pub(super) fn begins_geometry(text: &str) -> bool {
    let mut tokens = Tokens { text, at: 0 };
    tokens.skip_separators();
    if tokens.srid().is_some() {
        return true;
    }
    let first = tokens.next().1;
    let is_typed = named(first).is_some();
    let second = Some(tokens.next().1).filter(|word| !is_tag(word));
    let second = second.unwrap_or_else(|| tokens.next().1);
    is_typed && (second == "(" || second.eq_ignore_ascii_case("EMPTY"))
}

pub(super) fn read(text: &str, contents: &mut Contents) -> Result<(), ReadError> {
    let mut parser = Parser::new(text, contents);
    // An offset at which a line begins, and how many come before it.
    let (mut counted, mut lines) = (0, 0);
    while parser.tokens.skip_separators() {
        let (start, mut record) = (parser.tokens.at, Record::default());
        match parser.tagged(&mut record) {
            Ok(()) => {}
            Err(Stop::Fatal(error)) => return Err(error),
            Err(Stop::At(offset, cause)) => {
                let fault = ReadError::syntax("WKT", &text[counted..], offset - counted, cause);
                record = Record::spoilt(fault.below(lines));
                let mut later = text[start..].match_indices('\n').map(|(at, _)| start + at + 1);
                let is_start =
                    |&at: &usize| begins_geometry(text[at..].lines().next().unwrap_or_default());
                let next = later.find(is_start).unwrap_or(text.len());
                lines += text[counted..next].matches('\n').count();
                (counted, parser.tokens.at) = (next, next);
            }
        }
        parser.contents.push(record)?;
    }
    Ok(())
}

/// Adds the geometries in a table's cell to a record.
pub(super) fn read_cell(
    text: &str,
    contents: &mut Contents,
    record: &mut Record,
) -> Result<(), Stop> {
    let mut parser = Parser::new(text, contents);
    while parser.tokens.skip_separators() {
        parser.tagged(record)?;
    }
    Ok(())
}

fn is_tag(word: &str) -> bool {
    ["Z", "M", "ZM"].iter().any(|tag| tag.eq_ignore_ascii_case(word))
}

/// The type that a word names, perhaps with a tag stuck to it.
fn named(word: &str) -> Option<&'static str> {
    TYPES.into_iter().find(|name| {
        word.split_at_checked(name.len()).is_some_and(|(start, tag)| {
            start.eq_ignore_ascii_case(name) && (tag.is_empty() || is_tag(tag))
        })
    })
}

#[derive(Clone, Copy)]
struct Tokens<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Tokens<'a> {
    /// A word or a mark, and its offset. At the end it is empty.
    fn next(&mut self) -> (usize, &'a str) {
        let is_mark = |c| matches!(c, '(' | ')' | ',' | ';' | '"' | '\'');
        let rest = self.text[self.at..].trim_start_matches(is_blank);
        let start = self.text.len() - rest.len();
        // Nearly every byte is part of a number, and needs no decoding.
        let plain = rest.bytes().take_while(|byte| matches!(byte, b'-'..=b'9')).count();
        let length = match rest[plain..].find(|c| is_mark(c) || is_blank(c)) {
            Some(more) => (plain + more).max(1),
            None => rest.len(),
        };
        self.at = start + length;
        (start, &rest[..length])
    }

    /// What follows `SRID=`, if that comes next.
    fn srid(&mut self) -> Option<(usize, &'a str)> {
        let (word, rest) = self.text[self.at..].trim_start_matches(is_blank).split_at_checked(4)?;
        let rest = word.eq_ignore_ascii_case("SRID").then_some(rest)?;
        self.at = self.text.len() - rest.trim_start_matches(is_blank).strip_prefix('=')?.len();
        Some(self.next())
    }

    fn peek(mut self) -> &'a str {
        self.next().1
    }

    /// Passes comments, and what databases and spreadsheets put around and between geometries.
    /// Gives whether anything is left.
    fn skip_separators(&mut self) -> bool {
        let is_separator = |c| is_blank(c) || matches!(c, ',' | ';' | '"' | '\'');
        let mut rest = self.text[self.at..].trim_start_matches(is_separator);
        while rest.starts_with('#') || rest.starts_with("--") {
            let end = rest.find(['\n', '\r']).unwrap_or(rest.len());
            rest = rest[end..].trim_start_matches(is_separator);
        }
        self.at = self.text.len() - rest.len();
        !rest.is_empty()
    }
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    contents: &'a mut Contents,
    /// Where the open parentheses are.
    open: Vec<usize>,
    /// How many parentheses enclose the numbers of the current type.
    number_depth: usize,
    /// How many numbers the geometry's first point had. A lost comma shows as a different count.
    dimension: Option<usize>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, contents: &'a mut Contents) -> Self {
        let tokens = Tokens { text, at: 0 };
        Self { tokens, contents, open: vec![], number_depth: 0, dimension: None }
    }

    fn unexpected(&self, (offset, token): (usize, &str), expected: &str) -> Stop {
        match (token, self.open.last()) {
            ("", Some(&open)) => Stop::At(open, "this parenthesis is never closed".into()),
            ("", None) => Stop::At(offset, format!("the text ends where {expected} should be")),
            _ => Stop::At(offset, format!("expected {expected}, not {}", quoted(token))),
        }
    }

    /// A geometry, perhaps with an SRID.
    fn tagged(&mut self, record: &mut Record) -> Result<(), Stop> {
        self.open.clear();
        if let Some(token) = self.tokens.srid() {
            match token.1.parse::<i64>() {
                Ok(code) => self.contents.name_srid(code)?,
                Err(_) => return Err(self.unexpected(token, "an SRID such as SRID=4326")),
            }
            self.tokens.skip_separators();
        }
        self.geometry(record)
    }

    /// The type that comes next, if one does, with its tag.
    fn kind(&mut self) -> Option<&'static str> {
        let kind = named(self.tokens.peek())?;
        self.tokens.next();
        if is_tag(self.tokens.peek()) {
            self.tokens.next();
        }
        Some(kind)
    }

    fn geometry(&mut self, record: &mut Record) -> Result<(), Stop> {
        let token = { self.tokens }.next();
        let kind =
            self.kind().ok_or_else(|| self.unexpected(token, "a geometry such as POLYGON"))?;
        let depth = match kind {
            "MULTIPOLYGON" | "MULTISURFACE" => 3,
            "POLYGON" | "CURVEPOLYGON" | "TRIANGLE" => 2,
            "MULTILINESTRING" | "MULTICURVE" | "COMPOUNDCURVE" => 2,
            _ => 1,
        };
        (self.number_depth, self.dimension) = (self.open.len() + depth, None);
        let has_items = match kind {
            "POINT" => self.list(|parser| parser.point().map(|point| record.points.push(point)))?,
            "MULTIPOINT" => self.list(|parser| {
                let mut add = |parser: &mut Self| parser.point().map(|p| record.points.push(p));
                let next = parser.tokens.peek();
                let is_enclosed = next == "(" || next.eq_ignore_ascii_case("EMPTY");
                if is_enclosed { parser.list(add).map(drop) } else { add(parser) }
            })?,
            "POLYGON" | "CURVEPOLYGON" | "TRIANGLE" => return self.polygon(record),
            "MULTIPOLYGON" => self.list(|parser| parser.polygon(record))?,
            "MULTISURFACE" => self.list(|parser| match named(parser.tokens.peek()) {
                Some(_) => parser.geometry(record),
                None => parser.polygon(record),
            })?,
            "GEOMETRYCOLLECTION" => self.list(|parser| parser.geometry(record))?,
            "POLYHEDRALSURFACE" | "TIN" => return Err(Stop::At(token.0, SURFACE.into())),
            _ if self.contents.purpose.wants == Wants::Feasible => {
                let mut line = |parser: &mut Self| {
                    let mut points = vec![];
                    parser.curve(&mut points, Some(LINE_ARCS)).map(|()| record.add_line(points))
                };
                match kind {
                    "CIRCULARSTRING" => return Err(Stop::At(token.0, LINE_ARCS.into())),
                    "LINESTRING" | "LINEARRING" => return line(self),
                    _ => self.list(line)?,
                }
            }
            _ => {
                let mut points = vec![];
                match depth {
                    1 => self.points(&mut points)?,
                    _ => self.list(|parser| parser.curve(&mut points, None)).map(drop)?,
                }
                record.skipped.push("line");
                true
            }
        };
        record.skipped.extend((!has_items).then_some("empty"));
        Ok(())
    }

    /// Items in parentheses, or else `EMPTY`, which gives false.
    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<(), Stop>) -> Result<bool, Stop> {
        match self.tokens.next() {
            (offset, "(") if self.open.len() == limits::NESTING => {
                let cause = format!("past the limit of {} nested parentheses", limits::NESTING);
                return Err(Stop::At(offset, cause));
            }
            (offset, "(") => self.open.push(offset),
            (_, word) if word.eq_ignore_ascii_case("EMPTY") => {
                // It has no vertex, but takes room as one does.
                self.contents.count(1)?;
                return Ok(false);
            }
            (offset, word) if number(word).is_some() => {
                let (found, wanted) = (self.open.len(), self.number_depth);
                let cause = format!("a number inside {found} parentheses, where {wanted} belong");
                return Err(Stop::At(offset, cause));
            }
            token => return Err(self.unexpected(token, "\"(\"")),
        }
        loop {
            item(self)?;
            match self.tokens.next() {
                (_, ",") => {}
                (_, ")") => break,
                token => return Err(self.unexpected(token, "a comma or \")\"")),
            }
        }
        self.open.pop();
        Ok(true)
    }

    fn polygon(&mut self, record: &mut Record) -> Result<(), Stop> {
        let mut rings = vec![];
        self.list(|parser| {
            let mut points = vec![];
            parser.curve(&mut points, Some(ARCS)).map(|()| rings.push(points))
        })?;
        record.add(rings);
        Ok(())
    }

    /// Adds the points of a line, which may be made of others. `arcs` says why it must have none.
    fn curve(&mut self, points: &mut Vec<Point>, arcs: Option<&str>) -> Result<(), Stop> {
        let token = { self.tokens }.next();
        match (self.kind(), arcs) {
            (Some("CIRCULARSTRING"), Some(cause)) => Err(Stop::At(token.0, cause.into())),
            (None | Some("LINESTRING" | "CIRCULARSTRING"), _) => self.points(points),
            (Some("COMPOUNDCURVE"), _) => {
                self.number_depth += 1;
                self.list(|parser| parser.curve(points, arcs))?;
                self.number_depth -= 1;
                Ok(())
            }
            _ => Err(self.unexpected(token, "a line's points")),
        }
    }

    fn points(&mut self, points: &mut Vec<Point>) -> Result<(), Stop> {
        self.list(|parser| parser.point().map(|point| points.push(point))).map(drop)
    }

    fn point(&mut self) -> Result<Point, Stop> {
        let (mut numbers, mut count, mut start) = ([0.0; 2], 0, None);
        loop {
            let (offset, word) = self.tokens.next();
            if matches!(word, "" | "(" | ")" | "," | ";" | "\"" | "'") {
                if count == 0 || word.is_empty() {
                    return Err(self.unexpected((offset, word), "coordinates"));
                }
                self.tokens.at = offset;
                break;
            }
            let fault = |cause| Err(Stop::At(offset, format!("{} is {cause}", quoted(word))));
            match (number(word), numbers.get_mut(count)) {
                (None, _) => return fault("neither a number nor a comma"),
                (Some(number), Some(_)) if !number.is_finite() => return fault("not finite"),
                (Some(number), Some(slot)) => *slot = number,
                (Some(_), None) => {}
            }
            (count, start) = (count + 1, start.or(Some(offset)));
        }
        let expected = *self.dimension.get_or_insert(count.clamp(2, 4));
        if count != expected {
            let cause = format!("this point should have {expected} numbers but has {count}");
            return Err(Stop::At(start.unwrap_or(self.tokens.at), cause));
        }
        self.contents.count(1)?;
        Ok(numbers.into())
    }
}

fn number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| word.replace('\u{2212}', "-").parse().ok())
}
