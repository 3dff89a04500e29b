//! Decodes a page's levels and values one at a time, so that no count in it takes memory.
//!
//! Each decoder keeps offsets into the page, and gives `None` where that is damaged.

use std::ops::Range;

use super::thrift::{varint, zigzag};

/// So many bits from an offset in bits, least significant first.
fn bits(page: &[u8], offset: u64, width: u8) -> Option<u64> {
    let [start, end] = [offset / 8, (offset + u64::from(width)).div_ceil(8)].map(|at| at as usize);
    let all = page.get(start..end)?.iter().rev().fold(0, |all, &byte| all << 8 | u128::from(byte));
    Some((all >> (offset % 8) & ((1 << width) - 1)) as u64)
}

/// Reads a number at an offset, and moves on.
fn take<T>(page: &[u8], at: &mut usize, read: impl Fn(&[u8]) -> Option<(T, &[u8])>) -> Option<T> {
    let (number, rest) = read(page.get(*at..)?)?;
    *at = page.len() - rest.len();
    Some(number)
}

fn take_bytes<'a>(page: &'a [u8], at: &mut usize, length: usize) -> Option<&'a [u8]> {
    let bytes = page.get(*at..)?.get(..length)?;
    *at += length;
    Some(bytes)
}

/// The bytes that follow their length.
pub(super) fn prefixed(page: &[u8], at: &mut usize) -> Option<Range<usize>> {
    let length = u32::from_le_bytes(take_bytes(page, at, 4)?.try_into().ok()?) as usize;
    take_bytes(page, at, length).map(|_| *at - length..*at)
}

/// Small numbers, in runs that are repeated or packed.
#[derive(Default)]
pub(super) struct Runs {
    rest: Range<usize>,
    width: u8,
    /// Of this run.
    left: u64,
    repeated: Option<u64>,
    bit: u64,
}

impl Runs {
    pub(super) fn new(rest: Range<usize>, width: u8) -> Self {
        Self { rest, width, ..Self::default() }
    }

    pub(super) fn next(&mut self, page: &[u8]) -> Option<u64> {
        if self.width == 0 {
            return Some(0);
        }
        let (page, at) = (page.get(..self.rest.end)?, &mut self.rest.start);
        while self.left == 0 {
            let header = take(page, at, varint).filter(|&header| header >> 33 == 0)?;
            self.bit = 8 * *at as u64;
            let length = if header & 1 == 0 {
                (self.left, self.repeated) = (header >> 1, Some(bits(page, self.bit, self.width)?));
                self.width.div_ceil(8).into()
            } else {
                (self.left, self.repeated) = (8 * (header >> 1), None);
                (header >> 1) * u64::from(self.width)
            };
            *at = at.checked_add(length.try_into().ok()?)?;
        }
        self.left -= 1;
        self.repeated.or_else(|| {
            self.bit += u64::from(self.width);
            bits(page, self.bit - u64::from(self.width), self.width)
        })
    }
}

/// Whole numbers as differences, in blocks of miniblocks that each have a width.
#[derive(Clone)]
pub(super) struct Deltas {
    /// Where the next miniblock or block begins.
    at: usize,
    miniblocks: usize,
    per_miniblock: u64,
    left: u64,
    last: i64,
    is_first: bool,
    least: i64,
    /// The widths of the block's remaining miniblocks.
    widths: Range<usize>,
    width: u8,
    in_miniblock: u64,
    bit: u64,
}

impl Deltas {
    fn new(page: &[u8], mut at: usize) -> Option<Self> {
        let [per_block, miniblocks, left] = [(); 3].map(|()| take(page, &mut at, varint));
        let per_miniblock = per_block?.checked_div(miniblocks?)?;
        let last = take(page, &mut at, zigzag)?;
        (per_miniblock > 0 && per_miniblock % 8 == 0 && per_miniblock >> 32 == 0).then_some(Self {
            at,
            miniblocks: miniblocks?.try_into().ok()?,
            per_miniblock,
            left: left?,
            last,
            is_first: true,
            least: 0,
            widths: 0..0,
            width: 0,
            in_miniblock: 0,
            bit: 0,
        })
    }

    fn begin_miniblock(&mut self, page: &[u8]) -> Option<()> {
        if self.widths.is_empty() {
            self.least = take(page, &mut self.at, zigzag)?;
            take_bytes(page, &mut self.at, self.miniblocks)?;
            self.widths = self.at - self.miniblocks..self.at;
        }
        self.width = *page.get(self.widths.next()?).filter(|&&width| width <= 64)?;
        (self.in_miniblock, self.bit) = (self.per_miniblock, 8 * self.at as u64);
        let length = usize::try_from(self.per_miniblock / 8 * u64::from(self.width)).ok()?;
        self.at = self.at.checked_add(length)?;
        Some(())
    }

    fn next(&mut self, page: &[u8]) -> Option<i64> {
        self.left = self.left.checked_sub(1)?;
        if !std::mem::take(&mut self.is_first) {
            if self.in_miniblock == 0 {
                self.begin_miniblock(page)?;
            }
            let step = self.least.wrapping_add_unsigned(bits(page, self.bit, self.width)?);
            self.last = self.last.wrapping_add(step);
            self.in_miniblock -= 1;
            self.bit += u64::from(self.width);
        }
        Some(self.last)
    }

    /// A length, which wraps around in 32 bits.
    fn next_length(&mut self, page: &[u8]) -> Option<usize> {
        (self.next(page)? as i32).try_into().ok()
    }

    /// Where these numbers end, if none has been read.
    fn end(&self, page: &[u8]) -> Option<usize> {
        let mut own = self.clone();
        for _ in 0..self.left.saturating_sub(1).div_ceil(self.per_miniblock) {
            own.begin_miniblock(page)?;
        }
        Some(own.at)
    }
}

/// How long a column's values are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Width {
    Bit,
    Bytes(usize),
    Varying,
}

pub(super) enum Values {
    Plain {
        at: usize,
        width: Width,
        count: u64,
    },
    Booleans(Runs),
    Indices(Runs),
    Deltas(Deltas, usize),
    /// Each value has so many bytes of the one before it, and then its own.
    Texts {
        shared: Option<Deltas>,
        lengths: Deltas,
        at: usize,
    },
    /// All first bytes, then all second bytes, and so on.
    Split {
        at: usize,
        stride: usize,
        width: usize,
    },
    /// A page of nulls may end after its levels.
    Nothing,
}

/// A column's distinct values.
#[derive(Default)]
pub(super) struct Dictionary {
    pub(super) page: Vec<u8>,
    /// Of each value, if they vary in length.
    offsets: Vec<u32>,
    width: usize,
}

impl Dictionary {
    pub(super) fn new(page: Vec<u8>, width: Width) -> Option<Self> {
        let (mut at, mut offsets) = (0, vec![]);
        while width == Width::Varying && at + 4 <= page.len() {
            offsets.try_reserve(1).ok()?;
            offsets.push(at.try_into().ok()?);
            prefixed(&page, &mut at)?;
        }
        Some(Self { page, offsets, width: if let Width::Bytes(width) = width { width } else { 0 } })
    }

    fn get(&self, index: usize) -> Option<&[u8]> {
        match self.width {
            0 => self.page.get(prefixed(&self.page, &mut (*self.offsets.get(index)? as usize))?),
            width => self.page.chunks_exact(width).nth(index),
        }
    }
}

impl Values {
    /// Whether an encoding's code is one that is read.
    pub(super) fn is_known(encoding: i64) -> bool {
        matches!(encoding, 0 | 2 | 3 | 5..=9)
    }

    pub(super) fn new(encoding: i64, width: Width, page: &[u8], mut at: usize) -> Option<Self> {
        let size = page.len().checked_sub(at)?;
        Some(match (encoding, width) {
            _ if size == 0 => Self::Nothing,
            (0, _) => Self::Plain { at, width, count: 0 },
            (2 | 8, _) if page[at] <= 32 => Self::Indices(Runs::new(at + 1..page.len(), page[at])),
            (3, Width::Bit) => Self::Booleans(Runs::new(prefixed(page, &mut at)?, 1)),
            (5, Width::Bytes(width @ (4 | 8))) => Self::Deltas(Deltas::new(page, at)?, width),
            (6 | 7, Width::Varying | Width::Bytes(_)) => {
                let shared = if encoding == 7 { Some(Deltas::new(page, at)?) } else { None };
                let lengths =
                    Deltas::new(page, shared.as_ref().map_or(Some(at), |own| own.end(page))?)?;
                Self::Texts { shared, at: lengths.end(page)?, lengths }
            }
            (9, Width::Bytes(width)) => Self::Split { at, stride: size.checked_div(width)?, width },
            _ => return None,
        })
    }

    /// The next value's bytes, as the plain encoding has them. `last` holds them if the page does not.
    pub(super) fn next<'a>(
        &mut self,
        page: &'a [u8],
        dictionary: &'a Dictionary,
        last: &'a mut Vec<u8>,
    ) -> Option<&'a [u8]> {
        let boolean = |bit: u64| if bit == 0 { &[0][..] } else { &[1] };
        match self {
            Self::Plain { at, width: Width::Bit, count } => {
                *count += 1;
                return bits(page, 8 * *at as u64 + *count - 1, 1).map(boolean);
            }
            Self::Plain { at, width: Width::Bytes(width), .. } => {
                return take_bytes(page, at, *width);
            }
            Self::Plain { at, .. } => return page.get(prefixed(page, at)?),
            Self::Booleans(runs) => return runs.next(page).map(boolean),
            Self::Indices(runs) => return dictionary.get(runs.next(page)?.try_into().ok()?),
            Self::Deltas(deltas, width) => {
                last.clear();
                last.extend_from_slice(&deltas.next(page)?.to_le_bytes()[..*width]);
            }
            Self::Texts { shared, lengths, at } => {
                let kept = shared.as_mut().map_or(Some(0), |own| own.next_length(page));
                last.truncate(kept.filter(|&kept| kept <= last.len())?);
                last.extend_from_slice(take_bytes(page, at, lengths.next_length(page)?)?);
            }
            Self::Split { at, stride, width } => {
                last.clear();
                for byte in 0..*width {
                    last.push(*page.get(*at + byte * *stride)?);
                }
                *at += 1;
            }
            Self::Nothing => return None,
        }
        Some(last)
    }
}
