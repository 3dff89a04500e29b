//! The rows of a delimited text, with their lines.

use csv::{Reader, ReaderBuilder, StringRecord};

use crate::formats::wkt;
use crate::text::is_blank;

pub(super) const FORMAT: &str = "CSV";
pub(super) const RUNAWAY: &str = "a quotation mark is never closed";

pub(super) struct Row {
    pub(super) line: usize,
    /// Trimmed, and without empty ones at the end.
    pub(super) cells: Vec<String>,
    /// A stray quotation mark has made one cell of several lines.
    pub(super) is_runaway: bool,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The rows that are not empty.
pub(super) struct Rows<'a> {
    text: &'a str,
    delimiter: u8,
    reader: Reader<&'a [u8]>,
    record: StringRecord,
    /// The last row's offset and line.
    counted: (usize, usize),
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, delimiter: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(delimiter);
        let reader = builder.from_reader(text.as_bytes());
        Self { text, delimiter, reader, record: StringRecord::new(), counted: (0, 1) }
    }

    /// The line on which a row begins that is read from this offset on.
    fn line_at(&mut self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let start = offset + bytes[offset..].iter().take_while(|b| b"\r\n".contains(b)).count();
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        };
        self.counted = (start, self.counted.1 + (self.counted.0..start).filter(ends_line).count());
        self.counted.1
    }

    /// WKT that lacks its quotes is put together again.
    fn cells(&self) -> Vec<String> {
        let depth =
            |text: &str| text.matches('(').count() as isize - text.matches(')').count() as isize;
        let (mut cells, mut pieces) = (vec![], self.record.iter());
        while let Some(piece) = pieces.next() {
            let mut cell = piece.trim_matches(is_blank).to_owned();
            let is_wkt = wkt::begins(&cell);
            let mut open = if is_wkt { depth(&cell) } else { 0 };
            let mut is_srid = is_wkt
                && self.delimiter == b';'
                && cell.contains('=')
                && !cell.contains(['(', ';']);
            while std::mem::take(&mut is_srid) || open > 0 && self.delimiter == b',' {
                let Some(more) = pieces.next() else { break };
                cell.push(self.delimiter.into());
                cell.push_str(more);
                open += depth(more);
            }
            cells.push(cell);
        }
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    }
}

impl Iterator for Rows<'_> {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        loop {
            let start = self.reader.position().byte() as usize;
            // Flexible reading of valid text from memory has no errors.
            if !self.reader.read_record(&mut self.record).ok()? {
                return None;
            }
            let (line, cells) = (self.line_at(start), self.cells());
            let raw =
                self.text.get(start..self.reader.position().byte() as usize).unwrap_or_default();
            let is_unclosed = |cell: &str| {
                cell.contains(['\n', '\r'])
                    && !raw.contains(&format!("\"{}\"", cell.replace('"', "\"\"")))
            };
            if !cells.is_empty() {
                return Some(Row { line, cells, is_runaway: self.record.iter().any(is_unclosed) });
            }
        }
    }
}
