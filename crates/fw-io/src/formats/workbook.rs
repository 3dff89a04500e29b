//! Reads a sheet of an Excel workbook as a table.

use std::fmt::Display;
use std::io::{BufRead, BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::archive::Archive;
use super::choice::{Holds, choose};
use super::faults::brief;
use super::grid::{Cell, Grid, NO_TABLE};
use crate::contents::Contents;
use crate::document::Seekable;
use crate::purpose::{Purpose, Wants};
use crate::{Document, ReadError, limits};

const FORMAT: &str = "workbook";

/// The part by which an archive is known as a workbook.
pub(super) const MAIN: &str = "xl/workbook.xml";

/// Excel's own limits on a sheet.
const ROWS: usize = 1 << 20;
const COLUMNS: usize = 1 << 14;

/// So many rows show what a sheet holds.
const SURVEY: usize = 200;

type Workbook = Xlsx<Box<dyn Seekable>>;

fn fault(cause: impl Display) -> ReadError {
    let cause = brief(cause);
    ReadError::malformed(FORMAT, None, cause + "; open it in a spreadsheet, and save it as CSV")
}

pub(super) fn read(
    document: &Document,
    mut archive: Archive,
    contents: &mut Contents,
) -> Result<(), ReadError> {
    let mut total = 0;
    archive.for_each(&["xml", "rels"], |path, part| measure(path, part, &mut total))?;
    // The crate trusts some of a file's indices.
    let outcome = catch_unwind(AssertUnwindSafe(|| read_chosen(document, contents)));
    outcome.unwrap_or_else(|_| Err(fault("it is damaged")))
}

/// Refuses a part that the crate would take too much memory for. It reads a sheet tag by tag, and
/// keeps all shared texts and styles.
fn measure(path: &str, part: &mut dyn Read, total: &mut u64) -> Result<(), ReadError> {
    const LONGEST_TEXT: usize = 1 << 24;
    let is = |word: &str| path.to_ascii_lowercase().contains(word);
    let (most_bytes, most_tags) = match () {
        () if is("sharedstrings") => (limits::PIECE, 8 * limits::FEATURES),
        () if ["styles", "theme", "workbook", ".rels"].into_iter().any(is) => (1 << 26, 1 << 20),
        () => (limits::BYTES, usize::MAX),
    };
    let (mut part, mut bytes, mut tags, mut run) =
        (BufReader::with_capacity(1 << 16, part), 0, 0, 0);
    loop {
        let piece = part.fill_buf().map_err(fault)?;
        let (length, more) = (piece.len(), piece.iter().filter(|&&byte| byte == b'<').count());
        if length == 0 {
            return Ok(());
        }
        (bytes, tags, run) =
            (bytes + length, tags + more, if more == 0 { run + length } else { 0 });
        *total += length as u64;
        limits::check(bytes, most_bytes, "bytes in this part of a workbook")?;
        limits::check(tags, most_tags, "tags for a workbook's shared texts or styles")?;
        limits::check(run, LONGEST_TEXT, "bytes in a cell")?;
        limits::check_large(*total, limits::BYTES_UNPACKED, "bytes when unzipped")?;
        part.consume(length);
    }
}

fn read_chosen(document: &Document, contents: &mut Contents) -> Result<(), ReadError> {
    let mut workbook = Xlsx::new(document.reader()?).map_err(fault)?;
    let sheets = workbook.sheets_metadata().iter().filter(|own| own.typ == SheetType::WorkSheet);
    let (names, shown): (Vec<_>, Vec<_>) =
        sheets.map(|own| (own.name.clone(), own.visible == SheetVisible::Visible)).unzip();
    limits::check(names.len(), limits::LAYERS, "layers")?;
    let holds = |index: usize| {
        if !shown[index] {
            return Ok(Holds::NOTHING);
        }
        let mut trial = Contents::new(Purpose { wants: Wants::Demand, ..Purpose::default() });
        Ok(match read_sheet(&mut workbook, &names[index], SURVEY, &mut trial) {
            Ok(()) => Holds::of(&trial),
            Err(ReadError::Malformed { cause, .. }) if cause == NO_TABLE => Holds::NOTHING,
            Err(_) => Holds::ANYTHING,
        })
    };
    let chosen = choose(&names, &contents.purpose, holds)?;
    read_sheet(&mut workbook, &names[chosen], usize::MAX, contents)
}

/// Reads at most so many rows that have cells.
fn read_sheet(
    workbook: &mut Workbook,
    name: &str,
    most: usize,
    contents: &mut Contents,
) -> Result<(), ReadError> {
    let fill = |grid: &mut Grid| {
        let mut cells = workbook.worksheet_cells_reader(name).map_err(fault)?;
        let (mut row, mut number, mut count, mut bytes) = (vec![], 0, 0, 0);
        while let Some(cell) = cells.next_cell().map_err(fault)? {
            let (own, column) =
                (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
            let value = typed(cell.get_value());
            if matches!(value, Cell::Empty) {
                continue;
            } else if own > ROWS || column >= COLUMNS {
                return Err(fault("a cell lies outside the sheet"));
            } else if own < number
                || own == number && row.last().is_some_and(|(last, _)| column <= *last)
            {
                return Err(fault(format!("the cells of row {own} are out of order")));
            } else if own > number {
                if !row.is_empty() {
                    grid.push(number, row.drain(..))?;
                }
                if count == most {
                    break;
                }
                (number, count, bytes) = (own, count + 1, 0);
            }
            bytes += if let Cell::Text(text) = &value { text.len() } else { 0 };
            limits::check(bytes, limits::PIECE / 2, "bytes in a row")?;
            row.push((column, value));
        }
        if row.is_empty() { Ok(()) } else { grid.push(number, row.into_iter()) }
    };
    Grid::read(FORMAT, fill, contents)
}

fn typed(value: &DataRef) -> Cell {
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Int(number) => Cell::Digits(number.to_string()),
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::SharedString(text) => Cell::Text((*text).into()),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::Text(text.clone())
        }
        DataRef::Bool(value) => Cell::Text(value.to_string()),
        DataRef::Error(error) => Cell::Text(error.to_string()),
        // A number that a spreadsheet has taken for a date must not pass for its count of days.
        DataRef::DateTime(time) if (0.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            Cell::Text(match (hour, minute, second) {
                (0, 0, 0) => date,
                _ => format!("{date}T{hour:02}:{minute:02}:{second:02}"),
            })
        }
        DataRef::DateTime(time) => Cell::Text(format!("day {}", time.as_f64())),
    }
}
