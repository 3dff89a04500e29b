//! Hands rows of typed cells to the reader of tables, as text with a line for each row.

use std::fmt::Write;

use serde_json::Value;

use super::table;
use crate::contents::Contents;
use crate::number::{Mark, plain};
use crate::{ReadError, limits};

pub(super) const NO_TABLE: &str =
    "no column has geometries, and no header names coordinates, such as x and y or lon and lat";

/// The header is among so many rows.
const LOOK: usize = 100;

pub(super) enum Cell {
    Empty,
    Number(f64),
    /// A whole number, which may have more digits than a double holds.
    Digits(String),
    Text(String),
}

impl From<Value> for Cell {
    fn from(value: Value) -> Self {
        match value {
            Value::Null => Self::Empty,
            Value::Number(number) if !number.is_f64() => Self::Digits(number.to_string()),
            Value::Number(number) => number.as_f64().map_or(Self::Empty, Self::Number),
            Value::String(text) => Self::Text(text),
            other => Self::Text(other.to_string()),
        }
    }
}

/// Its number, and its cells that are not empty, each with its column from left to right.
type Row = (usize, Vec<(usize, Cell)>);

#[derive(Default)]
pub(super) struct Grid {
    text: String,
    lines: usize,
    /// The first rows wait until they show how wide the table is.
    waiting: Vec<Row>,
    waiting_bytes: usize,
    width: Option<usize>,
    /// Some text may mean two numbers, as `1,234` does.
    has_doubt: bool,
    /// Numbers get no decimal mark, since theirs says nothing of what such a text means.
    hides_marks: bool,
}

impl Grid {
    /// Reads the rows that `fill` gives, which may be asked twice.
    pub(super) fn read(
        format: &'static str,
        mut fill: impl FnMut(&mut Self) -> Result<(), ReadError>,
        contents: &mut Contents,
    ) -> Result<(), ReadError> {
        let mut grid = Self::default();
        fill(&mut grid).and_then(|()| grid.flush())?;
        if grid.has_doubt {
            grid = Self { hides_marks: true, ..Self::default() };
            fill(&mut grid).and_then(|()| grid.flush())?;
        }
        table::read(&grid.text, contents).map_err(|error| match error {
            ReadError::Malformed { place, cause, .. } => ReadError::malformed(format, place, cause),
            ReadError::UnknownFormat { .. } => ReadError::malformed(format, None, NO_TABLE),
            other => other,
        })
    }

    /// Adds a row, which is counted from 1.
    pub(super) fn push(
        &mut self,
        number: usize,
        cells: impl Iterator<Item = (usize, Cell)>,
    ) -> Result<(), ReadError> {
        let is_empty = |cell: &Cell| match cell {
            Cell::Text(text) => text.trim().is_empty(),
            other => matches!(other, Cell::Empty),
        };
        let cells: Vec<_> = cells.filter(|own| !is_empty(&own.1)).collect();
        if self.width.is_some() {
            return self.write((number, cells));
        }
        let size = |own: &(_, Cell)| if let Cell::Text(text) = &own.1 { text.len() } else { 0 };
        self.waiting_bytes += cells.iter().map(size).sum::<usize>();
        self.waiting.extend((!cells.is_empty()).then_some((number, cells)));
        if self.waiting.len() < LOOK && self.waiting_bytes < 1 << 26 {
            Ok(())
        } else {
            self.flush()
        }
    }

    /// A note beside the table shifts no cell, as one too many in a CSV row would. So what lies
    /// beyond every row that may be the header is left out.
    fn flush(&mut self) -> Result<(), ReadError> {
        let width = |(_, cells): &Row| {
            let (first, last) = (cells.first()?.0, cells.last()?.0);
            let texts = cells.iter().filter(|own| matches!(own.1, Cell::Text(_)));
            let is_header = last + 1 == first + cells.len() || texts.count() == cells.len();
            is_header.then_some(last + 1)
        };
        let widths = || self.waiting.iter().filter(|row| row.1.len() > 1).filter_map(width);
        self.width = self.width.or_else(|| widths().max()).or(Some(usize::MAX));
        std::mem::take(&mut self.waiting).into_iter().try_for_each(|row| self.write(row))
    }

    fn write(&mut self, (number, cells): Row) -> Result<(), ReadError> {
        let breaks = number.saturating_sub(self.lines + 1);
        self.text.extend(std::iter::repeat_n('\n', breaks));
        self.lines += breaks + 1;
        let mut at = 0;
        for (column, cell) in cells {
            if Some(column) >= self.width {
                break;
            }
            let own = if let Cell::Text(text) = &cell { 2 * text.len() } else { 0 };
            limits::check(self.text.len() + own + column, limits::PIECE, "bytes of cells")?;
            self.text.extend(std::iter::repeat_n(';', column.saturating_sub(at)));
            at = column;
            match cell {
                Cell::Empty => {}
                Cell::Number(number) => self.write_number(number),
                Cell::Digits(digits) => self.text.push_str(&digits),
                Cell::Text(text) => {
                    self.has_doubt = self.has_doubt || is_doubtful(&text);
                    let text = text.replace('"', "\"\"").replace(['\r', '\n'], " ");
                    self.text.extend(["\"", &text, "\""]);
                }
            }
        }
        self.text.push('\n');
        Ok(())
    }

    /// In a form that can mean only this number.
    fn write_number(&mut self, number: f64) {
        let digits = number.to_string();
        let _ = match digits.split_once('.') {
            Some((whole, fraction)) if self.hides_marks => {
                write!(self.text, "{whole}{fraction}e-{}", fraction.len())
            }
            Some((_, fraction)) if fraction.len() == 3 && is_doubtful(&digits) => {
                write!(self.text, "{digits}0")
            }
            _ => write!(self.text, "{digits}"),
        };
    }
}

fn is_doubtful(text: &str) -> bool {
    let readings = || [Mark::Point, Mark::Comma].map(|mark| plain(text, mark));
    text.len() < 16
        && text.contains(['.', ','])
        && matches!(readings(), [Some(point), Some(comma)] if point != comma)
}
