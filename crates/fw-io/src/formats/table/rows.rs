//! The rows of a delimited text, with their lines.

use std::ops::Range;

use csv::{Reader, ReaderBuilder, StringRecord};

use crate::formats::wkt;
use crate::text::is_blank;

pub(super) const FORMAT: &str = "CSV";
pub(super) const RUNAWAY: &str = "a quotation mark is never closed";

#[derive(Clone, Default)]
pub(super) struct Row {
    pub(super) line: usize,
    text: String,
    /// Where the cells are in the text, trimmed.
    spans: Vec<Range<usize>>,
    /// A stray quotation mark has made one cell of several lines.
    pub(super) is_runaway: bool,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.spans.get(column).map_or("", |span| &self.text[span.clone()])
    }

    /// Without empty ones at the end.
    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.filled()).map(|column| self.cell(column))
    }

    /// How many cells there are up to the last that is not empty.
    pub(super) fn filled(&self) -> usize {
        self.spans.iter().rposition(|span| !span.is_empty()).map_or(0, |last| last + 1)
    }

    /// How many cells there are, with the empty ones.
    pub(super) fn width(&self) -> usize {
        self.spans.len()
    }

    /// The same row with an empty cell in front.
    pub(super) fn indented(&self) -> Self {
        let spans = std::iter::once(0..0).chain(self.spans.iter().cloned()).collect();
        Self { spans, ..self.clone() }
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

    /// Puts the next row in the room of an earlier one, unless there is none left.
    pub(super) fn read(&mut self, row: &mut Row) -> bool {
        loop {
            let start = self.reader.position().byte() as usize;
            // Flexible reading of valid text from memory has no errors.
            if !self.reader.read_record(&mut self.record).unwrap_or(false) {
                return false;
            }
            row.line = self.line_at(start);
            self.split(row);
            let raw = self.text.get(start..self.reader.position().byte() as usize);
            let is_unclosed = |cell: &str| {
                cell.contains(['\n', '\r'])
                    && !raw
                        .unwrap_or_default()
                        .contains(&format!("\"{}\"", cell.replace('"', "\"\"")))
            };
            let has_break =
                self.record.as_slice().bytes().any(|byte| matches!(byte, b'\n' | b'\r'));
            row.is_runaway = has_break && self.record.iter().any(is_unclosed);
            if row.filled() > 0 {
                return true;
            }
        }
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
    fn split(&self, Row { text, spans, .. }: &mut Row) {
        let depth =
            |text: &str| text.matches('(').count() as isize - text.matches(')').count() as isize;
        let may_have_wkt = self.record.as_slice().bytes().any(|byte| matches!(byte, b'(' | b'='));
        let mut pieces = self.record.iter();
        text.clear();
        spans.clear();
        while let Some(piece) = pieces.next() {
            let (start, cell) = (text.len(), piece.trim_matches(is_blank));
            text.push_str(cell);
            let is_wkt = may_have_wkt && wkt::begins_geometry(cell);
            let mut open = if is_wkt { depth(cell) } else { 0 };
            let mut is_srid = is_wkt
                && self.delimiter == b';'
                && cell.contains('=')
                && !cell.contains(['(', ';']);
            while std::mem::take(&mut is_srid) || open > 0 && self.delimiter == b',' {
                let Some(more) = pieces.next() else { break };
                text.push(self.delimiter.into());
                text.push_str(more);
                open += depth(more);
            }
            spans.push(start..text.len());
        }
    }
}

impl Iterator for Rows<'_> {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        let mut row = Row::default();
        self.read(&mut row).then_some(row)
    }
}
