//! Reads one column of a row group, a page at a time.

use std::cell::{Cell, RefCell};
use std::io::{Read, Seek, SeekFrom};

use super::codecs::Codec;
use super::encodings::{Dictionary, Runs, Values, prefixed};
use super::schema::Leaf;
use super::thrift::Node;
use crate::document::Seekable;
use crate::text::quoted;
use crate::{ReadError, limits};

pub(super) const FORMAT: &str = "Parquet";

/// The types of pages.
const DATA: i64 = 0;
const DICTIONARY: i64 = 2;
const DATA_2: i64 = 3;

/// The file that all columns share.
pub(super) struct File {
    stream: RefCell<Box<dyn Seekable>>,
    pub(super) length: u64,
    /// The bytes of the pages that are open, and of all so far.
    open: Cell<usize>,
    unpacked: Cell<u64>,
}

impl File {
    pub(super) fn new(mut stream: Box<dyn Seekable>) -> Result<Self, ReadError> {
        let length = stream.seek(SeekFrom::End(0)).map_err(ReadError::unreadable)?;
        Ok(Self { stream: stream.into(), length, open: 0.into(), unpacked: 0.into() })
    }

    /// So many bytes, or fewer at the file's end.
    pub(super) fn bytes(&self, at: u64, count: usize) -> Result<Vec<u8>, ReadError> {
        let mut bytes = vec![0; self.length.saturating_sub(at).min(count as u64) as usize];
        let mut stream = self.stream.borrow_mut();
        let sought = stream.seek(SeekFrom::Start(at.min(self.length)));
        sought.and_then(|_| stream.read_exact(&mut bytes)).map_err(ReadError::unreadable)?;
        Ok(bytes)
    }

    /// Room for a page, in the place of another.
    fn room(&self, old: &mut Vec<u8>, size: usize) -> Result<Vec<u8>, ReadError> {
        limits::check(size, limits::PIECE, "bytes in a page")?;
        self.open.set(self.open.get() - std::mem::take(old).len() + size);
        limits::check(self.open.get(), limits::PIECE, "bytes in the pages of one row")?;
        self.unpacked.set(self.unpacked.get() + size as u64);
        limits::check_large(self.unpacked.get(), limits::BYTES_UNPACKED, "bytes when unpacked")?;
        Ok(vec![0; size])
    }
}

pub(super) struct Column<'a> {
    file: &'a File,
    pub(super) leaf: &'a Leaf<'a>,
    codec: Codec,
    /// Where the next page is, and how many entries those pages have.
    at: u64,
    unread: usize,
    dictionary: Dictionary,
    page: Vec<u8>,
    /// How many entries the page has left.
    left: usize,
    repetitions: Runs,
    definitions: Runs,
    values: Values,
    last: Vec<u8>,
    /// The next entry's repetition level, once it is read.
    repetition: Option<u8>,
}

impl<'a> Column<'a> {
    pub(super) fn new(file: &'a File, leaf: &'a Leaf, chunk: Node) -> Result<Self, ReadError> {
        let about = chunk.field(3).filter(|_| chunk.field(8).is_none());
        let about = about.filter(|_| chunk.text(1).is_none_or(str::is_empty));
        let about = about.ok_or(ReadError::Unsupported {
            format: "Parquet whose columns are encrypted or in other files",
            remedy: "write it as one plain file",
        })?;
        // Some writers give 0 for a page that is not there.
        let offsets = [9, 11].into_iter().filter_map(|id| u64::try_from(about.number(id)?).ok());
        Ok(Self {
            file,
            leaf,
            codec: Codec::of(about.number(4).unwrap_or(0))?,
            at: offsets.filter(|&at| at > 0).min().unwrap_or(0),
            unread: about.size(5).unwrap_or(0),
            dictionary: Dictionary::default(),
            page: vec![],
            left: 0,
            repetitions: Runs::default(),
            definitions: Runs::default(),
            values: Values::Nothing,
            last: vec![],
            repetition: None,
        })
    }

    /// The list in which the next entry begins an item, and 0 if it begins a row or there is none.
    pub(super) fn repetition(&mut self) -> Result<u8, ReadError> {
        while self.left == 0 && self.unread > 0 {
            self.turn_page()?;
        }
        if self.repetition.is_none() && self.left > 0 {
            let level = self.repetitions.next(&self.page).ok_or_else(|| damaged(self.leaf))?;
            self.repetition = Some(level as u8);
        }
        Ok(self.repetition.unwrap_or(0))
    }

    /// The next entry's value, unless it is null.
    pub(super) fn next(&mut self) -> Result<Option<&[u8]>, ReadError> {
        self.repetition()?;
        let Self { leaf, page, dictionary, last, .. } = self;
        self.left = self.left.checked_sub(1).ok_or_else(|| damaged(leaf))?;
        self.repetition = None;
        if self.definitions.next(page).ok_or_else(|| damaged(leaf))? < u64::from(leaf.defined) {
            return Ok(None);
        }
        self.values.next(page, dictionary, last).map(Some).ok_or_else(|| damaged(leaf))
    }

    fn turn_page(&mut self) -> Result<(), ReadError> {
        let (file, leaf) = (self.file, self.leaf);
        // A header has no length, and is long only if it has statistics of long values.
        let mut start = vec![];
        for size in [1 << 8, 1 << 12, 1 << 16, 1 << 20, 1 << 25] {
            start = file.bytes(self.at, size)?;
            if Node::structure(&start).is_some() {
                break;
            }
        }
        let (header, length) = Node::structure(&start).ok_or_else(|| damaged(leaf))?;
        let (size, packed) = header.size(2).zip(header.size(3)).ok_or_else(|| damaged(leaf))?;
        limits::check(packed, limits::PIECE, "bytes in a page")?;
        let packed = file.bytes(self.at + length as u64, packed)?;
        self.at += (length + packed.len()) as u64;
        let opened = match header.number(1) {
            Some(DICTIONARY) => {
                let mut page = file.room(&mut self.dictionary.page, size)?;
                let unpacked = self.codec.unpack(&packed, &mut page);
                let dictionary = unpacked.and_then(|()| Dictionary::new(page, leaf.width));
                dictionary.map(|dictionary| self.dictionary = dictionary)
            }
            Some(kind @ (DATA | DATA_2)) => {
                let [about, encoding] = if kind == DATA { [5, 2] } else { [8, 4] };
                let about = header.field(about).ok_or_else(|| damaged(leaf))?;
                let encoding = about.number(encoding).filter(|&own| Values::is_known(own));
                let encoding = encoding.ok_or(ReadError::Unsupported {
                    format: "Parquet in an unknown encoding",
                    remedy: "write it with the default one",
                })?;
                self.page = file.room(&mut self.page, size)?;
                self.open(about, kind, encoding, &packed)
            }
            _ => Some(()),
        };
        opened.ok_or_else(|| damaged(leaf))
    }

    /// The levels come before the values. The second version does not pack them.
    fn open(&mut self, about: Node, kind: i64, encoding: i64, packed: &[u8]) -> Option<()> {
        const RUNS: i64 = 3;
        let (page, Leaf { lists, defined, width, .. }) = (&mut self.page, self.leaf);
        let mut at = 0;
        let [repetitions, definitions] = if kind == DATA {
            self.codec.unpack(packed, page)?;
            [(*lists, 4), (*defined, 3)].map(|(most, id)| match most {
                0 => Some(0..0),
                _ => prefixed(page, &mut at).filter(|_| about.number(id) == Some(RUNS)),
            })
        } else {
            let middle = about.size(6)?;
            at = middle.checked_add(about.size(5)?)?;
            let (levels, values) = page.split_at_mut_checked(at)?;
            levels.copy_from_slice(packed.get(..at)?);
            let codec = if about.is_false(7) { Codec::None } else { self.codec };
            codec.unpack(&packed[at..], values)?;
            [Some(0..middle), Some(middle..at)]
        };
        let bits = |most: u8| (u8::BITS - most.leading_zeros()) as u8;
        self.repetitions = Runs::new(repetitions?, bits(*lists));
        self.definitions = Runs::new(definitions?, bits(*defined));
        self.values = Values::new(encoding, *width, page, at)?;
        self.left = about.size(1)?;
        self.unread = self.unread.checked_sub(self.left)?;
        Some(())
    }
}

impl Drop for Column<'_> {
    fn drop(&mut self) {
        self.file.open.update(|open| open - self.page.len() - self.dictionary.page.len());
    }
}

pub(super) fn damaged(leaf: &Leaf) -> ReadError {
    let cause = format!("a page of column {} is damaged", quoted(leaf.path[0]));
    ReadError::malformed(FORMAT, None, cause)
}
