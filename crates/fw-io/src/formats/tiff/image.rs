//! How one image is stored: in chunks, which are strips or tiles.

use super::compression::{Compression, REWRITE};
use super::directory::{Directory, Entry, Tiff, malformed};
use super::samples::Samples;
use crate::{ReadError, limits};

const IMAGE_WIDTH: u16 = 256;
const IMAGE_LENGTH: u16 = 257;
const BITS_PER_SAMPLE: u16 = 258;
const COMPRESSION: u16 = 259;
const FILL_ORDER: u16 = 266;
const STRIP_OFFSETS: u16 = 273;
const SAMPLES_PER_PIXEL: u16 = 277;
const ROWS_PER_STRIP: u16 = 278;
const STRIP_BYTE_COUNTS: u16 = 279;
const PLANAR_CONFIGURATION: u16 = 284;
const PREDICTOR: u16 = 317;
const TILE_WIDTH: u16 = 322;
const TILE_LENGTH: u16 = 323;
const TILE_OFFSETS: u16 = 324;
const TILE_BYTE_COUNTS: u16 = 325;
const SAMPLE_FORMAT: u16 = 339;

#[derive(Clone, Debug)]
pub(super) struct Image {
    /// Columns and rows.
    pub(super) counts: [usize; 2],
    /// Those of a chunk. The last ones may reach past the image.
    pub(super) chunk: [usize; 2],
    pub(super) bands: usize,
    pub(super) samples: Samples,
    pub(super) compression: Compression,
    offsets: Entry,
    lengths: Entry,
}

impl Image {
    pub(super) fn new(tiff: &mut Tiff, tags: &Directory) -> Result<Self, ReadError> {
        let fault = |cause: &str| malformed(tags.offset, cause);
        let mut count = |tag, default: Option<usize>, what: &str| match tiff.integer(tags, tag)? {
            Some(count @ 1..=0xffff_ffff) => Ok(count as usize),
            found => {
                let default = default.filter(|_| found.is_none());
                default
                    .ok_or_else(|| fault(&format!("the number of {what} is missing or impossible")))
            }
        };
        let counts = [count(IMAGE_WIDTH, None, "columns")?, count(IMAGE_LENGTH, None, "rows")?];
        let bands = count(SAMPLES_PER_PIXEL, Some(1), "bands")?;
        let chunk = match tags.entry(TILE_WIDTH) {
            Some(_) => [count(TILE_WIDTH, None, "columns")?, count(TILE_LENGTH, None, "rows")?],
            None => [counts[0], count(ROWS_PER_STRIP, Some(counts[1]), "rows in a strip")?],
        };
        limits::check(bands, u16::MAX.into(), "bands")?;
        let mut setting = |tag| {
            let values = tiff.numbers(tags, tag)?;
            match values.iter().all(|&value| value == values[0]) {
                true => Ok(values.first().map_or(1, |&value| value as u64)),
                false => Err(fault("its bands hold different kinds of number")),
            }
        };
        let compression = Compression::of(setting(COMPRESSION)?)?;
        if setting(FILL_ORDER)? != 1 {
            let format = "a TIFF with its bits in reverse order";
            return Err(ReadError::Unsupported { format, remedy: REWRITE });
        }
        let stride = if setting(PLANAR_CONFIGURATION)? == 2 { 1 } else { bands };
        let what = "numbers in one row of a strip or tile";
        limits::check(chunk[0].saturating_mul(stride), limits::RASTER_ROW, what)?;
        let predictor = if compression.predicts() { setting(PREDICTOR)? } else { 1 };
        let kind = [setting(SAMPLE_FORMAT)?, setting(BITS_PER_SAMPLE)?, predictor];
        let samples = Samples::new(kind, stride, tiff.is_big_endian)?;
        let [across, down] = [0, 1].map(|axis| counts[axis].div_ceil(chunk[axis]) as u64);
        let chunks = (across * down).saturating_mul((bands / stride) as u64);
        let list = |of_tiles, of_strips| {
            let entry = tags.entry(of_tiles).or(tags.entry(of_strips));
            let entry = entry.filter(|entry| entry.count >= chunks);
            entry.ok_or_else(|| fault("the list of its strips or tiles is missing or too short"))
        };
        let offsets = list(TILE_OFFSETS, STRIP_OFFSETS)?;
        let lengths = list(TILE_BYTE_COUNTS, STRIP_BYTE_COUNTS)?;
        Ok(Self { counts, chunk, bands, samples, compression, offsets, lengths })
    }

    /// The offset and length of the chunk that holds a band's cell. In a sparse file, it may be none.
    pub(super) fn locate(
        &self,
        tiff: &mut Tiff,
        band: usize,
        cell: [usize; 2],
    ) -> Result<Option<[u64; 2]>, ReadError> {
        let [across, down] = [0, 1].map(|axis| self.counts[axis].div_ceil(self.chunk[axis]) as u64);
        let [column, row] = [0, 1].map(|axis| (cell[axis] / self.chunk[axis]) as u64);
        let index = ((band / self.samples.stride) as u64 * down + row) * across + column;
        match [tiff.nth(self.offsets, index)?, tiff.nth(self.lengths, index)?] {
            [0, 0] => Ok(None),
            [0, _] | [_, 0] => Err(malformed(None, format!("strip or tile {index} is missing"))),
            found => Ok(Some(found)),
        }
    }
}
