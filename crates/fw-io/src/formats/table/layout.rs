//! Finds a table's delimiter, its header, and the columns that place each row.

use super::columns::{DEGREES, PLANE, Pair, pair, words};
use super::rows::{FORMAT, RUNAWAY, Row, Rows};
use super::widths::Widths;
use crate::formats::{wkb, wkt};
use crate::{Place, ReadError, number};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// The header and the first geometry are among so many rows.
const LOOK: usize = 100;

const GEOMETRY: [&str; 8] = ["wkt", "ewkt", "wkb", "ewkb", "geom", "geometry", "shape", "astext"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Columns {
    /// WKT, or WKB in hexadecimal.
    Geometry(usize),
    Degrees([usize; 2]),
    Plane([usize; 2]),
}

impl Columns {
    pub(super) fn coordinates(&self) -> &[usize] {
        match self {
            Self::Geometry(_) => &[],
            Self::Degrees(pair) | Self::Plane(pair) => pair,
        }
    }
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
    /// The columns' names may mean something else.
    pub(super) is_guess: bool,
    /// Columns that are called degrees have numbers far beyond their range.
    pub(super) exceeds_degrees: bool,
    pub(super) widths: Widths,
}

impl Layout {
    fn new(header: &Row, data: &[Row], delimiter: u8, columns: Columns) -> Self {
        let is_large = |row: &Row| {
            let mut numbers =
                columns.coordinates().iter().map(|&column| number::parse(row.cell(column)));
            numbers.any(|number| number.is_some_and(|number| number.abs() > 1e3))
        };
        Self {
            delimiter,
            line: header.line,
            names: header.cells().map(str::to_owned).collect(),
            columns,
            hints_degrees: false,
            is_choice: false,
            is_guess: false,
            exceeds_degrees: 2 * data.iter().filter(|row| is_large(row)).count() > data.len(),
            widths: Widths::new(header.filled(), header.width(), data),
        }
    }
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
    wkt::begins_geometry(cell) && (has_coordinates(cell) || is_empty())
        || wkb::begins_digits(cell) && has_coordinates(cell)
}

/// Whether a cell seems to hold a point's numbers, as a damaged geometry still does.
fn has_coordinates(cell: &str) -> bool {
    /// A point in hexadecimal WKB.
    const DIGITS: usize = 42;
    let is_pair = |text: &str| {
        let mut words =
            text.split([' ', '\t', '\r', '\n', '\u{a0}', ',', ')']).filter(|word| !word.is_empty());
        [(); 2].map(|()| words.next().and_then(number::parse)).iter().all(Option::is_some)
    };
    let others = cell.bytes().filter(|byte| !byte.is_ascii_hexdigit());
    cell.contains("((")
        || cell.split('(').skip(1).any(is_pair)
        || cell.len() >= DIGITS && others.take(6).count() < 6
}

/// R writes its row names without a name above them.
fn with_row_names(header: &Row, data: &[Row]) -> Row {
    let number =
        |row: &Row| row.cell(0).parse::<u64>().ok().filter(|_| row.filled() == header.width() + 1);
    let has_names =
        data.len() > 1 && (1..).zip(data).all(|(count, row)| number(row) == Some(count));
    if has_names { header.indented() } else { header.clone() }
}

/// The layout of a table whose rows have two coordinates.
fn of_points(
    rows: &[Row],
    delimiter: u8,
    prefers_plane: bool,
) -> Result<Option<Layout>, ReadError> {
    // A title may name the coordinates too, so the header is the last such row before numbers.
    let has_number = |row: &Row| row.cells().any(|cell| number::parse(cell).is_some());
    let mut found = Ok(None);
    for (index, row) in rows.iter().enumerate() {
        if has_number(row) && !matches!(found, Ok(None)) {
            break;
        }
        let data = &rows[index + 1..];
        let header = with_row_names(row, data);
        let layout = |kind: fn(_) -> _, pair: Pair, is_choice| {
            let plain = Layout::new(&header, data, delimiter, kind(pair.columns));
            Some(Layout { is_choice, is_guess: pair.is_guess, ..plain })
        };
        found = match [DEGREES, PLANE].map(|names| pair(&header, data, names)) {
            [Ok(None), Ok(None)] => continue,
            [Ok(Some(degrees)), plane] => {
                match plane.ok().map(|plane| plane.filter(|own| !own.is_guess)) {
                    Some(None) => Ok(layout(Columns::Degrees, degrees, false)),
                    Some(Some(plane)) if prefers_plane => Ok(layout(Columns::Plane, plane, true)),
                    _ => Ok(layout(Columns::Degrees, degrees, true)),
                }
            }
            [Err(error), Ok(Some(Pair { is_guess: true, .. }))] => Err(error),
            [degrees, Ok(Some(plane))] => Ok(layout(Columns::Plane, plane, degrees.is_err())),
            [Err(error), _] | [_, Err(error)] => Err(error),
        };
    }
    found
}

fn of_rows(rows: &[Row], delimiter: u8, prefers_plane: bool) -> Result<Option<Layout>, ReadError> {
    let Some(first) = rows.iter().position(|row| row.cells().any(is_geometry)) else {
        return of_points(rows, delimiter, prefers_plane);
    };
    let (data, below) = (&rows[first], &rows[first..]);
    let found: Vec<usize> = (0..data.filled()).filter(|&c| is_geometry(data.cell(c))).collect();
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
    let is_damaged = |cell: &str| {
        has_coordinates(cell) || wkt::begins_geometry(cell) || wkb::begins_digits(cell)
    };
    let above = || rows[..first].iter().filter(|row| !is_damaged(row.cell(column)));
    let is_named =
        |row: &&Row| words(row.cell(column)).iter().any(|word| GEOMETRY.contains(&&word[..]));
    let is_wide = |row: &&Row| row.filled() >= data.filled() && !row.cell(column).is_empty();
    let wide = || above().filter(is_wide);
    let layout = |header: &Row| Layout {
        is_choice: found.len() > 1,
        ..Layout::new(header, below, delimiter, Columns::Geometry(column))
    };
    let Some(header) = wide().rfind(is_named).or(wide().next()).or(above().rfind(is_named)) else {
        let widest = rows.iter().max_by_key(|row| row.filled()).unwrap_or(data);
        let names = (1..=widest.filled()).map(|number| format!("field_{number}")).collect();
        return Ok(Some(Layout { line: 0, names, ..layout(widest) }));
    };
    Ok(Some(match pair(header, below, DEGREES) {
        // They say what a point's numbers are, which WKT does not.
        Ok(Some(degrees)) if is_point(column) && !prefers_plane => Layout {
            is_choice: true,
            ..Layout::new(header, below, delimiter, Columns::Degrees(degrees.columns))
        },
        degrees => Layout { hints_degrees: degrees != Ok(None), ..layout(header) },
    }))
}
