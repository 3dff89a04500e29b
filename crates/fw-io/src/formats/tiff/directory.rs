//! The directories of a TIFF or BigTIFF file, and the values of their tags.
//!
//! The tiff crate reads every list of offsets at once and refuses text that is not UTF-8. It also
//! decodes only whole strips, which may be gigabytes long, and has no sparse ones.

use std::collections::BTreeMap;
use std::io::{self, Read, SeekFrom};

use crate::document::Seekable;
use crate::{Document, Place, ReadError};

/// The most bytes of a value that is read whole. Statistics of many bands make long metadata.
const MAX_VALUE: u64 = 1 << 24;

pub(super) fn malformed(offset: impl Into<Option<u64>>, cause: impl Into<String>) -> ReadError {
    let place = offset.into().and_then(|offset| offset.try_into().ok()).map(Place::Byte);
    ReadError::malformed("GeoTIFF", place, cause)
}

/// An unsigned integer of up to 8 bytes.
#[inline]
pub(super) fn unsigned(bytes: &[u8], is_big_endian: bool) -> u64 {
    let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    if is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
}

/// A tag's values, which are not yet read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    kind: u64,
    pub(super) count: u64,
    offset: u64,
}

impl Entry {
    /// Bytes in each value.
    fn size(self) -> u64 {
        match self.kind {
            3 | 8 => 2,
            4 | 9 | 11 | 13 => 4,
            5 | 10 | 12 | 16..=18 => 8,
            _ => 1,
        }
    }
}

/// The tags of one image.
pub(super) struct Directory {
    pub(super) offset: u64,
    entries: BTreeMap<u16, Entry>,
    /// Where the next one is; 0 after the last.
    pub(super) next: u64,
}

impl Directory {
    pub(super) fn entry(&self, tag: u16) -> Option<Entry> {
        self.entries.get(&tag).copied().filter(|entry| entry.count > 0)
    }
}

/// An open file.
pub(super) struct Tiff {
    pub(super) reader: Box<dyn Seekable>,
    pub(super) is_big_endian: bool,
    /// Bytes in an offset: 4, or 8 in BigTIFF.
    width: usize,
    /// Where the first directory is.
    pub(super) first: u64,
}

impl Tiff {
    pub(super) fn open(document: &Document) -> Result<Self, ReadError> {
        let mut tiff =
            Self { reader: document.reader()?, is_big_endian: false, width: 4, first: 0 };
        tiff.is_big_endian = tiff.bytes(0, 2)? == b"MM";
        tiff.width = if tiff.unsigned(2, 2)? == 43 { 8 } else { 4 };
        tiff.first = tiff.unsigned(tiff.width as u64, tiff.width)?;
        Ok(tiff)
    }

    fn bytes(&mut self, offset: u64, count: u64) -> Result<Vec<u8>, ReadError> {
        if count > MAX_VALUE {
            return Err(malformed(offset, format!("a tag has more than {MAX_VALUE} bytes")));
        }
        let mut bytes = vec![0; count as usize];
        let read = self.reader.seek(SeekFrom::Start(offset));
        match read.and_then(|_| self.reader.read_exact(&mut bytes)) {
            Ok(()) => Ok(bytes),
            Err(error) => Err(match error.kind() {
                io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput => {
                    malformed(offset, "the file ends too early")
                }
                _ => ReadError::unreadable(error),
            }),
        }
    }

    fn unsigned(&mut self, offset: u64, size: usize) -> Result<u64, ReadError> {
        Ok(unsigned(&self.bytes(offset, size as u64)?, self.is_big_endian))
    }

    pub(super) fn directory(&mut self, offset: u64) -> Result<Directory, ReadError> {
        let (width, order) = (self.width, self.is_big_endian);
        let (head, size) = (if width == 8 { 8 } else { 2 }, 4 + 2 * width);
        let count = self.unsigned(offset, head)?;
        if offset == 0 || count > u64::from(u16::MAX) {
            return Err(malformed(offset, "there is no directory of tags"));
        }
        let (start, length) = (offset + head as u64, count * size as u64);
        let mut entries = BTreeMap::new();
        for (bytes, at) in self.bytes(start, length)?.chunks(size).zip((start..).step_by(size)) {
            let [tag, kind, count, offset] = [0..2, 2..4, 4..4 + width, 4 + width..size]
                .map(|part| unsigned(&bytes[part], order));
            let mut entry = Entry { kind, count, offset };
            // Values that fit stand in place of their offset.
            if count.saturating_mul(entry.size()) <= width as u64 {
                entry.offset = at + 4 + width as u64;
            }
            entries.entry(tag as u16).or_insert(entry);
        }
        Ok(Directory { offset, entries, next: self.unsigned(start + length, width).unwrap_or(0) })
    }

    /// One of an entry's integers.
    pub(super) fn nth(&mut self, entry: Entry, index: u64) -> Result<u64, ReadError> {
        if !matches!(entry.kind, 1 | 3 | 4 | 6 | 8 | 9 | 13 | 16..=18) || index >= entry.count {
            return Err(malformed(entry.offset, "a tag lacks an integer"));
        }
        let offset = entry.offset.saturating_add(index.saturating_mul(entry.size()));
        self.unsigned(offset, entry.size() as usize)
    }

    /// A tag's first integer.
    pub(super) fn integer(
        &mut self,
        within: &Directory,
        tag: u16,
    ) -> Result<Option<u64>, ReadError> {
        within.entry(tag).map(|entry| self.nth(entry, 0)).transpose()
    }

    /// All of a tag's numbers; none if it is absent.
    pub(super) fn numbers(&mut self, within: &Directory, tag: u16) -> Result<Vec<f64>, ReadError> {
        let Some(entry) = within.entry(tag) else { return Ok(vec![]) };
        let (bytes, order) = (self.value(entry)?, self.is_big_endian);
        let number = |bytes: &[u8]| match (entry.kind, unsigned(bytes, order)) {
            (1 | 3 | 4 | 16, bits) => Ok(bits as f64),
            (8, bits) => Ok(f64::from(bits as i16)),
            (9, bits) => Ok(f64::from(bits as i32)),
            (11, bits) => Ok(f64::from(f32::from_bits(bits as u32))),
            (12, bits) => Ok(f64::from_bits(bits)),
            _ => Err(malformed(entry.offset, format!("tag {tag} holds no numbers"))),
        };
        bytes.chunks(entry.size() as usize).map(number).collect()
    }

    /// A tag's text, as bytes; none if it is absent.
    pub(super) fn text(&mut self, within: &Directory, tag: u16) -> Result<Vec<u8>, ReadError> {
        within.entry(tag).map_or(Ok(vec![]), |entry| self.value(entry))
    }

    fn value(&mut self, entry: Entry) -> Result<Vec<u8>, ReadError> {
        self.bytes(entry.offset, entry.count.saturating_mul(entry.size()))
    }
}
