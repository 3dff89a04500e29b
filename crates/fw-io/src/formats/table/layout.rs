//! Finds a table's delimiter, its header, and the columns that place each row.

use super::rows::{FORMAT, RUNAWAY, Row, Rows};
use crate::formats::{wkb, wkt};
use crate::text::quoted;
use crate::{Place, ReadError};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// The header and the first geometry are among so many rows.
const LOOK: usize = 100;

/// What columns are called, across and then up.
const DEGREES: [&[&str]; 2] = [
    &["lon", "lng", "long", "longitude", "longitud", "längengrad", "intptlon", "intptlong"],
    &["lat", "latitude", "latitud", "breitengrad", "intptlat"],
];
const PLANE: [&[&str]; 2] = [
    &["x", "easting", "east", "xcoord", "rechtswert"],
    &["y", "northing", "north", "ycoord", "hochwert"],
];
const GEOMETRY: [&str; 8] = ["wkt", "ewkt", "wkb", "ewkb", "geom", "geometry", "shape", "astext"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Columns {
    /// WKT, or WKB in hexadecimal.
    Geometry(usize),
    Degrees([usize; 2]),
    Plane([usize; 2]),
}

pub(super) struct Layout {
    pub(super) delimiter: u8,
    /// The header's line, and 0 without one.
    pub(super) line: usize,
    pub(super) names: Vec<String>,
    pub(super) columns: Columns,
    /// Beside a geometry there are longitude and latitude, so it is likely in degrees too.
    pub(super) hints_degrees: bool,
    /// There were other columns to choose.
    pub(super) is_choice: bool,
}

/// `None` if the text is no such table.
pub(super) fn find(text: &str, prefers_plane: bool) -> Result<Option<Layout>, ReadError> {
    let mut best: Option<Layout> = None;
    let mut fault = None;
    for delimiter in DELIMITERS {
        let rows: Vec<Row> = Rows::new(text, delimiter).take(LOOK).collect();
        let rank = |layout: &Layout| (layout.line > 0, layout.names.len());
        // Rows that a stray quotation mark has drawn into the header would be lost.
        let checked = |layout: Layout| match rows.iter().find(|row| row.is_runaway) {
            Some(row) if row.line <= layout.line => {
                Err(ReadError::malformed(FORMAT, Place::Line(row.line), RUNAWAY))
            }
            _ => Ok(layout),
        };
        match of_rows(&rows, delimiter, prefers_plane)
            .and_then(|found| found.map(checked).transpose())
        {
            Ok(Some(layout)) if best.as_ref().is_none_or(|best| rank(&layout) > rank(best)) => {
                best = Some(layout)
            }
            Ok(_) => {}
            Err(error) => fault = fault.or(Some(error)),
        }
    }
    fault.filter(|_| best.is_none()).map_or(Ok(best), Err)
}

/// A name such as `Point (north)` or a number padded with zeros only begins as a geometry does.
fn is_geometry(cell: &str) -> bool {
    let is_empty = || cell.to_ascii_uppercase().contains("EMPTY");
    wkt::begins(cell) && (has_coordinates(cell) || is_empty())
        || wkb::begins_hex(cell) && has_coordinates(cell)
}

/// Whether a cell seems to hold a point's numbers, as a damaged geometry still does.
fn has_coordinates(cell: &str) -> bool {
    /// A point in hexadecimal WKB.
    const DIGITS: usize = 42;
    let is_pair = |text: &str| {
        let mut words =
            text.split([' ', '\t', '\r', '\n', '\u{a0}', ',', ')']).filter(|word| !word.is_empty());
        [(); 2].map(|()| words.next().and_then(crate::number::parse)).iter().all(Option::is_some)
    };
    let others = cell.bytes().filter(|byte| !byte.is_ascii_hexdigit());
    cell.contains("((")
        || cell.split('(').skip(1).any(is_pair)
        || cell.len() >= DIGITS && others.take(6).count() < 6
}

fn of_rows(rows: &[Row], delimiter: u8, prefers_plane: bool) -> Result<Option<Layout>, ReadError> {
    let layout = |header: &Row, columns, is_choice| Layout {
        delimiter,
        line: header.line,
        names: header.cells.clone(),
        columns,
        hints_degrees: false,
        is_choice,
    };
    let Some(first) = rows.iter().position(|row| row.cells.iter().any(|cell| is_geometry(cell)))
    else {
        // A title may name the coordinates too, so the header is the last such row before numbers.
        let has_number =
            |row: &Row| row.cells.iter().any(|cell| crate::number::parse(cell).is_some());
        let mut found = Ok(None);
        for row in rows {
            if has_number(row) && !matches!(found, Ok(None)) {
                break;
            }
            let columns = match [DEGREES, PLANE].map(|names| pair(row, names)) {
                [Ok(None), Ok(None)] => continue,
                [Ok(Some(_)), Ok(Some(plane))] if prefers_plane => {
                    Ok((Columns::Plane(plane), true))
                }
                [Ok(Some(degrees)), plane] => Ok((Columns::Degrees(degrees), plane != Ok(None))),
                [degrees, Ok(Some(plane))] => Ok((Columns::Plane(plane), degrees.is_err())),
                [Err(error), _] | [_, Err(error)] => Err(error),
            };
            found = columns.map(|(columns, is_choice)| Some(layout(row, columns, is_choice)));
        }
        return found;
    };
    let data = &rows[first];
    let found: Vec<usize> = (0..data.cells.len()).filter(|&c| is_geometry(data.cell(c))).collect();
    let is_point = |column: usize| {
        data.cell(column)
            .split('(')
            .next()
            .unwrap_or_default()
            .to_ascii_uppercase()
            .contains("POINT")
    };
    let column = found.iter().copied().find(|&column| !is_point(column)).unwrap_or(found[0]);
    // A damaged geometry must not pass for a header or title, and be lost.
    let is_damaged =
        |cell: &str| has_coordinates(cell) || wkt::begins(cell) || wkb::begins_hex(cell);
    let above = || rows[..first].iter().filter(|row| !is_damaged(row.cell(column)));
    let is_named =
        |row: &&Row| words(row.cell(column)).iter().any(|word| GEOMETRY.contains(&&word[..]));
    let is_wide = |row: &&Row| row.cells.len() >= data.cells.len() && !row.cell(column).is_empty();
    let wide = || above().filter(is_wide);
    let Some(header) = wide().rfind(is_named).or(wide().next()).or(above().rfind(is_named)) else {
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let cells = (1..=width).map(|number| format!("field_{number}")).collect();
        let line = Row { line: 0, cells, is_runaway: false };
        return Ok(Some(layout(&line, Columns::Geometry(column), found.len() > 1)));
    };
    Ok(Some(match pair(header, DEGREES) {
        // They say what a point's numbers are, which WKT does not.
        Ok(Some(degrees)) if is_point(column) && !prefers_plane => {
            layout(header, Columns::Degrees(degrees), true)
        }
        degrees => Layout {
            hints_degrees: degrees != Ok(None),
            ..layout(header, Columns::Geometry(column), found.len() > 1)
        },
    }))
}

/// The words of `stop_lon`, `Longitude (deg)` or `decimalLongitude`, in lower case.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut was_lower) = (String::new(), false);
    for c in name.chars().take(100) {
        spaced.extend((was_lower && c.is_uppercase()).then_some(' '));
        spaced.extend(c.to_lowercase());
        was_lower = c.is_lowercase();
    }
    spaced
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

/// The two columns with these names. A whole name goes before a word within one.
fn pair(header: &Row, names: [&[&str]; 2]) -> Result<Option<[usize; 2]>, ReadError> {
    let words: Vec<Vec<String>> = header.cells.iter().map(|name| words(name)).collect();
    let [across, up] = names.map(|names| {
        let columns = |is_match: &dyn Fn(&[String]) -> bool| -> Vec<usize> {
            (0..words.len()).filter(|&column| is_match(&words[column])).collect()
        };
        let whole = columns(&|words| names.contains(&&words.concat()[..]));
        let within = || columns(&|words| words.iter().any(|word| names.contains(&&word[..])));
        if whole.is_empty() { within() } else { whole }
    });
    match (&across[..], &up[..]) {
        ([], _) | (_, []) => Ok(None),
        (&[x], &[y]) => Ok((x != y).then_some([x, y])),
        (&[a, b, ..], _) | (_, &[a, b, ..]) => {
            let [a, b] = [a, b].map(|column| quoted(header.cell(column)));
            let cause = format!("both {a} and {b} could be the coordinate; rename one");
            Err(ReadError::malformed(FORMAT, Place::Line(header.line), cause))
        }
    }
}
