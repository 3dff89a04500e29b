//! A shapefile's attributes, in a dBASE table.
//!
//! The `dbase` crate rounds fields of type F to single precision, and fails a whole row for one odd
//! date, so the fixed-width cells are read here.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{UTF_8, WINDOWS_1252};
use serde_json::{Map, Value};

use crate::encoding::Page;
use crate::purpose::Purpose;
use crate::text;

/// The size of the header's fixed part, and of each field's description.
const BLOCK: usize = 32;

pub(super) struct Table<'a> {
    fields: Vec<Field>,
    rows: &'a [u8],
    width: usize,
    /// If the files name one, or the fields that are asked for show it.
    encoding: Option<Page>,
    /// What the user should know of how the encoding was found.
    pub(super) guess: Option<String>,
}

struct Field {
    name: String,
    kind: u8,
    bytes: Range<usize>,
}

impl<'a> Table<'a> {
    /// A table that must have a row for each of so many shapes.
    pub(super) fn new(
        bytes: &'a [u8],
        code_page: Option<&[u8]>,
        shapes: usize,
        purpose: &Purpose,
    ) -> Result<Self, String> {
        let header: &[u8; BLOCK] = bytes.first_chunk().ok_or("it has no header")?;
        let count = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
        let [start, width] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        if count != shapes {
            return Err(format!("it has {count} rows for {shapes} shapes"));
        }
        let rows = bytes.get(start..).and_then(|rows| rows.get(..count.checked_mul(width)?));
        let rows = rows.ok_or("it is not as long as its header says")?;
        let descriptions = bytes.get(BLOCK..start).unwrap_or_default().chunks_exact(BLOCK);
        let descriptions: Vec<_> = descriptions.take_while(|field| field[0] != b'\r').collect();
        let raw =
            descriptions.iter().filter_map(|field| field[..11].split(|&byte| byte == 0).next());
        let raw: Vec<&[u8]> = raw.collect();
        let (encoding, guess) = match code_page.and_then(named).or_else(|| of_driver(header[29])) {
            Some(page) => (Some(page), None),
            None => match Page::with_fields(&raw.join(&b' '), purpose) {
                Some(page) => (Some(page), Some(page.notice())),
                None => {
                    let is_garbled = purpose.needs_text() && str::from_utf8(rows).is_err();
                    (None, is_garbled.then(|| text::GUESSED.to_owned()))
                }
            },
        };
        let mut table = Self { fields: vec![], rows, width, encoding, guess };
        let name = |name: &&[u8]| table.decode(name).trim().to_owned();
        // Names are cut to ten letters, which can make two alike.
        let names = purpose.distinct(&raw.iter().map(name).collect::<Vec<_>>())?;
        // Clipper keeps a long text's high byte in the count of decimals, where others leave junk.
        let long = |field: &&[u8]| {
            usize::from(u16::from_le_bytes([
                field[16],
                if field[11] == b'C' { field[17] } else { 0 },
            ]))
        };
        // A row begins with the mark of deletion.
        let mut end = 1;
        let has_long = end + descriptions.iter().map(long).sum::<usize>() == width;
        for (name, field) in names.into_iter().zip(&descriptions) {
            let bytes = end..end + if has_long { long(field) } else { field[16].into() };
            end = bytes.end;
            table.fields.push(Field { name, kind: field[11], bytes });
        }
        if end <= width { Ok(table) } else { Err("its fields are wider than its rows".into()) }
    }

    pub(super) fn is_deleted(&self, row: usize) -> bool {
        self.rows[row * self.width] == b'*'
    }

    pub(super) fn row(&self, row: usize, is_needed: impl Fn(&str) -> bool) -> Map<String, Value> {
        let cells = &self.rows[row * self.width..];
        let fields = self.fields.iter().filter(|field| is_needed(&field.name));
        fields
            .map(|field| (field.name.clone(), self.value(field.kind, &cells[field.bytes.clone()])))
            .collect()
    }

    fn decode<'b>(&self, bytes: &'b [u8]) -> Cow<'b, str> {
        let guess = || Page::Web(if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 });
        self.encoding.unwrap_or_else(guess).decode(bytes)
    }

    fn value(&self, kind: u8, bytes: &[u8]) -> Value {
        let text = self.decode(bytes);
        match (kind.to_ascii_uppercase(), text.trim_matches([' ', '\0']), bytes) {
            (b'I', _, &[a, b, c, d]) => i32::from_le_bytes([a, b, c, d]).into(),
            (b'B', ..) => bytes.try_into().ok().map(f64::from_le_bytes).into(),
            // Currency, in ten-thousandths.
            (b'Y', ..) => {
                bytes.try_into().ok().map(|own| i64::from_le_bytes(own) as f64 / 1e4).into()
            }
            (_, "", _) | (b'D', "00000000", _) => Value::Null,
            // A null, or a number that was too wide.
            (b'N' | b'F', text, _) if text.starts_with('*') => Value::Null,
            (b'N' | b'F', text, _) => {
                let real = || text.replace(',', ".").parse::<f64>().map(Value::from);
                text.parse::<i64>()
                    .map(Value::from)
                    .or_else(|_| real())
                    .unwrap_or_else(|_| text.into())
            }
            (b'L', "T" | "t" | "Y" | "y", _) => true.into(),
            (b'L', "F" | "f" | "N" | "n", _) => false.into(),
            (b'D', date, _) if date.len() == 8 && date.is_ascii() => {
                format!("{}-{}-{}", &date[..4], &date[4..6], &date[6..]).into()
            }
            (b'C' | b'D', text, _) => text.into(),
            _ => Value::Null,
        }
    }
}

/// The encoding that a `.cpg` file names.
fn named(code_page: &[u8]) -> Option<Page> {
    let label = text::decode(code_page).to_ascii_lowercase();
    let prefixes = ["ansi", "oem", "cp", "iso", "ibm", "dos", "windows", "win"];
    let label = label.trim_matches(text::is_blank);
    let number = prefixes.iter().find_map(|prefix| label.strip_prefix(prefix)).unwrap_or(label);
    let number = number.trim_start_matches([' ', '-', '_']);
    if let Some(part) = number.strip_prefix("8859") {
        return Page::labelled(&format!("iso-8859-{}", part.trim_start_matches(['-', '_'])));
    }
    let driver = || of_driver(label.strip_prefix("ldid/")?.parse().ok()?);
    Page::labelled(label).or_else(|| Page::numbered(number.parse().ok()?)).or_else(driver)
}

/// The encoding of a language driver. The default of most writers, 0x57, names none.
fn of_driver(driver: u8) -> Option<Page> {
    Page::numbered(match driver {
        0x01 | 0x09 | 0x0b | 0x0d | 0x0f | 0x11 | 0x15 | 0x18 | 0x19 | 0x1b => 437,
        0x02 | 0x0a | 0x0e | 0x10 | 0x12 | 0x14 | 0x16 | 0x1a | 0x1d | 0x25 | 0x37 => 850,
        0x03 | 0x58 | 0x59 => 1252,
        0x04 => 10000,
        0x08 | 0x17 | 0x66 => 865,
        0x13 | 0x7b => 932,
        0x1c | 0x6c => 863,
        0x1f | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => 852,
        0x24 => 860,
        0x26 | 0x65 => 866,
        0x4d | 0x7a => 936,
        0x4e | 0x79 => 949,
        0x4f | 0x78 => 950,
        0x50 | 0x7c => 874,
        0x67 => 861,
        0x6a | 0x86 => 737,
        0x6b | 0x88 => 857,
        0x7d => 1255,
        0x7e => 1256,
        0x96 => 10007,
        0xc8 => 1250,
        0xc9 => 1251,
        0xca => 1254,
        0xcb => 1253,
        0xcc => 1257,
        _ => return None,
    })
}
