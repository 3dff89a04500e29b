//! From the bytes of one row to its numbers.

use std::ops::Range;

use super::compression::REWRITE;
use super::directory::{malformed, unsigned};
use crate::ReadError;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Predictor {
    None,
    /// Each sample is stored as its difference from the one to its left.
    Samples,
    /// All samples' highest bytes come first, and each byte is stored as a difference.
    Bytes,
}

/// How samples are stored.
#[derive(Clone, Copy, Debug)]
pub(super) struct Samples {
    kind: Kind,
    bits: usize,
    /// How many of them a cell has in one row.
    pub(super) stride: usize,
    predictor: Predictor,
    is_big_endian: bool,
}

impl Samples {
    /// From the tags `SampleFormat`, `BitsPerSample` and `Predictor`.
    pub(super) fn new(
        [format, bits, predictor]: [u64; 3],
        stride: usize,
        is_big_endian: bool,
    ) -> Result<Self, ReadError> {
        let kind = match (format, bits) {
            // Writers disagree on the byte order of 24 bits.
            (1 | 4, 1..=23 | 25..=32 | 64) => Kind::Unsigned,
            (2, 8 | 16 | 32 | 64) => Kind::Signed,
            (3, 16 | 32 | 64) => Kind::Float,
            _ => {
                let format = "a TIFF of complex numbers, or of numbers of an unusual width";
                return Err(ReadError::Unsupported { format, remedy: REWRITE });
            }
        };
        let predictor = match (predictor, bits) {
            (1, _) => Predictor::None,
            (2, 8 | 16 | 32 | 64) => Predictor::Samples,
            (3, _) if kind == Kind::Float => Predictor::Bytes,
            _ => {
                return Err(malformed(
                    None,
                    format!("predictor {predictor} does not fit the samples"),
                ));
            }
        };
        Ok(Self { kind, bits: bits as usize, stride, predictor, is_big_endian })
    }

    /// The bytes in a row of so many cells.
    pub(super) fn row_bytes(&self, cells: usize) -> usize {
        (cells * self.stride * self.bits).div_ceil(8)
    }

    /// The largest integer that fits, unless they are floats.
    pub(super) fn largest(&self) -> Option<f64> {
        let bits = self.bits - usize::from(self.kind == Kind::Signed);
        (self.kind != Kind::Float).then(|| 2f64.powi(bits as i32) - 1.0)
    }

    /// The share of a number by which storing it may have changed it. Doubles often were floats.
    pub(super) fn rounding(&self) -> f64 {
        match (self.kind, self.bits) {
            (Kind::Float, 16) => 0.5f64.powi(11),
            (Kind::Float, _) => 0.5f64.powi(23),
            _ => 0.0,
        }
    }

    /// Appends one of the samples of some cells. The row is spoilt.
    pub(super) fn read(
        &self,
        row: &mut [u8],
        sample: usize,
        cells: Range<usize>,
        out: &mut Vec<f64>,
    ) {
        match self.bits {
            8 => self.whole::<1>(row, sample, cells, out),
            16 => self.whole::<2>(row, sample, cells, out),
            32 => self.whole::<4>(row, sample, cells, out),
            64 => self.whole::<8>(row, sample, cells, out),
            // The highest bit comes first, in either byte order.
            bits => out.extend(cells.map(|cell| {
                let start = (cell * self.stride + sample) * bits;
                let (first, end) = (start / 8, (start + bits).div_ceil(8));
                let number = unsigned(&row[first..end], true) >> (8 * end - start - bits);
                (number & ((1 << bits) - 1)) as f64
            })),
        }
    }

    /// The same for samples of so many whole bytes.
    fn whole<const SIZE: usize>(
        &self,
        row: &mut [u8],
        sample: usize,
        cells: Range<usize>,
        out: &mut Vec<f64>,
    ) {
        let position = |cell: usize| cell * self.stride + sample;
        let stored = |row: &[u8], cell: usize| {
            unsigned(&row[position(cell) * SIZE..][..SIZE], self.is_big_endian)
        };
        match self.predictor {
            Predictor::None => out.extend(cells.map(|cell| self.number::<SIZE>(stored(row, cell)))),
            Predictor::Samples => {
                let mut sum =
                    (0..cells.start).map(|cell| stored(row, cell)).fold(0, u64::wrapping_add);
                out.extend(cells.map(|cell| {
                    sum = sum.wrapping_add(stored(row, cell));
                    self.number::<SIZE>(sum)
                }));
            }
            Predictor::Bytes => {
                let (mut sum, count) = (0u8, row.len() / SIZE);
                for byte in row.iter_mut().skip(sample).step_by(self.stride) {
                    sum = sum.wrapping_add(*byte);
                    *byte = sum;
                }
                out.extend(cells.map(|cell| {
                    let bytes: [u8; SIZE] =
                        std::array::from_fn(|i| row[i * count + position(cell)]);
                    self.number::<SIZE>(unsigned(&bytes, true))
                }));
            }
        }
    }

    /// The number in the lowest bytes.
    #[inline]
    fn number<const SIZE: usize>(&self, bits: u64) -> f64 {
        let spare = 64 - 8 * SIZE;
        match (self.kind, SIZE) {
            (Kind::Unsigned, _) => (bits << spare >> spare) as f64,
            (Kind::Signed, _) => ((bits << spare) as i64 >> spare) as f64,
            (Kind::Float, 2) => half(bits as u16),
            (Kind::Float, 4) => f64::from(f32::from_bits(bits as u32)),
            (Kind::Float, _) => f64::from_bits(bits),
        }
    }
}

/// A float of 16 bits: a sign, 5 for the exponent and 10 for the fraction.
fn half(bits: u16) -> f64 {
    let size = match (i32::from(bits >> 10 & 31), f64::from(bits & 1023)) {
        (0, fraction) => fraction * 0.5f64.powi(24),
        (31, 0.0) => f64::INFINITY,
        (31, _) => f64::NAN,
        (exponent, fraction) => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}
